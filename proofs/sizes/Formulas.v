(** The formulas of a size. If none is satisfiable, every witness is among the candidates.

    The hints are not trusted: the theorem holds for all of them. With bad ones, a formula is
    satisfiable, or too many candidates are left. *)

From Coq Require Import ZArith.
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype finfun finset zify.
From Cutfair Require Import Definitions Implications Cnf Constraints Counters Numbering.
From Cutfair Require Import Quantities Readings Question Decidability Rivals Greatest.
From Cutfair Require Import Shapes Candidates.
Set Implicit Arguments.
Unset Strict Implicit.

Record recipe := Recipe { rivals : seq rival; excluded : seq candidate }.

(** For each shape: a recipe, and further ones that take over when L reaches a given value. *)
Definition hints := seq nat -> recipe * seq (nat * recipe).

(** The graphs of one shape with [least_low] <= L < [next_low]. *)
Record shard := Shard {
  shard_shape : seq nat;
  least_low : nat;
  next_low : option nat;
  shard_recipe : recipe
}.

Fixpoint pieces shape least r later :=
  if later is (next, r') :: later then Shard shape least (Some next) r :: pieces shape next r' later
  else [:: Shard shape least None r].

Definition shards q (given : hints) :=
  List.flat_map (fun shape => let: (r, later) := given shape in pieces shape 0 r later) (shapes q).

Definition low_range F s :=
  Bound (least_value F) (least_low s)%:Z ::
  if next_low s is Some next then [:: upper_bound (least_value F) (next%:Z - 1)] else [::].

Definition constraints q s :=
  let F := layout_of q (shard_shape s) in
  low_range F s ++
  greatest_constraints F (ranking q) (numerator q) (denominator q) ++
  map (forbid_rival F (ranking q) (efficiency_asked q))
      (single_moves F ++ rivals (shard_recipe s)) ++
  map (exclude F \o candidate_edges) (excluded (shard_recipe s)).

Definition formula q s : cnf :=
  let m := size_m q in
  encode [seq (u, v) | u <- iota 0 m, v <- iota u.+1 (m - u.+1)] (constraints q s).

(** The excluded graphs that no allocation clears. *)
Definition candidates q s : seq edge_list :=
  let F := layout_of q (shard_shape s) in
  [seq candidate_edges c | c <- excluded (shard_recipe s) & ~~ is_cleared F q c].

(** The ranges of a shape leave out no value of L, wherever the hints cut them. *)
Lemma pieces_cover shape least r later L : least <= L ->
  exists2 s, List.In s (pieces shape least r later) &
  [/\ shard_shape s = shape, least_low s <= L & if next_low s is Some next then L < next else true].
Proof.
elim: later least r => [|[next r'] later IH] least r above; first by eexists; first left.
have [/(IH _ r')[s ? ?]|below] := leqP next L; first by exists s; first right.
by eexists; first left.
Qed.

Lemma mem_In (T : eqType) (x : T) s : x \in s -> List.In x s.
Proof. by elim: s => //= y s IH /predU1P[->|/IH]; auto. Qed.

(** A witness, suitably numbered, meets every constraint of one shard but perhaps an exclusion. *)
Theorem witnesses_among_candidates q given : admissible q ->
  (forall s, List.In s (shards q given) -> unsatisfiable (formula q s)) ->
  forall V (G : graph V), is_witness_for q G ->
  exists s H, [/\ List.In s (shards q given), List.In H (candidates q s) & is_copy_of G H].
Proof.
move=> allowed refuted V G unfair.
have [shape /mem_In listed [R facts]] := witness_has_shape allowed unfair.
have [_ [_ [_ none]]] := unfair; have /and3P[_ pq _] := allowed.
have [s piece [same above below]] := pieces_cover shape (given shape).1 (given shape).2
  (leq0n (value G (set_of R (held (layout_of q shape) 0)))).
have is_shard : List.In s (shards q given).
  by apply/List.in_flat_map; exists shape; case: (given shape) piece.
have /negP := fun met => @encode_satisfiable (joined R) _ _ met (refuted s is_shard).
rewrite /constraints same 3!all_cat (greatest_constraints_met facts) !all_map.
have -> : all (met (joined R)) (low_range (layout_of q shape) s).
  by rewrite /low_range; case: next_low below => [next|] ?; rewrite /= eval_least_value; lia.
rewrite (eq_all (fun r => rival_forbidden r (labelled_chosen facts) pq none)) all_predT => violated.
suff [H] : exists2 H, List.In H (candidates q s) & is_copy_of G H by exists s, H.
move: violated; rewrite /candidates same !andTb; elim: excluded => // c others IH.
case/nandP=> [/excluded_matches copy|/IH[H ? ?]]; last by exists H => //=; case: ifP => //; right.
exists (candidate_edges c); last exact: matches_copy copy.
rewrite /= /is_cleared; case: clearing => [owners|]; last by left.
by case cleared: meets_goal; [case: none; apply: (meets_goal_sound copy cleared) | left].
Qed.

(** So without candidates, the goal can be met on every graph of the size. *)
Corollary achievable_without_candidates q given V (G : graph V) : admissible q ->
  (forall s, List.In s (shards q given) -> unsatisfiable (formula q s) /\ candidates q s = [::]) ->
  #|V| = size_m q -> unweighted G -> in_domain G (agents_n q) ->
  achievable G (agents_n q) (factor_EF1 (numerator q) (denominator q))
             (notion_of (efficiency_asked q)).
Proof.
move=> allowed settled count simple domain.
have [//|none] :=
  achievable_decidable G (agents_n q) (numerator q) (denominator q) (efficiency_asked q).
have [|s [H [/settled[_ ->]]]] // :=
  @witnesses_among_candidates q given allowed (fun s listed => (settled s listed).1) V G.
Qed.

Corollary EF1_PO_without_candidates m n ord given : let q := Question m n 1 1 With_PO ord in
  admissible q ->
  (forall s, List.In s (shards q given) -> unsatisfiable (formula q s) /\ candidates q s = [::]) ->
  forall V (G : graph V), #|V| = m -> unweighted G -> in_domain G n -> achievable G n EF1 PO.
Proof.
move=> q allowed settled V G count simple domain.
have [A [whole [/factor_one fair optimal]]] :=
  achievable_without_candidates allowed settled count simple domain.
by exists A.
Qed.
