(** The shapes of a size. Every witness has a numbering, as in lemma 7, that fits one of them. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications Orders Leaning Chosen.
From Cutfair Require Import Numbering Labelling Quantities Readings Greatest Question.
Set Implicit Arguments.
Unset Strict Implicit.

(** The ascending lists of [parts] numbers, from [least] up, whose sum is [amount]. *)
Fixpoint ascending amount parts least : seq (seq nat) :=
  if parts is more.+1 then
    [seq first :: later | first <- iota least (amount.+1 - least),
                          later <- ascending (amount - first) more first]
  else if amount == 0 then [:: [::]] else [::].

Lemma in_ascending least s : path leq least s -> s \in ascending (sumn s) (size s) least.
Proof.
elim: s least => //= first later IH least /andP[enough /IH listed].
by apply/allpairsPdep; exists first, later; rewrite mem_iota addKn; split=> //; lia.
Qed.

(** Lemmas 4 and 6 bound the sizes of P and B. *)
Definition possible q poorest violating :=
  (denominator q * violating < 2 * numerator q * (violating - 1)) &&
  (if ranking q is Welfare then agents_n q - 2 <= poorest else true).

(** The sizes of P, of B, and of the other bundles in ascending order. *)
Definition shapes q : seq (seq nat) :=
  let sizes := iota 1 (size_m q) in
  [seq [:: first.1, first.2 & others]
  | first <- [seq (poorest, violating)
             | poorest <- sizes, violating <- filter (possible q poorest) sizes],
    others <- ascending (size_m q - first.1 - first.2) (agents_n q - 2) 1].

(** The owner of each vertex, if the bundles are runs of these sizes. *)
Fixpoint runs first shape :=
  if shape is k :: later then nseq k first ++ runs first.+1 later else [::].

Definition layout_of q shape :=
  let owners := runs 0 shape in Layout (size_m q) (agents_n q) (nth 0 owners).

Lemma runs_ascend least first shape : least <= first -> path leq least (runs first shape).
Proof.
elim: shape least first => //= k later IH least first.
by elim: k least => [least /leqW/IH|k IHk least /= ->] //; apply: IHk.
Qed.

Lemma count_runs (sizes : nat -> nat) i first k :
  count_mem i (runs first (map sizes (iota first k))) = (i \in iota first k) * sizes i.
Proof.
elim: k first => //= k IH first; rewrite count_cat count_nseq IH in_cons /= eq_sym.
by case: eqP => [->|_] //=; rewrite mem_iota ltnn addn0.
Qed.

(** An ascending list is fixed by how often it has each number. *)
Lemma sorted_runs s n (sizes : nat -> nat) : sorted leq s -> all (gtn n) s ->
  (forall i, i < n -> count_mem i s = sizes i) -> runs 0 (map sizes (iota 0 n)) = s.
Proof.
move=> ascends /allP small counts.
apply: (sorted_eq leq_trans anti_leq (path_sorted (runs_ascend _ (leqnn 0))) ascends).
apply/allP => i _; rewrite /= count_runs mem_iota /= add0n.
case: ltnP => [/counts->|large]; first by rewrite mul1n.
by rewrite eq_sym; apply/eqP/count_memPn; apply: contraL large => /small; rewrite -ltnNge.
Qed.

Lemma sorted_numbers (f : nat -> nat) first k :
  (forall u, first <= u -> u.+1 < first + k -> f u <= f u.+1) -> sorted leq (map f (iota first k)).
Proof.
case: k => //= k; elim: k first => //= k IH first rises; rewrite rises ?IH //; last lia.
by move=> u ? ?; apply: rises; lia.
Qed.

Section Witness.
Variables (q : question) (V : finType) (G : graph V).
Local Notation m := (size_m q).
Local Notation n := (agents_n q).
Hypotheses (count : #|V| = m) (simple : unweighted G) (domain : in_domain G n).

Variables (A : partition V n) (N : numbering [finType of 'I_n] n).
Hypothesis choice : chosen G (ranking q) A (item N 0) (item N 1).
Hypothesis unfair : forall o, o \in bundle A (item N 1) ->
  denominator q * low G A < numerator q * value G (bundle A (item N 1) :\ o).

Definition size_and_worth X := (#|bundle A X|, worth G A X).

Hypothesis others_ascend : forall i j, 2 <= i <= j -> j < n ->
  pair_le (size_and_worth (item N i)) (size_and_worth (item N j)).

Definition bundle_size i := #|bundle A (item N i)|.
Definition shape_of := map bundle_size (iota 0 n).

Let three : 3 <= n := violator_three_agents (chosen_violator choice).

(** No bundle is empty, the sizes add up to m, and lemmas 4 and 6 hold. *)
Lemma shape_listed : shape_of \in shapes q.
Proof.
have [top poor violates _] := choice; have [/ltnW enough joined] := domain.
have [|_ whole] := lemma_1 _ joined top; first by rewrite enough ltnW.
have filled i : 0 < bundle_size i by apply/card_gt0P/whole.
have total : sumn shape_of = m.
  by rewrite sumnE big_map (sum_items N xpredT (fun X => #|bundle A X|)) card_bundles.
set others := map bundle_size (iota 2 (n - 2)).
have parts : shape_of = [:: bundle_size 0, bundle_size 1 & others].
  by rewrite /shape_of -[in iota 0 _](subnKC (ltnW three)).
move: total; rewrite parts /shapes /= => total.
apply/allpairsPdep; exists (bundle_size 0, bundle_size 1), others; split=> //=.
  apply/allpairsPdep; exists (bundle_size 0), (bundle_size 1); rewrite mem_filter !mem_iota !filled.
  split=> //; first lia.
  rewrite /possible (lemma_4_size (chosen_best_floor choice) poor violates unfair) /=.
  apply/andP; split; last lia.
  by case which: (ranking q) => //; apply: lemma_6_size choice which simple.
have -> : m - bundle_size 0 - bundle_size 1 = sumn others by lia.
rewrite -(size_iota 2 (n - 2)) -(size_map bundle_size) -/others; apply: in_ascending.
rewrite path_min_sorted; last by apply/allP => _ /mapP[i _ ->].
apply: sorted_numbers => i other small; have := @others_ascend i i.+1.
by rewrite /pair_le /= -!/(bundle_size _); lia.
Qed.

(** Sorting the vertices by their agents' numbers makes the bundles runs. *)
Lemma shape_labelled : exists R : reading (layout_of q shape_of) G,
  labelled R (ranking q) (numerator q) (denominator q).
Proof.
have /card_gt0P[x0 _] : 0 < #|V| by apply: leq_ltn_trans domain.1.
pose key x := (number N (A x), value G (bundle A (A x) :\ x)).
have [M [keys rows]] := lemma_7_vertices x0 key count simple.
set F := layout_of q shape_of.
have owner_is u : u < m -> owner F u = number N (A (item M u)).
  move=> small; rewrite /= (@sorted_runs [seq number N (A (item M u)) | u <- iota 0 m]).
  - by rewrite (nth_map 0) ?size_iota ?nth_iota.
  - by apply: sorted_numbers => v _ /(keys v _ (leqnSn v)); rewrite /pair_le /=; lia.
  - by apply/allP => _ /mapP[v _ ->]; apply: number_small.
  move=> i named; rewrite count_map -sum1_count (sum_numbers M) sum1_card; apply: eq_card => x.
  by rewrite inE unfold_in /= item_number eq_item.
have fits : in_range F (owner F) by move=> u /owner_is->; apply: number_small.
pose R := @Reading F V G M N simple fits; exists R.
have same : partition_of R (owner F) = A.
  by apply/ffunP => x; rewrite ffunE owner_is ?number_small // !item_number.
have bundles i : i < n -> set_of R (held F i) = bundle A (item N i).
  by move=> named; rewrite -(bundle_of R fits) // same.
have key_is u : u < m -> key (item M u) = (owner F u, rest_of R u).
  by move=> small; rewrite /rest_of bundles ?fits // owner_is // item_number.
split; rewrite ?same //.
- exact: domain.2.
- by rewrite bundles // ltnW.
- move=> i other named; rewrite (bundles _ named) (bundles _ (ltnW named)) => like.
  by have := @others_ascend i i.+1; rewrite /pair_le /= like ltnn eqxx other leqnSn; apply.
- move=> u v uv small together; have := keys u v uv small.
  by rewrite !key_is ?(leq_ltn_trans uv) // together /pair_le /= ltnn eqxx.
- by move=> u small together tied; apply: rows; rewrite // !key_is ?together ?tied // ltnW.
Qed.

End Witness.

(** Take the chosen allocation, number its agents, and then its vertices. *)
Theorem witness_has_shape q V (G : graph V) : admissible q -> is_witness_for q G ->
  exists2 shape, shape \in shapes q & exists R : reading (layout_of q shape) G,
    labelled R (ranking q) (numerator q) (denominator q).
Proof.
case/and3P=> three pq allowed [count [simple unfair]]; have [domain _] := unfair.
have [|A [P [B [choice stays]]]] := @chosen_exists _ _ _ (ranking q) _ _ _ (ltnW three) pq _ unfair.
  by move=> Q; apply: greatest_efficient => //; apply: domain.2.
have [|N [first second others]] := @lemma_7_agents _ P B (size_and_worth G A).
  by rewrite eq_sym (violator_not_poorest (chosen_poorest choice) (chosen_violator choice)).
rewrite -first -second in choice stays; exists (shape_of A N); first exact: (shape_listed count).
exact: shape_labelled.
Qed.
