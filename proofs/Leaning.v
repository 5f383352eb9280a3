(** Lemmas 3 and 4 of docs/proving.md: with the best floor, at most one bundle breaks EF1, and
    its vertices have half of their edges in each poorest bundle. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications Orders.
Set Implicit Arguments.
Unset Strict Implicit.

Section Leaning.
Variables (V : finType) (G : graph V) (n : nat).
Implicit Types (A Q : partition V n) (i j P B X : 'I_n) (S T : {set V}).

(** * Violators *)

Definition violator A i := (low G A < worth G A i) &&
  [forall o in bundle A i, low G A < value G (bundle A i :\ o)].

Definition leans o S := degree G o <= 2 * links G o S.

Lemma violatorP A i :
  reflect (low G A < worth G A i /\ forall o, o \in bundle A i -> low G A < value G (bundle A i :\ o))
          (violator A i).
Proof. by apply: (iffP andP) => -[rich /forall_inP]. Qed.

Lemma EF1_violator A : EF1 G A <-> forall i, ~~ violator A i.
Proof.
split=> [fair i|none i rich].
  by apply/violatorP => -[/fair[o oi ends] /(_ o oi)]; rewrite ltnNge ends.
by move: (none i); rewrite /violator rich => /forall_inPn[o oi]; rewrite -leqNgt; exists o.
Qed.

Lemma EF1_or_violator A : EF1 G A \/ exists i, violator A i.
Proof. by have [/existsP|/existsPn/EF1_violator] := boolP [exists i, violator A i]; auto. Qed.

Lemma rich_not_poorest A i P : worth G A P = low G A -> low G A < worth G A i -> i != P.
Proof. by move=> <-; apply: contraTneq => ->; rewrite ltnn. Qed.

Lemma violator_not_poorest A B P : worth G A P = low G A -> violator A B -> B != P.
Proof. by move=> poor /andP[/(rich_not_poorest poor)]. Qed.

(** Two bundles have the same cut, so envy takes three agents. *)
Lemma two_agents_EF A : n <= 2 -> EF G A.
Proof.
move=> two i j; have [->//|ij] := eqVneq i j; rewrite /worth -valueC; congr value.
apply/setP => o; rewrite !inE; move: (A o) ij => k; rewrite -!val_eqE /=.
by have := ltn_ord i; have := ltn_ord j; have := ltn_ord k; lia.
Qed.

Lemma violator_three_agents A B : violator A B -> 3 <= n.
Proof. by apply: contraLR; rewrite -leqNgt => /(two_agents_EF A)/EF_EF1/EF1_violator. Qed.

(** * Leaning *)

Lemma leaning_degrees S T : (forall o, o \in S -> leans o T) ->
  \sum_(o in S) degree G o <= 2 * edges G S T.
Proof. by move=> lean; rewrite big_distrr; apply: leq_sum. Qed.

Lemma leaning_value S T : (forall o, o \in S -> leans o T) -> value G S <= 2 * edges G S T.
Proof. by move/leaning_degrees; apply/leq_trans/value_le_degrees. Qed.

(** Two sets that lean on T are together worth at most twice as much as T. *)
Lemma two_leaning_sets S S' T : [disjoint S & S'] -> [disjoint S & T] -> [disjoint S' & T] ->
  (forall o, o \in S -> leans o T) -> (forall o, o \in S' -> leans o T) ->
  value G S + value G S' <= 2 * value G T.
Proof.
move=> SS' ST S'T /leaning_value lean /leaning_value lean'.
apply: leq_trans (leq_add lean lean') _; rewrite -mulnDr leq_mul2l /= -edgesUl // edges_le_value //.
by rewrite disjoint_sym disjoints_subset subUset -!disjoints_subset ST.
Qed.

Section BestFloor.
Variables (A : partition V n) (P : 'I_n).
Hypotheses (best : best_floor G A) (poor : worth G A P = low G A).

(** * Lemma 3 *)

(** A vertex with a positive gain for P would lift P, and leave the violator above the floor. *)
Lemma lemma_3_leaning B o : violator A B -> o \in bundle A B -> leans o (bundle A P).
Proof.
move=> violates oB; apply: (no_lifting_move best poor oB (violator_not_poorest poor violates)).
by left; case/violatorP: violates => _; apply.
Qed.

(** If a bundle above the floor leans on P, no other is a violator: P would be worth too much. *)
Lemma violator_is_leaning_bundle B X : low G A < worth G A X ->
  (forall o, o \in bundle A X -> leans o (bundle A P)) -> violator A B -> B = X.
Proof.
move=> rich lean violates; have [//|BX] := eqVneq B X; have /andP[richB _] := violates.
have := two_leaning_sets (bundles_disjoint A BX) (bundles_disjoint A (rich_not_poorest poor richB))
  (bundles_disjoint A (rich_not_poorest poor rich)) (fun o => lemma_3_leaning violates) lean.
by rewrite -!/(worth G A _); lia.
Qed.

Variable B : 'I_n.
Hypothesis violates : violator A B.

Let BP : B != P := violator_not_poorest poor violates.
Let lean o : o \in bundle A B -> leans o (bundle A P) := lemma_3_leaning violates.

Lemma lemma_3_one_violator X : violator A X -> X = B.
Proof. by apply: violator_is_leaning_bundle lean; case/andP: violates. Qed.

Lemma lemma_3_degree o : unweighted G -> o \in bundle A B -> degree G o <= 2 * #|bundle A P|.
Proof. by move=> simple /lean/leq_trans; apply; rewrite leq_mul2l links_le_card. Qed.

Lemma lemma_3_gains o X : o \in bundle A B -> X != P -> 2 * links G o (bundle A X) <= degree G o.
Proof. by move=> /lean; rewrite /leans => half /(links_two_bundles G A o); lia. Qed.

(** A bundle above the floor is no violator. One at the floor does not rise without a vertex,
    because the best floor alone rules out negative own gains. *)
Lemma lemma_3_others X : X != B -> bundle A X != set0 ->
  exists2 x, x \in bundle A X & value G (bundle A X :\ x) <= low G A.
Proof.
move=> XB /set0Pn[x xX]; have : ~~ violator A X by apply: contra XB => /lemma_3_one_violator->.
case/nandP=> [|/forall_inPn[o oX]]; rewrite -leqNgt => small; last by exists o.
have /own_gainsP/(_ X x xX) := best_floor_own_gains (ltnW (violator_three_agents violates)) best.
by exists x => //; have := worth_give G xX; lia.
Qed.

Lemma lemma_3_excess X : unweighted G -> X != B -> worth G A X + #|bundle A X| <= low G A + #|V|.
Proof.
move=> simple XB; rewrite -(cardsC (bundle A X)) [#|_| + _]addnC addnA leq_add2r.
have [empty|/(lemma_3_others XB)[x xX small]] := eqVneq (bundle A X) set0.
  by rewrite /worth empty value0.
have := links_le_card x (~: bundle A X) simple; have := linksC G x (bundle A X).
by have := worth_give G xX; move: #|_| => outside; lia.
Qed.

(** * Lemma 4 *)

Lemma violator_edges : edges G (bundle A B) (bundle A P) <= low G A.
Proof. by rewrite -poor edges_le_value // disjoint_sym bundles_disjoint. Qed.

Lemma violator_degrees : \sum_(o in bundle A B) degree G o <= 2 * low G A.
Proof. by apply: leq_trans (leaning_degrees lean) _; rewrite leq_mul2l violator_edges. Qed.

Lemma violator_worth : worth G A B <= 2 * low G A.
Proof. exact: leq_trans (value_le_degrees _ _) violator_degrees. Qed.

(** 2a (|B| - 1) > |B|. Add up a v(B - o) > L over all o: each degree counts |B| - 1 times. *)
Lemma lemma_4_size p q :
  (forall o, o \in bundle A B -> q * low G A < p * value G (bundle A B :\ o)) ->
  q * #|bundle A B| < 2 * p * (#|bundle A B| - 1).
Proof.
set S := bundle A B; set D := \sum_(o in S) degree G o => unfair.
have some : 0 < #|S|.
  by apply/card_gt0P/(@value_nonempty _ G); case/andP: violates => /(leq_ltn_trans (leq0n _)).
have rests : \sum_(o in S) value G (S :\ o) <= (#|S| - 1) * D.
  rewrite mulnBl mul1n leq_subRL ?leq_pmull // -sum_nat_const {1}/D -big_split.
  by apply: leq_sum => o oS; rewrite /= /D (big_setD1 o oS) leq_add2l value_le_degrees.
have above : #|S| * (q * low G A).+1 <= p * ((#|S| - 1) * (2 * low G A)).
  apply: (@leq_trans (p * \sum_(o in S) value G (S :\ o))).
    by rewrite big_distrr -sum_nat_const; apply: leq_sum.
  by apply/leq_mul/(leq_trans rests)/leq_mul/violator_degrees.
have : q * #|S| * low G A < 2 * p * (#|S| - 1) * low G A.
  by move: #|S| (#|S| - 1) some above => b c; lia.
by rewrite ltn_mul2r => /andP[].
Qed.

Lemma lemma_4_three : 3 <= #|bundle A B|.
Proof.
have /violatorP[_ stays] := violates; have := @lemma_4_size 1 1.
by move: #|_| => b size; suff : 1 * b < 2 * 1 * (b - 1); [lia | apply: size => o /stays; lia].
Qed.

(** R: the vertices outside P and B. *)
Definition rest := ~: (bundle A P :|: bundle A B).

Lemma worth_with_rest X Y : X != Y ->
  worth G A X =
  edges G (bundle A X) (bundle A Y) + edges G (bundle A X) (~: (bundle A Y :|: bundle A X)).
Proof.
move=> XY; rewrite /worth value_edges -edgesUr; last by rewrite disjoints_subset setCK subsetUl.
congr edges; apply/setP => o; rewrite !inE; have [->|//] := eqVneq (A o) Y.
by rewrite eq_sym.
Qed.

Lemma lemma_4_rest : edges G (bundle A B) rest <= edges G (bundle A B) (bundle A P).
Proof. by have := leaning_value lean; rewrite -/(worth G A B) (worth_with_rest BP) -/rest; lia. Qed.

Lemma lemma_4_excess : unweighted G -> worth G A B <= low G A + #|bundle A P| * #|bundle A B|.
Proof.
move=> simple; rewrite (worth_with_rest BP) leq_add ?violator_edges // (leq_trans lemma_4_rest) //.
by rewrite mulnC -sum_nat_const; apply: leq_sum => o _; apply: links_le_card.
Qed.

(** The bundles of R are worth (n - 2) L or more, of which at most L comes from edges to P and B.
    The sum counts each edge between two of them twice. *)
Lemma lemma_4_among_rest : (n - 3) * low G A <=
  \sum_(X in ~: [set P; B]) \sum_(Y in ~: [set P; B] | Y != X) edges G (bundle A X) (bundle A Y).
Proof.
set others := ~: _; have PB : P != B by rewrite eq_sym.
have to_others S (among : pred 'I_n) :
    \sum_(Y | among Y) edges G S (bundle A Y) = edges G S [set o | among (A o)].
  rewrite exchange_big; apply: eq_bigr => o _; rewrite [RHS](partition_big A among) => [|u].
    apply: eq_bigr => Y amongY; apply: eq_bigl => u; rewrite !inE andb_idl // => /eqP-> //.
  by rewrite inE.
have to_rest S : \sum_(Y in others) edges G (bundle A Y) S = edges G S rest.
  under eq_bigr do rewrite edges_symmetric.
  by rewrite to_others; congr edges; apply/setP => o; rewrite !inE.
have each X : X \in others -> worth G A X =
    edges G (bundle A X) (bundle A P) + edges G (bundle A X) (bundle A B) +
    \sum_(Y in others | Y != X) edges G (bundle A X) (bundle A Y).
  rewrite !inE negb_or !(eq_sym X) => /andP[PX BX].
  have -> : worth G A X = \sum_(Y | Y != X) edges G (bundle A X) (bundle A Y).
    by rewrite to_others /worth value_edges; congr edges; apply/setP => o; rewrite !inE.
  rewrite (bigD1 P) // (bigD1 B) ?BX //= addnA; congr (_ + _); apply: eq_bigl => Y.
  by rewrite !inE negb_or -andbA andbC.
have : (n - 2) * low G A <= \sum_(X in others) worth G A X.
  have <- : #|others| = n - 2 by rewrite cardsCs setCK cards2 PB card_ord.
  by rewrite -sum_nat_const; apply: leq_sum => X _; apply: low_le.
rewrite (eq_bigr _ each) !big_split /= !to_rest (subnDA 2 n 1) [(_ - 1) * _]mulnBl mul1n leq_subLR.
move/leq_trans; apply; rewrite leq_add2r -poor (worth_with_rest PB) setUC -/rest addnC leq_add2r.
by rewrite (edges_symmetric _ (bundle A P)) lemma_4_rest.
Qed.

End BestFloor.

(** With the best floor a violator is worth at most 2L, so none is unfair for a <= 1/2. *)
Lemma lemma_4_half A : best_floor G A -> factor_EF1 1 2 G A.
Proof.
move=> best i rich; have some : 0 < n by apply: leq_ltn_trans (ltn_ord i).
have [violates|] := boolP (violator A i); last first.
  by rewrite /violator rich => /forall_inPn[o oi ends]; exists o => //; lia.
have [P poor] := low_attained G A some; have [o oi] := value_nonempty (leq_ltn_trans (leq0n _) rich).
exists o; rewrite // mul1n (leq_trans (value_le_degrees _ _)) //.
exact/(leq_trans _ (violator_degrees best poor violates))/leq_sum_subset/subD1set.
Qed.

(** A partition with the best floor that keeps P, and a part of the violator that is above the
    floor, can have no violator but that part. *)
Lemma shrunk_violator A Q P B P' B' X : best_floor G A -> worth G A P = low G A -> violator A B ->
  best_floor G Q -> bundle Q P' = bundle A P -> bundle Q B' \proper bundle A B ->
  low G A < worth G Q B' -> violator Q X -> #|bundle Q X| < #|bundle A B|.
Proof.
move=> best poor violates bestQ keeps part rich; have same := best_floor_low best bestQ.
move/(@violator_is_leaning_bundle Q P' bestQ _ _ B') => ->; rewrite ?same ?proper_card //.
  by rewrite /worth keeps.
by move=> o /(subsetP (proper_sub part)); rewrite keeps; apply: lemma_3_leaning.
Qed.

(** Moving a vertex of the violator to a third bundle keeps the floor. *)
Lemma violator_move A P B X o : best_floor G A -> worth G A P = low G A -> violator A B ->
  o \in bundle A B -> P != X -> B != X ->
  [/\ keeps_floor G (move A o X) A, bundle (move A o X) P = bundle A P,
      bundle (move A o X) B \proper bundle A B & low G A < worth G (move A o X) B].
Proof.
move=> best poor violates oB PX BX; have /violatorP[_ /(_ o oB) stays] := violates.
rewrite /worth (bundle_move_giver _ _ BX) properD1 //; split=> //.
  apply: (move_keeps_floor oB BX); first by left.
  by apply: (lemma_3_gains best poor violates oB); rewrite eq_sym.
apply: bundle_move_other PX; move: oB; rewrite inE => /eqP->.
by rewrite eq_sym (violator_not_poorest poor).
Qed.

End Leaning.
