(** Theorem A, the bound: three agents can have a-EF1 and PO for a = (sqrt 5 - 1) / 2.

    If the leximin allocation is very unfair, a second PO allocation is nearly fair. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications Orders Leaning Existence Witnesses.
Set Implicit Arguments.
Unset Strict Implicit.

(** a x <= y, for this a. It solves a^2 + a = 1. *)
Definition golden_le x y := x * x <= x * y + y * y.

Lemma golden_le_small x y : x <= y -> golden_le x y.
Proof. by rewrite /golden_le; nia. Qed.

Lemma golden_le_fraction p q x y : p * p + p * q <= q * q -> golden_le x y -> p * x <= q * y.
Proof.
rewrite /golden_le => below near; rewrite leqNgt; apply/negP => far.
have pq : p <= q by rewrite -leq_sqr -!mulnn (leq_trans _ below) ?leq_addr.
have yx : y < x by apply: contraLR far; rewrite -!leqNgt; apply: leq_mul.
have : p * x * (p * (x - y)) <= p * p * (y * y) by nia.
have : p * p * (y * y) <= q * y * ((q - p) * y).
  by rewrite [q * y * _]mulnACA leq_mul2r mulnBr; lia.
have : q * y * ((q - p) * y) < p * x * (p * (x - y)) by apply: ltn_mul; rewrite // mulnBl mulnBr;
  nia.
lia.
Qed.

(** The greater of 1/k and k - 1 is at least a. Here k = x / L. *)
Lemma golden_le_either x L y : ~~ golden_le x L -> x <= L + y -> 0 < y /\ forall z, z <= L ->
  golden_le z y.
Proof.
rewrite /golden_le -ltnNge => far near; have Lx : L < x by nia.
have above : L * L < y * (L + y).
  by apply: (@leq_trans ((x - L) * x)); [rewrite mulnBl | apply: leq_mul]; lia.
split=> [|z zL]; first by nia.
have [zy|yz] := leqP z y; first exact: golden_le_small.
have : z * (z - y) <= L * (L - y) by apply: leq_mul; lia.
by rewrite !mulnBr; lia.
Qed.

Section Golden.
Variables (V : finType) (G : graph V).
Implicit Types (A Q : partition V 3) (S T : {set V}) (i j k : 'I_3).

Definition golden_EF1 A := forall i, low G A < worth G A i ->
  exists2 o, o \in bundle A i & golden_le (value G (bundle A i :\ o)) (low G A).

Definition last_agent : 'I_3 := ord_max.

(** Both other agents are above L. *)
Definition two_above L Q := [forall (i | i != last_agent), L < worth G Q i].

(** Step 1. Take a minimal part T of B that is above L. The complement of B is above L too, and
    the rest of B is worth at least v(B - o) - L. *)
Lemma split_violator L B : L < value G B ->
  exists2 Q, two_above L Q & exists2 o, o \in B & value G (B :\ o) <= L + worth G Q last_agent.
Proof.
move=> rich; pose part T := (T \subset B) && (L < value G T).
have [|T /andP[TB richT] least] := @arg_minnP _ B part (fun T => #|T|);
  first by rewrite /part subxx.
have [o oT] := value_nonempty (leq_ltn_trans (leq0n _) richT).
have falls : value G (T :\ o) <= L.
  apply: contraLR (proper_card (properD1 oT)); rewrite -ltnNge -leqNgt => stays.
  by rewrite least // /part stays (subset_trans (subD1set T o)).
pose Q := [ffun u => if u \in T then ord0 else if u \in B then last_agent else @Ordinal 3 1 isT].
have bundles i : bundle Q i = nth set0 [:: T; ~: B; B :\: T] i.
  apply/setP => u; move: (subsetP TB u); rewrite inE ffunE.
  by case: i => -[|[|[|]]] //= ?; rewrite ?inE; case: (u \in T); case: (u \in B) => // /(_ isT).
exists Q; first by apply/forall_inP => -[[|[|[|]]]] // ? _; rewrite /worth bundles //= valueC.
exists o; first exact: (subsetP TB).
apply: leq_trans (value_subadditive G _ T) _; rewrite /worth bundles /= setIDAC (setIidPr TB).
by rewrite setDDl (setUidPr _) ?sub1set // leq_add2r.
Qed.

(** With three agents, if one bundle leans on a second, the second is worth as much as the third. *)
Lemma leaning_outweighs Q i j k : i != j -> i != k -> j != k ->
  (forall o, o \in bundle Q i -> leans G o (bundle Q j)) -> worth G Q k <= worth G Q j.
Proof.
move=> ij ik jk lean.
have other a b c : a != b -> a != c -> b != c -> ~: (bundle Q a :|: bundle Q b) = bundle Q c.
  move=> ab ac bc; apply/setP => o; rewrite !inE; move: (Q o) ab ac bc => d; rewrite -!val_eqE /=.
  by move: (ltn_ord a) (ltn_ord b) (ltn_ord c) (ltn_ord d); clear; lia.
have [ji ki kj] : [/\ j != i, k != i & k != j] by split; rewrite eq_sym.
rewrite (worth_with_rest _ _ ki) (worth_with_rest _ _ ji) (other i j k) // (other i k j) //.
rewrite (edges_symmetric _ (bundle Q j) (bundle Q k)) leq_add2r -!(edges_symmetric _ (bundle Q i)).
apply: leq_sum => o /lean; rewrite /leans; move: (links_two_bundles G Q o jk); clear; lia.
Qed.

(** Steps 2 and 3. Among the partitions with two bundles above L, prefer a richer third bundle,
    and then a greater sum. If a bundle of the best one stayed above L whichever vertex is removed,
    it would lean on the third bundle, which would then be above L too. *)
Lemma second_allocation A Q0 : MMS G A -> two_above (low G A) Q0 ->
  exists Q, [/\ PO G Q, worth G Q0 last_agent <= low G Q & forall i, low G Q < worth G Q i ->
    exists2 o, o \in bundle Q i & value G (bundle Q i :\ o) <= low G A].
Proof.
set L := low G A => maximin start.
have [//|Q /forall_inP above top] :=
  @lex_greatest _ (fun Q => [:: worth G Q last_agent; welfare G Q]) _ _ _ start.
have poor : worth G Q last_agent = low G Q.
  have [i poor] := low_attained G Q isT; have [<-//|/above] := eqVneq i last_agent.
  by rewrite poor ltnNge maximin.
exists Q; split; first 1 last.
- by move: (top Q0 start) => /=; rewrite poor; clear; lia.
- move=> i /(rich_not_poorest poor) i_last; apply/exists_inP; apply: contraT => /exists_inPn stays.
  have [k [ik last_k]] := third_agent i last_agent isT.
  suff /(leq_trans (above k _)) : worth G Q k <= worth G Q last_agent.
    by rewrite poor ltnNge maximin eq_sym; apply.
  apply: (leaning_outweighs i_last) => // o oi; have /top : two_above L (move Q o last_agent).
    apply/forall_inP => j j_last; rewrite (worth_move _ _ oi i_last) (negbTE j_last).
    by case: eqP => _; [rewrite ltnNge stays | apply: above].
  rewrite /= {1 3}/worth bundle_move_taker /leans; move: (worth_take G oi i_last); clear; lia.
- move=> R beats; have [as_much _] := beats; have /top : two_above L R.
    by apply/forall_inP => i /above/leq_trans; apply.
  by move: (dominates_welfare beats) (as_much last_agent) => /=; clear; lia.
Qed.

Lemma golden_allocation A : allocation A -> MMS G A -> PO G A ->
  exists Q, allocation Q /\ golden_EF1 Q /\ PO G Q.
Proof.
move=> whole maximin optimal.
have [/existsP[B /andP[rich /forall_inP far]]|/existsPn near] :=
  boolP [exists B, (low G A < worth G A B) &&
  [forall o in bundle A B, ~~ golden_le (value G (bundle A B :\ o)) (low G A)]]; last first.
  exists A; split=> //; split=> // i rich; move: (near i); rewrite rich => /forall_inPn[o oi].
  by rewrite negbK; exists o.
have [Q0 start [o /far unfair third]] := split_violator rich.
have [Q [optimalQ floor falls]] := second_allocation maximin start.
have [|positive fair] := @golden_le_either _ _ (low G Q) unfair.
  by rewrite (leq_trans third) ?leq_add2l.
exists Q; split; first exact: positive_low_allocation positive.
by split=> // i /falls[u ui /fair]; exists u.
Qed.

Lemma theorem_A : 3 <= #|V| -> exists A, allocation A /\ PO G A /\
  forall p q, p * p + p * q <= q * q -> factor_EF1 p q G A.
Proof.
move=> enough; have [A whole leximin] := @LEXIMIN_allocation _ G 3 enough.
have maximin := best_floor_MMS (LEXIMIN_best_floor (isT : 0 < 3) leximin).
have [Q [wholeQ [fair optimal]]] := golden_allocation whole maximin (LEXIMIN_PO leximin).
by exists Q; split=> //; split=> // p q below i /fair[o oi /(golden_le_fraction below)]; exists o.
Qed.

End Golden.
