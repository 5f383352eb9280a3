(** The counts, gains and values of an unknown graph, as sums of its edges.

    Vertices and agents are numbers here, and a set is a test on numbers. A set is counted from the
    bundle that it is nearest to, so that a rival a few moves away needs few new sums. Readings.v
    shows that each quantity is what its comment says. *)

From Coq Require Import BinPos.
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path.
From Cutfair Require Import Constraints.
Set Implicit Arguments.
Unset Strict Implicit.

(** The allocation that a shard fixes. Agent 0 holds the poorest bundle P, and 1 the violator B. *)
Record layout := Layout { vertex_count : nat; agent_count : nat; owner : nat -> nat }.

Section Quantities.
Variable F : layout.

Definition vertices := iota 0 (vertex_count F).
Definition agents := iota 0 (agent_count F).
Definition members (S : pred nat) := filter S vertices.
Definition holding (owners : nat -> nat) i : pred nat := fun u => owners u == i.
Definition held := holding (owner F).
Definition without (S : pred nat) u : pred nat := fun v => (v != u) && S v.
Definition size_of i := size (members (held i)).

(** Sets of agents. *)
Definition but i : pred nat := fun j => j != i.
Definition but_two i j : pred nat := fun k => (k != i) && (k != j).

Definition edge (k : positive) u v :=
  if u < v then Edge k u v else if v < u then Edge k v u else Zero.

(** d(u, S), and d(u, the bundles of some agents). *)
Definition neighbours_in u S := total (edge 1 u) (members S).
Definition neighbours u (some : pred nat) := total (neighbours_in u \o held) (filter some agents).

(** The edges between two bundles, added up over the vertices of the first. *)
Definition edges_from i j := total (neighbours_in^~ (held j)) (members (held i)).

(** The edges between a bundle and the bundles of some agents. *)
Definition edges_to i (some : pred nat) :=
  total (fun j => if i < j then edges_from j i else edges_from i j) (filter some agents).

(** L, and a bundle's value less L. The edges between that bundle and P cancel. *)
Definition least_value := edges_to 0 (but 0).
Definition excess i :=
  if i == 0 then Zero else minus (edges_to i (but_two 0 i)) (edges_to 0 (but_two 0 i)).

(** The gain of u for the bundle of agent i. *)
Definition gain_in u i := minus (neighbours u (but i)) (neighbours_in u (held i)).

(** The set that is S below vertex k, and the bundle of agent [base] from there on. *)
Definition halfway base (S : pred nat) k : pred nat := fun v => if v < k then S v else held base v.

(** The gain of u for that set. *)
Fixpoint gain_halfway base (S : pred nat) u k :=
  if k is v.+1 then
    let before := gain_halfway base S u v in
    if S v == held base v then before else (if S v then minus else plus) before (edge 2 u v)
  else gain_in u base.

(** The value of that set, less that of agent i's bundle. *)
Fixpoint lead_halfway base (S : pred nat) i k :=
  if k is v.+1 then
    let before := lead_halfway base S i v in
    if S v == held base v then before
    else (if S v then plus else minus) before (gain_halfway base S v v)
  else if base == i then Zero else minus (excess base) (excess i).

(** Any base is sound. The number after the last agent's stands for the empty set. *)
Definition nearest (S : pred nat) :=
  let distances :=
    [seq count (fun v => S v != held i v) vertices | i <- iota 0 (agent_count F).+1] in
  index (foldr minn (vertex_count F) distances) distances.

Definition gain u S := gain_halfway (nearest S) S u (vertex_count F).

(** The value of S, less that of agent i's bundle: for agent 0, less L. *)
Definition lead S i := lead_halfway (nearest S) S i (vertex_count F).

(** The edges among some vertices that another allocation cuts, less those that ours cuts. *)
Fixpoint extra_cuts (owners : nat -> nat) (among : seq nat) :=
  if among is u :: later then
    let parted := [seq v <- later | held (owner F u) v && ~~ holding owners (owners u) v] in
    let united := [seq v <- later | holding owners (owners u) v && ~~ held (owner F u) v] in
    minus (total (edge 1 u) parted) (total (edge 1 u) united) :: extra_cuts owners later
  else [::].

(** The same for the whole graph. Moved vertices come first: the others then add nothing. *)
Definition extra_cut (owners : nat -> nat) :=
  let moved u := owners u != owner F u in
  total id (extra_cuts owners (members moved ++ members (predC moved))).

End Quantities.
