(** The floor, the four orders of docs/proving.md, and lemmas 1 and 2 on their greatest
    partitions. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications.
Set Implicit Arguments.
Unset Strict Implicit.

(** * The lexicographic order *)

Lemma lex_le_refl s : lex_le s s.
Proof. by elim: s => //= x s ->; rewrite eqxx orbT. Qed.

Lemma lex_le_total s t : lex_le s t || lex_le t s.
Proof. by elim: s t => [|x s IH] [|y t] //=; case: ltngtP => //= _; apply: IH. Qed.

Lemma lex_le_trans t s u : size s <= size t -> lex_le s t -> lex_le t u -> lex_le s u.
Proof.
elim: s t u => [|x s IH] [|y t] [|z u] //= short.
case: (ltngtP x y) => //= [xy _|<- st]; last by case: ltngtP => //= _; apply: IH.
by case: (ltngtP y z) => //= [yz|<-]; rewrite ?(ltn_trans xy yz) ?xy.
Qed.

(** Of finitely many things, one has the greatest list of scores. *)
Lemma lex_greatest (T : finType) (scores : T -> seq nat) (among : pred T) x :
  (forall y z, size (scores y) = size (scores z)) -> among x ->
  exists2 y, among y & forall z, among z -> lex_le (scores z) (scores y).
Proof.
move=> sizes some; pose above y z := lex_le (scores z) (scores y).
have [y|y z u yz zu|y z|y ? ?] := @extremumP _ _ above x among id _ _ _ some; last by exists y.
- exact: lex_le_refl.
- by apply: lex_le_trans zu yz; rewrite (sizes u y).
- exact: lex_le_total.
Qed.

(** A sorted list is greater if it has fewer entries up to t, and no more up to any lower bound. *)
Lemma lex_counts t s u : size s = size u -> sorted leq u ->
  (forall b, b <= t -> count (geq b) s <= count (geq b) u) ->
  count (geq t) s < count (geq t) u -> ~~ lex_le s u.
Proof.
elim: s u => [|x s IH] [|y u] // [sizes] ascending; rewrite [lex_le _ _]/=.
case: (ltngtP x y) => // [xy|->] below fewer; last first.
  apply: (IH u sizes (path_sorted ascending)); last by move: fewer; rewrite /= ltn_add2l.
  by move=> b /below; rewrite /= leq_add2l.
have none b : b < y -> count (geq b) (y :: u) = 0.
  move=> low; apply/eqP; rewrite -leqn0 leqNgt -has_count /= negb_or -ltnNge low.
  apply/hasPn => z /(allP (order_path_min leq_trans ascending)) yz.
  by rewrite /= -ltnNge (leq_trans low).
have [/below|tx] := leqP x t; first by rewrite none //= leqnn.
by rewrite none ?(ltn_trans tx) in fewer.
Qed.

(** [Stable true] is the TS order, and [Stable false] the wTS order. *)
Inductive order := Leximin | Welfare | Stable (strictly : bool).

Definition least_gain ord : nat := if ord is Stable strictly then strictly else 1.

Section Orders.
Variables (V : finType) (G : graph V) (n : nat).
Implicit Types (A Q : partition V n) (i j : 'I_n) (ord : order).

(** * The floor *)

Definition poorest A := [set i | worth G A i == low G A].

Definition better_floor Q A :=
  (low G A < low G Q) || (low G A == low G Q) && (#|poorest Q| < #|poorest A|).

Definition best_floor A := [forall Q, ~~ better_floor Q A].

Definition keeps_floor Q A := forall i,
  low G A < worth G Q i \/ worth G Q i = low G A /\ worth G A i = low G A.

Lemma best_floor_MMS A : best_floor A -> MMS G A.
Proof. by move/forallP=> best Q; move: (best Q); rewrite negb_or -leqNgt => /andP[]. Qed.

Lemma best_floor_low A Q : best_floor A -> best_floor Q -> low G Q = low G A.
Proof. by move=> /best_floor_MMS/(_ Q) ? /best_floor_MMS/(_ A); lia. Qed.

Lemma no_loss_keeps_floor Q A : (forall i, worth G A i <= worth G Q i) -> keeps_floor Q A.
Proof. by move=> no_loss i; move: (no_loss i) (low_le G A i); lia. Qed.

Lemma keeps_floor_low Q A : keeps_floor Q A -> low G A <= low G Q.
Proof.
move=> keeps; have [none|some] := posnP n.
  by move: (size_sorted_values G A); rewrite {1}/low; case: sorted_values => //= ? ?; lia.
by apply: low_ge => // i; have := keeps i; lia.
Qed.

Lemma keeps_floor_poorest Q A :
  keeps_floor Q A -> low G A = low G Q -> poorest Q \subset poorest A.
Proof. by move=> keeps same; apply/subsetP => i; rewrite !inE; have := keeps i; lia. Qed.

Lemma keeps_best_floor Q A : best_floor A -> keeps_floor Q A -> best_floor Q.
Proof.
move=> best keeps; have same : low G A = low G Q.
  by apply/eqP; rewrite eqn_leq keeps_floor_low //; apply: best_floor_MMS.
apply/forallP => R; apply: contra (forallP best R); rewrite /better_floor same.
by case/orP=> [->|/andP[-> /leq_trans->]]; rewrite ?orbT ?subset_leq_card ?keeps_floor_poorest.
Qed.

(** To keep the floor and lift a poorest agent is to have a better floor. *)
Lemma no_lift Q A i : best_floor A -> keeps_floor Q A ->
  worth G A i = low G A -> worth G Q i <= low G A.
Proof.
move=> best keeps poor; have same := best_floor_low best (keeps_best_floor best keeps).
move: (forallP best Q); rewrite /better_floor same ltnn eqxx /= -leqNgt => as_many.
have /eqP/setP/(_ i) : poorest Q == poorest A by rewrite eqEcard keeps_floor_poorest.
by rewrite !inE poor same eqxx => /eqP->.
Qed.

(** A move keeps the floor if the taker does not fall, and the giver does not, or stays above. *)
Lemma move_keeps_floor A o i j : o \in bundle A i -> i != j ->
  low G A < value G (bundle A i :\ o) \/ worth G A i <= value G (bundle A i :\ o) ->
  2 * links G o (bundle A j) <= degree G o -> keeps_floor (move A o j) A.
Proof.
move=> oi ij giver taker k; rewrite (worth_move _ _ oi ij); have := low_le G A k.
by case: eqP => [->|_]; [lia | case: eqP => [->|_]; [have := worth_take G oi ij|]; lia].
Qed.

(** With the best floor, such a move never has a positive gain for a poorest agent. *)
Lemma no_lifting_move A o i P : best_floor A -> worth G A P = low G A ->
  o \in bundle A i -> i != P ->
  low G A < value G (bundle A i :\ o) \/ worth G A i <= value G (bundle A i :\ o) ->
  degree G o <= 2 * links G o (bundle A P).
Proof.
move=> best poor oi iP giver; have [//|gains] := leqP.
have := no_lift best (move_keeps_floor oi iP giver (ltnW gains)) poor.
by rewrite /worth bundle_move_taker; have := worth_take G oi iP; lia.
Qed.

(** With the best floor no own gain is negative: such a vertex would raise both its giver and
    any taker, and one of the two can be poorest. *)
Lemma best_floor_own_gains A : 2 <= n -> best_floor A -> own_gains G 0 A.
Proof.
move=> two best; apply/own_gainsP => i o oi; have [P poor] := low_attained G A (ltnW two).
have give := worth_give G oi; rewrite leqNgt; apply/negP => chore.
have rises : worth G A i < value G (bundle A i :\ o) by lia.
have [same|iP] := eqVneq i P; last first.
  have := no_lifting_move best poor oi iP (or_intror (ltnW rises)).
  by have := links_two_bundles G A o iP; lia.
have [j ij] := another_agent i two; rewrite -{P}same in poor.
have taker : 2 * links G o (bundle A j) <= degree G o by have := links_two_bundles G A o ij; lia.
have := no_lift best (move_keeps_floor oi ij (or_intror (ltnW rises)) taker) poor.
by rewrite (worth_move _ _ oi ij) eqxx -poor leqNgt rises.
Qed.

(** * Leximin *)

Lemma count_sorted_values A t :
  count (geq t) (sorted_values G A) = #|[set i | worth G A i <= t]|.
Proof.
rewrite (permP (permEl (perm_sort _ _))) count_map -sum1_count big_enum_cond /= sum1_card.
by apply: eq_card => i; rewrite inE.
Qed.

Lemma LEXIMIN_counts A Q t : LEXIMIN G A ->
  (forall b, b <= t -> #|[set i | worth G Q i <= b]| <= #|[set i | worth G A i <= b]|) ->
  #|[set i | worth G A i <= t]| <= #|[set i | worth G Q i <= t]|.
Proof.
move=> leximin below; apply: contraLR (leximin Q); rewrite -ltnNge => fewer.
apply: (@lex_counts t); rewrite ?size_sorted_values ?sorted_values_sorted ?count_sorted_values //.
by move=> b /below; rewrite !count_sorted_values.
Qed.

(** Sorted values rise if agent i gains, and whoever loses keeps more than i had. *)
Lemma LEXIMIN_unbeaten A Q i : LEXIMIN G A -> worth G A i < worth G Q i ->
  ~ (forall j, worth G A j <= worth G Q j \/ worth G A i < worth G Q j).
Proof.
move=> leximin gains others.
have within b : b <= worth G A i -> [set j | worth G Q j <= b] \subset [set j | worth G A j <= b].
  by move=> small; apply/subsetP => j; rewrite !inE; have := others j; lia.
have /eqP/setP/(_ i) : [set j | worth G Q j <= worth G A i] == [set j | worth G A j <= worth G A i].
  by rewrite eqEcard within // LEXIMIN_counts // => b /within/subset_leq_card.
by rewrite !inE leqnn leqNgt gains.
Qed.

Lemma LEXIMIN_PO A : LEXIMIN G A -> PO G A.
Proof. by move=> leximin Q [no_loss [i gains]]; apply: (LEXIMIN_unbeaten leximin gains); left. Qed.

Lemma LEXIMIN_best_floor A : 0 < n -> LEXIMIN G A -> best_floor A.
Proof.
move=> some leximin; apply/forallP => Q; apply/negP => better.
have none b : b < low G Q -> #|[set i | worth G Q i <= b]| = 0.
  by move=> small; apply: eq_card0 => i; rewrite !inE leqNgt (leq_trans small) ?low_le.
have at_low R : [set i | worth G R i <= low G R] = poorest R.
  by apply/setP => i; rewrite !inE eqn_leq low_le andbT.
have fewer : #|[set i | worth G Q i <= low G A]| < #|poorest A|.
  case/orP: better => [/none->|/andP[/eqP-> ?]]; last by rewrite at_low.
  by have [i poor] := low_attained G A some; apply/card_gt0P; exists i; rewrite inE poor.
suff : #|poorest A| <= #|[set i | worth G Q i <= low G A]| by rewrite leqNgt fewer.
rewrite -at_low LEXIMIN_counts // => b; rewrite leq_eqVlt => /predU1P[->|small].
  by rewrite at_low ltnW.
by rewrite none //; move: better; rewrite /better_floor; lia.
Qed.

(** * The orders *)

(** What an order prefers after the floor. *)
Definition tiebreak ord A : nat := if ord is Stable k then own_gains G k A else welfare G A.

Definition scores ord A :=
  if ord is Leximin then sorted_values G A else [:: low G A; n - #|poorest A|; tiebreak ord A].

Definition greatest ord A := [forall Q, lex_le (scores ord Q) (scores ord A)].

Lemma greatest_exists ord : 0 < n -> exists A, greatest ord A.
Proof.
move=> some; have [Q R||A _ top] := @lex_greatest _ (scores ord) xpredT [ffun=> Ordinal some] => //.
  by case: ord => //=; rewrite !size_sorted_values.
by exists A; apply/forallP => Q; apply: top.
Qed.

Lemma greatest_Leximin A : reflect (LEXIMIN G A) (greatest Leximin A).
Proof. exact: forallP. Qed.

Lemma LEXIMIN_exists : 0 < n -> exists A, LEXIMIN G A.
Proof. by case/(greatest_exists Leximin) => A /greatest_Leximin; exists A. Qed.

(** In the other orders, a greatest partition wins the tiebreak among those with the best floor. *)
Lemma greatest_tiebreak ord A : ord <> Leximin ->
  greatest ord A <-> best_floor A /\ forall Q, best_floor Q -> tiebreak ord Q <= tiebreak ord A.
Proof.
move=> other; have compare Q : lex_le (scores ord Q) (scores ord A) =
    ~~ better_floor Q A && (better_floor A Q || (tiebreak ord Q <= tiebreak ord A)).
  have few R : #|poorest R| <= n by rewrite -[X in _ <= X]card_ord max_card.
  have form R : scores ord R = [:: low G R; n - #|poorest R|; tiebreak ord R] by case: ord other.
  rewrite !form /better_floor /= andbT [(_ < _) || (tiebreak _ _ == _)]orbC -leq_eqVlt.
  case: (ltngtP (low G Q)) => //= _; move: (_ <= tiebreak _ _) #|_| #|_| (few Q) (few A).
  by case; lia.
split=> [/forallP top|[best wins]].
  split=> [|Q /forallP/(_ A)/negbTE worse]; last by move: (top Q); rewrite compare worse => /andP[].
  by apply/forallP => Q; move: (top Q); rewrite compare => /andP[].
apply/forallP => Q; rewrite compare (forallP best) /= -implyNb; apply/implyP => as_good.
apply/wins/forallP => R; move: (forallP best R) as_good; rewrite /better_floor.
by move: #|_| #|_| #|_| => r a q; lia.
Qed.

Lemma greatest_best_floor ord A : 0 < n -> greatest ord A -> best_floor A.
Proof.
move=> some; case: ord => [/greatest_Leximin||k]; first exact: LEXIMIN_best_floor.
  by case/greatest_tiebreak.
by case/greatest_tiebreak.
Qed.

(** * Lemma 1 *)

Lemma has_neighbour o : 0 < degree G o -> exists2 u, u != o & 0 < weight G o u.
Proof.
rewrite lt0n sum_nat_eq0 => /forallPn[u /= edge]; exists u; rewrite ?lt0n //.
by apply: contra edge => /eqP->; rewrite weight_loopless.
Qed.

Lemma cut_edge (S : {set V}) u v : u \in S -> v \notin S -> weight G u v <= value G S.
Proof. by move=> uS vS; rewrite /value (bigD1 u) //= (bigD1 v) //= -addnA leq_addr. Qed.

(** If a bundle is empty, another has two vertices. One of the two can go to the empty bundle and
    leave a cut edge behind, which would be a better floor, unless it is isolated. *)
Lemma spare_isolated_vertex A j : n <= #|V| -> best_floor A -> bundle A j = set0 ->
  exists o, degree G o = 0 /\ 1 < #|bundle A (A o)|.
Proof.
move=> enough best empty; have zero : worth G A j = 0 by rewrite /worth empty value0.
have bottom : low G A = 0 by have := low_le G A j; lia.
have /existsP[i large] : [exists i, 1 < #|bundle A i|].
  apply: contraLR enough => /existsPn small; rewrite -ltnNge -(card_bundles A).
  rewrite -[X in _ < X]card_ord -sum1_card (@ltn_sum _ _ _ j) ?empty ?cards0 // => i.
  by rewrite leqNgt.
have ij : i != j by apply: contraTneq large => ->; rewrite empty cards0.
suff [o oi isolated] : exists2 o, o \in bundle A i & degree G o = 0.
  by exists o; move: oi; rewrite inE => /eqP->.
have [u [v [ui vi uv]]] := card_gt1P large.
have [|/has_neighbour[w wu edge]] := posnP (degree G u); first by exists u.
have [o [oi ou outside]] : exists o, [/\ o \in bundle A i, u != o & w \notin bundle A i :\ o].
  have [wi|wi] := boolP (w \in bundle A i); first by exists w; rewrite setD11 eq_sym.
  by exists v; rewrite in_setD1 (negbTE wi) andbF.
exists o => //; suff : degree G o <= 2 * links G o (bundle A j).
  by rewrite empty links0 leqn0 => /eqP.
apply: (no_lifting_move best _ oi ij); rewrite bottom //; left.
by apply: leq_trans edge (cut_edge _ outside); rewrite in_setD1 ou.
Qed.

(** A bundle worth 0 is not empty, by the above. It has no edge to another, so giving away any of
    its vertices would lift it. *)
Lemma best_floor_positive A : 2 <= n <= #|V| -> no_isolated_vertex G ->
  best_floor A -> 0 < low G A.
Proof.
case/andP=> two enough joined best; have [P poor] := low_attained G A (ltnW two).
have [/(spare_isolated_vertex enough best)[o []]|[o oP]] := set_0Vmem (bundle A P).
  by have := joined o; lia.
have /own_gainsP/(_ P o oP) gain := best_floor_own_gains two best.
have : links G o (~: bundle A P) <= worth G A P by rewrite /worth value_edges /edges (bigD1 o) ?leq_addr.
by have := linksC G o (bundle A P); have := joined o; lia.
Qed.

Lemma lemma_1 ord A : 2 <= n <= #|V| -> no_isolated_vertex G ->
  greatest ord A -> 0 < low G A /\ allocation A.
Proof.
move=> agents joined /greatest_best_floor best.
suff positive : 0 < low G A by split; last exact: positive_low_allocation positive.
by apply: best_floor_positive (best _) => //; case/andP: agents => /ltnW.
Qed.

(** * Lemma 2 *)

(** A partition that dominates keeps the floor, and has a greater sum. *)
Lemma lemma_2_welfare_PO A : greatest Welfare A -> PO G A.
Proof.
case/greatest_tiebreak=> // best wins Q beats; have [/no_loss_keeps_floor keeps _] := beats.
by have := wins Q (keeps_best_floor best keeps); rewrite /= leqNgt dominates_welfare.
Qed.

Lemma lemma_2_PO ord A : ord = Leximin \/ ord = Welfare -> greatest ord A -> PO G A.
Proof. by case=> ->; [move/greatest_Leximin/LEXIMIN_PO | apply: lemma_2_welfare_PO]. Qed.

(** Own gains are positive under PO. So some partition with the best floor has such gains. *)
Lemma lemma_2_own_gains ord A : 3 <= n -> no_isolated_vertex G ->
  greatest ord A -> own_gains G (least_gain ord) A.
Proof.
move=> three joined; have some : 0 < n by apply: leq_trans three.
case: ord => [||[]] top.
- by apply/PO_own_gains/(lemma_2_PO _ top); auto.
- by apply/PO_own_gains/(lemma_2_PO _ top); auto.
- have [Q leximin] := LEXIMIN_exists some; case/greatest_tiebreak: top => // _ /(_ Q).
  rewrite LEXIMIN_best_floor //= (PO_own_gains three joined (LEXIMIN_PO leximin)) lt0b.
  by apply.
- exact: best_floor_own_gains (ltnW three) (greatest_best_floor some top).
Qed.

Lemma lemma_2_TS ord A : 3 <= n -> no_isolated_vertex G -> ord <> Stable false ->
  greatest ord A -> TS G A.
Proof.
move=> three joined strict /(lemma_2_own_gains three joined) gains; apply: own_gains_TS.
by case: ord strict gains => [||[]].
Qed.

Lemma lemma_2_wTS ord A : 2 <= n -> greatest ord A -> wTS G A.
Proof. by move=> two /(greatest_best_floor (ltnW two))/(best_floor_own_gains two)/own_gains_wTS. Qed.

End Orders.
