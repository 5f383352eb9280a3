(** The main theorems, in the terms of Definitions.v.

    Each holds for graphs of every size, and with weights unless it says [unweighted].
    The line after a statement only names the place of its proof. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype finfun finset.
From Cutfair Require Import Definitions Families.
From Cutfair Require Implications Converses Existence Multipartite Chosen.
From Cutfair Require Forests Golden Book Guarantee Fan Pairs Rings WelfareFactor.
From Cutfair Require HalfEFX EFXWitnesses.
From Cutfair Require Cnf Question Formulas.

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

Theorem proposition_2 : forall V n (G : graph V) (A : partition V n), 2 <= n -> forest G ->
  SO G A <-> forall u v, A u = A v -> weight G u v = 0.
Proof. exact Forests.proposition_2. Qed.

(** The proof is not the paper's, whose algorithm can get stuck. *)
Theorem theorem_4 : forall V n (G : graph V), 2 <= n <= #|V| ->
  unweighted G -> forest G -> achievable G n EF1 SO.
Proof. exact Forests.theorem_4. Qed.

(** The graph is not the paper's, which has an EF1+SO allocation for 3 to 5 agents. *)
Theorem theorem_5 : forall n, 3 <= n ->
  unweighted (triple_and_pairs n) /\ witness (triple_and_pairs n) n EF1 SO.
Proof. exact Multipartite.theorem_5. Qed.

(** * The lemmas behind `cutfair prove` (docs/proving.md) *)

Theorem vertices_of_a_witness : forall V (G : graph V) n,
  2 <= n -> unweighted G -> witness G n EF1 PO -> 2 * n - 1 <= #|V|.
Proof. exact Chosen.witness_vertices. Qed.

(** * Our theorems (docs/theorems.md) *)

(** A fraction p / q is at most (sqrt 5 - 1) / 2 exactly if p^2 + pq <= q^2. *)
Theorem theorem_A : forall V (G : graph V), 3 <= #|V| ->
  exists A : partition V 3, allocation A /\ PO G A /\
    forall p q, p * p + p * q <= q * q -> factor_EF1 p q G A.
Proof. exact Golden.theorem_A. Qed.

Theorem theorem_A_is_tight : forall p q, p <= q -> q * q < p * p + p * q ->
  exists V (G : graph V), witness G 3 (factor_EF1 p q) PO.
Proof. exact Book.theorem_A_tight. Qed.

Theorem theorem_B : forall V (G : graph V) n, 4 <= n -> n <= #|V| ->
  achievable G n (factor_EF1 (2 * n - 5) (3 * n - 7)) PO.
Proof. exact Guarantee.theorem_B. Qed.

Theorem theorem_C :
  (forall V (G : graph V) n, 2 <= n -> witness G n EF1 PO -> n + 2 <= #|V|) /\
  exists V (G : graph V), #|V| = 6 /\ witness G 4 EF1 PO.
Proof. exact Fan.theorem_C. Qed.

Theorem theorem_D : forall n, 4 <= n ->
  exists V (G : graph V), #|V| = 2 * n /\ witness G n EF1 PO.
Proof. exact Pairs.theorem_D. Qed.

Theorem theorem_E : forall n, 5 <= n ->
  exists V (G : graph V), #|V| = 3 * n * (n - 2) + 1 /\ unweighted G /\ witness G n EF1 PO.
Proof. exact Rings.theorem_E. Qed.

Theorem EF1_and_MMS : forall V (G : graph V) n, 1 <= n <= #|V| -> achievable G n EF1 MMS.
Proof. exact Existence.EF1_and_MMS. Qed.

(** The best a for a-EF1+SO on K(1,k,k+2) is 2 / (k + 1), which tends to 0. *)
Theorem factor_for_SO : forall k p q, 1 <= k ->
  achievable (lopsided k) 3 (factor_EF1 p q) SO <-> p * (k + 1) <= q * 2.
Proof. move=> k p q positive; exact: WelfareFactor.SO_factor. Qed.

(** For even k, the best a for a-MMS+SO on the same graph is at most 4 / (k + 2). *)
Theorem factor_for_MMS : forall k half p q, 1 <= k -> k = 2 * half ->
  achievable (lopsided k) 3 (factor_MMS p q) SO -> p * (k + 2) <= q * 4.
Proof. move=> k half p q positive; exact: WelfareFactor.SO_share. Qed.

(** For 3 agents, 1/2-EFX+PO always exists, and no greater factor does. *)
Theorem half_EFX : forall V (G : graph V), unweighted G -> no_isolated_vertex G -> 3 <= #|V| ->
  achievable G 3 (factor_EFX 1 2) PO.
Proof. exact HalfEFX.half_EFX. Qed.

Theorem half_EFX_is_tight : forall p q, q < 2 * p ->
  exists k, unweighted (K2_with_triangle k) /\ witness (K2_with_triangle k) 3 (factor_EFX p q) PO.
Proof. exact EFXWitnesses.half_EFX_tight. Qed.

(** For more agents, no factor above 1 / (n - 2) does. *)
Theorem factor_for_EFX : forall n p q, 4 <= n -> q < p * (n - 2) ->
  unweighted (edge_and_clique n) /\ witness (edge_and_clique n) n (factor_EFX p q) PO.
Proof. exact EFXWitnesses.no_EFX_factor. Qed.

(** * From the formulas to a size (docs/formal.md)

    [Question m n p q e ord] asks about m vertices, n agents and p/q-EF1 with the efficiency
    notion e. Its words are defined in sizes/Question.v, and [unsatisfiable] in sizes/Cnf.v. What
    [shards], [formula] and [candidates] compute needs no reading: `make proofs-sizes` runs them,
    and so checks the second premise. *)

Import Cnf Question Formulas.

Theorem witnesses_among_candidates : forall m n p q e ord hints,
  let asked := Question m n p q e ord in
  admissible asked ->
  (forall s, List.In s (shards asked hints) -> unsatisfiable (formula asked s)) ->
  forall V (G : graph V), #|V| = m /\ unweighted G /\ witness G n (factor_EF1 p q) (notion_of e) ->
  exists s H, [/\ List.In s (shards asked hints), List.In H (candidates asked s) & is_copy_of G H].
Proof. move=> m n p q e ord; exact: Formulas.witnesses_among_candidates. Qed.

Theorem EF1_PO_without_candidates : forall m n ord hints,
  let asked := Question m n 1 1 With_PO ord in
  admissible asked ->
  (forall s, List.In s (shards asked hints) ->
             unsatisfiable (formula asked s) /\ candidates asked s = [::]) ->
  forall V (G : graph V), #|V| = m -> unweighted G -> in_domain G n -> achievable G n EF1 PO.
Proof. exact Formulas.EF1_PO_without_candidates. Qed.
