(** Theorem C: a witness for EF1+PO has at least n + 2 vertices, and for 4 agents 6 suffice. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications Orders Leaning Computable.
Set Implicit Arguments.
Unset Strict Implicit.

(** A leximin allocation has a violator, with three vertices or more, and n - 1 other bundles. *)
Lemma theorem_C_bound V (G : graph V) n : 2 <= n -> witness G n EF1 PO -> n + 2 <= #|V|.
Proof.
move=> two [[/ltnW enough joined] none]; have [A leximin] := LEXIMIN_exists G (ltnW two).
have best := LEXIMIN_best_floor (ltnW two) leximin; have [P poor] := low_attained G A (ltnW two).
have whole : allocation A by apply/(@positive_low_allocation _ G)/best_floor_positive; rewrite ?two.
have [fair|[B /(lemma_4_three best poor) three]] := EF1_or_violator G A.
  by case: none; exists A; split=> //; split; last exact: LEXIMIN_PO.
rewrite -(card_bundles A) -{1}(card_ord n) -sum1_card (bigD1 B) // [X in _ <= X](bigD1 B) //=
  addnAC.
by apply: leq_add three _; apply: leq_sum => i _; apply/card_gt0P.
Qed.

(** A test that Coq can run: one of the rivals dominates each partition that is EF1. *)
Definition refute table n (rivals : seq (seq nat)) :=
  let better := map (values_of table n) rivals in
  all (fun s => (size s == size table) && all (gtn n) s) rivals &&
  all (fun s => let values := values_of table n s in
       if is_PO n better values then ~~ is_factor_EF1 table n s values 1 1 else true)
      (lists (size table) n).

Lemma rivals_refute table n rivals : refute table n rivals ->
  ~ achievable (listed_graph table) n EF1 PO.
Proof.
case/andP=> /allP partitions /allP checked [A [_ [/EF1P fair /POP/allP optimal]]].
have /checked : list_of A \in lists (size table) n by apply/listsP; exists A.
rewrite /= fair ifT //; apply/allP => _ /mapP[s listed ->]; apply: optimal.
by rewrite mem_without_repeats map_f // mem_lists partitions.
Qed.

(** The witness. Each row has a vertex's weights to those before it. *)
Definition fan := [::
  [::]; [:: 0]; [:: 0; 0];  (* the leaves *)
  [:: 4; 4; 4];             (* x *)
  [:: 1; 1; 1; 0];          (* y *)
  [:: 3; 3; 3; 0; 13]].     (* z *)

(** In a rival, one agent takes the leaves, and each other a hub. *)
Definition rivals := [seq nseq 2 (head 0 s) ++ s | s <- permutations (iota 0 4)].

(** Coq tries all 4^6 partitions. *)
Lemma fan_witness : witness (listed_graph fan) 4 EF1 PO.
Proof.
split; first by split; [rewrite card_ord | apply/no_isolated_vertexP].
by apply: (@rivals_refute fan 4 rivals); vm_compute.
Qed.

Lemma theorem_C :
  (forall V (G : graph V) n, 2 <= n -> witness G n EF1 PO -> n + 2 <= #|V|) /\
  exists (V : finType) (G : graph V), #|V| = 6 /\ witness G 4 EF1 PO.
Proof.
split; first exact: theorem_C_bound.
by exists _, (listed_graph fan); split; [apply: card_ord | apply: fan_witness].
Qed.
