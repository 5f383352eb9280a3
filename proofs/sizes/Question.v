(** What a run of the program is about. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype.
From Cutfair Require Import Definitions Implications Orders.
Set Implicit Arguments.
Unset Strict Implicit.

Inductive efficiency := With_wTS | With_TS | With_PO | With_LEXIMIN.

Definition notion_of e : notion :=
  match e with With_wTS => wTS | With_TS => TS | With_PO => PO | With_LEXIMIN => LEXIMIN end.

(** Which graphs on m vertices are witnesses for a-EF1 with an efficiency notion, for n agents?
    The factor a is [numerator / denominator]. The order bears on the formulas only. *)
Record question := Question {
  size_m : nat;
  agents_n : nat;
  numerator : nat;
  denominator : nat;
  efficiency_asked : efficiency;
  ranking : order
}.

Definition is_witness_for q V (G : graph V) :=
  #|V| = size_m q /\ unweighted G /\
  witness G (agents_n q) (factor_EF1 (numerator q) (denominator q))
          (notion_of (efficiency_asked q)).

(** A graph on the numbers from 0. Each edge is listed with its lower end first. *)
Definition edge_list := seq (nat * nat).
Definition joins (H : edge_list) u v := (u != v) && ((minn u v, maxn u v) \in H).

Definition is_copy_of V (G : graph V) H := exists label : V -> nat,
  [/\ injective label, forall x, label x < #|V|
    & forall x y, weight G x y = joins H (label x) (label y)].

(** The table of orders in docs/proving.md. *)
Definition implies ord e :=
  match ord, e with
  | Leximin, _ | _, With_wTS | Welfare, (With_TS | With_PO) | Stable true, With_TS => true
  | _, _ => false
  end.

Definition admissible q :=
  [&& 3 <= agents_n q, numerator q <= denominator q & implies (ranking q) (efficiency_asked q)].

(** This is lemma 2. *)
Lemma greatest_efficient V (G : graph V) n ord e (A : partition V n) :
  3 <= n -> no_isolated_vertex G -> implies ord e -> greatest G ord A -> notion_of e G A.
Proof.
move=> three joined; case: e => allowed /=.
- exact/lemma_2_wTS/ltnW.
- by apply: lemma_2_TS => // which; rewrite which in allowed.
- by apply: lemma_2_PO; case: ord allowed => [||[]]; auto.
- by case: ord allowed => [_ /greatest_Leximin||[]].
Qed.
