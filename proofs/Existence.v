(** The paper's existence results: Theorems 2 and 3, Propositions 1 and 4, and Corollary 1.

    They hold with weights, with isolated vertices, and with only n vertices. The proofs take an
    extreme partition, and say nothing of the paper's algorithms. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications Orders Leaning.
Set Implicit Arguments.
Unset Strict Implicit.

Section Existence.
Variables (V : finType) (G : graph V) (n : nat).
Implicit Types (A Q : partition V n) (i j P B X : 'I_n) (S T : {set V}).

(** * Isolated vertices fill the empty bundles *)

Lemma value_ignores_isolated S T :
  (forall o, 0 < degree G o -> (o \in S) = (o \in T)) -> value G S = value G T.
Proof.
move=> same; rewrite /value !pair_big_dep /= big_mkcond [RHS]big_mkcond.
apply: eq_bigr => -[u v] _ /=; have [->|edge] := posnP (weight G u v); first by rewrite !if_same.
have joined x y : 0 < weight G x y -> 0 < degree G x.
  by rewrite -links1 => /leq_trans; apply; apply: links_le_degree.
by rewrite (same u (joined u v edge)) (same v (joined v u _)) // weight_symmetric.
Qed.

(** Q and A differ only in isolated vertices. *)
Definition agree Q A := [forall o, (0 < degree G o) ==> (Q o == A o)].

Section Agreement.
Variables (Q A : partition V n).
Hypothesis same : agree Q A.

Lemma agree_bundle i o : 0 < degree G o -> (o \in bundle Q i) = (o \in bundle A i).
Proof. by rewrite !inE => /(implyP (forallP same o))/eqP->. Qed.

Lemma agree_worth i : worth G Q i = worth G A i.
Proof. exact/value_ignores_isolated/agree_bundle. Qed.

Lemma agree_sorted_values : sorted_values G Q = sorted_values G A.
Proof. by rewrite /sorted_values (eq_map agree_worth). Qed.

Lemma agree_without i o : value G (bundle Q i :\ o) = value G (bundle A i :\ o).
Proof. by apply: value_ignores_isolated => u joined; rewrite !in_setD1 agree_bundle. Qed.

Lemma agree_best_floor : best_floor G A -> best_floor G Q.
Proof. by move/keeps_best_floor; apply; apply: no_loss_keeps_floor => i; rewrite agree_worth. Qed.

Lemma agree_EF1 : EF1 G A -> EF1 G Q.
Proof.
move=> fair i; rewrite /low agree_sorted_values -/(low G A) agree_worth => rich.
have [o oi ends] := fair i rich; exists o; rewrite ?agree_without // agree_bundle //.
by have := worth_give G oi; lia.
Qed.

Lemma agree_TS : TS G A -> TS G Q.
Proof.
move=> stable i j o ij oi; have [isolated|joined] := posnP (degree G o).
  have := worth_give G oi; have := worth_take G oi (introN eqP ij).
  by have := links_le_degree G o (bundle Q i); lia.
rewrite !agree_worth agree_without (@value_ignores_isolated (o |: _) (o |: bundle A j)).
  by apply: stable ij _; rewrite -agree_bundle.
by move=> u joinedu; rewrite !in_setU1 agree_bundle.
Qed.

End Agreement.

(** Spread the isolated vertices so that the most bundles are non-empty. Then all are. *)
Lemma fill_bundles A : n <= #|V| -> best_floor G A -> exists2 Q, allocation Q & agree Q A.
Proof.
move=> enough best; pose served Q := [set i | bundle Q i != set0].
have [|Q same most] := @arg_maxnP _ A (agree^~ A) (fun Q => #|served Q|).
  by apply/forallP => o; rewrite eqxx implybT.
exists Q => // j; have [empty|[o oj]] := set_0Vmem (bundle Q j); last by exists o.
have [o [isolated shared]] := spare_isolated_vertex enough (agree_best_floor same best) empty.
have /most : agree (move Q o j) A.
  apply/forallP => u; rewrite ffunE; have [->|_] := eqVneq u o; first by rewrite isolated.
  exact: (forallP same).
rewrite /= leqNgt proper_card //; apply/properP; split; last first.
  by exists j; rewrite inE ?empty ?eqxx // bundle_move_taker; apply/set0Pn; exists o; apply: setU11.
apply/subsetP => i; rewrite !inE; have [->|ij] := eqVneq i j; first by rewrite empty eqxx.
have [->|io] := eqVneq i (Q o); last by rewrite bundle_move_other.
have oj : Q o != j by apply: contraTneq shared => ->; rewrite empty cards0.
by rewrite bundle_move_giver // -!card_gt0 => _; rewrite (cardsD1 o) in_own_bundle in shared.
Qed.

Lemma LEXIMIN_allocation : 0 < n <= #|V| -> exists2 A : partition V n, allocation A & LEXIMIN G A.
Proof.
case/andP=> some enough; have [A leximin] := LEXIMIN_exists G some.
have [Q whole same] := fill_bundles enough (LEXIMIN_best_floor some leximin).
by exists Q => // R; rewrite (agree_sorted_values same).
Qed.

(** * Propositions 1 and 4 *)

Lemma proposition_4 : 0 < n <= #|V| -> achievable G n (factor_EF1 1 2) PO /\
  forall A, LEXIMIN G A -> factor_EF1 1 2 G A /\ PO G A.
Proof.
move=> agents; have [A whole leximin] := LEXIMIN_allocation agents; case/andP: agents => some _.
have meets Q : LEXIMIN G Q -> factor_EF1 1 2 G Q /\ PO G Q.
  by split; [apply/lemma_4_half/LEXIMIN_best_floor | apply: LEXIMIN_PO].
by split=> //; exists A; split; last exact: meets.
Qed.

(** With two agents every partition is EF, so the greatest least value is the greatest sum. *)
Lemma two_agents_EF_SO : n = 2 -> n <= #|V| -> achievable G n EF SO.
Proof.
move=> two enough; have some : 0 < n by rewrite two.
have equal Q : EF G Q by apply: two_agents_EF; rewrite two.
have [|A whole leximin] := LEXIMIN_allocation; first exact/andP.
exists A; split=> //; split=> // Q; apply: leq_sum => i _; rewrite !EF_low //.
exact/best_floor_MMS/LEXIMIN_best_floor.
Qed.

(** * Theorem 3 and Corollary 1 *)

(** Take partitions with the best floor, among which any violator can lose a vertex while a
    poorest bundle stays as it is. Each new violator is smaller, so in the end there is none. *)
Lemma shrink_to_EF1 (among : pred (partition V n)) A :
  among A -> (forall Q, among Q -> best_floor G Q) ->
  (forall Q P B o X, among Q -> worth G Q P = low G Q -> violator G Q B -> o \in bundle Q B ->
     P != X -> B != X ->
     exists2 R, among R & bundle R P = bundle Q P /\ bundle R B = bundle Q B :\ o) ->
  exists2 Q, among Q & EF1 G Q.
Proof.
move=> amongA best shrink; have [|[B violates]] := EF1_or_violator G A; first by exists A.
have [size] := ubnP #|bundle A B|; elim: size => // size IH in A B amongA violates * => small.
have three := violator_three_agents violates; have [P poor] := low_attained G A (ltnW (ltnW three)).
have [X [PX BX]] := third_agent P B three; have /violatorP[rich stays] := violates.
have [o oB] := value_nonempty (leq_ltn_trans (leq0n _) rich).
have [Q amongQ [keeps part]] := shrink A P B o X amongA poor violates oB PX BX.
have [|[Y violatesY]] := EF1_or_violator G Q; first by exists Q.
apply: (IH Q Y amongQ violatesY); rewrite -ltnS (leq_trans _ small) // ltnS.
apply: (@shrunk_violator _ G _ A Q P B P B Y (best A amongA) poor violates (best Q amongQ)) => //.
  by rewrite part properD1.
by rewrite /worth part stays.
Qed.

Lemma best_floor_EF1 : 0 < n <= #|V| -> exists A, [/\ allocation A, EF1 G A & best_floor G A].
Proof.
case/andP=> some enough; have [A0 /(LEXIMIN_best_floor some) best0] := LEXIMIN_exists G some.
have [//||A best fair] := @shrink_to_EF1 (@best_floor _ G n) A0 best0.
  move=> Q P B o X best poor violates oB PX BX.
  have [floor keeps _ _] := violator_move best poor violates oB PX BX.
  by exists (move Q o X); [apply: keeps_best_floor floor | split; last apply: bundle_move_giver].
have [Q whole same] := fill_bundles enough best.
by exists Q; split; [|apply: agree_EF1 fair | apply: agree_best_floor best].
Qed.

Lemma EF1_and_MMS : 0 < n <= #|V| -> achievable G n EF1 MMS.
Proof. by case/best_floor_EF1=> A [whole fair /best_floor_MMS]; exists A. Qed.

(** The best floor gives wTS for free. *)
Lemma theorem_3 : 0 < n <= #|V| -> achievable G n EF1 wTS.
Proof.
case/best_floor_EF1=> A [whole fair best]; exists A; split=> //; split=> //.
have [two|alone] := leqP 2 n; first exact/own_gains_wTS/best_floor_own_gains.
by move=> i j o []; apply: ord_inj; have := ltn_ord i; have := ltn_ord j; lia.
Qed.

(** Under EF1 a bundle exceeds the least value by at most the degree of one vertex. *)
Lemma corollary_1 : 0 < n <= #|V| ->
  exists A, allocation A /\ forall i j, worth G A i <= worth G A j + max_degree G.
Proof.
case/best_floor_EF1=> A [whole fair _]; exists A; split=> // i j; have := low_le G A j.
have [|/fair[o oi ends]] := leqP (worth G A i) (low G A); first lia.
have : degree G o <= max_degree G by apply: leq_bigmax.
by have := worth_give G oi; lia.
Qed.

(** * Theorem 2 *)

(** Each vertex of S that is not isolated has a positive gain in S. *)
Definition all_good S := [forall o in S, (0 < degree G o) ==> (2 * links G o S < degree G o)].

Lemma all_good_subset S T : S \subset T -> all_good T -> all_good S.
Proof.
move=> ST /forall_inP good; apply/forall_inP => o /(subsetP ST)/good.
by have := links_subset G o ST; lia.
Qed.

Lemma all_good_TS A : [forall i, all_good (bundle A i)] -> TS G A.
Proof.
move=> /forallP good i j o /eqP ij oi; have := forall_inP (good i) o oi.
have := worth_give G oi; have := worth_take G oi ij.
by have := links_le_degree G o (bundle A i); lia.
Qed.

(** Keep P and B, and cut the most edges with the best floor. A vertex that is no good for its
    bundle has half of its edges there and half in P. A fourth agent would gain by taking it. *)
Lemma restore_own_gains A P B : 4 <= n -> best_floor G A -> worth G A P = low G A ->
  all_good (bundle A P) -> all_good (bundle A B) ->
  exists2 Q, best_floor G Q && [forall i, all_good (bundle Q i)] &
    bundle Q P = bundle A P /\ bundle Q B = bundle A B.
Proof.
move=> four best poor goodP goodB.
pose allowed Q := [&& best_floor G Q, bundle Q P == bundle A P & bundle Q B == bundle A B].
have [|Q /and3P[bestQ /eqP sameP /eqP sameB] most] := @arg_maxnP _ A allowed (@welfare _ G n).
  by rewrite /allowed best !eqxx.
exists Q; rewrite // bestQ; apply/forallP => i.
have [->|iP] := eqVneq i P; first by rewrite sameP.
have [->|iB] := eqVneq i B; first by rewrite sameB.
apply/forall_inP => o oi; apply/implyP => joined; rewrite ltnNge; apply/negP => chore.
have /card_gt0P[X] : 0 < #|[predC [:: i; P; B]]|.
  rewrite -(ltn_add2l #|[:: i; P; B]|) addn0 cardC card_ord.
  exact: leq_ltn_trans (card_size [:: i; P; B]) four.
rewrite !inE !negb_or !(eq_sym X) => /and3P[iX PX BX].
have giver : worth G Q i <= value G (bundle Q i :\ o).
  by move: chore (worth_give G oi); clear; lia.
have poorQ : worth G Q P = low G Q by rewrite (best_floor_low best bestQ) /worth sameP.
have apart : links G o (bundle Q X) = 0.
  have := no_lifting_move bestQ poorQ oi iP (or_intror giver).
  by move: chore (links_three_bundles G Q o iP iX PX); clear; lia.
have /most /= : allowed (move Q o X).
  have owner : Q o = i by apply/eqP; rewrite -in_bundle.
  rewrite /allowed !bundle_move_other ?owner ?sameP ?sameB ?eqxx ?andbT 1?(eq_sym _ i) //.
  by apply/(keeps_best_floor bestQ)/(move_keeps_floor oi iX); [right | rewrite apart].
by move: joined chore apart (welfare_move G oi iX); clear; lia.
Qed.

Lemma theorem_2 : 4 <= n <= #|V| -> achievable G n EF1 TS.
Proof.
case/andP=> four enough; have some : 0 < n by apply: leq_trans four.
pose among Q := best_floor G Q && [forall i, all_good (bundle Q i)].
have [A0 leximin] := LEXIMIN_exists G some.
have [|Q /andP[]//||A /andP[best /all_good_TS stable] fair] := @shrink_to_EF1 among A0.
- rewrite /among LEXIMIN_best_floor //; apply/forallP => i; apply/forall_inP => o oi.
  exact/implyP/(TS_own_gain (ltnW four) (PO_TS (LEXIMIN_PO leximin))).
- move=> Q P B o X /andP[best /forallP good] poor violates oB PX BX.
  have [/(keeps_best_floor best) moved keeps /proper_sub part _] :=
    violator_move best poor violates oB PX BX.
  rewrite -keeps -(bundle_move_giver Q o BX); apply: restore_own_gains; rewrite ?keeps //.
    by rewrite (best_floor_low best moved) /worth keeps.
  exact: all_good_subset part _.
have [Q whole same] := fill_bundles enough best.
by exists Q; split; last split; [|apply: agree_EF1 fair | apply: agree_TS stable].
Qed.

End Existence.

Lemma proposition_1 V (G : graph V) : 2 <= #|V| -> achievable G 2 EF SO.
Proof. exact: two_agents_EF_SO. Qed.
