(** Theorem A is tight: with weights, three agents can be sure of no a above (sqrt 5 - 1) / 2. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications Witnesses.
Set Implicit Arguments.
Unset Strict Implicit.

Section Book.
Variables k w : nat.
Hypothesis spine : 0 < w < k.
Notation vertex := [finType of bool + 'I_k].
Notation x := (inl true).
Notation y := (inl false).
Implicit Types (S : {set vertex}) (A : partition vertex 3).

(** K(1,1,k), with the weight w between its hubs x and y. *)
Definition book : graph vertex.
Proof.
exists (fun u v : vertex => match u, v with
  | inl a, inl b => w * (a != b) | inr _, inr _ => 0 | _, _ => 1 end).
  by case=> [a|?] [b|?]; rewrite // eq_sym.
by case=> [a|]; rewrite // eqxx muln0.
Defined.

Definition leaves S := \sum_(l < k) (inr l \in S).

Lemma leaves_outside S : \sum_(l < k) (inr l \notin S) = k - leaves S.
Proof.
apply/eqP; rewrite -(addnK (leaves S) (\sum_(l < k) _)) -big_split /=.
by under eq_bigr do rewrite addn_negb; rewrite sum1_card card_ord.
Qed.

Lemma links_book o S : links book o S =
  if o is inl a then w * (inl (~~ a) \in S) + leaves S else (x \in S) + (y \in S).
Proof.
rewrite /links big_mkcond big_sumType big_bool; case: o => [[]|l] /=;
  rewrite ?muln0 ?if_same ?addn0 ?add0n.
- by rewrite muln1 mulnbr.
- by rewrite muln1 mulnbr.
- by rewrite big1 ?addn0 // => ? _; rewrite if_same.
Qed.

Lemma degree_book o : degree book o = if o is inl _ then w + k else 2.
Proof.
rewrite /degree big_sumType big_bool; case: o => [[]|l] /=; rewrite sum_nat_const card_ord; lia.
Qed.

Lemma value_book S : value book S =
  if (x \in S) != (y \in S) then k + w else if x \in S then 2 * (k - leaves S) else 2 * leaves S.
Proof.
have outside : leaves (~: S) = k - leaves S by rewrite -leaves_outside; apply: eq_bigr => l _;
  rewrite inE.
have few : leaves S <= k by rewrite -[X in _ <= X]card_ord -sum1_card leq_sum // => l _;
  apply: leq_b1.
rewrite value_edges /edges big_mkcond big_sumType big_bool /=.
under eq_bigr do rewrite links_book -mulnbl.
rewrite -big_distrl -/(leaves S) !links_book outside !inE /=.
by case: (x \in S); case: (y \in S) => /=; lia.
Qed.

Lemma leaves_total A i j l : i != j -> i != l -> j != l ->
  leaves (bundle A i) + leaves (bundle A j) + leaves (bundle A l) = k.
Proof.
move=> ij il jl; rewrite -!big_split -[RHS]card_ord -sum1_card; apply: eq_bigr => o _ /=.
rewrite !inE; move: (A _) ij il jl => m; rewrite -!val_eqE /=.
by move: (ltn_ord i) (ltn_ord j) (ltn_ord l) (ltn_ord m); clear; lia.
Qed.

Lemma book_joined : no_isolated_vertex book.
Proof. by move=> o; rewrite degree_book; case: o => // _; lia. Qed.

(** Under PO no leaf shares a bundle with a hub, since its gain there is not positive. *)
Lemma hub_without_leaves A a : PO book A -> leaves (bundle A (A (inl a))) = 0.
Proof.
move/(PO_own_gains (leqnn 3) book_joined)/own_gainsP => gains; apply: big1 => l _.
apply/eqP; rewrite eqb0; apply/negP => /gains; rewrite links_book degree_book.
by case: a; rewrite in_own_bundle; case: (_ \in _).
Qed.

(** If the hubs are apart, the values are k + w, k + w and 2k. *)
Lemma hubs_apart p q A : A x != A y -> PO book A -> factor_EF1 p q book A ->
  p * (2 * k - 2) <= q * (k + w).
Proof.
move=> xy optimal fair; have [l [xl yl]] := third_agent (A x) (A y) isT.
have := leaves_total A xy xl yl; rewrite !hub_without_leaves // !add0n => all_leaves.
have poor : low book A <= k + w.
  by rewrite (leq_trans (low_le _ A (A x))) // /worth value_book !inE eqxx (eq_sym (A y)) (negbTE
    xy).
have rich : worth book A l = 2 * k by rewrite /worth value_book !inE (negbTE xl) (negbTE yl)
  all_leaves.
have [|o ol ends] := fair l; first by rewrite rich (leq_ltn_trans poor) //; move: spine; clear; lia.
apply: leq_trans (leq_trans ends (leq_mul (leqnn q) poor));
  rewrite leq_mul // leq_subLR addnC -rich.
apply: leq_trans (value_le_without _ ol) _; rewrite leq_add2l degree_book.
by case: o ol {ends} => // -[]; rewrite inE ?(negbTE xl) ?(negbTE yl).
Qed.

(** If they are together, that allocation dominates, unless some leaves are worth less than k - w.
    *)
Lemma hubs_together p q A : 0 < q -> A x = A y -> PO book A -> factor_EF1 p q book A ->
  p * (k + w) < q * (k - w).
Proof.
move=> positive xy optimal fair; have none := hub_without_leaves true optimal.
have [i xi] := another_agent (A x) isT; have [j [xj ij]] := third_agent (A x) i isT.
have := leaves_total A xi xj ij; rewrite none add0n => all_leaves.
have worth_hubs : worth book A (A x) = 2 * k by rewrite /worth value_book !inE -xy eqxx none subn0.
have worth_leaves l : A x != l -> worth book A l = 2 * leaves (bundle A l).
  by move=> /negbTE xl; rewrite /worth value_book !inE -xy xl.
have [poor|] := ltnP (low book A) (k - w).
  have [|o ox ends] := fair (A x); first by rewrite worth_hubs (leq_trans poor) //; clear; lia.
  apply: (@leq_ltn_trans (q * low book A)); last by rewrite ltn_pmul2l.
  apply: leq_trans ends; rewrite leq_mul // value_book; case: o ox => [[]|l].
  - by rewrite !inE -xy !eqxx.
  - by rewrite !inE -xy !eqxx.
  - by move: none; rewrite /leaves (bigD1 l) //= => + lx; rewrite lx.
move=> floor; pose Q : partition vertex 3 :=
  [ffun o => if o is inl a then if a then i else j else A x].
have worth_Q l : worth book Q l = if A x == l then 2 * k else k + w.
  rewrite /worth value_book /leaves; under eq_bigr do rewrite inE ffunE.
  rewrite !inE !ffunE sum_nat_const card_ord; move: (A x) xi xj ij => h; rewrite -!val_eqE /=.
  move: (ltn_ord h) (ltn_ord i) (ltn_ord j) (ltn_ord l); clear.
  by case: (h =P l :> nat); case: (i =P l :> nat); case: (j =P l :> nat) => /=; lia.
have := leq_trans floor (low_le book A i); have := leq_trans floor (low_le book A j).
rewrite !worth_leaves // => floor_j floor_i; case: (optimal Q); split=> [l|].
  rewrite worth_Q; have [<-|xl] := eqVneq (A x) l; first by rewrite worth_hubs.
  have [m [xm lm]] := third_agent (A x) l isT.
  move: (leaves_total A xl xm lm) (leq_trans floor (low_le book A m));
    rewrite none !worth_leaves //.
  by do 2!move: (leaves _) => ?; move: spine; clear; lia.
have [fewer|more] := leqP (leaves (bundle A i)) (leaves (bundle A j)); [exists i | exists j];
  rewrite worth_Q worth_leaves // ?(negbTE xi) ?(negbTE xj); [move: fewer | move: more];
  by move: all_leaves spine; do 2!move: (leaves _) => ?; clear; lia.
Qed.

End Book.

(** As k grows and w / k tends to sqrt 5 - 2, both factors tend to (sqrt 5 - 1) / 2. *)
Lemma theorem_A_tight p q : p <= q -> q * q < p * p + p * q ->
  exists (V : finType) (G : graph V), witness G 3 (factor_EF1 p q) PO.
Proof.
move=> pq above; have p_positive : 0 < p by nia.
pose c := p + q; pose k := c * (p + q); pose w := c * (q - p) + 1.
have sum : k + w = 2 * c * q + 1 by rewrite /k /w; nia.
have difference : k = w + (2 * c * p - 1) by rewrite /k /w /c; nia.
have spine : 0 < w < k by rewrite {1}difference /w /c; nia.
exists _, (book k w); split=> [|[A [_ [fair optimal]]]].
  by split; [rewrite card_sum card_bool card_ord; lia | apply: book_joined].
have [together|apart] := eqVneq (A (inl true)) (A (inl false)).
  have := hubs_together spine (leq_trans p_positive pq) together optimal fair.
  by rewrite sum difference addKn; clear; nia.
have := hubs_apart spine apart optimal fair; rewrite sum mulnBr leq_subLR.
by move: (leq_mul (leqnn c) above) p_positive pq; rewrite /k /c; clear; lia.
Qed.
