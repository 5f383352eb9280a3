(** Candidates: the graphs that a formula excludes. One is cleared by an allocation that is
    checked here to meet the goal. *)

From Coq Require Import ZArith.
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications.
From Cutfair Require Import Constraints Numbering Quantities Readings Question Rivals.
Set Implicit Arguments.
Unset Strict Implicit.

Record candidate := Candidate { candidate_edges : edge_list; clearing : option (nat -> nat) }.

(** The unknown graph is not this one, as it is labelled. *)
Definition exclude F (H : edge_list) := Forbid (all_of (fun u => all_of (fun v =>
  if joins H u v then AtLeast (edge 1 u v) 1 else at_most (edge 1 u v) 0)
  [seq v <- vertices F | u < v]) (vertices F)).

Section Check.
Variables (F : layout) (matrix : seq (seq bool)).

Definition links_of u (s : seq nat) := let row := nth [::] matrix u in count (nth false row) s.
Definition degree_of u := links_of u (vertices F).
Definition degrees_of s := sumn (map degree_of s).
Definition value_of s := sumn [seq degree_of u - links_of u s | u <- s].

(** However the vertices [todo] are added to these bundles, they do not dominate the [targets].
    A vertex raises a value by at most its degree, which cuts the search short. Each bundle comes
    with its value, and [spare] is the sum of the degrees in [todo]. *)
Fixpoint undominated (targets : nat -> nat) todo spare (bundles : nat -> seq nat * nat) :=
  if spare < sumn [seq targets i - (bundles i).2 | i <- agents F] then true else
  if todo is u :: later then
    let spare := spare - degree_of u in
    all (fun i =>
      let grown := u :: (bundles i).1 in
      let entry := (grown, value_of grown) in
      undominated targets later spare (fun j => if j == i then entry else bundles j)) (agents F)
  else all (fun i => (bundles i).2 <= targets i) (agents F).

Definition meets_goal q (owners : nat -> nat) :=
  let bundle i := members F (holding owners i) in
  let values := nth 0 [seq value_of (bundle i) | i <- agents F] in
  let gains k :=
    all (fun u => 2 * links_of u (bundle (owners u)) + k <= degree_of u) (vertices F) in
  [&& is_allocation F owners,
      all (fun i => all (fun j => (values j < values i) ==>
        has (fun u => numerator q * value_of (members F (without (holding owners i) u))
                      <= denominator q * values j) (bundle i)) (agents F)) (agents F)
    & match efficiency_asked q with
      | With_wTS => gains 0
      | With_TS => gains 1
      | With_PO => let todo := sort (fun u v => degree_of v <= degree_of u) (vertices F) in
                   undominated values todo (degrees_of todo) (fun=> ([::], 0))
      | With_LEXIMIN => false
      end].

End Check.

Definition matrix_of F H := [seq map (joins H u) (vertices F) | u <- vertices F].

Definition is_cleared F q c :=
  if clearing c is Some owners
  then meets_goal F (matrix_of F (candidate_edges c)) q owners else false.

(** * The search for a partition that dominates *)

Section Search.
Variables (F : layout) (matrix : seq (seq bool)).
Local Notation value_of := (value_of F matrix).
Local Notation degrees_of := (degrees_of F matrix).

Lemma value_of_perm s t : perm_eq s t -> value_of s = value_of t.
Proof.
move=> same; rewrite /Candidates.value_of !sumnE !big_map (perm_big _ same).
by apply: eq_bigr => u _; rewrite /links_of (permP same).
Qed.

Lemma value_of_cat s t : value_of (s ++ t) <= value_of s + degrees_of t.
Proof.
rewrite /Candidates.value_of /Candidates.degrees_of !sumnE !big_map big_cat.
apply: leq_add; apply: leq_sum => u _; last exact: leq_subr.
by rewrite leq_sub2l // /links_of count_cat leq_addr.
Qed.

Lemma degrees_shared (owners : nat -> nat) s :
  \sum_(i <- agents F) degrees_of (filter (holding owners i) s) <= degrees_of s.
Proof.
rewrite /Candidates.degrees_of; under eq_bigr do rewrite sumnE big_map big_filter.
rewrite sumnE big_map (exchange_big_dep xpredT) //; apply: leq_sum => u _.
rewrite big_const_seq iter_addn_0 (@eq_count _ _ (pred1 (owners u))) => [|i]; last exact: eq_sym.
by rewrite count_uniq_mem ?iota_uniq //; case: (_ \in _); rewrite ?muln1 ?muln0.
Qed.

(** Follow the branch of the search that hands out [todo] as [owners] does. *)
Lemma undominated_sound targets (owners final : nat -> nat) todo bundles :
  {in todo, forall u, owners u \in agents F} ->
  (forall i, (bundles i).2 = value_of (bundles i).1 /\
             final i = value_of ((bundles i).1 ++ filter (holding owners i) todo)) ->
  {in agents F, forall i, targets i <= final i} ->
  undominated F matrix targets todo (degrees_of todo) bundles ->
  {in agents F, forall i, final i <= targets i}.
Proof.
move=> + + reached; have no_cut s (given : nat -> seq nat * nat) :
    (forall i, (given i).2 = value_of (given i).1 /\
               final i = value_of ((given i).1 ++ filter (holding owners i) s)) ->
    degrees_of s < sumn [seq targets i - (given i).2 | i <- agents F] = false.
  move=> right; rewrite ltnNge (leq_trans _ (degrees_shared owners s)) // sumnE big_map !big_seq.
  apply: leq_sum => i /reached; have [-> ->] := right i.
  by rewrite leq_subLR => /leq_trans; apply; apply: value_of_cat.
elim: todo bundles => [|u later IH] bundles fits right; cbn [undominated]; rewrite no_cut //.
  by move=> /allP small i /small; have [-> ->] := right i; rewrite cats0.
move/allP/(_ _ (fits u (mem_head _ _))); rewrite [_ - _]addKn; apply: IH => [v vs|i].
  by rewrite fits // inE vs orbT.
have [old ->] := right i; rewrite /= {1}/holding eq_sym; case: eqP => [->|_] //=; split=> //.
by apply: value_of_perm; rewrite -cat1s perm_catCA.
Qed.

End Search.

Section Soundness.
Variables (F : layout) (V : finType) (G : graph V) (R : reading F G) (H : edge_list).
Local Notation m := (vertex_count F).
Local Notation n := (agent_count F).
Local Notation at_vertex := (item (vertex R)).
Local Notation at_agent := (item (agent R)).
Local Notation matrix := (matrix_of F H).

Definition matches :=
  forall u v, u < m -> v < m -> weight G (at_vertex u) (at_vertex v) = joins H u v.

(** Only the graph itself breaks its exclusion. *)
Lemma excluded_matches : ~~ met (joined R) (exclude F H) -> matches.
Proof.
rewrite negbK holds_all_of => /allP same u v; wlog uv : u v / u < v => [ordered|small_u small_v].
  case: (ltngtP u v) => [|vu *|-> *]; first exact: ordered.
    by rewrite weight_symmetric ordered // /joins minnC maxnC eq_sym.
  by rewrite weight_loopless /joins eqxx.
move: (same u); rewrite mem_iota /= holds_all_of => /(_ small_u)/allP/(_ v).
rewrite mem_filter uv mem_iota => /(_ small_v); rewrite /comp.
have := reading_unweighted R (at_vertex u) (at_vertex v).
by case: joins; rewrite ?holds_at_most ?holds_AtLeast eval_edge; lia.
Qed.

Hypothesis same : matches.

Lemma matches_copy : is_copy_of G H.
Proof.
exists (number (vertex R)); split=> [|x|x y]; first exact: can_inj (item_number _).
  by rewrite (numbering_card (vertex R)) number_small.
by rewrite -same ?number_small // !item_number.
Qed.

Lemma links_of_members u S :
  u < m -> links_of matrix u (members F S) = links G (at_vertex u) (set_of R S).
Proof.
move=> small; rewrite /links -sum_members /links_of -sum1_count big_mkcond.
apply: eq_big_seq => v; rewrite in_members => /andP[small_v _].
by rewrite same // !(nth_map 0) ?size_iota ?nth_iota.
Qed.

Lemma degree_of_vertex u : u < m -> degree_of F matrix u = degree G (at_vertex u).
Proof.
move=> small; rewrite /degree_of -[vertices F]filter_predT links_of_members //.
by apply: eq_bigl => x; rewrite inE.
Qed.

Lemma value_of_members S : value_of F matrix (members F S) = value G (set_of R S).
Proof.
rewrite value_edges /edges -sum_members /value_of sumnE big_map; apply: eq_big_seq => u.
rewrite in_members => /andP[small _].
by rewrite links_of_members // degree_of_vertex // -(linksC G _ (set_of R S)) addKn.
Qed.

Lemma worth_listed owners i : in_range F owners -> i < n ->
  nth 0 [seq value_of F matrix (members F (holding owners j)) | j <- agents F] i =
  worth G (partition_of R owners) (at_agent i).
Proof.
move=> fits small; rewrite (nth_map 0) ?size_iota ?nth_iota //.
by rewrite value_of_members /worth bundle_of.
Qed.

Lemma gains_checked owners k : in_range F owners ->
  all (fun u => 2 * links_of matrix u (members F (holding owners (owners u))) + k
                <= degree_of F matrix u) (vertices F) ->
  own_gains G k (partition_of R owners).
Proof.
move=> fits /allP gains; apply/forallP; elim/(@every_item _ _ (vertex R)) => u small.
rewrite ffunE number_item // bundle_of ?fits // -links_of_members // -degree_of_vertex //.
by rewrite gains // mem_iota.
Qed.

(** A partition that dominates would be one of the branches of the search. *)
Lemma undominated_PO (A : partition V n) targets todo : perm_eq todo (vertices F) ->
  (forall i, i < n -> targets i = worth G A (at_agent i)) ->
  undominated F matrix targets todo (degrees_of F matrix todo) (fun=> ([::], 0)) -> PO G A.
Proof.
move=> every values searched Q [no_loss []]; elim/(@every_item _ _ (agent R)) => i small.
pose owners u := number (agent R) (Q (at_vertex u)).
pose final j := value_of F matrix (members F (holding owners j)).
have worth_Q j : j < n -> final j = worth G Q (at_agent j).
  move=> named; rewrite /final value_of_members; congr value; apply/setP => x.
  by rewrite !inE eq_item // /holding /owners item_number.
rewrite ltnNge -worth_Q // -values // (@undominated_sound _ _ _ owners final _ _ _ _ _ searched) //.
- by move=> u _; rewrite in_agents number_small.
- by move=> j; split=> //; apply/esym/value_of_perm/perm_filter.
- by move=> j; rewrite in_agents => named; rewrite values // worth_Q.
- by rewrite in_agents.
Qed.

(** The check follows the definition of a-EF1. Own gains decide TS and wTS. *)
Theorem meets_goal_sound q owners : meets_goal F matrix q owners ->
  achievable G n (factor_EF1 (numerator q) (denominator q)) (notion_of (efficiency_asked q)).
Proof.
case/and3P=> whole /allP fair efficient; have fits := rival_in_range whole.
exists (partition_of R owners); split; [exact: rival_allocation | split].
  elim/(@every_item _ _ (agent R)) => i small.
  have [] := low_attained G (partition_of R owners) (leq_ltn_trans (leq0n i) small).
  elim/(@every_item _ _ (agent R)) => j named <- envy.
  move: (fair i); rewrite in_agents => /(_ small)/allP/(_ j); rewrite in_agents => /(_ named).
  rewrite !worth_listed // envy bundle_of // => /hasP[u inside] ends.
  exists (at_vertex u); first exact: member_in_set.
  by move: inside ends; rewrite in_members value_of_members => /andP[/set_of_without->].
case: (efficiency_asked q) efficient => //.
- by move/(gains_checked fits)/own_gains_wTS.
- by move/(gains_checked fits)/own_gains_TS.
by apply: undominated_PO => [|i]; [rewrite perm_sort | apply: worth_listed].
Qed.

End Soundness.
