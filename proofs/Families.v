(** The graphs that Theorems.v names. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq div fintype.
From Cutfair Require Import Definitions.

(** The complete multipartite graph on 0, ..., m - 1: two vertices have an edge, of weight 1,
    if their parts differ. *)
Definition multipartite (m : nat) (part : nat -> nat) : graph [finType of 'I_m].
Proof.
by apply: (@Graph _ (fun u v : 'I_m => part u != part v)) => [u v|u]; rewrite ?eqxx // eq_sym.
Defined.

(** K(2,d), whose first part is {0, 1}. *)
Definition K2 d := multipartite (2 + d) (fun o => if o < 2 then 0 else 1).

(** Its parts are {0, 1, 2}, {3, 4}, {5, 6} and so on, up to n + 1. Here 0 - 1 is 0, and
    [%/] rounds down. *)
Definition triple_and_pairs n := multipartite (n + 2) (fun o => (o - 1) %/ 2).

(** K(1,k,k+2). *)
Definition lopsided k :=
  multipartite (2 * k + 3) (fun o => if o < 1 then 0 else if o <= k then 1 else 2).

(** The graph on 0, ..., m - 1 in which u < v have an edge, of weight 1, if [joined u v]. *)
Definition with_edges (m : nat) (joined : nat -> nat -> bool) : graph [finType of 'I_m].
Proof.
apply: (@Graph _ (fun u v : 'I_m => (u < v) && joined u v || (v < u) && joined v u)) => [u v|u].
  by rewrite orbC.
by rewrite ltnn.
Defined.

(** K2 + K(n-1): the edge 0-1, and a clique on 2, ..., n. *)
Definition edge_and_clique n := with_edges (n + 1) (fun u v => (v < 2) || (2 <= u)).

(** K(2,k+1), with the hubs 0 and 1, and a triangle 2, 3, 4 at one of its other vertices. *)
Definition K2_with_triangle k :=
  with_edges (k + 5) (fun u v => if u < 2 then (v == 2) || (5 <= v) else v < 5).
