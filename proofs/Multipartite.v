(** The paper's impossibility results, Theorems 1 and 5, on complete multipartite graphs.

    In both, an efficient allocation is a proper colouring. A bundle is then worth the sum of its
    degrees, and the rest is counting. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq div.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Families Cuts Implications Witnesses.
Set Implicit Arguments.
Unset Strict Implicit.

Section Colourings.
Variables (V : finType) (G : graph V) (n : nat) (A : partition V n).
Hypothesis colouring : proper_colouring G A.

(** Under EF1, a bundle of k + 1 vertices with degrees of d or more needs a floor of k d. *)
Lemma colour_low i k d : EF1 G A -> k < #|bundle A i| ->
  (forall o, o \in bundle A i -> d <= degree G o) -> k * d <= low G A.
Proof.
move=> fair large degrees.
have bound (S : {set V}) : S \subset bundle A i -> k <= #|S| -> k * d <= value G S.
  move=> within size; rewrite (colouring_value colouring within) (leq_trans (leq_mul size (leqnn d))) //.
  by rewrite -sum_nat_const; apply: leq_sum => o /(subsetP within)/degrees.
have [poor|/fair[o oi ends]] := leqP (worth G A i) (low G A).
  exact: leq_trans (bound _ (subxx _) (ltnW large)) poor.
by apply: leq_trans (bound _ (subD1set _ o) _) ends; rewrite (cardsD1 o) oi in large.
Qed.

End Colourings.

Lemma low_le_alone V (G : graph V) n (A : partition V n) o :
  (forall u, A u = A o -> u = o) -> low G A <= degree G o.
Proof.
move=> alone; apply: leq_trans (low_le G A (A o)) _; rewrite -value1 /worth.
by apply/eq_leq/congr1/setP => u; rewrite !inE; apply/eqP/eqP => [/alone|->].
Qed.

Lemma multipartite_unweighted m part : unweighted (multipartite m part).
Proof. by move=> u v; apply: leq_b1. Qed.

Lemma multipartite_colouring m part n (A : partition [finType of 'I_m] n) u v :
  proper_colouring (multipartite m part) A -> A u = A v -> part u = part v.
Proof. by move=> colouring /colouring /=; case: eqP. Qed.

(** The degree of a vertex whose part runs from a to b - 1. *)
Lemma multipartite_degree m (part : nat -> nat) (o : 'I_m) a b : a <= b ->
  (forall u, u < m -> (part o == part u) = (a <= u < b)) ->
  degree (multipartite m part) o = m - (minn b m - a).
Proof.
move=> ab run; rewrite /degree (eq_bigr (fun u : 'I_m => ~~ (a <= u < b) : nat)) => [|u _].
  by elim: m {o run} => [|m IH]; rewrite ?big_ord0 // big_ord_recr /= IH; lia.
by rewrite /= run.
Qed.

(** * Theorem 1 *)

Section Theorem1.
Variable d : nat.
Hypotheses (large : 3 <= d) (odd_d : odd d).

Let G := K2 d.
Let x : 'I_(2 + d) := lshift d (@Ordinal 2 0 isT).
Let y : 'I_(2 + d) := lshift d (@Ordinal 2 1 isT).

Lemma K2_degree o : degree G o = if o < 2 then d else 2.
Proof.
case: ifP => hub; [rewrite (@multipartite_degree _ _ o 0 2) | rewrite (@multipartite_degree _ _ o 2 (2 + d))];
  by [lia | move=> u; rewrite hub; case: ifP; lia].
Qed.

Lemma K2_joined : no_isolated_vertex G.
Proof. by move=> o; rewrite K2_degree; case: ifP; lia. Qed.

Lemma K2_hubs (o : 'I_(2 + d)) : (o < 2) = (o \in [set x; y]).
Proof. by rewrite !inE -!val_eqE /=; lia. Qed.

Lemma K2_leaves : #|~: [set x; y]| = d.
Proof. by rewrite cardsCs setCK cards2 card_ord addKn. Qed.

(** A leaf has degree 2, so beside a hub its own gain is not positive. *)
Lemma K2_colouring (A : partition _ 3) : TS G A -> proper_colouring G A.
Proof.
move/(TS_own_gains (leqnn 3) K2_joined)/own_gainsP => gains.
have leaf (u v : 'I_(2 + d)) : (u < 2) = false -> A u = A v -> weight G u v = 0.
  move=> is_leaf same; have := gains _ u (in_own_bundle A u); rewrite K2_degree is_leaf.
  have : weight G u v <= links G u (bundle A (A u)).
    by rewrite -links1 links_subset // sub1set same in_own_bundle.
  by move: (weight _ _ _) (links _ _ _) => edge inside; lia.
move=> u v same; case hubu : (u < 2); last exact: leaf.
by case hubv : (v < 2); [rewrite /= hubu hubv | rewrite weight_symmetric leaf].
Qed.

Section Allocation.
Variable A : partition [finType of 'I_(2 + d)] 3.
Hypotheses (colouring : proper_colouring G A) (fair : EF1 G A).

Let beside_hub (u o : 'I_(2 + d)) : A u = A o -> o < 2 -> u < 2.
Proof. by move=> /(multipartite_colouring colouring) + hub; rewrite hub; case: ifP. Qed.

(** Hubs together need a floor of d, but d leaves do not split evenly between two agents. *)
Lemma K2_hubs_apart : A x != A y.
Proof.
apply/eqP => same; have hubs : bundle A (A x) = [set x; y].
  apply/setP => o; apply/idP/idP; last by rewrite !inE => /orP[]/eqP->; rewrite ?same.
  by rewrite inE -K2_hubs => /eqP/beside_hub; apply.
have floor : 1 * d <= low G A.
  apply: (@colour_low _ _ _ _ colouring (A x)); rewrite // hubs ?cards2 // => o.
  by rewrite K2_degree -K2_hubs => ->.
have leaves j : A x != j -> bundle A j \subset ~: [set x; y].
  by move=> xj; rewrite -disjoints_subset -hubs disjoint_sym bundles_disjoint.
have half j : A x != j -> d <= #|bundle A j| * 2.
  move=> /leaves/subsetP within; rewrite -{1}(mul1n d) (leq_trans floor) // (leq_trans (low_le G A j)) //.
  rewrite -sum_nat_const (leq_trans (value_le_degrees _ _)) //; apply: leq_sum => o /within.
  by rewrite K2_degree inE -K2_hubs => /negbTE->.
have [j xj] := another_agent (A x) isT; have [k [xk jk]] := third_agent (A x) j isT.
have : #|bundle A j| + #|bundle A k| <= d.
  rewrite -cardsUI (disjoint_setI0 (bundles_disjoint A jk)) cards0 addn0 -[X in _ <= X]K2_leaves.
  by rewrite subset_leq_card // subUset !leaves.
by move: #|_| #|_| (half j xj) (half k xk) => some others; lia.
Qed.

(** So each hub is alone and worth d, while all the leaves but one are worth 2 (d - 1). *)
Lemma K2_unfair : False.
Proof.
have xy := K2_hubs_apart; have [k [xk yk]] := third_agent (A x) (A y) isT.
have floor : low G A <= degree G x.
  apply: low_le_alone => u same; have := beside_hub same isT; rewrite K2_hubs !inE.
  by case/orP=> /eqP // uy; rewrite -same uy eqxx in xy.
suff : d.-1 * 2 <= low G A by move: floor; rewrite K2_degree /=; lia.
apply: (@colour_low _ _ _ _ colouring k) => // [|o _]; last by rewrite K2_degree; case: ifP; lia.
rewrite (ltn_predK large) -[X in X <= _]K2_leaves; apply/subset_leq_card/subsetP => o.
rewrite inE -K2_hubs inE => leaf.
have ox : A o != A x by apply: contra leaf => /eqP/beside_hub; apply.
have oy : A o != A y by apply: contra leaf => /eqP/beside_hub; apply.
move: (A o) (A x) (A y) k ox oy xy xk yk => [a ?] [b ?] [c ?] [e ?].
by rewrite -!val_eqE /=; lia.
Qed.

End Allocation.

Lemma theorem_1 : unweighted G /\ witness G 3 EF1 TS /\ witness G 3 EF1 PO /\ witness G 3 EF1 SO.
Proof.
have domain : in_domain G 3 by split; [rewrite card_ord; lia | apply: K2_joined].
have none (A : partition _ 3) : EF1 G A -> ~ TS G A by move=> fair /K2_colouring/K2_unfair; apply.
split; first exact: multipartite_unweighted.
split; [|split]; split=> // -[A [_ [/none unstable efficient]]]; apply: unstable => //.
  exact: PO_TS.
exact/PO_TS/SO_PO.
Qed.

End Theorem1.

(** * Theorem 5 *)

Section Theorem5.
Variable n : nat.
Hypothesis three : 3 <= n.

Let G := triple_and_pairs n.

Lemma triple_degree (o : 'I_(n + 2)) : o < 3 -> degree G o = n - 1.
Proof. by move=> small; rewrite (@multipartite_degree _ _ o 0 3) // => *; lia. Qed.

(** The degree is n in a pair, and n + 1 for the single vertex, which needs n >= 4. *)
Lemma pair_degree (o : 'I_(n + 2)) : 3 <= o -> n <= degree G o < 2 * (n - 1).
Proof.
move=> large; have := ltn_ord o.
by rewrite (@multipartite_degree _ _ o ((o - 1) %/ 2 * 2 + 1) ((o - 1) %/ 2 * 2 + 3)) => *; lia.
Qed.

Lemma degree_range o : n - 1 <= degree G o < 2 * (n - 1).
Proof. by have [/triple_degree->|/pair_degree] := ltnP o 3; lia. Qed.

(** There are at most n parts, so all edges can be cut. *)
Lemma SO_colouring (A : partition _ n) : SO G A -> proper_colouring G A.
Proof.
have few (o : 'I_(n + 2)) : (o - 1) %/ 2 < n by have := ltn_ord o; lia.
pose parts := [ffun o => Ordinal (few o)].
have /proper_colouring_welfare all_cut : proper_colouring G parts.
  by move=> u v; rewrite !ffunE /= => -[->]; rewrite eqxx.
move/(_ parts); rewrite all_cut => optimal; apply/proper_colouring_welfare/eqP.
by rewrite eqn_leq optimal -(welfare_degrees G A) leq_addr.
Qed.

Section Allocation.
Variable A : partition [finType of 'I_(n + 2)] n.
Hypotheses (colouring : proper_colouring G A) (fair : EF1 G A).

Let beside_triple (u o : 'I_(n + 2)) : A u = A o -> (u < 3) = (o < 3).
Proof. by move/(multipartite_colouring colouring); lia. Qed.

(** Some bundle has at most one vertex, and is worth less than any two. So none has three. *)
Lemma bundles_of_two i : #|bundle A i| <= 2.
Proof.
have /existsP[j single] : [exists j, #|bundle A j| <= 1].
  apply: contraT => /existsPn large; have : \sum_(j < n) 2 <= \sum_j #|bundle A j|.
    by apply: leq_sum => j _; rewrite ltnNge.
  by rewrite card_bundles sum_nat_const !card_ord; lia.
have floor : low G A <= 1 * (2 * (n - 1)).-1.
  apply: leq_trans (low_le G A j) (leq_trans (value_le_degrees _ _) _).
  apply: leq_trans (leq_mul single (leqnn _)); rewrite -sum_nat_const.
  by apply: leq_sum => o _; have := degree_range o; lia.
rewrite leqNgt; apply/negP => /(@colour_low _ _ _ _ colouring i 2 (n - 1) fair) high.
suff : 2 * (n - 1) <= low G A by lia.
by apply: high => o _; case/andP: (degree_range o).
Qed.

(** So a vertex of the triple is alone. *)
Lemma triple_alone : exists2 x : 'I_(n + 2), x < 3 & forall u, A u = A x -> u = x.
Proof.
have room : 3 <= n + 2 by lia.
pose a := widen_ord room (@Ordinal 3 0 isT); pose b := widen_ord room (@Ordinal 3 1 isT).
pose c := widen_ord room (@Ordinal 3 2 isT).
have alone (x : 'I_(n + 2)) : x < 3 ->
    (forall u, u \in [:: a; b; c] -> A u = A x -> u = x) -> forall u, A u = A x -> u = x.
  move=> small apart u same; apply: (apart u _ same); move: small.
  by rewrite -(beside_triple same) !inE -!val_eqE /=; lia.
have split : ~ (A a = A b /\ A a = A c).
  case=> ab ac; have := bundles_of_two (A a); rewrite leqNgt => /card_gt2P; apply.
  by exists a, b, c; rewrite !inE -ab -ac.
have [ab|/eqP ab] := eqVneq (A a) (A b); [exists c | have [ac|/eqP ac] := eqVneq (A a) (A c);
  [exists b | exists a]] => //;
  by apply: alone => // u; rewrite !inE => /or3P[]/eqP-> // same; intuition congruence.
Qed.

(** The floor is then n - 1, too low for two vertices of degree n to share a bundle. That leaves
    n + 1 vertices in different bundles. *)
Lemma triple_and_pairs_unfair : False.
Proof.
have [x small alone] := triple_alone.
have floor : low G A <= n - 1 by rewrite -(triple_degree small) low_le_alone.
have shared (u v : 'I_(n + 2)) : A u = A v -> u != v -> u < 3.
  move=> same uv; rewrite ltnNge; apply/negP => large; suff : 1 * n <= low G A by lia.
  apply: (@colour_low _ _ _ _ colouring (A u)) => // [|o].
    by apply/card_gt1P; exists u, v; rewrite !inE same.
  rewrite inE => /eqP/beside_triple mate; have /pair_degree/andP[] // : 3 <= o.
  by rewrite leqNgt mate -leqNgt.
have next : (x + 1) %% 3 < n + 2 by lia.
suff /leq_card_in : {in predC1 (Ordinal next) &, injective A} by rewrite cardC1 !card_ord; lia.
move=> u v + + same; rewrite !inE; have [//|uv] := eqVneq u v.
have ux : u != x by apply: contraNneq uv => ux; rewrite ux (alone v) // -ux.
have vx : v != x by apply: contraNneq uv => vx; rewrite vx (alone u) // -vx.
have := shared u v same uv; have := beside_triple same; move: ux vx uv.
by rewrite -!val_eqE /= => *; exfalso; lia.
Qed.

End Allocation.

Lemma theorem_5 : unweighted G /\ witness G n EF1 SO.
Proof.
split; first exact: multipartite_unweighted.
split=> [|[A [_ [fair /SO_colouring/triple_and_pairs_unfair]]]]; last exact.
by split=> [|o]; [rewrite card_ord | have := degree_range o]; lia.
Qed.

End Theorem5.
