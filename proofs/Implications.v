(** How the notions imply each other, and how own gains decide TS and wTS. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts.
Set Implicit Arguments.
Unset Strict Implicit.

Lemma another_agent n (i : 'I_n) : 2 <= n -> exists j, i != j.
Proof.
move=> two; have /card_gt0P[j] : 0 < #|[set~ i]| by rewrite cardsC1 card_ord; lia.
by rewrite !inE eq_sym; exists j.
Qed.

Lemma third_agent n (i j : 'I_n) : 3 <= n -> exists k, i != k /\ j != k.
Proof.
move=> three; have /card_gt0P[k] : 0 < #|~: [set i; j]|.
  by rewrite cardsCs setCK cards2 card_ord subn_gt0 (leq_trans _ three) //; case: (i != j).
by rewrite !inE negb_or !(eq_sym k) => /andP; exists k.
Qed.

Section Implications.
Variables (V : finType) (G : graph V) (n : nat).
Implicit Types (A Q : partition V n).

(** * Efficiency *)

Lemma dominates_welfare Q A : dominates G Q A -> welfare G A < welfare G Q.
Proof. by case=> as_much [i more]; apply: ltn_sum more. Qed.

Lemma SO_PO A : SO G A -> PO G A.
Proof. by move=> optimal Q /dominates_welfare; rewrite ltnNge optimal. Qed.

(** A move that breaks TS gives a partition that dominates. *)
Lemma PO_TS A : PO G A -> TS G A.
Proof.
move=> optimal i j o /eqP ij oi [giver [taker more]]; apply: (optimal (move A o j)); split.
  by move=> k; rewrite (worth_move _ _ oi ij); case: eqP => [->|_] //; case: eqP => [->|_].
case: more => more; [exists i | exists j]; rewrite (worth_move _ _ oi ij) eqxx //.
by rewrite eq_sym (negbTE ij).
Qed.

Lemma TS_wTS A : TS G A -> wTS G A.
Proof.
move=> stable i j o ij oi [giver taker]; apply: (stable i j o ij oi).
by rewrite (ltnW giver) (ltnW taker); auto.
Qed.

Lemma efficiency_chain A : (SO G A -> PO G A) /\ (PO G A -> TS G A) /\ (TS G A -> wTS G A).
Proof. by split; [apply: SO_PO | split; [apply: PO_TS | apply: TS_wTS]]. Qed.

(** A proper colouring cuts every edge, so it is SO. *)
Definition proper_colouring A := forall u v, A u = A v -> weight G u v = 0.

Lemma proper_colouring_welfare A : proper_colouring A <-> welfare G A = \sum_o degree G o.
Proof.
rewrite -(welfare_degrees G A); split=> [colouring|/eqP].
  by rewrite big1 ?addn0 // => o _; apply: big1 => u; rewrite inE => /eqP/esym/colouring.
rewrite -{1}[welfare G A]addn0 eqn_add2l eq_sym sum_nat_eq0 => /forallP none u v same.
by move: (none u); rewrite /= sum_nat_eq0 => /forall_inP/(_ v); rewrite inE same => /(_ (eqxx _))/eqP.
Qed.

Lemma proper_colouring_SO A : proper_colouring A -> SO G A.
Proof. by move/proper_colouring_welfare=> all Q; rewrite all -(welfare_degrees G Q) leq_addr. Qed.

(** * Own gains *)

(** Every vertex has a gain of at least k in its own bundle. *)
Definition own_gains k A := [forall o, 2 * links G o (bundle A (A o)) + k <= degree G o].

Lemma own_gainsP k A :
  reflect (forall i o, o \in bundle A i -> 2 * links G o (bundle A i) + k <= degree G o)
          (own_gains k A).
Proof.
apply: (iffP forallP) => [gains i o|gains o]; last exact/gains/in_own_bundle.
by rewrite inE => /eqP<-.
Qed.

Lemma own_gains_weaken k A : own_gains k A -> own_gains 0 A.
Proof. by move/forallP=> gains; apply/forallP => o; rewrite (leq_trans _ (gains o)) ?leq_add2l. Qed.

(** With positive own gains every move lowers the giver. *)
Lemma own_gains_TS A : own_gains 1 A -> TS G A.
Proof. by move/own_gainsP=> gains i j o _ oi; move: (gains i o oi) (worth_give G oi); lia. Qed.

(** If no own gain is negative, no move raises the giver. *)
Lemma own_gains_wTS A : own_gains 0 A -> wTS G A.
Proof. by move/own_gainsP=> gains i j o _ oi; move: (gains i o oi) (worth_give G oi); lia. Qed.

(** A vertex with a negative own gain has a positive gain in every other bundle. *)
Lemma wTS_own_gains A : 2 <= n -> wTS G A -> own_gains 0 A.
Proof.
move=> two stable; apply/own_gainsP => i o oi; have [j ij] := another_agent i two.
move: (stable i j o (elimN eqP ij) oi) (worth_give G oi) (worth_take G oi ij).
by move: (links_two_bundles G A o ij); lia.
Qed.

(** A vertex without a positive own gain has a positive gain in one of any two other bundles. *)
Lemma TS_own_gain A i o : 3 <= n -> TS G A -> o \in bundle A i -> 0 < degree G o ->
  2 * links G o (bundle A i) < degree G o.
Proof.
move=> three stable oi joined; rewrite ltnNge; apply/negP => chore.
have refuses j : i != j -> degree G o <= 2 * links G o (bundle A j).
  move=> ij; move: (stable i j o (elimN eqP ij) oi) (worth_give G oi) (worth_take G oi ij); lia.
have [j ij] := another_agent i (ltnW three); have [k [ik jk]] := third_agent i j three.
move: (links_three_bundles G A o ij ik jk) (refuses j ij) (refuses k ik); lia.
Qed.

Lemma TS_own_gains A : 3 <= n -> no_isolated_vertex G -> TS G A -> own_gains 1 A.
Proof. by move=> three joined stable; apply/own_gainsP => i o oi; rewrite addn1 TS_own_gain. Qed.

Lemma PO_own_gains A : 3 <= n -> no_isolated_vertex G -> PO G A -> own_gains 1 A.
Proof. by move=> three joined /PO_TS; apply: TS_own_gains. Qed.

(** * Fairness *)

Lemma EF_low A i : EF G A -> worth G A i = low G A.
Proof. by move=> equal; have [|j <-] := low_attained G A; [case: i => /= ?; lia | apply: equal]. Qed.

Lemma EF_EFX A : EF G A -> EFX G A.
Proof. by move=> equal; split=> [i|i o]; rewrite EF_low // ltnn. Qed.

Lemma EF_EF1 A : EF G A -> EF1 G A.
Proof. by case/EF_EFX. Qed.

Lemma EF1_factor p q A : p <= q -> EF1 G A -> factor_EF1 p q G A.
Proof. by move=> pq fair i /fair[o oi ends]; exists o => //; apply: leq_mul. Qed.

Lemma factor_one A : factor_EF1 1 1 G A <-> EF1 G A.
Proof.
split; last exact: EF1_factor.
by move=> fair i /fair[o oi]; rewrite !mul1n; exists o.
Qed.

(** The paper's Lemma 1: its EF1, between every two agents, is ours, against the poorest. *)
Lemma EF1_pairwise A : EF1 G A <->
  forall i j, worth G A i < worth G A j ->
  exists2 o, o \in bundle A j & value G (bundle A j :\ o) <= worth G A i.
Proof.
split=> [fair i j envy|fair j].
  have [o oj ends] := fair j (leq_ltn_trans (low_le G A i) envy).
  by exists o => //; apply: leq_trans ends (low_le G A i).
by have [|i <-] := low_attained G A; [case: j => /= ?; lia | apply: fair].
Qed.

End Implications.
