(** The definitions on which every statement of Theorems.v rests.

    How to read Coq: [f x y] is f(x, y); [P -> Q] is "if P then Q"; [/\], [\/] and [~] are
    "and", "or" and "not". All numbers are natural numbers. ['I_n] is {0, ..., n - 1},
    [#|V|] is the size of V, [S :\ o] is S without o, and [o |: S] is S with o. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path.
From mathcomp Require Import fintype finfun bigop finset.
Set Implicit Arguments.
Unset Strict Implicit.

(** * Graphs *)

(** A graph on a finite set V of vertices gives each pair a weight. Weight 0 means no edge. *)
Record graph (V : finType) := Graph {
  weight : V -> V -> nat;
  weight_symmetric : forall u v, weight u v = weight v u;
  weight_loopless : forall u, weight u u = 0
}.

Section Graphs.
Variables (V : finType) (G : graph V).

Definition unweighted := forall u v, weight G u v <= 1.
Definition adjacent u v := 0 < weight G u v.
Definition degree o := \sum_u weight G o u.
Definition max_degree := \max_o degree o.
Definition no_isolated_vertex := forall o, 0 < degree o.

(** No three or more distinct vertices form a cycle. *)
Definition forest := forall c : seq V, 3 <= size c -> uniq c -> ~ cycle adjacent c.

(** The value v(S) is the weight of the edges with exactly one end in S. *)
Definition value (S : {set V}) := \sum_(u in S) \sum_(v | v \notin S) weight G u v.

End Graphs.

(** * Allocations *)

(** A partition names the agent of each vertex. Its bundles may be empty. *)
Notation partition V n := {ffun V -> 'I_n}.

(** The lexicographic order on lists of one length. *)
Fixpoint lex_le (s t : seq nat) :=
  if (s, t) is (x :: s', y :: t') then (x < y) || (x == y) && lex_le s' t' else true.

Section Notions.
Variables (V : finType) (G : graph V) (n : nat).
Implicit Types (A Q : partition V n).

Definition bundle A i := [set o | A o == i].

(** An allocation is a partition without an empty bundle. *)
Definition allocation A := forall i, exists o, o \in bundle A i.

Definition worth A i := value G (bundle A i).
Definition welfare A := \sum_i worth A i.
Definition sorted_values A := sort leq [seq worth A i | i <- enum 'I_n].

(** The least value of a bundle. *)
Definition low A := head 0 (sorted_values A).

(** * Fairness *)

Definition EF A := forall i j, worth A i = worth A j.

Definition EF1 A := forall i, low A < worth A i ->
  exists2 o, o \in bundle A i & value G (bundle A i :\ o) <= low A.

Definition EFX A := EF1 A /\ forall i o, low A < worth A i -> o \in bundle A i ->
  value G (bundle A i :\ o) < worth A i -> value G (bundle A i :\ o) <= low A.

Definition MMS A := forall Q, low Q <= low A.

Definition LEXIMIN A := forall Q, lex_le (sorted_values Q) (sorted_values A).

(** * Efficiency. A move may leave a bundle empty, and a rival Q may have empty bundles. *)

(** No move of a vertex o from agent i to agent j raises both values. *)
Definition wTS A := forall i j o, i <> j -> o \in bundle A i ->
  ~ (worth A i < value G (bundle A i :\ o) /\ worth A j < value G (o |: bundle A j)).

(** No such move raises one of the two values without lowering the other. *)
Definition TS A := forall i j o, i <> j -> o \in bundle A i ->
  ~ (worth A i <= value G (bundle A i :\ o) /\ worth A j <= value G (o |: bundle A j) /\
     (worth A i < value G (bundle A i :\ o) \/ worth A j < value G (o |: bundle A j))).

Definition dominates Q A :=
  (forall i, worth A i <= worth Q i) /\ exists i, worth A i < worth Q i.

Definition PO A := forall Q, ~ dominates Q A.

Definition SO A := forall Q, welfare Q <= welfare A.

End Notions.

(** * Factors: a-EF1, a-EFX and a-MMS, for a = p / q *)

Definition factor_EF1 p q V (G : graph V) n (A : partition V n) :=
  forall i, low G A < worth G A i ->
  exists2 o, o \in bundle A i & p * value G (bundle A i :\ o) <= q * low G A.

Definition factor_EFX p q V (G : graph V) n (A : partition V n) :=
  factor_EF1 p q G A /\ forall i o, low G A < worth G A i -> o \in bundle A i ->
  value G (bundle A i :\ o) < worth G A i -> p * value G (bundle A i :\ o) <= q * low G A.

Definition factor_MMS p q V (G : graph V) n (A : partition V n) :=
  forall Q : partition V n, p * low G Q <= q * low G A.

(** * Goals *)

Definition notion := forall V : finType, graph V -> forall n, partition V n -> Prop.

(** [achievable G n EF1 PO] says that some allocation among n agents is both EF1 and PO. *)
Definition achievable V (G : graph V) n (fair efficient : notion) :=
  exists A : partition V n, allocation A /\ fair V G n A /\ efficient V G n A.

(** The paper's domain: more vertices than agents, and none isolated. *)
Definition in_domain V (G : graph V) n := n < #|V| /\ no_isolated_vertex G.

Definition witness V (G : graph V) n (fair efficient : notion) :=
  in_domain G n /\ ~ achievable G n fair efficient.
