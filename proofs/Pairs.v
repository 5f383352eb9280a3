(** Theorem D: a weighted witness for EF1+PO on 2n vertices, for every n = r + 2 >= 4. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq div.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications Witnesses.
Set Implicit Arguments.
Unset Strict Implicit.

Section Pairs.
Variable r : nat.
Hypothesis two : 2 <= r.
Notation n := r.+2.
Notation d := (6 * r - 2).
Notation vertex := [finType of option ('I_3 + 'I_(2 * r))].
Notation x := None.
Notation b k := (Some (inl k)).
Notation u j := (Some (inr j)).

Definition pairs : graph vertex.
Proof.
exists (fun o o' : vertex => match o, o' with
  | x, b _ | b _, x => 4 * r - 2
  | b _, u _ | u _, b _ => 1
  | u j, u l => (6 * r - 5) * ((j + r == l) || (l + r == j))
  | _, _ => 0 end) => [[[k|j]|] [[k'|l]|] //|[[k|j]|] //]; first by rewrite orbC.
by rewrite orbb -{2}[j : nat]addn0 eqn_add2l gtn_eqF ?muln0 // ltnW.
Defined.

Lemma degree_pairs o : degree pairs o = if o is x then 2 * d - 2 else d.
Proof.
rewrite /degree sum_option big_sumType; case: o => [[k|[j jr]]|] /=;
  rewrite !sum_nat_const !card_ord; try lia.
rewrite -big_distrr (eq_bigr
  (fun l : 'I_(2 * r) => l == (if j < r then j + r else j - r) :> nat : nat)).
  by rewrite count_point /=; case: ifP => side; rewrite (_ : _ < 2 * r = true); lia.
by move=> [l lr] _ /=; case: ifP; lia.
Qed.

Lemma card_pairs : #|vertex| = 2 * n.
Proof. by rewrite card_option card_sum !card_ord; lia. Qed.

Lemma pairs_joined : no_isolated_vertex pairs.
Proof. by move=> o; rewrite degree_pairs; case: o => [_|]; lia. Qed.

(** * The allocation C: x, the three b, and unmatched pairs of u *)

Definition class (o : vertex) := match o with x => 0 | b _ => 1 | u j => j %/ 2 + 2 end.
Definition C : partition vertex n := [ffun o => inord (class o)].

Lemma C_class o : C o = class o :> nat.
Proof. by rewrite ffunE inordK //; case: o => [[|[j jr]]|] //=; lia. Qed.

Lemma C_colouring : proper_colouring pairs C.
Proof.
move=> o o' /(congr1 (@nat_of_ord n)); rewrite !C_class.
by case: o o' => [[k|j]|] [[k'|l]|] //=; rewrite ?addn2 // => -[same];
  rewrite (_ : _ || _ = false); lia.
Qed.

Lemma worth_C c : worth pairs C c = nth (2 * d) [:: 2 * d - 2; 3 * d] c.
Proof.
rewrite /worth (colouring_value C_colouring (subxx _)) big_mkcond.
under eq_bigr do rewrite inE -val_eqE /= C_class degree_pairs -mulnbl.
rewrite sum_option big_sumType /= sum_nat_const card_ord -big_distrl /=.
rewrite (eq_bigr (fun j : 'I_(2 * r) => 2 * c - 4 <= j < 2 * c - 2 : nat)) => [|j _]; last by lia.
rewrite count_range; case: c => -[|[|c]] cn /=; rewrite ?nth_nil; try lia.
by rewrite (_ : minn _ _ - _ = 2); lia.
Qed.

Lemma C_dominates (A : partition vertex n) p q : p != q ->
  worth pairs A p <= 2 * d - 2 -> worth pairs A q < 3 * d ->
  (forall i, i != p -> i != q -> worth pairs A i <= 2 * d) -> ~ PO pairs A.
Proof.
move=> pq poor rich; apply: (@poor_and_rich_dominate _ _ _ _ C ord0 (@Ordinal n 1 isT)) => //;
  rewrite ?worth_C //.
by case=> -[|[|c]] // cn _ _; rewrite worth_C /= nth_nil.
Qed.

(** * No allocation is EF1 and PO *)

Section Allocation.
Variable A : partition vertex n.
Hypotheses (whole : allocation A) (fair : EF1 pairs A) (optimal : PO pairs A).

Lemma degree_apart i : i != A x -> {in bundle A i, forall o, degree pairs o <= d}.
Proof. by move=> ix [o _|]; rewrite ?degree_pairs // inE eq_sym (negbTE ix). Qed.

Lemma worth_apart i : i != A x -> worth pairs A i <= #|bundle A i| * d.
Proof. by move/degree_apart/value_le_size. Qed.

Lemma worth_with_x : worth pairs A (A x) <= (#|bundle A (A x)| - 1) * d + (2 * d - 2).
Proof.
apply: leq_trans (value_le_without _ (in_own_bundle A x)) _; rewrite degree_pairs leq_add2r.
rewrite (cardsD1 x) in_own_bundle addKn; apply: value_le_size => -[o _|]; last by rewrite setD11.
by rewrite degree_pairs.
Qed.

Lemma sizes_total : \sum_i #|bundle A i| = \sum_(i < n) 2.
Proof. by rewrite card_bundles card_pairs sum_nat_const card_ord mulnC. Qed.

(** Own gains are positive, so each vertex sends more than d / 2 out of its bundle. *)
Lemma two_worth_more i (S : {set vertex}) : S \subset bundle A i -> 2 <= #|S| -> d < value pairs S.
Proof.
move=> within large; have /own_gainsP gains :=
  PO_own_gains (ltnW two : 3 <= n) pairs_joined optimal.
suff /(leq_trans (leq_mul large (leqnn _))) : #|S| * d.+1 <= 2 * value pairs S by rewrite leq_mul2l.
rewrite -sum_nat_const value_edges big_distrr leq_sum // => o /(subsetP within)/gains /=.
have : d <= degree pairs o by rewrite degree_pairs; case: o => [_|]; lia.
move: (linksC pairs o S) (links_subset pairs o within).
by do 3!move: (links _ _ _) => ?; move: (degree _ _); clear; lia.
Qed.

(** Step 1. If a vertex other than x is alone, then L <= d, and a bundle of three is a violator. *)
Lemma only_x_alone i : i != A x -> 2 <= #|bundle A i|.
Proof.
move=> ix; rewrite leqNgt; apply/negP => alone.
have poor : low pairs A <= d.
  by rewrite (leq_trans (low_le _ A i)) // (leq_trans (worth_apart ix)) // -[X in _ <= X]mul1n
    leq_mul.
have /existsP[j large] : [exists j, 2 < #|bundle A j|].
  apply: contraT => /existsPn small; rewrite -(ltnn (\sum_(i < n) 2)) -{1}sizes_total.
  by apply: ltn_sum alone => j; rewrite leqNgt.
have [o oj] := fair (leq_ltn_trans poor (two_worth_more (subxx _) (ltnW large))).
rewrite leqNgt (leq_ltn_trans poor) // (@two_worth_more j) ?subD1set //.
by rewrite (cardsD1 o) oj in large.
Qed.

(** Step 2. If x is alone, the others are pairs and one triple, which EF1 keeps below 3d. *)
Lemma x_not_alone : 2 <= #|bundle A (A x)|.
Proof.
rewrite leqNgt; apply/negP => alone.
have [i||q shape] := @one_above _ (fun i => #|bundle A i|) (fun i => (i != A x).+1).
- by have [->|/only_x_alone//] := eqVneq i (A x); apply/card_gt0P.
- rewrite sizes_total (bigD1 (A x)) // [in RHS](bigD1 (A x)) //= eqxx !addSn; congr _.+2.
  by apply: eq_bigr => i ->.
have xq : A x != q by apply: contraTneq alone => same; rewrite shape same !eqxx.
have poor : worth pairs A (A x) <= 2 * d - 2 by move: worth_with_x; rewrite shape eqxx (negbTE xq).
apply: (C_dominates xq poor _ _ optimal) => [|i ix iq]; last first.
  by move: (worth_apart ix); rewrite shape ix (negbTE iq).
rewrite eq_sym in xq; move: (EF1_spread fair (degree_apart xq)) (low_le pairs A (A x)) poor two.
by clear; lia.
Qed.

Lemma all_pairs i : #|bundle A i| = 2.
Proof.
have least j : 2 <= #|bundle A j| by have [->|/only_x_alone//] := eqVneq j (A x);
  apply: x_not_alone.
apply/eqP; rewrite eqn_leq least andbT leqNgt; apply/negP => /(ltn_sum least).
by rewrite sizes_total ltnn.
Qed.

Lemma partner o : exists2 o', o != o' & bundle A (A o) = [set o; o'].
Proof.
have /cards1P[o' other] : #|bundle A (A o) :\ o| == 1.
  by move: (all_pairs (A o)); rewrite (cardsD1 o) in_own_bundle => -[->].
exists o'; last by rewrite -other setD1K ?in_own_bundle.
by move: (set11 o'); rewrite -other eq_sym => /setD1P[].
Qed.

(** Of three b, one is paired with x or with a u. *)
Lemma poor_pair : exists p, worth pairs A p <= 2 * d - 2.
Proof.
have mixed k o : b k != o -> bundle A (A (b k)) = [set b k; o] ->
    (exists l, o = b l) \/ exists p, worth pairs A p <= 2 * d - 2.
  rewrite -in_set1 => /(value_add pairs) + pair; rewrite -pair links1 value1 !degree_pairs.
  case: o {pair} => [[l|j]|] /=; first by left; exists l.
    by move=> sum; right; exists (A (b k)); move: sum; rewrite /worth; move: (value _ _); clear;
      lia.
  by move=> sum; right; exists (A (b k)); move: sum two; rewrite /worth; move: (value _ _); clear;
    lia.
have [o differ pair] := partner (b ord0); have [[k is_b]|//] := mixed _ _ differ pair.
have [l [l0 lk]] := third_agent ord0 k isT.
have [o' differ' pair'] := partner (b l); have [[m is_b']|//] := mixed _ _ differ' pair'.
have : b m \in bundle A (A (b ord0)).
  have equal (i j : 'I_3) : (b i == b j :> vertex) = (i == j :> nat) by [].
  move: differ differ' l0 lk; rewrite pair is_b is_b' !inE !equal -!val_eqE /=.
  by move: (ltn_ord k) (ltn_ord l) (ltn_ord m); clear; lia.
move: (set22 (b l) o'); rewrite -pair' is_b' !in_bundle => /eqP->;
  rewrite -in_bundle pair is_b !inE.
by case/orP=> /eqP[same]; rewrite same eqxx in l0 lk.
Qed.

(** Step 3. All bundles are pairs, and C dominates. *)
Lemma not_EF1_and_PO : False.
Proof.
have [p poor] := poor_pair.
have others i : i != A x -> worth pairs A i <= 2 * d by move/worth_apart; rewrite all_pairs.
have below i : worth pairs A i < 3 * d.
  by have [->|/others] := eqVneq i (A x); [move: worth_with_x; rewrite all_pairs|]; move: two;
    clear; lia.
have [px|px] := eqVneq p (A x);
  last by apply: (C_dominates px poor (below _) _ optimal) => i _ /others.
have [q pq] := another_agent p isT; apply: (C_dominates pq poor (below _) _ optimal) => i.
by rewrite px => /others.
Qed.

End Allocation.

Lemma pairs_witness : witness pairs n EF1 PO.
Proof.
split=> [|[A [whole [fair optimal]]]]; last exact: not_EF1_and_PO whole fair optimal.
by split; [rewrite card_pairs; lia | apply: pairs_joined].
Qed.

End Pairs.

Lemma theorem_D n : 4 <= n ->
  exists (V : finType) (G : graph V), #|V| = 2 * n /\ witness G n EF1 PO.
Proof.
by case: n => [|[|r]] // two; exists _, (@pairs r two); split;
  [apply: card_pairs | apply: pairs_witness].
Qed.
