(** What the quantities of Quantities.v are worth on a real graph, once it is numbered. *)

From Coq Require Import ZArith.
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Constraints Numbering Quantities.
Set Implicit Arguments.
Unset Strict Implicit.

Notation "x %:Z" := (Z.of_nat x%nat) (at level 2, format "x %:Z").

Lemma eval_sum joined (T : eqType) (f : T -> quantity) (amount : T -> nat) s :
  {in s, forall x, eval (f x) joined = (amount x)%:Z} ->
  eval (total f s) joined = (\sum_(x <- s) amount x)%:Z.
Proof.
rewrite eval_total; elim: s => [|x s IH] each; rewrite ?big_nil ?big_cons //=.
by rewrite each ?mem_head // IH -?Nat2Z.inj_add // => y ys; rewrite each // inE ys orbT.
Qed.

(** A graph without weights, with numbers for its vertices and agents. *)
Record reading (F : layout) (V : finType) (G : graph V) := Reading {
  vertex : numbering V (vertex_count F);
  agent : numbering [finType of 'I_(agent_count F)] (agent_count F);
  reading_unweighted : unweighted G;
  owner_small : forall u, u < vertex_count F -> owner F u < agent_count F
}.

Section Readings.
Variables (F : layout) (V : finType) (G : graph V) (R : reading F G).
Local Notation m := (vertex_count F).
Local Notation n := (agent_count F).
Local Notation at_vertex := (item (vertex R)).
Local Notation at_agent := (item (agent R)).
Implicit Types (S some : pred nat) (owners : nat -> nat).

Definition joined : adjacency := fun u v => adjacent G (at_vertex u) (at_vertex v).
Definition set_of S := [set x | S (number (vertex R) x)].
Definition union_of some := set_of (some \o owner F).
Definition partition_of owners : partition V n :=
  [ffun x => at_agent (owners (number (vertex R) x))].
Definition in_range owners := forall u, u < m -> owners u < n.
Local Notation H i := (set_of (held F i)).

(** * Sets *)

Lemma in_members S u : (u \in members F S) = (u < m) && S u.
Proof. by rewrite mem_filter mem_iota andbC. Qed.

Lemma in_agents i : (i \in agents F) = (i < n).
Proof. by rewrite mem_iota. Qed.

Lemma in_set_of S u : u < m -> (at_vertex u \in set_of S) = S u.
Proof. by move=> small; rewrite inE number_item. Qed.

Lemma member_in_set S u : u \in members F S -> at_vertex u \in set_of S.
Proof. by rewrite in_members => /andP[/in_set_of->]. Qed.

Lemma set_of_without S u : u < m -> set_of (without S u) = set_of S :\ at_vertex u.
Proof. by move=> small; apply/setP => x; rewrite !inE eq_item. Qed.

Lemma sum_members S (f : V -> nat) :
  \sum_(u <- members F S) f (at_vertex u) = \sum_(x in set_of S) f x.
Proof. by rewrite big_filter sum_items; apply: eq_bigl => x; rewrite inE. Qed.

Lemma size_members S : size (members F S) = #|set_of S|.
Proof. by rewrite -sum1_size (sum_members S (fun=> 1)) sum1_card. Qed.

Lemma bundle_of owners i :
  in_range owners -> i < n -> bundle (partition_of owners) (at_agent i) = set_of (holding owners i).
Proof.
by move=> fits small; apply/setP => x; rewrite !inE ffunE eq_items // fits ?number_small.
Qed.

Lemma union_but i : union_of (but i) = ~: H i.
Proof. by apply/setP => x; rewrite !inE. Qed.

Lemma sum_union some (f : V -> nat) :
  \sum_(i <- filter some (agents F)) \sum_(x in H i) f x = \sum_(x in union_of some) f x.
Proof.
rewrite (exchange_big_dep xpredT) //= [RHS]big_mkcond; apply: eq_bigr => x _.
rewrite big_const_seq iter_addn_0 (@eq_count _ _ (pred1 (owner F (number (vertex R) x)))) => [|i].
  rewrite count_uniq_mem ?filter_uniq ?iota_uniq // mem_filter in_agents inE /=.
  by rewrite (owner_small R) ?number_small // andbT mulnbr.
by rewrite inE /= eq_sym.
Qed.

(** * Counts *)

Lemma eval_edge k u v :
  eval (edge k u v) joined = (Zpos k * (weight G (at_vertex u) (at_vertex v))%:Z)%Z.
Proof.
have bit x y : Z.b2z (adjacent G x y) = (weight G x y)%:Z.
  by rewrite /adjacent; case: weight (reading_unweighted R x y) => [|[]].
rewrite /edge; case: ltngtP => [_|_|->]; rewrite /eval ?bit ?weight_loopless //.
by rewrite weight_symmetric.
Qed.

Lemma eval_edges_at u s :
  eval (total (edge 1 u) s) joined = (\sum_(v <- s) weight G (at_vertex u) (at_vertex v))%:Z.
Proof. by apply: eval_sum => v _; rewrite eval_edge Z.mul_1_l. Qed.

Lemma eval_neighbours_in u S :
  eval (neighbours_in F u S) joined = (links G (at_vertex u) (set_of S))%:Z.
Proof. by rewrite eval_edges_at sum_members. Qed.

Lemma eval_neighbours u some :
  eval (neighbours F u some) joined = (links G (at_vertex u) (union_of some))%:Z.
Proof. by rewrite /links -sum_union; apply: eval_sum => i _; apply: eval_neighbours_in. Qed.

Lemma eval_edges_from i j : eval (edges_from F i j) joined = (edges G (H i) (H j))%:Z.
Proof. by rewrite /edges -sum_members; apply: eval_sum => u _; apply: eval_neighbours_in. Qed.

Lemma eval_edges_to i some : eval (edges_to F i some) joined = (edges G (H i) (union_of some))%:Z.
Proof.
rewrite edges_symmetric /edges -sum_union; apply: eval_sum => j _.
by case: ifP; rewrite eval_edges_from // edges_symmetric.
Qed.

(** * Values and gains *)

Lemma eval_least_value : eval (least_value F) joined = (value G (H 0))%:Z.
Proof. by rewrite eval_edges_to union_but value_edges. Qed.

(** Each of the two values counts the edges between the two bundles, and those to the rest. *)
Lemma eval_excess i : eval (excess F i) joined = ((value G (H i))%:Z - (value G (H 0))%:Z)%Z.
Proof.
rewrite /excess; have [->|other] := eqVneq i 0; first by rewrite Z.sub_diag.
have parts j k : j != k -> but_two 0 i =1 but_two j k ->
    value G (H j) = edges G (H j) (H k) + edges G (H j) (union_of (but_two 0 i)).
  move=> jk same; rewrite value_edges -edgesUr.
    by congr edges; apply/setP => x; rewrite !inE /= same /held /holding /but_two; lia.
  rewrite disjoints_subset; apply/subsetP => x.
  by rewrite !inE /= same /held /holding /but_two; lia.
rewrite eval_minus !eval_edges_to (parts i 0) // => [|j]; last exact: andbC.
by rewrite (parts 0 i) 1?eq_sym // (edges_symmetric G (H 0) (H i)); lia.
Qed.

Definition gain_of x (T : {set V}) := ((degree G x)%:Z - 2 * (links G x T)%:Z)%Z.

Lemma eval_gain_in u i : eval (gain_in F u i) joined = gain_of (at_vertex u) (H i).
Proof.
rewrite eval_minus eval_neighbours eval_neighbours_in union_but /gain_of.
by rewrite -(linksC G _ (H i)); lia.
Qed.

(** One step on the way from a bundle to S puts one vertex in, or takes it out, or does nothing. *)
Lemma halfway_step base S v : v < m -> exists2 T : {set V}, at_vertex v \notin T &
  set_of (halfway F base S v) = (if held F base v then at_vertex v |: T else T) /\
  set_of (halfway F base S v.+1) = (if S v then at_vertex v |: T else T).
Proof.
move=> small; exists (set_of (halfway F base S v) :\ at_vertex v); first by rewrite setD11.
split; case: ifP => inside; apply/setP => x; rewrite !inE eq_item // /halfway ?ltnS;
  by case: (ltngtP _ v) => //= ->.
Qed.

Lemma halfway_done base S : set_of (halfway F base S m) = set_of S.
Proof. by apply/setP => x; rewrite !inE /halfway number_small. Qed.

(** Putting v into a set lowers the gain of u by twice the edge between them. *)
Lemma eval_gain_halfway base S u k : k <= m ->
  eval (gain_halfway F base S u k) joined = gain_of (at_vertex u) (set_of (halfway F base S k)).
Proof.
elim: k => [_|v IH small]; first exact: eval_gain_in.
have [T outside [before ->]] := halfway_step base S small; move: (IH (ltnW small)).
rewrite {}before /=; case: (S v); case: held; rewrite //= ?eval_minus ?eval_plus eval_edge => ->;
  by rewrite /gain_of linksU ?disjoints1 // links1; lia.
Qed.

(** Putting v into a set raises its value by the gain of v. *)
Lemma eval_lead_halfway base S i k : k <= m -> eval (lead_halfway F base S i k) joined =
  ((value G (set_of (halfway F base S k)))%:Z - (value G (H i))%:Z)%Z.
Proof.
elim: k => [_|v IH small] /=.
  rewrite -[set_of (halfway _ _ _ 0)]/(H base).
  by case: eqP => [->|_]; rewrite ?eval_minus ?eval_excess /=; lia.
have [T /(value_add G) added [before ->]] := halfway_step base S small.
move: (IH (ltnW small)) (eval_gain_halfway base S v (ltnW small)); rewrite {}before /gain_of.
by case: (S v); case: (held F base v); cbn -[Z.mul];
  rewrite // ?eval_minus ?eval_plus ?links_with_self => -> ->; lia.
Qed.

Lemma eval_gain u S : eval (gain F u S) joined = gain_of (at_vertex u) (set_of S).
Proof. by rewrite eval_gain_halfway // halfway_done. Qed.

Lemma eval_lead S i : eval (lead F S i) joined = ((value G (set_of S))%:Z - (value G (H i))%:Z)%Z.
Proof. by rewrite eval_lead_halfway // halfway_done. Qed.

(** * Welfare *)

(** The edges inside bundles, among some vertices. Each counts twice. *)
Definition uncut owners (among : seq nat) := \sum_(u <- among)
  \sum_(v <- among | holding owners (owners u) v) weight G (at_vertex u) (at_vertex v).

Lemma uncut_cons owners u later : uncut owners (u :: later) = uncut owners later +
  2 * \sum_(v <- later | holding owners (owners u) v) weight G (at_vertex u) (at_vertex v).
Proof.
rewrite /uncut big_cons big_cons weight_loopless if_same addnC mul2n -addnn addnA; congr (_ + _).
rewrite [X in _ = _ + X]big_mkcond -big_split; apply: eq_bigr => v _.
by rewrite big_cons /holding eq_sym weight_symmetric /= addnC; case: eqP; rewrite ?addn0.
Qed.

Lemma welfare_uncut owners among : in_range owners -> perm_eq among (vertices F) ->
  welfare G (partition_of owners) + uncut owners among = \sum_x degree G x.
Proof.
move=> fits same; rewrite -(welfare_degrees G (partition_of owners)); congr (_ + _).
rewrite /uncut (perm_big _ same) (sum_numbers (vertex R)); apply: eq_bigr => x _.
rewrite (perm_big _ same) -big_filter sum_members item_number ffunE bundle_of //.
by rewrite fits ?number_small.
Qed.

(** Each pair counts once, at its earlier end, and only if just one allocation cuts it. *)
Lemma eval_extra_cuts owners among : (2 * eval (total id (extra_cuts F owners among)) joined =
  (uncut (owner F) among)%:Z - (uncut owners among)%:Z)%Z.
Proof.
rewrite eval_total; elim: among => [|u later IH]; first by rewrite /uncut !big_nil.
cbn [extra_cuts foldr]; rewrite Z.mul_add_distr_l {}IH !uncut_cons eval_minus !eval_edges_at.
rewrite !big_filter /held; set old := holding (owner F) _; set new := holding owners _.
rewrite [\sum_(v <- later | old v) _](bigID new) [\sum_(v <- later | new v) _](bigID old).
rewrite [\sum_(v <- later | new v && old v) _](eq_bigl (fun v => old v && new v)) => [|v];
  last exact: andbC.
by cbn -[Z.mul]; do 3!move: (\sum_(v <- later | _) _) => ?; lia.
Qed.

Lemma eval_extra_cut owners : in_range owners -> (2 * eval (extra_cut F owners) joined =
  (welfare G (partition_of owners))%:Z - (welfare G (partition_of (owner F)))%:Z)%Z.
Proof.
move=> fits; rewrite eval_extra_cuts; set among := _ ++ _.
have same : perm_eq among (vertices F) by rewrite perm_filterC.
by move: (welfare_uncut fits same) (welfare_uncut (owner_small R) same) => <-; lia.
Qed.

End Readings.
