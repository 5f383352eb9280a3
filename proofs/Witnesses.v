(** What the witnesses of Theorems D and E share: an allocation C with one poor bundle, one rich
    bundle and the others between, which dominates every EF1 allocation. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications.
Set Implicit Arguments.
Unset Strict Implicit.

(** * Counting *)

Lemma count_range m a b : \sum_(l < m) (a <= l < b) = minn b m - a.
Proof. by elim: m => [|m IH]; rewrite ?big_ord0 ?big_ord_recr /= ?IH; lia. Qed.

Lemma card_range m (S : {set 'I_m}) a b :
  (forall o, (o \in S) = (a <= o < b)) -> #|S| = minn b m - a.
Proof.
by move=> run; rewrite -count_range -sum1_card big_mkcond; apply: eq_bigr => o _; rewrite run.
Qed.

Lemma count_point m a : \sum_(l < m) (l == a :> nat) = (a < m).
Proof. by elim: m => [|m IH]; rewrite ?big_ord0 ?big_ord_recr //= IH; lia. Qed.

Lemma sum_single (I : finType) (f : I -> nat) a : (forall i, i != a -> f i = 0) -> \sum_i f i = f a.
Proof. by move=> zero; rewrite (bigD1 a) //= big1 ?addn0. Qed.

Lemma sum_option (I : finType) (f : option I -> nat) : \sum_o f o = f None + \sum_i f (Some i).
Proof.
rewrite (bigD1 None) //= (reindex_omap Some id) => [|[]] //=.
by congr (_ + _); apply: eq_bigl => i; rewrite eqxx.
Qed.

(** Numbers that are at least [least], and add up to one more, exceed it in one place. *)
Lemma one_above (I : finType) (size least : I -> nat) :
  (forall i, least i <= size i) -> \sum_i size i = (\sum_i least i).+1 ->
  exists b, forall i, size i = least i + (i == b).
Proof.
move=> above total; have /existsP[b more] : [exists b, least b < size b].
  apply: contraT => /existsPn none; rewrite -(ltnn (\sum_i least i)) -total.
  by apply: leq_sum => i _; rewrite leqNgt none.
have enough i : least i + (i == b) <= size i by case: eqP => [->|_]; rewrite ?addn1 ?addn0.
exists b => i; apply/eqP; rewrite eqn_leq enough andbT leqNgt; apply/negP => /(ltn_sum enough).
by rewrite total big_split /= [X in _ + X](@sum_single _ _ b) => [|c /negbTE->];
  rewrite ?eqxx ?addn1 ?ltnn.
Qed.

Section Witnesses.
Variables (V : finType) (G : graph V) (n : nat).
Implicit Types (A C : partition V n) (S : {set V}).

(** * Bounds on values *)

Lemma colouring_value C i S : proper_colouring G C -> S \subset bundle C i ->
  value G S = \sum_(o in S) degree G o.
Proof.
move=> colouring /subsetP within; rewrite -value_degrees /edges big1 ?addn0 // => u /within.
by rewrite inE => /eqP ui; apply: big1 => v /within; rewrite inE -ui => /eqP/esym/colouring.
Qed.

Lemma value_le_size d S : {in S, forall o, degree G o <= d} -> value G S <= #|S| * d.
Proof. by move=> small; rewrite -sum_nat_const (leq_trans (value_le_degrees G S)) ?leq_sum. Qed.

Lemma value_le_without o S : o \in S -> value G S <= value G (S :\ o) + degree G o.
Proof. by move/(value_remove G)<-; apply: leq_addr. Qed.

Lemma value_subadditive S (T : {set V}) : value G S <= value G (S :&: T) + value G (S :\: T).
Proof.
rewrite -valueU ?setID ?leq_addr // disjoints_subset; apply/subsetP => o.
by rewrite !inE => /andP[_ ->].
Qed.

Lemma EF1_spread d A i : EF1 G A -> {in bundle A i, forall o, degree G o <= d} ->
  worth G A i <= low G A + d.
Proof.
move=> fair small; have [/fair[o oi ends]|poor] := ltnP (low G A) (worth G A i).
  by rewrite (leq_trans (value_le_without oi)) ?leq_add ?small.
exact: leq_trans poor (leq_addr _ _).
Qed.

(** * Domination, once the agents exchange bundles *)

Lemma exchange_dominates (gets : 'I_n -> 'I_n) C A b : injective gets ->
  (forall i, worth G A i <= worth G C (gets i)) -> worth G A b < worth G C (gets b) -> ~ PO G A.
Proof.
move=> once as_much more; pose Q := [ffun o => invF once (C o)].
have same i : worth G Q i = worth G C (gets i).
  by congr value; apply/setP => o; rewrite !inE ffunE (can2_eq (f_invF once) (invF_f once)).
by move/(_ Q); apply; split=> [i|]; [|exists b]; rewrite same.
Qed.

Lemma poor_and_rich_dominate middle C poor rich A p b : poor != rich -> p != b ->
  (forall c, c != poor -> c != rich -> middle <= worth G C c) ->
  worth G A p <= worth G C poor -> worth G A b < worth G C rich ->
  (forall i, i != p -> i != b -> worth G A i <= middle) -> ~ PO G A.
Proof.
move=> differ pb between at_p at_b others.
pose swap (x y i : 'I_n) := if i == x then y else if i == y then x else i.
have swapK x y : involutive (swap x y).
  move=> i; rewrite /swap; have [->|ix] := eqVneq i x; first by rewrite eqxx; case: eqP.
  by have [->|iy] := eqVneq i y; rewrite ?eqxx // (negbTE ix) (negbTE iy).
have swap_first x y : swap x y x = y by rewrite /swap eqxx.
pose gets := swap (swap p poor b) rich \o swap p poor.
have once : injective gets by apply: inj_comp; apply: inv_inj.
have gets_b : gets b = rich by apply: swap_first.
have gets_p : gets p = poor.
  rewrite /gets /= swap_first {1}/swap (negbTE differ) -{1}(swap_first p poor).
  by rewrite (inv_eq (swapK _ _)) swapK (negbTE pb).
apply: (@exchange_dominates gets C A b once) => [i|]; last by rewrite gets_b.
have [->|ip] := eqVneq i p; first by rewrite gets_p.
have [->|ib] := eqVneq i b; first by rewrite gets_b ltnW.
by apply: leq_trans (others i ip ib) (between _ _ _); rewrite -?gets_p -?gets_b (inj_eq once).
Qed.

(** * The lemma for Theorem E *)

Definition independent S := {in S &, forall u v, weight G u v = 0}.

(** An edge inside a set costs it 2. *)
Lemma edge_costs S u v : u \in S -> v \in S ->
  value G S + 2 * weight G u v <= \sum_(o in S) degree G o.
Proof.
move=> uS vS; rewrite (big_setD1 u uS) /=.
have : weight G u v <= links G u S by rewrite -links1 links_subset ?sub1set.
by move: (value_remove G uS) (value_le_degrees G (S :\ u)); move: (\sum_(o in _) _) => sum; lia.
Qed.

Section Classes.
Variables (C : partition V n) (P B : 'I_n) (t d : nat).
Hypotheses (PB : P != B) (t_two : 2 <= t) (d_two : 2 <= d).
Hypothesis colouring : proper_colouring G C.
Hypothesis sizes : forall c, #|bundle C c| = t + (c == B).
Hypothesis degree_bound : forall o, degree G o <= d.
Hypothesis regular : forall o, C o != P -> degree G o = d.
Hypothesis worth_P : worth G C P + 2 = t * d.
Hypothesis leaning : forall o, C o = B -> degree G o <= 2 * links G o (bundle C P).
Hypothesis rigid : forall S, independent S -> #|S| = t -> exists c, S \subset bundle C c.

Let size_bound A i : worth G A i <= #|bundle A i| * d.
Proof. by apply: value_le_size => o _. Qed.

Lemma worth_class c : c != P -> worth G C c = (t + (c == B)) * d.
Proof.
move=> cP; rewrite /worth (colouring_value colouring (subxx _)) -sizes -sum_nat_const.
by apply: eq_bigr => o; rewrite inE => /eqP oc; rewrite regular ?oc.
Qed.

(** Steps 1 and 2: if L <= td - 2 and at most one bundle exceeds td, then C dominates. *)
Lemma classes_dominate A b : EF1 G A -> low G A <= worth G C P ->
  (forall i, i != b -> worth G A i <= t * d) -> ~ PO G A.
Proof.
move=> fair poor others; have two : 2 <= n by move: PB; case: P B => ? ? [] ? ?;
  rewrite -val_eqE /=; lia.
have [p poorest] := low_attained G A (ltnW two).
have [b' pb' others'] : exists2 b', p != b' & forall i, i != p -> i != b' -> worth G A i <= t * d.
  have [->|pb] := eqVneq p b; last by exists b => // i _ /others.
  by have [b' bb'] := another_agent b two; exists b' => // i /others.
apply: (@poor_and_rich_dominate (t * d) C P B A p b') => //; last 2 first.
- by rewrite poorest.
- rewrite worth_class 1?eq_sym // eqxx.
  by move: (@EF1_spread d A b' fair (fun o _ => degree_bound o)) poor worth_P; clear; lia.
by move=> c cP cB; rewrite worth_class // (negbTE cB) addn0.
Qed.

(** Step 3: a bundle of t vertices that is worth more than P lies in another class. *)
Lemma rich_in_class S : #|S| = t -> worth G C P < value G S ->
  exists2 c, c != P & S \subset bundle C c.
Proof.
move=> size rich; have [u v uS vS|c within] := rigid _ size.
  have : \sum_(o in S) degree G o <= t * d by rewrite -size -sum_nat_const leq_sum.
  by move/(leq_trans (edge_costs uS vS)); move: rich worth_P; clear; lia.
exists c => //; apply: contraTneq rich => cP; rewrite cP in within.
rewrite -leqNgt /worth (colouring_value colouring within) (colouring_value colouring (subxx _)).
exact: leq_sum_subset.
Qed.

(** So the large bundle is P with a vertex of B, which brings it nothing. *)
Lemma classes_low A b : (forall i, #|bundle A i| = t + (i == b)) -> low G A <= worth G C P.
Proof.
move=> shape; rewrite leqNgt; apply/negP => rich.
have pure o : A o != b -> C o != P /\ bundle A (A o) \subset bundle C (C o).
  move=> ob; have [||c cP within] := @rich_in_class (bundle A (A o)).
  - by rewrite shape (negbTE ob) addn0.
  - exact: leq_trans rich (low_le G A _).
  by move/subsetP/(_ o (in_own_bundle A o)): (within); rewrite inE => /eqP->.
have has_P : bundle C P \subset bundle A b.
  by apply/subsetP => o; rewrite !inE; apply: contraTT => /pure[].
have /cards1P[o last] : #|bundle A b :\: bundle C P| == 1.
  by rewrite cardsD (setIidPr has_P) shape sizes eqxx (negbTE PB) addn0 addKn.
have /setDP[ob oP] : o \in bundle A b :\: bundle C P by rewrite last set11.
have large : bundle A b = o |: bundle C P by rewrite -last setUC -{1}(setIidPr has_P) setID.
have oB : C o = B.
  apply/eqP; apply: contraT => oB; have /card_gt0P[x] : 0 < #|bundle C (C o) :\ o|.
    by move: (cardsD1 o (bundle C (C o))) t_two; rewrite sizes in_own_bundle; clear; lia.
  rewrite !inE => /andP[xo /eqP same].
  have xb : A x != b by rewrite -in_bundle large !inE (negbTE xo) same -in_bundle.
  have /eqP equal : bundle A (A x) == bundle C (C o).
    by rewrite eqEcard -{1}same (pure x xb).2 shape sizes (negbTE oB) leq_add2l.
  by move: (in_own_bundle C o) ob xb; rewrite -equal !inE => /eqP-> ->.
move: (low_le G A b) (value_add G oP) (leaning oB) rich; rewrite /worth large; clear; lia.
Qed.

Lemma lemma_for_E : ~ achievable G n EF1 PO.
Proof.
case=> A [_ [fair optimal]].
case: (pickP (fun i => #|bundle A i| < t)) => [i /= small|none].
  have poor : low G A + d <= t * d.
    by rewrite (leq_trans _ (leq_mul small (leqnn d))) // mulSnr leq_add2r (leq_trans
      (low_le G A i)).
  apply: (@classes_dominate A i) => // [|j _]; first by move: poor worth_P d_two; clear; lia.
  by apply: leq_trans poor; apply: EF1_spread => // o _.
have [i||b shape] := @one_above _ (fun i => #|bundle A i|) (fun=> t); first by rewrite leqNgt none.
  rewrite card_bundles -(card_bundles C) (eq_bigr _ (fun c _ => sizes c)) big_split /=.
  by rewrite [X in _ + X](@sum_single _ _ B) => [|c /negbTE->]; rewrite ?eqxx ?addn1.
apply: (@classes_dominate A b) (classes_low shape) _ optimal => // i ib.
by rewrite (leq_trans (size_bound A i)) // shape (negbTE ib) addn0.
Qed.

End Classes.
End Witnesses.
