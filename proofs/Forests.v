(** Theorem 4 of the paper: on a forest some allocation is EF1 and SO.

    The paper's algorithm can get stuck, and this proof does not use it. Take a vertex u whose
    neighbours, but for at most one, are leaves. Cut those leaves off, and colour the smaller forest
    by induction. Then choose u's agent anew, and hand the leaves to the others (Loads.v). *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications Loads.
Set Implicit Arguments.
Unset Strict Implicit.

Section Forest.
Variables (V : finType) (G : graph V).
Hypotheses (simple : unweighted G) (acyclic : forest G).
Implicit Types (S : {set V}) (o u x : V).

Lemma adjacent_symmetric : symmetric (adjacent G).
Proof. by move=> u x; rewrite /adjacent weight_symmetric. Qed.

Lemma another_neighbour u S x : 1 < links G u S -> exists2 y, y \in S & adjacent G u y && (y != x).
Proof.
move=> many; apply/exists_inP; apply: contraTT many => /exists_inPn none.
rewrite -leqNgt (leq_trans _ (simple u x)) // -links1 /links big_mkcond [X in _ <= X]big_mkcond.
apply: leq_sum => y _; rewrite inE; case: ifP => // /none.
by case: eqP => //; rewrite andbT -leqNgt.
Qed.

(** If each vertex of S had two neighbours in S, a path in S could be extended for ever. *)
Lemma forest_has_end S o : o \in S -> exists2 u, u \in S & links G u S <= 1.
Proof.
move=> oS; apply/exists_inP; apply: contraT => /exists_inPn many.
suff /(_ #|V|)[u [s [_ _ /card_uniqP distinct long]]] :
    forall k, exists u s, [/\ u \in S, path (adjacent G) u s, uniq (u :: s) & size s = k].
  by move: (max_card (mem (u :: s))); rewrite distinct /= long ltnn.
elim=> [|k [u [s [uS walk distinct <-]]]]; first by exists o, [::].
have [|y yS /andP[uy turns]] := @another_neighbour u S (head u s); first by rewrite ltnNge many.
exists y, (u :: s); split=> //; first by rewrite /= adjacent_symmetric uy.
rewrite cons_uniq distinct andbT inE; apply/predU1P => -[yu|ys].
  by rewrite yu /adjacent weight_loopless in uy.
case/path.splitP: ys walk distinct turns => front back.
rewrite cat_path -cat_cons cat_uniq => /andP[walk _] /andP[distinct _] turns.
apply: (acyclic _ distinct); last by rewrite /= rcons_path walk last_rcons adjacent_symmetric.
by case: front turns {walk distinct} => [|? ?]; rewrite /= ?eqxx ?size_rcons.
Qed.

Definition leaves_at u := [set x | adjacent G u x & degree G x == 1].

Lemma weight_le_degree u x : weight G u x <= degree G u.
Proof. by rewrite -links1 links_le_degree. Qed.

Lemma leaf_weight u x y : x \in leaves_at u -> weight G x y = (y == u).
Proof.
rewrite inE adjacent_symmetric /adjacent => /andP[xu /eqP].
have [->|yu] := eqVneq y u; first by move: (simple x u); lia.
by rewrite /degree (bigD1 u) // (bigD1 y) //=; move: (\sum_(i | _) _) => others; lia.
Qed.

Lemma not_own_leaf u : u \notin leaves_at u.
Proof. by rewrite inE /adjacent weight_loopless. Qed.

Lemma links_leaves u y : links G y (leaves_at u) = if y == u then #|leaves_at u| else 0.
Proof.
rewrite /links (eq_bigr (fun=> y == u : nat)) => [|x xu]; last first.
  by rewrite weight_symmetric (leaf_weight _ xu).
by rewrite sum_nat_const; case: (y == u); rewrite ?muln1 ?muln0.
Qed.

(** Take an end of the forest of the vertices that are not leaves. *)
Lemma forest_has_parent o : 0 < degree G o ->
  exists2 u, 0 < #|leaves_at u| & links G u (~: leaves_at u) <= 1.
Proof.
move=> joined; pose inner := [set x | 1 < degree G x].
have outside u : links G u (~: leaves_at u) <= links G u inner.
  rewrite /links big_mkcond [X in _ <= X]big_mkcond; apply: leq_sum => x _.
  move: (weight_le_degree x u); rewrite !inE /adjacent weight_symmetric.
  by do 2!case: ifP => //; lia.
suff [u] : exists2 u, links G u inner < degree G u & links G u inner <= 1.
  move=> more few; exists u; last exact: leq_trans few.
  by move: (linksC G u (leaves_at u)) (outside u); rewrite links_leaves eqxx; lia.
have [none|[x /forest_has_end[u]]] := set_0Vmem inner; first by exists o; rewrite none links0.
by rewrite inE => many few; exists u => //; apply: leq_ltn_trans many.
Qed.

(** The graph without the edges at the vertices of S. *)
Definition cut_off S : graph V.
Proof.
exists (fun x y => if (x \in S) || (y \in S) then 0 else weight G x y) => [x y|x].
  by rewrite orbC weight_symmetric.
by rewrite weight_loopless if_same.
Defined.

Lemma cut_off_le S x y : weight (cut_off S) x y <= weight G x y.
Proof. by rewrite /=; case: ifP. Qed.

Lemma cut_off_unweighted S : unweighted (cut_off S).
Proof. by move=> x y; apply: leq_trans (cut_off_le S x y) (simple x y). Qed.

Lemma cut_off_forest S : forest (cut_off S).
Proof.
move=> c long distinct closed; apply: (acyclic long distinct); apply: sub_cycle closed => x y xy.
exact: leq_trans xy (cut_off_le S x y).
Qed.

Lemma degree_cut_off S x : degree (cut_off S) x = if x \in S then 0 else links G x (~: S).
Proof.
rewrite /degree /=; case: (x \in S); first exact: big1.
by rewrite /links [RHS]big_mkcond; apply: eq_bigr => y _; rewrite inE if_neg.
Qed.

Variable n : nat.
Hypothesis two : 2 <= n.
Implicit Types A : partition V n.

(** The agent p of u's last neighbour, or any other agent if it has none. *)
Lemma forbidden_agent (H : graph V) A u : proper_colouring H A -> degree H u <= 1 ->
  exists2 p, p != A u & forall y, A y != p -> weight H u y = 0.
Proof.
move=> colouring few; case: (pickP (adjacent H u)) => [x ux|none]; last first.
  have [p up] := another_agent (A u) two; exists p => [|y _]; first by rewrite eq_sym.
  by move: (none y); rewrite /adjacent; lia.
exists (A x) => [|y other]; first by apply: contraTneq ux => /esym/colouring;
  rewrite /adjacent => ->.
have yx : y != x by apply: contraNneq other => ->.
move: few ux; rewrite /adjacent /degree (bigD1 x) // (bigD1 y) //=.
by move: (\sum_(i | _) _) => others; lia.
Qed.

(** The step of the induction. *)
Lemma attach_leaves u A : let H := cut_off (leaves_at u) in
  links G u (~: leaves_at u) <= 1 -> proper_colouring H A -> level (degree H) A ->
  exists2 Q : partition V n, proper_colouring G Q & level (degree G) Q.
Proof.
move=> H few colouring fair; set leaves := enum (leaves_at u).
have degree_u : degree H u = links G u (~: leaves_at u).
  by rewrite degree_cut_off (negbTE (not_own_leaf u)).
rewrite -degree_u in few; have [p pu forbidden] := forbidden_agent colouring few.
have fresh : u \notin leaves by rewrite mem_enum not_own_leaf.
have [||h ph nearly] := @place_parent _ _ u leaves _ (degree G) A p (size leaves) two fresh pu few
  _ _ fair.
- by rewrite degree_u -cardE -(linksC G u (leaves_at u)) links_leaves eqxx addnC.
- move=> x xu; rewrite degree_cut_off /without mem_enum -(linksC G x (leaves_at u)).
  by rewrite links_leaves (negbTE xu).
have [|Q level_Q places] := spread_leaves two ph (enum_uniq _) _ nearly.
  by move=> x; rewrite mem_enum inE => /andP[_ /eqP].
have Qu : Q u = h by move: (places u); rewrite (negbTE fresh) ffunE eqxx => /eqP.
have at_leaf x y : x \in leaves_at u -> Q x = Q y -> weight G x y = 0.
  move=> xu same; rewrite (leaf_weight _ xu); case: eqP => // yu.
  by move: (places x); rewrite mem_enum xu same yu Qu eqxx.
exists Q => // x y same.
have [xu|x_in] := boolP (x \in leaves_at u); first exact: at_leaf.
have [yu|y_in] := boolP (y \in leaves_at u); first by rewrite weight_symmetric at_leaf.
have <- : weight H x y = weight G x y by rewrite /= (negbTE x_in) (negbTE y_in).
move: (places x) (places y) same;
  rewrite !mem_enum (negbTE x_in) (negbTE y_in) !ffunE => /eqP-> /eqP->.
have [->|_] := eqVneq x u; have [->|_] := eqVneq y u; last exact: colouring.
- by rewrite weight_loopless.
- by move=> same; rewrite forbidden // -same eq_sym.
- by move=> same; rewrite weight_symmetric forbidden // same eq_sym.
Qed.

End Forest.

Section Theorem4.
Variables (V : finType) (n : nat).
Implicit Types (G : graph V) (A : partition V n).

Lemma level_colouring G : 2 <= n -> unweighted G -> forest G ->
  exists2 A : partition V n, proper_colouring G A & level (degree G) A.
Proof.
move=> two; have [k] := ubnP (\sum_o degree G o); elim: k G => // k IH G total simple acyclic.
case: (pickP (fun o => 0 < degree G o)) => [o joined|edgeless]; last first.
  have zero o : degree G o = 0 by move: (edgeless o) => /=; lia.
  exists [ffun=> Ordinal two] => [x y _|i j]; last by rewrite /rest {1}/load big1.
  by move: (weight_le_degree G x y); rewrite zero; lia.
have [u /card_gt0P[x leaf] few] := forest_has_parent simple acyclic joined.
have [|||A] := IH (cut_off G (leaves_at G u)); last exact: attach_leaves.
- rewrite ltnS in total; apply: leq_trans total; apply: (@ltn_sum _ _ _ x) => [y|].
    by apply: leq_sum => z _; apply: cut_off_le.
  by rewrite degree_cut_off leaf; move: leaf; rewrite inE => /andP[_ /eqP->].
- exact: cut_off_unweighted.
- exact: cut_off_forest.
Qed.

(** An empty bundle takes a vertex from a bundle that has two. *)
Lemma level_allocation G A : n <= #|V| -> proper_colouring G A -> level (degree G) A ->
  exists Q : partition V n, [/\ allocation Q, proper_colouring G Q & level (degree G) Q].
Proof.
move=> enough; have [k] := ubnP #|~: [set A o | o : V]|;
  elim: k A => // k IH A unused colouring fair.
have [onto|[j]] := set_0Vmem (~: [set A o | o : V]).
  exists A; split=> // i; move/setP/(_ i): onto; rewrite !inE => /negbFE/imsetP[o _ ->].
  by exists o; rewrite inE.
move=> j_unused; have nobody x : A x != j.
  by apply: contraTneq j_unused => <-; rewrite inE negbK imset_f.
have /injectivePn[o [o' differ together]] : ~~ injectiveb A.
  apply/injectiveP => /inj_card_onto; rewrite card_ord => /(_ enough j)/codomP[x xj].
  by move: (nobody x); rewrite xj eqxx.
apply: (IH (move A o j)).
- rewrite ltnS in unused; apply: leq_trans unused;
    rewrite (cardsD1 j (~: [set A o | o : V])) j_unused.
  apply/subset_leq_card/subsetP => i; rewrite !inE -negb_or; apply: contra.
  case/predU1P=> [->|/imsetP[x _ ->]]; apply/imsetP; first by exists o; rewrite // ffunE eqxx.
  have [->|xo] := eqVneq x o; first by exists o'; rewrite // ffunE eq_sym (negbTE differ).
  by exists x; rewrite // ffunE (negbTE xo).
- move=> x y; rewrite !ffunE; have [->|_] := eqVneq x o; have [->|_] := eqVneq y o.
  + by rewrite weight_loopless.
  + by move/esym/eqP; rewrite (negbTE (nobody y)).
  + by move/eqP; rewrite (negbTE (nobody x)).
  + exact: colouring.
- by apply: level_fill fair; apply/setP => x; rewrite !inE (negbTE (nobody x)).
Qed.

Lemma level_EF1 G A : proper_colouring G A -> level (degree G) A -> EF1 G A.
Proof.
move=> colouring fair; have additive i : worth G A i = load (degree G) A i.
  rewrite /load -value_degrees /edges big1 ?addn0 // => x; rewrite inE => /eqP<-.
  by apply: big1 => y; rewrite inE => /eqP/esym/colouring.
apply/EF1_pairwise => i j envy.
have /value_nonempty/card_gt0P/(eq_bigmax_cond (degree G))[o oj top] : 0 < worth G A j by lia.
exists o => //; apply: leq_trans (value_le_degrees _ _) _; rewrite additive.
by apply: leq_trans (fair j i); rewrite /rest top /load (big_setD1 o oj) /= addKn.
Qed.

Lemma theorem_4 G : 2 <= n <= #|V| -> unweighted G -> forest G -> achievable G n EF1 SO.
Proof.
case/andP=> two enough simple acyclic;
  have [A colouring fair] := level_colouring two simple acyclic.
have [Q [full colouring_Q fair_Q]] := level_allocation enough colouring fair.
by exists Q; split=> //; split; [apply: level_EF1 | apply: proper_colouring_SO].
Qed.

(** A forest has a proper colouring, whatever its weights. So an SO partition cuts every edge. *)
Lemma proposition_2 G A : 2 <= n -> forest G -> SO G A <-> proper_colouring G A.
Proof.
move=> two acyclic; split=> [optimal|]; last exact: proper_colouring_SO.
have [H skeleton] : exists H : graph V, forall u v, weight H u v = adjacent G u v.
  have both_ways u v : adjacent G u v = adjacent G v u :> nat by rewrite adjacent_symmetric.
  have no_loop u : adjacent G u u = 0 :> nat by rewrite /adjacent weight_loopless.
  by exists (Graph both_ways no_loop).
have [u v|c long distinct|Q colouring _] := @level_colouring H two;
  first by rewrite skeleton leq_b1.
  by rewrite (@eq_cycle _ _ (adjacent G)) => [|u v];
    [apply: acyclic | rewrite {1}/adjacent skeleton lt0b].
have /proper_colouring_welfare all : proper_colouring G Q.
  by move=> u v /colouring; rewrite skeleton /adjacent; case: (weight G u v).
apply/proper_colouring_welfare/eqP; rewrite eqn_leq -{2}all optimal andbT.
by rewrite -(welfare_degrees G A) leq_addr.
Qed.

End Theorem4.
