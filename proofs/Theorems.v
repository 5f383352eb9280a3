(** The main theorems, in the terms of Definitions.v.

    Each holds for graphs of every size, and with weights unless it says [unweighted].
    The line after a statement only names the place of its proof. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype finfun finset.
From Cutfair Require Import Definitions Families.
From Cutfair Require Implications Converses Existence Multipartite Chosen.

(** * The paper *)

Theorem efficiency_chain : forall V (G : graph V) n (A : partition V n),
  (SO G A -> PO G A) /\ (PO G A -> TS G A) /\ (TS G A -> wTS G A).
Proof. exact Implications.efficiency_chain. Qed.

Theorem efficiency_chain_is_strict :
  let separates (weaker stronger : notion) := exists V (G : graph V) n (A : partition V n),
    unweighted G /\ in_domain G n /\ allocation A /\ weaker V G n A /\ ~ stronger V G n A in
  separates PO SO /\ separates TS PO /\ separates wTS TS.
Proof. exact Converses.no_converse. Qed.

(** EF1 as the paper defines it, between every two agents, is EF1 as defined here. *)
Theorem lemma_1 : forall V (G : graph V) n (A : partition V n),
  EF1 G A <-> forall i j, worth G A i < worth G A j ->
              exists2 o, o \in bundle A j & value G (bundle A j :\ o) <= worth G A i.
Proof. exact Implications.EF1_pairwise. Qed.

Theorem proposition_1 : forall V (G : graph V), 2 <= #|V| -> achievable G 2 EF SO.
Proof. exact Existence.proposition_1. Qed.

Theorem theorem_1 : forall d, 3 <= d -> odd d -> unweighted (K2 d) /\
  witness (K2 d) 3 EF1 TS /\ witness (K2 d) 3 EF1 PO /\ witness (K2 d) 3 EF1 SO.
Proof. exact Multipartite.theorem_1. Qed.

Theorem theorem_2 : forall V (G : graph V) n, 4 <= n <= #|V| -> achievable G n EF1 TS.
Proof. exact Existence.theorem_2. Qed.

Theorem theorem_3 : forall V (G : graph V) n, 1 <= n <= #|V| -> achievable G n EF1 wTS.
Proof. exact Existence.theorem_3. Qed.

Theorem corollary_1 : forall V (G : graph V) n, 1 <= n <= #|V| ->
  exists A : partition V n, allocation A /\ forall i j, worth G A i <= worth G A j + max_degree G.
Proof. exact Existence.corollary_1. Qed.

Theorem proposition_4 : forall V (G : graph V) n, 1 <= n <= #|V| ->
  achievable G n (factor_EF1 1 2) PO /\
  forall A : partition V n, LEXIMIN G A -> factor_EF1 1 2 G A /\ PO G A.
Proof. exact Existence.proposition_4. Qed.

(** The graph is not the paper's, which has an EF1+SO allocation for 3 to 5 agents. *)
Theorem theorem_5 : forall n, 3 <= n ->
  unweighted (triple_and_pairs n) /\ witness (triple_and_pairs n) n EF1 SO.
Proof. exact Multipartite.theorem_5. Qed.

(** * The lemmas behind `cutfair prove` (docs/proving.md) *)

Theorem vertices_of_a_witness : forall V (G : graph V) n,
  2 <= n -> unweighted G -> witness G n EF1 PO -> 2 * n - 1 <= #|V|.
Proof. exact Chosen.witness_vertices. Qed.
