(** Theorem B: n >= 4 agents can have a-EF1 and PO for a = (2n - 5) / (3n - 7).

    A very rich violator could give away enough to make another bundle worth more than 2L. But
    where that is possible, EF1+PO exists. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications Orders Leaning Existence Witnesses.
Set Implicit Arguments.
Unset Strict Implicit.

(** The arithmetic of step 5: x + s - 2e >= k + (1 - 1/r)(k - 1) > 2, for r = n - 2 and L = 1. *)
Lemma step_5_arithmetic n L k1 k2 x s e joined : 4 <= n ->
  (3 * n - 7) * L < (2 * n - 5) * k1 -> (3 * n - 7) * L < (2 * n - 5) * k2 ->
  k1 <= x -> k2 <= L + s -> 2 * (n - 2) * e <= s -> joined + 2 * e = x + s -> 2 * L < joined.
Proof.
move=> /subnKC<-; move: (n - 4) => m.
have [-> -> ->] : [/\ 3 * (4 + m) - 7 = 3 * m + 5, 2 * (4 + m) - 5 = 2 * m + 3 & 4 + m - 2 = m + 2].
  by split; lia.
move=> unfair1 unfair2 rich large few total.
have rich_x : (3 * m + 5) * L < (2 * m + 3) * x by nia.
have large_s : (m + 2) * L < (2 * m + 3) * s by nia.
have gain : (m + 2) * x + (m + 1) * s <= (m + 2) * joined by nia.
suff : (m + 2) * (2 * m + 3) * (2 * L) < (m + 2) * (2 * m + 3) * joined by rewrite ltn_mul2l =>
  /andP[].
move: (leq_mul (leqnn (m + 2)) rich_x) (leq_mul (leqnn (m + 1)) large_s).
by move: (leq_mul (leqnn (2 * m + 3)) gain); clear; lia.
Qed.

Section Guarantee.
Variables (V : finType) (G : graph V) (n : nat).
Hypothesis four : 4 <= n.
Implicit Types (A Q : partition V n) (i P B X : 'I_n) (S : {set V}).

Let some : 0 < n. Proof. exact: leq_trans four. Qed.

(** A violator is worth more than L and at most 2L. So L > 0, even with isolated vertices. *)
Lemma violator_low A B : best_floor G A -> violator G A B -> 0 < low G A.
Proof.
move=> best violates; have [P poor] := low_attained G A some.
by move: (violator_worth best poor violates); case/andP: violates => + _; lia.
Qed.

Lemma fourth_agent P B X : exists Y, [/\ P != Y, B != Y & X != Y].
Proof.
have /card_gt0P[Y] : 0 < #|[predC [:: P; B; X]]|.
  by move: (cardC (mem [:: P; B; X])) (card_size [:: P; B; X]); rewrite card_ord /=;
    do 2!move: #|_| => ?; lia.
by rewrite !inE !negb_or !(eq_sym Y) => /and3P; exists Y.
Qed.

(** * Step 1 *)

(** The best floor, then the most for agent X, and then the greatest sum. *)
Definition favours X A := best_floor G A /\ forall Q, best_floor G Q ->
  lex_le [:: worth G Q X; welfare G Q] [:: worth G A X; welfare G A].

Lemma favours_PO X A : favours X A -> PO G A.
Proof.
case=> best top Q beats; have [as_much _] := beats.
move: (top Q (keeps_best_floor best (no_loss_keeps_floor as_much))) => /=.
by move: (dominates_welfare beats) (as_much X); clear; lia.
Qed.

(** X is no violator, being worth more than 2L. A vertex of the violator has no positive gain in X,
    so it has half of its weight there and half in P. Moving it to a fourth bundle changes neither
    X nor the sum, and shrinks the violator. *)
Lemma favours_shrinks X A B : favours X A -> 2 * low G A < worth G A X -> violator G A B ->
  exists Q, [/\ favours X Q, worth G Q X = worth G A X &
    forall Y, violator G Q Y -> #|bundle Q Y| < #|bundle A B|].
Proof.
case=> best top very_rich violates; have [P poor] := low_attained G A some.
have BX : B != X by apply: contraTneq very_rich => <-; rewrite -leqNgt (violator_worth best poor).
have PX : P != X by apply: contraTneq very_rich => <-; rewrite poor -leqNgt leq_pmull.
have PB : P != B by rewrite eq_sym (violator_not_poorest poor).
have /andP[rich _] := violates; have [o oB] := value_nonempty (leq_ltn_trans (leq0n _) rich).
have on_P := lemma_3_leaning best poor violates oB.
have on_X : leans G o (bundle A X).
  have [/(keeps_best_floor best)/top + _ _ _] := violator_move best poor violates oB PX BX.
  by rewrite /= {1 3}/worth bundle_move_taker /leans; move: (worth_take G oB BX); clear; lia.
have nothing Y : P != Y -> X != Y -> links G o (bundle A Y) = 0.
  by move=> PY XY; move: (links_three_bundles G A o PX PY XY) on_P on_X; rewrite /leans; clear; lia.
have [Y [PY BY XY]] := fourth_agent P B X; rewrite eq_sym in BX.
have [/(keeps_best_floor best) bestQ keeps part above] := violator_move best poor violates oB PY BY.
have same_X : worth G (move A o Y) X = worth G A X by rewrite (worth_move _ _ oB BY) (negbTE BX)
  (negbTE XY).
have := welfare_move G oB BY; rewrite !nothing // => /addIn same_sum.
exists (move A o Y); split=> // [|Z]; first by split; rewrite // same_X same_sum.
exact: shrunk_violator best poor violates bestQ keeps part above.
Qed.

Lemma very_rich_EF1_PO A X : best_floor G A -> 0 < low G A -> 2 * low G A < worth G A X ->
  achievable G n EF1 PO.
Proof.
move=> best positive very_rich.
have [//|Q bestQ top] := @lex_greatest _ (fun Q => [:: worth G Q X; welfare G Q]) _ _ _ best.
have {very_rich} : 2 * low G A < worth G Q X by move: (top A best) very_rich => /=; clear; lia.
have [k] : exists k, forall B, violator G Q B -> #|bundle Q B| < k by exists #|V|.+1 => B _;
  apply: max_card.
have {bestQ top} : favours X Q by [].
elim/ltn_ind: k Q => k IH Q favoured small very_rich; have same := best_floor_low best favoured.1.
have [fair|[B violates]] := EF1_or_violator G Q.
  exists Q; split; last by split; last exact: favours_PO favoured.
  by apply: (@positive_low_allocation _ G); rewrite same.
have [|R [favouredR same_X smaller]] := favours_shrinks favoured _ violates; first by rewrite same.
by apply: (IH _ (small B violates) R); rewrite ?same_X.
Qed.

(** * Steps 2 to 5 *)

(** Step 4. Take a maximal part S of B whose costs are at most its budgets, and whose removal leaves
    B above L. One more vertex o can be paid for, so B falls to L without S and o. *)
Lemma cheap_part L (B : {set V}) (cost budget : V -> nat) :
  L < value G B -> \sum_(o in B) cost o <= \sum_(o in B) budget o ->
  exists S, [/\ S \subset B, L < value G (B :\: S), \sum_(o in S) cost o <= \sum_(o in S) budget o
              & exists2 o, o \in B & value G (B :\ o) <= L + value G S].
Proof.
move=> rich affordable.
pose cheap S := [&& S \subset B, L < value G (B :\: S) & \sum_(o in S) cost o <= \sum_(o in S)
  budget o].
have [|S /and3P[SB stays paid] most] := @arg_maxnP _ set0 cheap (fun S => #|S|).
  by rewrite /cheap sub0set setD0 rich !big_set0.
exists S; split=> //.
have [o /setDP[oB oS] payable] : exists2 o, o \in B :\: S &
    cost o + \sum_(u in S) cost u <= budget o + \sum_(u in S) budget u.
  have [/exists_inP[o oR free]|/exists_inPn dear] :=
    boolP [exists o in B :\: S, cost o <= budget o].
    by exists o => //; apply: leq_add.
  have [o oR] := value_nonempty (leq_ltn_trans (leq0n _) stays); exists o => //.
  have : \sum_(u in B :\: S :\ o) budget u <= \sum_(u in B :\: S :\ o) cost u.
    by apply: leq_sum => u /setD1P[_ /dear]; rewrite -ltnNge => /ltnW.
  move: affordable; rewrite !(@big_setID _ _ _ _ B S) (setIidPr SB) !(big_setD1 o oR) /=.
  by do 4!move: (\sum_(u in _) _) => ?; clear; lia.
have falls : value G (B :\: (o |: S)) <= L.
  have /negP : ~~ (#|o |: S| <= #|S|) by rewrite cardsU1 oS ltnn.
  rewrite (leqNgt _ L) => larger; apply/negP => above; apply/larger/most.
  by rewrite /cheap subUset sub1set oB SB above !big_setU1.
exists o => //; apply: leq_trans (value_subadditive G _ S) _.
rewrite setIDAC (setIidPr SB) setDDl addnC (leq_add falls) // (setDidPl _) //.
by rewrite disjoint_sym disjoints1.
Qed.

Section Leximin.
Variables (A : partition V n) (P B : 'I_n).
Hypotheses (leximin : LEXIMIN G A) (poor : worth G A P = low G A) (violates : violator G A B).
Let best := LEXIMIN_best_floor some leximin.
Let rich : low G A < worth G A B. Proof. by case/andP: violates. Qed.

(** Step 2. At least half of B's cut goes to P, and the n - 2 other bundles share the remainder. *)
Lemma least_joined :
  exists2 X, B != X & 2 * (n - 2) * edges G (bundle A B) (bundle A X) <= worth G A B.
Proof.
have BP := violator_not_poorest poor violates; pose e X := edges G (bundle A B) (bundle A X).
have [Y [PY BY]] := third_agent P B (ltnW four).
have [|X] := @arg_minnP _ Y (mem (~: [set P; B])) e; first by rewrite !inE negb_or !(eq_sym Y) PY.
rewrite /= !inE negb_or (eq_sym X B) => /andP[_ BX] least; exists X => //.
have : (n - 2) * e X <= edges G (bundle A B) (rest A P B).
  have <- : #|~: [set P; B]| = n - 2 by rewrite cardsCs setCK cards2 eq_sym BP card_ord.
  rewrite -sum_nat_const (leq_trans (leq_sum _ least)) // exchange_big leq_sum // => o _.
  rewrite [X in _ <= X](partition_big A (mem (~: [set P; B]))) => [|u]; last by rewrite !inE.
  apply: leq_sum => Z; rewrite /= !inE => other; apply/eq_leq/eq_bigl => u.
  by rewrite !inE andb_idl // => /eqP->.
move: (lemma_4_rest best poor violates); rewrite (worth_with_rest _ _ BP) -/(rest A P B) -mulnA /e.
by clear; lia.
Qed.

(** Step 3. Some vertex of B has a positive gain in X, and moving it does not raise the sorted
    values. *)
Lemma least_joined_rich X : B != X ->
  2 * (n - 2) * edges G (bundle A B) (bundle A X) <= worth G A B ->
  exists2 o, o \in bundle A B & value G (bundle A B :\ o) <= worth G A X.
Proof.
move=> BX few; have /forall_inPn[o oB gains] : ~~ [forall o in bundle A B, leans G o (bundle A X)].
  by apply/forall_inP => /leaning_value; move: few rich four; rewrite /worth; clear; nia.
exists o; rewrite // leqNgt; apply/negP => stays.
have rises : worth G A X < worth G (move A o X) X.
  by rewrite {2}/worth bundle_move_taker; move: gains (worth_take G oB BX); rewrite /leans; clear;
    lia.
apply: (LEXIMIN_unbeaten leximin rises) => j; have [->|jX] := eqVneq j X; first by right.
by rewrite (worth_move _ _ oB BX) (negbTE jX); case: eqP; auto.
Qed.

(** Step 5. Giving the cheap part to X keeps the floor, and makes X worth more than 2L. *)
Lemma unfair_very_rich :
  (forall o, o \in bundle A B -> (3 * n - 7) * low G A < (2 * n - 5) * value G (bundle A B :\ o)) ->
  achievable G n EF1 PO.
Proof.
move=> unfair; have [X BX few] := least_joined;
  have [o1 /unfair unfair1 richX] := least_joined_rich BX few.
have [|S [SB stays paid [o2 /unfair unfair2 large]]] := @cheap_part _ _
  (fun o => 2 * (n - 2) * links G o (bundle A X)) (fun o => links G o (~: bundle A B)) rich.
  by rewrite -big_distrr -/(edges G _ (~: _)) -value_edges.
have {}paid : 2 * (n - 2) * edges G S (bundle A X) <= value G S.
  rewrite big_distrr value_edges (leq_trans paid) // leq_sum // => o _.
  by rewrite links_subset ?setCS.
pose Q := [ffun o => if o \in S then X else A o].
have bundles i : bundle Q i = if i == X then S :|: bundle A X else bundle A i :\: S.
  by apply/setP => o; rewrite inE ffunE; case: (eqVneq i X) => [->|/negbTE iX]; rewrite !inE;
    case: (o \in S); rewrite ?eqxx // eq_sym.
have apart i : B != i -> [disjoint S & bundle A i] by move/(bundles_disjoint A); apply: disjointWl.
have very_rich : 2 * low G A < worth G Q X.
  rewrite /worth bundles eqxx; apply: (step_5_arithmetic four unfair1 unfair2 richX large paid).
  by rewrite valueU ?apart // addnC.
have keeps : keeps_floor G Q A.
  move=> i; have [->|iX] := eqVneq i X; first by left; move: very_rich; clear; lia.
  rewrite {1 2}/worth bundles (negbTE iX); have [<-|Bi] := eqVneq B i; first by left.
  by rewrite (setDidPl _) 1?disjoint_sym ?apart // -/(worth G A i); move: (low_le G A i); clear;
    lia.
have bestQ := keeps_best_floor best keeps.
by apply: (@very_rich_EF1_PO Q X bestQ);
  rewrite (best_floor_low best bestQ) // (violator_low best violates).
Qed.

End Leximin.

(** If there is no EF1+PO allocation, every leximin allocation has the factor. *)
Lemma leximin_factor A : LEXIMIN G A ->
  achievable G n EF1 PO \/ factor_EF1 (2 * n - 5) (3 * n - 7) G A.
Proof.
move=> leximin; have [P poor] := low_attained G A some.
have [/existsP[B /andP[rich /forall_inP far]]|/existsPn near] :=
  boolP [exists B, (low G A < worth G A B) &&
  [forall o in bundle A B, (3 * n - 7) * low G A < (2 * n - 5) * value G (bundle A B :\ o)]];
    last first.
  by right=> i rich; move: (near i); rewrite rich => /forall_inPn[o oi]; rewrite -leqNgt; exists o.
left; apply: (unfair_very_rich leximin poor _ far); apply/violatorP; split=> // o /far.
by rewrite !ltnNge; apply: contra => ends; apply: leq_mul ends; move: four; clear; lia.
Qed.

Lemma theorem_B : n <= #|V| -> achievable G n (factor_EF1 (2 * n - 5) (3 * n - 7)) PO.
Proof.
move=> enough; have [|A whole leximin] := @LEXIMIN_allocation _ G n; first by rewrite some.
have [[Q [wholeQ [fair optimal]]]|fair] := leximin_factor leximin.
  by exists Q; split=> //; split=> //; apply: EF1_factor fair; move: four; clear; lia.
by exists A; split=> //; split; last exact: LEXIMIN_PO.
Qed.

End Guarantee.
