(** The main theorems, in the terms of Definitions.v.

    Each holds for graphs of every size, and with weights unless it says [unweighted].
    The line after a statement only names the place of its proof. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype finfun finset.
From Cutfair Require Import Definitions.
From Cutfair Require Implications.

(** * The paper *)

Theorem efficiency_chain : forall V (G : graph V) n (A : partition V n),
  (SO G A -> PO G A) /\ (PO G A -> TS G A) /\ (TS G A -> wTS G A).
Proof. exact Implications.efficiency_chain. Qed.
