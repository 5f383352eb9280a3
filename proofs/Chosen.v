(** The chosen allocation of a witness, lemmas 5 and 6 of docs/proving.md, and the bound of
    2n - 1 vertices. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications Orders Leaning.
Set Implicit Arguments.
Unset Strict Implicit.

Section Chosen.
Variables (V : finType) (G : graph V) (n : nat).
Implicit Types (A Q : partition V n) (i j P B X : 'I_n) (ord : order).

(** Every greatest partition has a violator. A is one whose violator B has the fewest vertices,
    and P is a poorest agent. *)
Record chosen ord A P B : Prop := {
  chosen_greatest : greatest G ord A;
  chosen_poorest : worth G A P = low G A;
  chosen_violator : violator G A B;
  chosen_smallest : forall Q, greatest G ord Q ->
    exists2 X, violator G Q X & #|bundle A B| <= #|bundle Q X|
}.

Lemma chosen_of_unfair ord : 0 < n -> (forall Q, greatest G ord Q -> ~ EF1 G Q) ->
  exists A P B, chosen ord A P B.
Proof.
move=> some unfair; have violated Q : greatest G ord Q -> exists X, violator G Q X.
  by move/unfair; case: (EF1_or_violator G Q).
have [A0 top0] := greatest_exists G ord some; have [B0 violates0] := violated A0 top0.
pose violation (QX : partition V n * 'I_n) := greatest G ord QX.1 && violator G QX.1 QX.2.
have [|[A B] /andP[/= top violates] least] :=
  @arg_minnP _ (A0, B0) violation (fun QX => #|bundle QX.1 QX.2|); first exact/andP.
have [P poor] := low_attained G A some; exists A, P, B; split=> // Q topQ.
by have [X violatesX] := violated Q topQ; exists X => //; apply/(least (Q, X))/andP.
Qed.

(** A witness for a-EF1, with a notion that the order's greatest partitions meet, has a chosen
    allocation. Its violator is worth more than L / a, whichever vertex is removed. *)
Lemma chosen_exists ord p q (efficient : notion) : 2 <= n -> p <= q ->
  (forall Q, greatest G ord Q -> efficient V G n Q) -> witness G n (factor_EF1 p q) efficient ->
  exists A P B, chosen ord A P B /\
    forall o, o \in bundle A B -> q * low G A < p * value G (bundle A B :\ o).
Proof.
move=> two pq meets [[/ltnW enough joined] none].
have unfair Q : greatest G ord Q -> ~ factor_EF1 p q G Q.
  move=> top fair; have [|_ whole] := lemma_1 _ joined top; first exact/andP.
  by apply: none; exists Q; auto.
have [|A [P [B choice]]] := @chosen_of_unfair ord (ltnW two).
  by move=> Q /unfair unfairQ /(EF1_factor pq).
exists A, P, B; split=> // o oB; have [top poor violates _] := choice.
rewrite ltnNge; apply/negP => ends; apply: (unfair A top) => X rich.
have [/(lemma_3_one_violator (greatest_best_floor (ltnW two) top) poor violates)->|] :=
  boolP (violator G A X); first by exists o.
rewrite /violator rich => /forall_inPn[x xX]; rewrite -leqNgt => small.
by exists x => //; apply: leq_mul.
Qed.

(** * The conditions of lemma 5 *)

Definition as_great ord Q A :=
  match ord with
  | Leximin => forall i, worth G A i <= worth G Q i
  | Welfare => keeps_floor G Q A /\ welfare G A <= welfare G Q
  | Stable k => keeps_floor G Q A /\ own_gains G k Q
  end.

Lemma as_great_greatest ord Q A : greatest G ord A -> as_great ord Q A -> greatest G ord Q.
Proof.
case: ord => [/greatest_Leximin leximin no_loss||k].
- suff same : worth G Q =1 worth G A.
    by apply/greatest_Leximin => R; rewrite {2}/sorted_values (eq_map same); apply: leximin.
  move=> i; apply/eqP; rewrite eqn_leq no_loss andbT leqNgt; apply/negP => gains.
  by apply: (LEXIMIN_unbeaten leximin gains); left.
- case/greatest_tiebreak=> // best wins [/(keeps_best_floor best) bestQ as_much].
  by apply/greatest_tiebreak => //; split=> // R /wins/leq_trans; apply.
- case/greatest_tiebreak=> // best _ [/(keeps_best_floor best) bestQ gains].
  by apply/greatest_tiebreak => //; split=> // R _; rewrite /= gains leq_b1.
Qed.

(** The form in which the formulas ask for EF1, with x for L - k. *)
Definition EF1_at x Q := forall i, x <= worth G Q i /\
  (1 < #|bundle Q i| -> exists2 o, o \in bundle Q i & value G (bundle Q i :\ o) <= x).

Lemma EF1_at_EF1 x Q : EF1_at x Q -> EF1 G Q.
Proof.
move=> fair i rich; have floor : x <= low G Q.
  by apply: low_ge => [|j]; [apply: leq_ltn_trans (ltn_ord i) | case: (fair j)].
have [/(fair i).2[o oi ends]|single] := ltnP 1 #|bundle Q i|.
  by exists o => //; apply: leq_trans floor.
have [o oi] := value_nonempty (leq_ltn_trans (leq0n _) rich); exists o => //.
by move: single; rewrite (cardsD1 o) oi ltnS leqn0 cards_eq0 => /eqP->; rewrite value0.
Qed.

(** * Lemma 5 *)

(** A proper colouring is PO, and own gains decide TS and wTS. So Q would meet the goal. *)
Lemma lemma_5_settles p q Q : p <= q -> allocation Q -> EF1 G Q ->
  [/\ proper_colouring G Q -> achievable G n (factor_EF1 p q) PO,
      own_gains G 1 Q -> achievable G n (factor_EF1 p q) TS
    & own_gains G 0 Q -> achievable G n (factor_EF1 p q) wTS].
Proof.
move=> pq whole /(EF1_factor pq) fair.
by split=> [/proper_colouring_SO/SO_PO|/own_gains_TS|/own_gains_wTS]; exists Q.
Qed.

Section Grounds.
Variables (ord : order) (A : partition V n) (P B : 'I_n).
Hypothesis choice : chosen ord A P B.

Let top := chosen_greatest choice.
Let poor := chosen_poorest choice.
Let violates := chosen_violator choice.
Let some : 0 < n := leq_ltn_trans (leq0n P) (ltn_ord P).

Lemma chosen_best_floor : best_floor G A.
Proof. exact: greatest_best_floor some top. Qed.

Lemma lemma_5_lifts Q i :
  keeps_floor G Q A -> worth G A i = low G A -> low G A < worth G Q i -> False.
Proof. by move=> keeps /(no_lift chosen_best_floor keeps); rewrite ltnNge => ->. Qed.

Lemma lemma_5_outranks_welfare Q :
  ord = Welfare -> keeps_floor G Q A -> welfare G A < welfare G Q -> False.
Proof.
move=> which /(keeps_best_floor chosen_best_floor) bestQ; move: top; rewrite which.
by case/greatest_tiebreak=> // _ /(_ Q bestQ); rewrite ltnNge => /= ->.
Qed.

Lemma lemma_5_outranks_leximin Q i : ord = Leximin -> worth G A i < worth G Q i ->
  (forall j, worth G A j <= worth G Q j \/ worth G A i < worth G Q j) -> False.
Proof. by move=> which; apply/LEXIMIN_unbeaten/greatest_Leximin; rewrite -which. Qed.

(** Q is greatest, so it has a violator. That can only be B', which is smaller than B. *)
Lemma lemma_5_shrinks Q P' B' : as_great ord Q A -> bundle Q P' = bundle A P ->
  bundle Q B' \proper bundle A B -> low G A < worth G Q B' -> False.
Proof.
move=> /(as_great_greatest top) topQ keeps part rich; have [X violatesX] := chosen_smallest choice topQ.
rewrite leqNgt.
by rewrite (shrunk_violator chosen_best_floor poor violates (greatest_best_floor some topQ) keeps part).
Qed.

Lemma lemma_5_ties Q : as_great ord Q A -> EF1 G Q -> False.
Proof.
move=> /(as_great_greatest top)/(chosen_smallest choice)[X violatesX _] /EF1_violator/(_ X).
by rewrite violatesX.
Qed.

(** * Lemma 6 *)

(** Otherwise moving o to X cuts no fewer edges, and shrinks the violator. *)
Lemma lemma_6 o X : ord = Welfare -> o \in bundle A B -> X != P -> X != B ->
  links G o (bundle A B) < links G o (bundle A X).
Proof.
rewrite !(eq_sym X) => which oB PX BX; rewrite ltnNge; apply/negP => fewer.
have [floor keeps part rich] := violator_move chosen_best_floor poor violates oB PX BX.
apply: (lemma_5_shrinks _ keeps part rich); rewrite which; split=> //.
by have := welfare_move G oB BX; lia.
Qed.

Let others := ~: [set P; B].

Lemma sum_others (f : 'I_n -> nat) : (forall X, X != P -> X != B -> 0 < f X) ->
  f P + f B + (n - 2) <= \sum_X f X.
Proof.
move=> positive; have BP := violator_not_poorest poor violates.
rewrite (bigD1 P) // (bigD1 B) //= addnA leq_add2l.
have <- : #|others| = n - 2 by rewrite cardsCs setCK cards2 eq_sym BP card_ord.
rewrite -sum1_card (eq_bigl (mem others) f) => [|X]; last by rewrite !inE negb_or.
by apply: leq_sum => X; rewrite !inE negb_or => /andP[]; apply: positive.
Qed.

(** A vertex of B has a neighbour in each of n - 2 bundles, and as many in P. *)
Lemma lemma_6_size : ord = Welfare -> unweighted G -> n - 2 <= #|bundle A P|.
Proof.
move=> which simple; have /andP[rich _] := violates.
have [o oB] := value_nonempty (leq_ltn_trans (leq0n _) rich).
apply: leq_trans (links_le_card o _ simple).
have := @sum_others (fun X => links G o (bundle A X))
  (fun X XP XB => leq_ltn_trans (leq0n _) (lemma_6 which oB XP XB)).
by have := lemma_3_leaning chosen_best_floor poor violates oB; rewrite /leans degree_bundles; lia.
Qed.

End Grounds.

Lemma witness_factor_one (efficient : notion) :
  witness G n EF1 efficient -> witness G n (factor_EF1 1 1) efficient.
Proof. by case=> domain none; split=> // -[A [whole [/factor_one fair meets]]]; apply: none; exists A. Qed.

(** P has n - 2 vertices or more, B has three, and each other bundle has one. *)
Lemma witness_vertices : 2 <= n -> unweighted G -> witness G n EF1 PO -> 2 * n - 1 <= #|V|.
Proof.
move=> two simple /witness_factor_one unfair; have [[/ltnW enough joined] _] := unfair.
have [A [P [B [choice _]]]] := chosen_exists two (leqnn 1) (@lemma_2_welfare_PO _ G n) unfair.
have [top poor violates _] := choice; have [|_ whole] := lemma_1 _ joined top; first exact/andP.
have := @sum_others _ _ _ _ choice (fun X => #|bundle A X|) (fun X _ _ => introT card_gt0P (whole X)).
have := lemma_4_three (chosen_best_floor choice) poor violates.
have := lemma_6_size choice erefl simple; rewrite card_bundles.
by move: #|bundle A P| #|bundle A B| #|V| => poorest violating vertices; lia.
Qed.

End Chosen.
