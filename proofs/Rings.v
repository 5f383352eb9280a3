(** Theorem E: a witness for EF1+PO without weights, for every n >= 5.

    There are r + 2 classes: P is class 0, B is class 1, and the classes X follow. Each has a vertex
    [Some (class, place)] at each of t = 3r places on a ring. [None] is the extra vertex of B. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq div.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications Witnesses.
Set Implicit Arguments.
Unset Strict Implicit.

(** * The ring *)

(** The steps from place i forward to place j. *)
Definition ahead t i j := if i <= j then j - i else j + t - i.

Lemma count_ahead t i k : i < t -> k <= t -> \sum_(j < t) (ahead t i j < k) = k.
Proof.
move=> it kt; rewrite (eq_bigr (fun j : 'I_t => (i <= j < i + k) + (0 <= j < i + k - t))).
  by rewrite big_split !count_range /=; lia.
by move=> [j jt] _; rewrite /ahead /=; case: ifP; lia.
Qed.

Lemma count_behind t j k : j < t -> k <= t -> \sum_(i < t) (ahead t i j < k) = k.
Proof.
move=> jt kt; rewrite (eq_bigr (fun i : 'I_t => (j.+1 - k <= i < j.+1) + (j.+1 + t - k <= i < t))).
  by rewrite big_split !count_range /=; lia.
by move=> [i it] _; rewrite /ahead /=; case: ifP; lia.
Qed.

Lemma place_ahead t (i : 'I_t) k : k < t ->
  exists l : 'I_t, forall j : 'I_t, (ahead t i j == k) = (j == l).
Proof.
case: i => i it /= kt; have lt : (if i + k < t then i + k else i + k - t) < t by case: ifP; lia.
by exists (Ordinal lt) => -[j jt]; rewrite -val_eqE /ahead /=; do 2!case: ifP; lia.
Qed.

Lemma place_behind t (j : 'I_t) k : k < t ->
  exists l : 'I_t, forall i : 'I_t, (ahead t i j == k) = (i == l).
Proof.
case: j => j jt /= kt; have lt : (if k <= j then j - k else j + t - k) < t by case: ifP; lia.
by exists (Ordinal lt) => -[i it]; rewrite -val_eqE /ahead /=; do 2!case: ifP; lia.
Qed.

Lemma ahead_between t (i l j : 'I_t) : ahead t i l <= ahead t i j ->
  ahead t i l + ahead t l j = ahead t i j.
Proof. by case: i l j => [i it] [l lt] [j jt]; rewrite /ahead /=; do 3!case: ifP; lia. Qed.

Lemma ahead_self t i : ahead t i i = 0.
Proof. by rewrite /ahead leqnn subnn. Qed.

Lemma sum_pair (I J : finType) (f : I * J -> nat) : \sum_x f x = \sum_i \sum_j f (i, j).
Proof. by rewrite pair_bigA; apply: eq_bigr => -[]. Qed.

Section Rings.
Variable r : nat.
Hypothesis three : 3 <= r.
Notation t := (3 * r).
Notation n := r.+2.
Notation spot := ('I_n * 'I_t)%type.
Notation vertex := [finType of option spot].
Implicit Types (x y : spot) (c e : 'I_n) (i j : 'I_t).

(** * The graph *)

(** Place i of class c is joined to this many places of a later class e, from i on. *)
Definition width (c e : nat) := if c < e then if e == 1 then t else if c <= 1 then 3 else 6 else 0.
Definition regular x y := ahead t x.2 y.2 < width x.1 y.1.

(** Some vertices of the X lose their edge to the place of P that is two behind. One at each place
    is joined to the extra vertex instead, and two more are joined to each other. *)
Definition to_extra y := y.1 == y.2 %/ 3 + 2 :> nat.
Definition is_at (c i : nat) x := (x.1 == c :> nat) && (x.2 == i :> nat).
Definition rewired y := to_extra y + is_at 2 4 y + is_at 3 2 y.
Definition removed x y := (x.1 == 0 :> nat) * (ahead t x.2 y.2 == 2) * rewired y.
Definition arc x y := regular x y - removed x y + is_at 2 4 x * is_at 3 2 y.
Definition extra x := (x.1 == 0 :> nat) + to_extra x.

Lemma rewired_small y : rewired y <= (2 <= y.1).
Proof. by rewrite /rewired /to_extra /is_at; move: (y.1 : nat) (y.2 : nat) => e j; lia. Qed.

Lemma removed_regular x y : removed x y <= regular x y.
Proof.
rewrite /removed /regular /width; case: eqP => // ->; case: eqP => // ->; rewrite !mul1n.
by apply: leq_trans (rewired_small y) _; case: (y.1 : nat) => [|[]].
Qed.

Lemma arc_small x y : arc x y <= (x.1 < y.1).
Proof.
rewrite /arc; case: (boolP (is_at 2 4 x && is_at 3 2 y)) => [|/negbTE other].
  rewrite /regular /is_at => /andP[/andP[/eqP-> /eqP->] /andP[/eqP-> /eqP->]].
  by rewrite /ahead /width /=; move: (removed x y) => ?; lia.
by rewrite mulnb other addn0 (leq_trans (leq_subr _ _)) // /regular /width; case: ifP;
  rewrite ?leq_b1.
Qed.

Definition rings : graph vertex.
Proof.
exists (fun u v => match u, v with
  | Some x, Some y => arc x y + arc y x
  | Some x, None | None, Some x => extra x
  | None, None => 0 end) => [[x|] [y|] //|[x|] //]; first exact: addnC.
by move: (arc_small x x); rewrite ltnn leqn0 => /eqP->.
Defined.

Lemma rings_unweighted : unweighted rings.
Proof.
have small x : extra x <= 1 by rewrite /extra /to_extra; lia.
by case=> [x|] [y|] //=; move: (arc_small x y) (arc_small y x); clear; lia.
Qed.

(** * Degrees *)

Lemma width_le c e : width c e <= t.
Proof. by rewrite /width; do !case: ifP => // _; lia. Qed.

Lemma regular_degree x : \sum_y regular x y + \sum_y regular y x = 6 * r.
Proof.
rewrite !sum_pair -big_split /= (eq_bigr (fun e => width x.1 e + width e x.1)) => [|e _];
  last first.
  by rewrite /regular /= count_ahead ?count_behind ?width_le.
rewrite 2!big_ord_recl /= /bump /=; case: x => -[[|[|c]] cn] _ /=.
- by rewrite (eq_bigr (fun=> 3)) // sum_nat_const card_ord /width /=; lia.
- by rewrite (eq_bigr (fun=> 3)) // sum_nat_const card_ord /width /=; lia.
rewrite (eq_bigr (fun e : 'I_r => 6 * ((0 <= e < c) + (c.+1 <= e < r)))) => [|[e er] _].
  by rewrite -big_distrr big_split !count_range /width /=; lia.
by rewrite /width /= !add1n !ltnS /= er; case: ltngtP.
Qed.

Lemma count_at (c i : nat) : c < n -> i < t -> \sum_y is_at c i y = 1.
Proof.
move=> cn it; rewrite (@sum_single _ _ (Ordinal cn, Ordinal it)) /is_at ?eqxx //.
by case=> e j; rewrite xpair_eqE -!val_eqE => /negbTE->.
Qed.

Lemma count_to_extra j : \sum_e to_extra (e, j) = 1.
Proof. by rewrite /to_extra /= count_point; move: (ltn_ord j); lia. Qed.

Lemma removed_from x : \sum_y removed x y = (x.1 == 0 :> nat) + is_at 0 2 x + is_at 0 0 x.
Proof.
rewrite /removed /is_at; case: (x.1 == 0 :> nat); last exact: big1.
have [|l only] := @place_ahead t x.2 2; first by lia.
rewrite sum_pair exchange_big (@sum_single _ _ l) /= => [|j /negbTE jl]; last first.
  by apply: big1 => e _; rewrite only jl.
rewrite -big_distrr only eqxx /= !mul1n !big_split /= count_to_extra /is_at /=.
under eq_bigr do rewrite -mulnb; under [X in _ + X = _]eq_bigr do rewrite -mulnb.
rewrite -!big_distrl /= !count_point; move: (only l) (ltn_ord l) (ltn_ord x.2); rewrite eqxx /ahead.
by move: (l : nat) (x.2 : nat) three => j i; clear; case: ifP; lia.
Qed.

Lemma removed_to y : \sum_x removed x y = rewired y.
Proof.
have [|l only] := @place_behind t y.2 2; first by lia.
rewrite (@sum_single _ _ (ord0, l)) /removed ?only ?eqxx ?mul1n // => -[c i].
by rewrite xpair_eqE only mulnb => /negbTE->.
Qed.

(** Every degree is 6r, but two vertices of P have one edge less. *)
Lemma degree_spot x : degree rings (Some x) + is_at 0 2 x + is_at 0 0 x = 6 * r.
Proof.
have total (f g h : spot -> nat) : (forall y, g y <= f y) ->
    \sum_y (f y - g y + h y) + \sum_y g y = \sum_y f y + \sum_y h y.
  by move=> le; rewrite -!big_split; apply: eq_bigr => y _; rewrite /= addnAC subnK.
have := total _ _ (fun y => is_at 2 4 x * is_at 3 2 y) (removed_regular x).
have := total _ _ (fun y => is_at 2 4 y * is_at 3 2 x) (removed_regular^~ x).
rewrite removed_from removed_to -big_distrr -big_distrl /= !count_at; try by lia.
rewrite -(regular_degree x) /degree sum_option /= [X in extra x + X]big_split /= /arc /extra
  /rewired.
by do 4!move: (\sum_y _) => ?; clear; lia.
Qed.

Lemma degree_extra : degree rings None = 6 * r.
Proof.
rewrite /degree sum_option /= sum_pair exchange_big (eq_bigr (fun=> 2)) => [|j _].
  by rewrite sum_nat_const card_ord; lia.
by rewrite big_split /= count_to_extra count_point.
Qed.

(** * The classes *)

Definition P : 'I_n := ord0.
Definition B : 'I_n := @Ordinal n 1 isT.
Definition classes : partition vertex n := [ffun o => if o is Some x then x.1 else B].

Lemma sum_class c (f : vertex -> nat) :
  \sum_(o in bundle classes c) f o = (c == B) * f None + \sum_i f (Some (c, i)).
Proof.
rewrite big_mkcond sum_option sum_pair (@sum_single _ _ c) => [|e /negbTE ec]; last first.
  by apply: big1 => i _; rewrite inE ffunE ec.
rewrite inE ffunE eq_sym mulnbl; congr (_ + _).
by apply: eq_bigr => i _; rewrite inE ffunE eqxx.
Qed.

Lemma classes_colouring : proper_colouring rings classes.
Proof.
have in_B x : x.1 = B -> extra x = 0 by rewrite /extra /to_extra addn2 => ->.
case=> [x|] [y|] //=; rewrite !ffunE; auto => same.
by move: (arc_small x y) (arc_small y x); rewrite same ltnn !leqn0 => /eqP-> /eqP->.
Qed.

Lemma worth_P : worth rings classes P + 2 = t * (6 * r).
Proof.
rewrite /worth (colouring_value classes_colouring (subxx _)) sum_class add0n.
rewrite -[in RHS](card_ord t) -sum_nat_const -(eq_bigr _ (fun i _ => degree_spot (P, i))).
by rewrite [RHS]big_split [in RHS]big_split /is_at /= !count_point -addnA; congr (_ + _); lia.
Qed.

Lemma B_joined_to_P o : classes o = B -> t <= links rings o (bundle classes P).
Proof.
rewrite ffunE /links sum_class add0n -[X in X <= _]card_ord -sum1_card => oB; apply: leq_sum => i _.
case: o oB => [[c j] /= ->|] //; rewrite /= ltn_addl // ltn_addr //.
move: (rewired_small (B, j)); rewrite /removed leqn0 => /eqP->; rewrite muln0 subn0 lt0b.
by rewrite /regular /width /ahead /=; move: (ltn_ord i) (ltn_ord j); case: ifP; lia.
Qed.

(** * Independent sets of t vertices *)

Section Independent.
Variable S : {set vertex}.
Hypotheses (apart : independent rings S) (size : #|S| = t).

Lemma far_ahead x y : Some x \in S -> Some y \in S -> x.1 < y.1 -> 2 + (0 < x.1) <= ahead t x.2 y.2.
Proof.
move=> xS yS later; have /eqP := apart xS yS; rewrite /= !addn_eq0 -andbA => /andP[+ _].
rewrite /regular /removed /width later; move: (ahead _ _ _) (rewired y) (x.1 : nat) three => k m c.
by clear; case: c k => [|c] [|[|[|k]]] //=; do ?case: ifP; lia.
Qed.

Definition occupied := [set x.2 | x in [set x | Some x \in S]].

Lemma occupies x : Some x \in S -> x.2 \in occupied.
Proof. by move=> xS; apply: imset_f; rewrite inE. Qed.

(** The vertices at one place are a clique. So only the extra vertex can leave a place empty. *)
Lemma count_gaps : #|~: occupied| = (None \in S).
Proof.
apply/eqP; rewrite -(eqn_add2l #|occupied|) cardsC card_ord card_in_imset; last first.
  move=> [c i] [e j]; rewrite !inE /= => xS yS same; rewrite -{}same in yS *; congr (_, _).
  apply: val_inj; move: (far_ahead xS yS) (far_ahead yS xS); rewrite /= ahead_self; clear; lia.
rewrite -{1}size -!sum1_card big_mkcond sum_option addnC [in X in _ == X]big_mkcond /=.
by apply/eqP; congr (_ + _); apply: eq_bigr => x _; rewrite inE.
Qed.

Lemma one_gap i j : i \notin occupied -> j \notin occupied -> i = j /\ None \in S.
Proof.
rewrite -!in_setC => i_gap j_gap; split; last first.
  by rewrite -[None \in S]lt0b -count_gaps; apply/card_gt0P; exists i.
by apply: (card_le1_eqP (A := ~: occupied) _ j i); rewrite // count_gaps leq_b1.
Qed.

(** Take the nearest pair of an earlier and a later class. The places between them are empty. So S
    has the extra vertex, and avoids P. But then two places lie between. *)
Lemma one_class x y : Some x \in S -> Some y \in S -> ~ x.1 < y.1.
Proof.
have [k] := ubnP (ahead t x.2 y.2); elim: k x y => // k IH x y near xS yS later.
have gap s : 0 < s < ahead t x.2 y.2 -> s <= 2 -> exists2 l :
  'I_t, ahead t x.2 l = s & l \notin occupied.
  move=> between small; have [|l /(_ l)] := @place_ahead t x.2 s; first by move: small three;
    clear; lia.
  rewrite eqxx => /eqP step; exists l => //; apply/imsetP => -[z]; rewrite inE => zS lz.
  move: (@ahead_between t x.2 l y.2) (IH x z ^~ xS ^~ zS) (IH z y ^~ zS ^~ yS) near between later.
  by rewrite -lz step; clear; lia.
have far := far_ahead xS yS later.
have [|//|l1 step1 gap1] := gap 1; first by move: far; clear; lia.
have /eqP := apart xS (one_gap gap1 gap1).2; rewrite /= addn_eq0 => /andP[outside_P _].
have [|//|l2 step2 gap2] := gap 2; first by move: far outside_P; clear; lia.
by move: step1; rewrite (one_gap gap1 gap2).1 step2.
Qed.

Lemma independent_in_class : exists c, S \subset bundle classes c.
Proof.
have same x y : Some x \in S -> Some y \in S -> x.1 = y.1.
  by move=> xS yS; apply: val_inj; move: (one_class xS yS) (one_class yS xS) => /=; clear; lia.
have [has_extra|no_extra] := boolP (None \in S); last first.
  have /card_gt0P[[x|] xS] : 0 < #|S| by rewrite size; move: three; clear; lia.
    exists x.1; apply/subsetP => -[y|] yS; last by rewrite yS in no_extra.
    by rewrite inE ffunE (same x y).
  by rewrite xS in no_extra.
exists B; apply/subsetP => -[x|] xS; rewrite inE ffunE //; apply: contraT => outside_B.
have /eqP := apart xS has_extra; rewrite /= addn_eq0 => /andP[outside_P _].
have in_X : 2 <= x.1 by move: outside_P outside_B; rewrite -val_eqE /=; clear; lia.
(* The extra vertex has neighbours in this X at three places. *)
have gap s : s < 3 -> exists2 l : 'I_t, l = 3 * (x.1 - 2) + s :> nat & l \notin occupied.
  move=> small; have lt : 3 * (x.1 - 2) + s < t by move: (ltn_ord x.1) small in_X; clear; lia.
  exists (Ordinal lt) => //; apply/imsetP => -[z]; rewrite inE => zS lz.
  by move: (apart zS has_extra) in_X small; rewrite /= /extra /to_extra -lz (same z x) //=; clear;
    lia.
have [[l0 + gap0] [l1 + gap1]] := (gap 0 isT, gap 1 isT).
by rewrite (one_gap gap0 gap1).1 => -> /addnI.
Qed.

End Independent.

Lemma card_rings : #|vertex| = 3 * n * r + 1.
Proof. by rewrite card_option card_prod !card_ord; lia. Qed.

Lemma rings_witness : witness rings n EF1 PO.
Proof.
have degrees o : 6 * r - (classes o == P) <= degree rings o <= 6 * r.
  case: o => [x|]; rewrite ffunE; last by rewrite degree_extra leq_subr /=.
  by move: (degree_spot x); rewrite /is_at -val_eqE /=; clear; lia.
split.
  by split=> [|o]; [rewrite card_rings | move: (degrees o)]; move: three; clear; nia.
apply: (@lemma_for_E _ rings n classes P B t (6 * r)) worth_P _ independent_in_class => //; try lia.
- exact: classes_colouring.
- by move=> c; rewrite -sum1_card sum_class sum1_card card_ord muln1 addnC.
- by move=> o; case/andP: (degrees o).
- by move=> o /negbTE oP; move: (degrees o); rewrite oP; clear; lia.
- by move=> o /B_joined_to_P; move: (degrees o); clear; lia.
Qed.

End Rings.

Lemma theorem_E n : 5 <= n -> exists (V : finType) (G : graph V),
  #|V| = 3 * n * (n - 2) + 1 /\ unweighted G /\ witness G n EF1 PO.
Proof.
case: n => [|[|r]] // three; exists _, (@rings r three); rewrite subn2.
by split; [apply: card_rings | split; [apply: rings_unweighted | apply: rings_witness]].
Qed.
