(** No implication of the chain SO, PO, TS, wTS can be reversed. Coq evaluates three examples. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype finfun.
From Cutfair Require Import Definitions Computable.

Definition separates (weaker stronger : notion) := exists V (G : graph V) n (A : partition V n),
  unweighted G /\ in_domain G n /\ allocation A /\ weaker V G n A /\ ~ stronger V G n A.

Lemma separating_example table n s (weaker stronger : notion) :
  [&& is_unweighted table, n < size table, has_no_isolated_vertex table,
      s \in lists (size table) n & is_allocation table n s] ->
  (forall A, list_of A = s ->
     weaker _ (listed_graph table) n A /\ ~ stronger _ (listed_graph table) n A) ->
  separates weaker stronger.
Proof.
case/and5P=> /unweightedP simple more /no_isolated_vertexP joined /listsP[A <-] /allocationP whole.
by move/(_ A erefl) => differ; exists _, (listed_graph table), n, A; rewrite /in_domain card_ord.
Qed.

(** The path 2 - 0 - 1 - 3. *)
Definition path_of_four := [:: [::]; [:: 1]; [:: 1; 0]; [:: 0; 1; 0]].

(** The edge 0 - 1, with 2 and 3 joined to both its ends, and 4 to 0. *)
Definition diamond_with_leaf := [:: [::]; [:: 1]; [:: 1; 1]; [:: 1; 1; 0]; [:: 1; 0; 0; 0]].

Lemma wTS_not_TS : separates wTS TS.
Proof.
apply: (@separating_example path_of_four 3 [:: 0; 0; 1; 2]) => [|A listed]; first by vm_compute.
by split; [apply/wTSP | apply/TSP]; rewrite listed; vm_compute.
Qed.

Lemma TS_not_PO : separates TS PO.
Proof.
apply: (@separating_example path_of_four 2 [:: 0; 0; 1; 1]) => [|A listed]; first by vm_compute.
by split; [apply/TSP | apply/POP]; rewrite listed; vm_compute.
Qed.

Lemma PO_not_SO : separates PO SO.
Proof.
apply: (@separating_example diamond_with_leaf 4 [:: 0; 0; 1; 2; 3]) => [|A listed].
  by vm_compute.
by split; [apply/POP | apply/SOP]; rewrite listed; vm_compute.
Qed.

Lemma no_converse : separates PO SO /\ separates TS PO /\ separates wTS TS.
Proof. exact: (conj PO_not_SO (conj TS_not_PO wTS_not_TS)). Qed.
