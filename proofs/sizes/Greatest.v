(** What lemmas 2 to 4, 6 and 7 say of a witness's chosen allocation, as constraints. Those that
    follow from the others are there for the solver, which is slow to find them out. *)

From Coq Require Import ZArith.
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications Orders Leaning Chosen.
From Cutfair Require Import Constraints Numbering Labelling Quantities Readings.
Set Implicit Arguments.
Unset Strict Implicit.

Definition each (T : Type) (s : seq T) (f : T -> seq constraint) := flatten (map f s).

Lemma all_each (P : pred constraint) (T : eqType) (s : seq T) f :
  {in s, forall x, all P (f x)} -> all P (each s f).
Proof.
elim: s => //= x s IH all_s; rewrite all_cat all_s ?mem_head // IH // => y ys.
by rewrite all_s // inE ys orbT.
Qed.

Lemma all_each_any (P : pred constraint) T (s : seq T) f :
  (forall x, all P (f x)) -> all P (each s f).
Proof. by move=> all_s; elim: s => //= x s; rewrite all_cat all_s. Qed.

Section Constraints.
Variables (F : layout) (ord : order) (p q : nat).
Local Notation m := (vertex_count F).
Local Notation n := (agent_count F).
Local Notation size_of := (size_of F).

Definition others := filter (but_two 0 1) (agents F).
Definition violating := members F (held F 1).
Definition most_low := (size_of 0 * (m - size_of 0))%:Z.

(** Lemmas 3 and 6. The bounds on counts come first, since they keep the gains small. *)
Definition leaning := each violating (fun u =>
  let room := (size_of 0)%:Z in
  each (filter (but 0) (agents F)) (fun i =>
    [:: upper_bound (neighbours_in F u (held F i)) room]) ++
  [:: upper_bound (neighbours F u (but 0)) room] ++
  each (iota 1 n) (fun i => [:: upper_bound (neighbours F u (but i)) (2 * room)]) ++
  [:: upper_bound (gain_in F u 0) 0] ++
  each others (fun i => Bound (gain_in F u i) 0 ::
    if ord is Welfare
    then [:: Bound (minus (neighbours_in F u (held F i)) (neighbours_in F u (held F 1))) 1]
    else [::])).

(** Lemma 2. No vertex is isolated, so each has a neighbour outside its bundle. *)
Definition stable := each (vertices F) (fun u =>
  [:: Bound (neighbours F u (but (owner F u))) 1;
      Bound (gain_in F u (owner F u)) (least_gain ord)%:Z]).

(** Edges count the same from either side. *)
Definition double_counts := each (agents F) (fun i => each (filter (but i) (agents F)) (fun j =>
  each (iota 1 (size_of i * size_of j)) (fun t =>
    [:: Forbid (And (AtLeast (edges_from F i j) t%:Z) (at_most (edges_from F j i) (t%:Z - 1)))]))).

(** The edges between different bundles of R. *)
Definition among_others := total (fun i => edges_to F i (fun j => (2 <= j) && (i < j))) others.

(** Lemma 4: e(B, R) <= e(B, P), and (n - 3) L is at most twice the edges among the others. *)
Definition totals :=
  Bound (minus (edges_to F 1 (pred1 0)) (edges_to F 1 (but_two 0 1))) 0 ::
  if n <= 3 then [::] else
  each (range 0 ((most_low * (n - 3)%:Z) / 2)) (fun count =>
    [:: Forbid (And (AtLeast (least_value F) (2 * count / (n - 3)%:Z + 1))
                    (at_most among_others count))]).

(** A bundle's first vertex is the best one to take out, by lemma 7. *)
Definition without_first i :=
  lead F (without (held F i) (head 0 (members F (held F i)))) 0.

(** Lemma 3: P is poorest, and only B is a violator. *)
Definition one_violator :=
  [:: Bound (excess F 1) 1; upper_bound (excess F 1) (size_of 0 * size_of 1)%:Z] ++
  each others (fun i =>
    [:: Bound (excess F i) 0, upper_bound (excess F i) (m%:Z - (size_of i)%:Z)
      & if size_of i <= 1 then [::] else [:: upper_bound (without_first i) 0]]) ++
  each violating (fun u => [:: Bound (lead F (without (held F 1) u) 0) 1]).

(** Without its first vertex, B is still worth more than L / a. *)
Definition factor :=
  if (p == 0) || (q <= p) then [::] else
  each (take 1 violating) (fun u => each (range 0 most_low) (fun least =>
    [:: Forbid (And (AtLeast (least_value F) least)
                    (at_most (lead F (without (held F 1) u) 0) (least * q%:Z / p%:Z - least)))])).

(** The row of u is lexicographically less than that of v. *)
Fixpoint row_less u v columns :=
  if columns is c :: later then
    let upper_empty := at_most (edge 1 u c) 0 in
    let lower_full := AtLeast (edge 1 v c) 1 in
    Or (And upper_empty lower_full) (And (Or upper_empty lower_full) (row_less u v later))
  else Never.

(** Lemma 7: like bundles by value; a bundle's vertices by falling gain, then by falling rows. *)
Definition in_order :=
  each (iota 2 (n - 3)) (fun i =>
    if size_of i == size_of i.+1
    then [:: Bound (minus (excess F i.+1) (excess F i)) 0] else [::]) ++
  each [seq u <- iota 0 (m - 1) | owner F u == owner F u.+1] (fun u =>
    let difference := minus (gain_in F u (owner F u)) (gain_in F u.+1 (owner F u)) in
    [:: Bound difference 0;
        Forbid (And (at_most difference 0) (row_less u u.+1 (members F (but_two u u.+1))))]).

Definition greatest_constraints :=
  leaning ++ stable ++ double_counts ++ totals ++ one_violator ++ factor ++ in_order.

End Constraints.

Section Soundness.
Variables (F : layout) (V : finType) (G : graph V) (R : reading F G) (ord : order) (p q : nat).
Local Notation m := (vertex_count F).
Local Notation n := (agent_count F).
Local Notation at_vertex := (item (vertex R)).
Local Notation at_agent := (item (agent R)).
Local Notation A := (partition_of R (owner F)).
Local Notation H i := (set_of R (held F i)).
Local Notation all_met := (all (met (joined R))).

(** The value of a vertex's bundle without it. It rises as the own gain falls. *)
Definition rest_of u := value G (H (owner F u) :\ at_vertex u).

(** The numbering is that of lemma 7, for a chosen allocation. *)
Record labelled : Prop := {
  labelled_chosen : chosen G ord A (at_agent 0) (at_agent 1);
  labelled_joined : no_isolated_vertex G;
  labelled_unfair : forall o, o \in H 1 -> q * low G A < p * value G (H 1 :\ o);
  labelled_values : forall i, 2 <= i -> i.+1 < n -> #|H i| = #|H i.+1| ->
    value G (H i) <= value G (H i.+1);
  labelled_gains : forall u v, u <= v -> v < m -> owner F u = owner F v -> rest_of u <= rest_of v;
  labelled_rows : forall u, u.+1 < m -> owner F u = owner F u.+1 -> rest_of u = rest_of u.+1 ->
    lex_le (row G (vertex R) u u.+1) (row G (vertex R) u u)
}.

Hypothesis facts : labelled.

Let choice := labelled_chosen facts.
Let best := chosen_best_floor choice.
Let poor := chosen_poorest choice.
Let violates := chosen_violator choice.
Let simple := reading_unweighted R.
Let three : 3 <= n := violator_three_agents violates.
Let two : 1 < n := ltnW three.
Let some : 0 < n := ltnW two.
Let bundle_A i : i < n -> bundle A (at_agent i) = H i := @bundle_of _ _ _ R _ i (owner_small R).

Lemma value_P : value G (H 0) = low G A.
Proof. by rewrite -bundle_A. Qed.

Lemma size_H i : size_of F i = #|H i|.
Proof. exact: size_members. Qed.

Lemma in_others i :
  i \in others F -> [/\ i < n, at_agent i != at_agent 0 & at_agent i != at_agent 1].
Proof. by rewrite mem_filter in_agents => /andP[/andP[? ?] ?]; rewrite !eq_items. Qed.

(** A vertex of B has at most |P| neighbours in P, and no more elsewhere than there. *)
Lemma leaning_met : all_met (leaning F ord).
Proof.
apply: all_each => u /(member_in_set R) uB; rewrite -bundle_A // in uB.
have := lemma_3_leaning best poor violates uB; rewrite /leans bundle_A // => lean.
have room := links_le_card (at_vertex u) (H 0) simple; rewrite -size_H in room.
have outside := linksC G (at_vertex u) (H 0).
rewrite !all_cat !all_seq1 !met_upper_bound eval_neighbours union_but eval_gain_in /gain_of.
apply/and5P; split; [apply: all_each => i|lia|apply: all_each => i _|lia|apply: all_each => i].
- rewrite mem_filter in_agents all_seq1 met_upper_bound eval_neighbours_in => /andP[other small].
  have := @links_two_bundles _ G _ A (at_vertex u) (at_agent i) (at_agent 0).
  by rewrite eq_items // !bundle_A // => /(_ other); lia.
- rewrite all_seq1 met_upper_bound eval_neighbours.
  by have := links_le_degree G (at_vertex u) (union_of R (but i)); lia.
case/in_others=> small iP iB; apply/andP; split.
  have := lemma_3_gains best poor violates uB iP.
  by rewrite /= eval_gain_in /gain_of bundle_A //; lia.
case which: ord => //; have := lemma_6 choice which uB iP iB.
by rewrite /= eval_minus !eval_neighbours_in !bundle_A //; lia.
Qed.

Lemma in_own u : u < m -> at_vertex u \in H (owner F u).
Proof. by move=> small; rewrite in_set_of // /held /holding. Qed.

(** A vertex has at most half of its neighbours in its own bundle, and has a neighbour. *)
Lemma stable_met : all_met (stable F ord).
Proof.
apply: all_each => u; rewrite mem_iota => small; have joined := labelled_joined facts.
have /own_gainsP/(_ (at_agent (owner F u)) (at_vertex u)) :=
  lemma_2_own_gains three joined (chosen_greatest choice).
rewrite bundle_A ?(owner_small R) // => /(_ (in_own small)).
rewrite /= eval_neighbours union_but eval_gain_in /gain_of.
by move: (linksC G (at_vertex u) (H (owner F u))) (joined (at_vertex u)); lia.
Qed.

Lemma double_counts_met : all_met (double_counts F).
Proof.
do 3!apply: all_each => ? _; rewrite all_seq1 met_Forbid holds_And holds_at_most.
by rewrite holds_AtLeast !eval_edges_from edges_symmetric; lia.
Qed.

(** Lemma 4 counts each pair of other bundles twice, and [among_others] counts it once. *)
Lemma among_others_enough : ((n - 3)%:Z * (low G A)%:Z <= 2 * eval (among_others F) (joined R))%Z.
Proof.
pose between i j := edges G (H i) (H j).
pose half := \sum_(i <- others F) \sum_(j <- others F | i < j) between i j.
have -> : eval (among_others F) (joined R) = half%:Z.
  apply: eval_sum => i _; rewrite eval_edges_to edges_symmetric /edges -sum_union; congr (_%:Z).
  rewrite big_filter big_filter_cond; apply: eq_big => [j|j _]; last exact: edges_symmetric.
  by rewrite /but_two; lia.
suff : (n - 3) * low G A <= half + half by lia.
rewrite {2}/half (exchange_big_dep xpredT) //= -big_split big_filter (sum_numbers (agent R)).
apply/(leq_trans (lemma_4_among_rest best poor violates))/eq_leq.
have other X : (X \in ~: [set at_agent 0; at_agent 1]) = but_two 0 1 (number (agent R) X).
  by rewrite !inE negb_or !eq_item.
apply: eq_big => // X _; rewrite /= !big_filter_cond !(sum_numbers (agent R)).
rewrite !(big_mkcond (fun Y => _ && _)) -big_split; apply: eq_bigr => Y _ /=.
rewrite other /between -!bundle_A ?number_small // !item_number (edges_symmetric G (bundle A Y)).
rewrite -(inj_eq (can_inj (item_number (agent R)))).
by case: but_two => //; case: ltngtP; rewrite ?addn0.
Qed.

(** With few edges among the others, L is at most the rounded quotient. *)
Lemma totals_met : all_met (totals F).
Proof.
apply/andP; split.
  have := lemma_4_rest best poor violates; rewrite /= eval_minus !eval_edges_to /rest !bundle_A //.
  have -> : ~: (H 0 :|: H 1) = union_of R (but_two 0 1) by apply/setP => x; rewrite !inE negb_or.
  by rewrite -[union_of R (pred1 0)]/(H 0); lia.
case: leqP => // four; apply: all_each_any => count.
rewrite all_seq1 met_Forbid holds_And holds_at_most holds_AtLeast eval_least_value value_P.
have positive : (0 < (n - 3)%:Z)%Z by lia.
move: among_others_enough (Z.mul_succ_div_gt (2 * count) _ positive) (positive).
by move: (_ / _)%Z => quotient; nia.
Qed.

(** No vertex of a bundle comes before its first, so none has a greater own gain. *)
Lemma without_first_least i x : x \in H i ->
  (eval (without_first F i) (joined R) <= (value G (H i :\ x))%:Z - (low G A)%:Z)%Z.
Proof.
elim/(@every_item _ _ (vertex R)): x => v small; rewrite in_set_of // => /[dup] inside /eqP owner_v.
have listed : v \in members F (held F i) by rewrite in_members small.
rewrite eval_lead value_P; set u := head _ _.
have /andP[small_u /eqP owner_u] : (u < m) && held F i u.
  by rewrite -in_members /u; case: members listed => // ? ? _; apply: mem_head.
have first : u <= v.
  have : sorted leq (members F (held F i)) := sorted_filter leq_trans _ (iota_sorted _ _).
  rewrite /u; case: members listed => //= w s /predU1P[->//|vs].
  by move/(order_path_min leq_trans)/allP; apply.
have := labelled_gains facts first small.
by rewrite set_of_without // /rest_of owner_u owner_v => /(_ erefl); lia.
Qed.

Lemma one_violator_met : all_met (one_violator F).
Proof.
have /violatorP[] := violates; rewrite /worth bundle_A // => rich stays.
rewrite !all_cat; apply/and3P; split.
- have := lemma_4_excess best poor violates simple; rewrite /worth !bundle_A // -!size_H.
  by rewrite /= eval_excess value_P; lia.
- apply: all_each => i /in_others[small _ iB]; apply/and3P; split.
  + by have := low_le G A (at_agent i); rewrite /worth bundle_A //= eval_excess value_P; lia.
  + have := lemma_3_excess best poor violates simple iB.
    rewrite /worth bundle_A // -size_H (numbering_card (vertex R)).
    by rewrite met_upper_bound eval_excess value_P; lia.
  case: leqP => //; rewrite size_H => /ltnW; rewrite card_gt0 -bundle_A //.
  case/(lemma_3_others best poor violates iB) => x; rewrite bundle_A // => /without_first_least.
  by rewrite /=; lia.
apply: all_each => u uB; have := stays _ (member_in_set R uB).
by move: uB; rewrite in_members /= eval_lead value_P => /andP[/set_of_without-> _]; lia.
Qed.

(** If L is at least l, then B without a vertex is more than l / a - l above L. *)
Lemma factor_met : all_met (factor F p q).
Proof.
rewrite /factor; case: ifP => // proper; apply: all_each => u /mem_take uB.
apply: all_each_any => least; have := labelled_unfair facts (member_in_set R uB).
rewrite all_seq1 met_Forbid holds_And holds_at_most holds_AtLeast eval_least_value eval_lead.
move: uB; rewrite value_P in_members => /andP[/set_of_without-> _].
have [positive below] : (0 < p%:Z)%Z /\ p < q by lia.
move: (Z.mul_div_le (least * q%:Z) _ positive) below (positive).
by move: (_ / _)%Z => quotient; nia.
Qed.

Lemma row_less_sound u v columns : holds (joined R) (row_less u v columns) ->
  ~~ lex_le [seq weight G (at_vertex v) (at_vertex c) | c <- columns]
            [seq weight G (at_vertex u) (at_vertex c) | c <- columns].
Proof.
elim: columns => //= c later; rewrite !eval_edge.
move: (simple (at_vertex u) (at_vertex c)) (simple (at_vertex v) (at_vertex c)).
by case: weight => [|[]] // _; case: weight => [|[]] //= _; rewrite orbF.
Qed.

(** Two own gains differ by as much as the values of the bundle without each vertex. *)
Lemma in_order_met : all_met (in_order F).
Proof.
rewrite all_cat; apply/andP; split; apply: all_each.
  move=> i; rewrite mem_iota !size_H => within; case: eqP => // /(labelled_values facts) like.
  by rewrite /= eval_minus !eval_excess; lia.
move=> u; rewrite mem_filter mem_iota => /andP[/eqP together within].
have small : u.+1 < m by lia.
have falling := labelled_gains facts (leqnSn u) small together.
set difference := minus _ _.
have change : eval difference (joined R) = ((rest_of u.+1)%:Z - (rest_of u)%:Z)%Z.
  move: (value_remove G (in_own (ltnW small))) (value_remove G (in_own small)).
  by rewrite eval_minus !eval_gain_in /gain_of /rest_of -together; lia.
apply/and3P; split=> //; first by rewrite /= change; lia.
rewrite met_Forbid holds_And holds_at_most change; apply/andP => -[tied /row_less_sound/negP].
by apply; apply: (labelled_rows facts small together); lia.
Qed.

Theorem greatest_constraints_met : all_met (greatest_constraints F ord p q).
Proof.
rewrite 6!all_cat leaning_met stable_met double_counts_met totals_met.
by rewrite one_violator_met factor_met in_order_met.
Qed.

End Soundness.
