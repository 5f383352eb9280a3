(** Three agents can have 1/2-EFX and PO, on a graph without weights.

    With the best floor, no bundle is worth more than 2L + 1. Call a vertex needed if its bundle
    falls to L without it. The others lean on the poorest bundle, so they have few edges. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications Orders Leaning Existence.
Set Implicit Arguments.
Unset Strict Implicit.

Section HalfEFX.
Variables (V : finType) (G : graph V).
Hypotheses (simple : unweighted G) (joined : no_isolated_vertex G).

Lemma edges_without o (S T : {set V}) : o \in S -> edges G S T = links G o T + edges G (S :\ o) T.
Proof. exact: big_setD1. Qed.

Lemma edges_leaving_part o (S : {set V}) : edges G (S :\ o) (~: S) <= value G (S :\ o).
Proof. by rewrite value_edges; apply: leq_sum => u _; rewrite links_subset // setCS subD1set. Qed.

Section BestFloor.
Variables (A : partition V 3) (P : 'I_3).
Hypotheses (best : best_floor G A) (poor : worth G A P = low G A).

Lemma edges_leaving S i j k : i != j -> i != k -> j != k ->
  edges G S (~: bundle A i) = edges G S (bundle A j) + edges G S (bundle A k).
Proof.
move=> ij ik jk; rewrite -edgesUr ?bundles_disjoint //; congr edges.
apply/setP => o; rewrite !inE; move: (A o) ij ik jk => l; rewrite -!val_eqE /=.
by move: (ltn_ord i) (ltn_ord j) (ltn_ord k) (ltn_ord l); clear; lia.
Qed.

Definition needed i := [set o in bundle A i | value G (bundle A i :\ o) <= low G A].

Lemma needed_in_bundle i : needed i \subset bundle A i.
Proof. by apply/subsetP => o /setIdP[]. Qed.

Lemma unneeded_leans i o : i != P -> o \in bundle A i :\: needed i -> leans G o (bundle A P).
Proof.
move=> iP /setDP[oi]; rewrite inE oi -ltnNge => stays.
by apply: (no_lifting_move best poor oi iP); left.
Qed.

(** Each needed vertex has as many edges out of its bundle as that is above L. *)
Lemma few_needed i : #|needed i| * (worth G A i - low G A) <= worth G A i.
Proof.
rewrite -sum_nat_const {2}/worth value_edges.
apply: leq_trans (leq_sum_subset _ (needed_in_bundle i)); apply: leq_sum => o /setIdP[oi falls].
rewrite /worth value_edges (edges_without _ oi) leq_subLR addnC leq_add2r.
exact: leq_trans (edges_leaving_part _ _) falls.
Qed.

(** Each other vertex has a neighbour in the poorest bundle. *)
Lemma few_vertices i : i != P -> #|bundle A i| <= #|needed i| + edges G (bundle A i) (bundle A P).
Proof.
move=> iP; rewrite -(cardsID (needed i)) (setIidPr (needed_in_bundle i)) leq_add2l -sum1_card.
apply: leq_trans (leq_sum_subset _ (subsetDl _ (needed i))).
by apply: leq_sum => o /(unneeded_leans iP); move: (joined o); rewrite /leans; clear; lia.
Qed.

(** A bundle above 2L has just one needed vertex, which has at most one edge to each vertex of the
    third bundle. The rest of it has at most L / 2 edges to that bundle. *)
Lemma worth_near_twice_low B : worth G A B <= 2 * low G A + 1.
Proof.
have [->|BP] := eqVneq B P; first by rewrite poor; clear; lia.
rewrite leqNgt; apply/negP => rich; have [C [BC PC]] := third_agent B P isT.
have [PB CB CP] : [/\ P != B, C != B & C != P] by split; rewrite eq_sym.
have worthB := edges_leaving (bundle A B) BP BC PC.
have worthC := edges_leaving (bundle A C) CP CB PB.
have worthP := edges_leaving (bundle A P) PB PC BC.
rewrite -!value_edges -!/(worth G A _) poor in worthB worthC worthP.
rewrite (edges_symmetric _ _ (bundle A B)) in worthC.
rewrite !(edges_symmetric _ (bundle A P)) in worthP.
have [none|[x neededx]] := set_0Vmem (needed B).
  suff : worth G A B <= 2 * edges G (bundle A B) (bundle A P) by move: rich worthP; clear; lia.
  by apply: leaning_value => o oB; apply: (unneeded_leans BP); rewrite none setD0.
have /setIdP[xB falls] := neededx; have rest := leq_trans (edges_leaving_part x _) falls.
have alone : bundle A B :\ x \subset bundle A B :\: needed B.
  apply: setDS; apply/subsetP => y neededy; rewrite inE.
  have /card_le1_eqP one : #|needed B| <= 1 by move: #|_| (few_needed B) rich; clear; nia.
  exact/eqP/one.
have rest_leans : edges G (bundle A B :\ x) (bundle A C) <= edges G (bundle A B :\ x) (bundle A P).
  apply: leq_sum => o /(subsetP alone)/(unneeded_leans BP); rewrite /leans.
  by move: (links_two_bundles G A o PC); clear; lia.
have few : 2 * #|needed C| <= low G A + 2.
  have : low G A + 2 <= worth G A C by move: rich worthB worthC worthP; clear; lia.
  by move: #|_| (few_needed C); clear; nia.
rewrite (edges_leaving _ BP BC PC) in rest.
rewrite [edges _ _ (bundle A C)](edges_without _ xB) in worthB.
have := leq_trans (links_le_card x _ simple) (few_vertices CP).
by move: #|_| few rest rest_leans rich worthB worthP; clear; lia.
Qed.

End BestFloor.

(** A leximin allocation is PO, so any removal takes 1 or more from its bundle. *)
Lemma any_removal_serves : 3 <= #|V| -> exists A : partition V 3, allocation A /\ PO G A /\
  forall i o, o \in bundle A i -> value G (bundle A i :\ o) <= 2 * low G A.
Proof.
move=> enough; have [A whole leximin] := @LEXIMIN_allocation _ G 3 enough.
have optimal := LEXIMIN_PO leximin; exists A; split=> //; split=> // i o oi.
have [P poor] := low_attained G A isT.
have /own_gainsP/(_ i o oi) := PO_own_gains (isT : 3 <= 3) joined optimal.
have := worth_near_twice_low (LEXIMIN_best_floor (isT : 0 < 3) leximin) poor i.
by move: (worth_give G oi); clear; lia.
Qed.

Lemma half_EFX : 3 <= #|V| -> achievable G 3 (factor_EFX 1 2) PO.
Proof.
case/any_removal_serves=> A [whole [optimal serves]]; exists A; do 3!split=> //.
  by move=> i _; have [o oi] := whole i; exists o; rewrite // mul1n serves.
by move=> i o _ oi _; rewrite mul1n serves.
Qed.

End HalfEFX.
