(** Rivals, and the conditions of their grounds. By lemma 5 these never all hold on a witness, so
    any rival at all gives a sound constraint, however it was found. *)

From Coq Require Import ZArith.
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications Orders Leaning Chosen.
From Cutfair Require Import Constraints Numbering Quantities Readings Question.
Set Implicit Arguments.
Unset Strict Implicit.

(** The number is the agent who gains or holds B', or how far L falls. *)
Inductive ground :=
| Lifts (i : nat)
| Outranks (i : nat)
| Shrinks (i : nat)
| Ties
| Settles (fall : nat).

Record rival := Rival { rival_ground : ground; rival_owners : nat -> nat }.

Section Conditions.
Variables (F : layout) (ord : order) (e : efficiency) (owners : nat -> nat).
Local Notation n := (agent_count F).
Local Notation new := (holding owners).

Definition is_allocation :=
  all (fun u => owners u < n) (vertices F) && all (fun i => has (new i) (vertices F)) (agents F).

Definition differ (S T : pred nat) := has (fun v => S v != T v) (vertices F).
Definition changed := [seq i <- agents F | differ (new i) (held F i)].

(** Agent i now has at least t more than agent j had. *)
Definition leads i j t := AtLeast (lead F (new i) j) t.
Definition was_poorest i := at_most (excess F i) 0.

Definition floor_kept := all_of (fun i =>
  if i == 0 then leads i 0 0 else Or (leads i 0 1) (And (was_poorest i) (leads i 0 0))) changed.

Definition wins_leximin winner := And (leads winner winner 1) (all_of (fun i =>
  if i == winner then Always
  else if i == 0 then leads i 0 0 else Or (leads i winner 1) (leads i i 0)) changed).

Definition gains_at_least k :=
  all_of (fun u => AtLeast (gain F u (new (owners u))) k%:Z) (vertices F).

Definition is_as_great :=
  match ord with
  | Leximin => all_of (fun i => leads i i 0) changed
  | Welfare => And floor_kept (AtLeast (extra_cut F owners) 0)
  | Stable k => And floor_kept (gains_at_least k)
  end.

Definition is_proper := all_of (fun u => all_of (fun v => at_most (edge 1 u v) 0)
  [seq v <- members F (new (owners u)) | u < v]) (vertices F).

Definition is_fair fall := all_of (fun i =>
  And (leads i 0 (- fall%:Z))
      (if size (members F (new i)) <= 1 then Always else
       any_of (fun u => at_most (lead F (without (new i) u) 0) (- fall%:Z)) (members F (new i))))
  (agents F).

(** Does lemma 5 speak of this rival? *)
Definition is_covered g := is_allocation &&
  match g with
  | Lifts i => i < n
  | Outranks i => if ord is Stable _ then false else i < n
  | Shrinks i =>
      [&& i < n, has (fun j => ~~ differ (new j) (held F 0)) (agents F),
          all (held F 1) (members F (new i)) & ~~ all (new i) (members F (held F 1))]
  | Ties => true
  | Settles _ => if e is With_LEXIMIN then false else true
  end.

Definition conditions g :=
  match g with
  | Lifts i => And (was_poorest i) (And (leads i 0 1) floor_kept)
  | Outranks i =>
      if ord is Welfare then And floor_kept (AtLeast (extra_cut F owners) 1) else wins_leximin i
  | Shrinks i => And is_as_great (leads i 0 1)
  | Ties => And is_as_great (is_fair 0)
  | Settles fall =>
      let efficient :=
        match e with
        | With_PO => is_proper
        | With_TS => gains_at_least 1
        | _ => gains_at_least 0
        end in
      And efficient (is_fair fall)
  end.

End Conditions.

Definition covered F ord e r := is_covered F ord e (rival_owners r) (rival_ground r).

Definition forbid_rival F ord e r :=
  Forbid (if covered F ord e r
          then conditions F ord e (rival_owners r) (rival_ground r) else Never).

(** Every formula has the rivals that move one vertex out of a bundle other than P. *)
Definition single_moves F :=
  [seq Rival (if taker == 0 then Lifts 0 else Outranks taker)
             (fun v => if v == u then taker else owner F v)
  | u <- members F (predC (held F 0)), taker <- filter (but (owner F u)) (agents F)].

Section Soundness.
Variables (F : layout) (V : finType) (G : graph V) (R : reading F G) (ord : order).
Local Notation n := (agent_count F).
Local Notation at_vertex := (item (vertex R)).
Local Notation at_agent := (item (agent R)).
Local Notation A := (partition_of R (owner F)).
Local Notation holds := (holds (joined R)).
Hypothesis choice : chosen G ord A (at_agent 0) (at_agent 1).

Variable owners : nat -> nat.
Hypothesis whole : is_allocation F owners.
Local Notation Q := (partition_of R owners).

Let three : 3 <= n := violator_three_agents (chosen_violator choice).
Let some : 0 < n := ltnW (ltnW three).
Let poor := chosen_poorest choice.

Lemma rival_in_range : in_range F owners.
Proof. by move=> u small; case/andP: whole => /allP-> //; rewrite mem_iota. Qed.

Let bundle_Q i := @bundle_of _ _ _ R _ i rival_in_range.
Let bundle_A i : i < n -> bundle A (at_agent i) = set_of R (held F i) :=
  @bundle_of _ _ _ R _ i (owner_small R).

Lemma rival_allocation : allocation Q.
Proof.
elim/(@every_item _ _ (agent R)) => i small; case/andP: whole => _ /allP/(_ i).
rewrite in_agents => /(_ small)/hasP[u]; rewrite mem_iota => vertex inside.
by exists (at_vertex u); rewrite bundle_Q // in_set_of.
Qed.

Lemma holds_leads i j t : i < n -> j < n -> holds (leads F owners i j t) =
  (t <=? (worth G Q (at_agent i))%:Z - (worth G A (at_agent j))%:Z)%Z.
Proof. by move=> *; rewrite /worth bundle_Q // bundle_A // -eval_lead. Qed.

Lemma holds_was_poorest i : i < n -> holds (was_poorest F i) = (worth G A (at_agent i) <= low G A).
Proof. by move=> ?; rewrite holds_at_most eval_excess -poor /worth !bundle_A //; lia. Qed.

Lemma same_set S T : ~~ differ F S T -> set_of R S = set_of R T.
Proof.
move/hasPn=> same; apply/setP => x; rewrite !inE; apply/eqP/negPn/same.
by rewrite mem_iota number_small.
Qed.

(** An agent meets a condition on those whose bundles change, or keeps its value. *)
Lemma on_changed f i : holds (all_of f (changed F owners)) -> i < n ->
  holds (f i) \/ worth G Q (at_agent i) = worth G A (at_agent i).
Proof.
rewrite holds_all_of all_filter => /allP/(_ i) + small; rewrite in_agents => /(_ small) /=.
case: (boolP (differ _ _ _)) => [|/same_set same]; [left | right] => //.
by rewrite /worth bundle_Q // bundle_A // same.
Qed.

Lemma floor_kept_sound : holds (floor_kept F owners) -> keeps_floor G Q A.
Proof.
move=> kept; elim/(@every_item _ _ (agent R)) => i small; have := low_le G A (at_agent i).
have [|->] := on_changed kept small; last lia.
case: eqP => [->|_]; rewrite ?holds_Or ?holds_And ?holds_was_poorest //;
  by rewrite !holds_leads // poor; lia.
Qed.

Lemma gains_sound k : holds (gains_at_least F owners k) -> own_gains G k Q.
Proof.
rewrite holds_all_of => /allP gains; apply/forallP; elim/(@every_item _ _ (vertex R)) => u small.
move: (gains u); rewrite mem_iota /= eval_gain ffunE number_item // bundle_Q ?rival_in_range //.
by rewrite /gain_of => /(_ small); lia.
Qed.

Lemma as_great_sound : holds (is_as_great F ord owners) -> as_great G ord Q A.
Proof.
case: (ord) => [no_loss||k]; last by case/andP=> /floor_kept_sound ? /gains_sound.
  elim/(@every_item _ _ (agent R)) => i small.
  by have [|->] := on_changed no_loss small; rewrite ?holds_leads //; lia.
case/andP=> /floor_kept_sound keeps /= as_many; split=> //.
by have := eval_extra_cut R rival_in_range; lia.
Qed.

Lemma proper_sound : holds (is_proper F owners) -> proper_colouring G Q.
Proof.
rewrite holds_all_of => /allP none.
elim/(@every_item _ _ (vertex R)) => u small_u; elim/(@every_item _ _ (vertex R)) => v small_v.
move/eqP; rewrite !ffunE !number_item // eq_items ?rival_in_range //.
wlog uv : u v small_u small_v / u < v => [ordered|same].
  case: (ltngtP u v) => [|vu|->]; rewrite ?weight_loopless //; first exact: ordered.
  by rewrite eq_sym weight_symmetric; apply: ordered.
move: (none u); rewrite mem_iota /= holds_all_of => /(_ small_u)/allP/(_ v).
rewrite mem_filter in_members uv small_v /holding eq_sym => /(_ same).
by rewrite /comp holds_at_most eval_edge; lia.
Qed.

(** This is EF1 in the form of lemma 5, with L less the fall as the level. *)
Lemma fair_sound fall : holds (is_fair F owners fall) -> EF1 G Q.
Proof.
rewrite holds_all_of => /allP fair; apply: (@EF1_at_EF1 _ _ _ (low G A - fall)).
elim/(@every_item _ _ (agent R)) => i small; move: (fair i); rewrite in_agents => /(_ small).
rewrite /comp holds_And holds_leads // poor (size_members R) bundle_Q // => /andP[enough ends].
split=> [|large]; first lia.
move: ends; rewrite leqNgt large holds_any_of => /hasP[u inside].
have /andP[small_u _] : (u < vertex_count F) && holding owners i u by rewrite -in_members.
rewrite /comp holds_at_most eval_lead set_of_without // -bundle_A // -/(worth G A _) poor => ends.
by exists (at_vertex u); [apply: member_in_set | lia].
Qed.

Lemma wins_leximin_sound winner :
  ord = Leximin -> winner < n -> ~ holds (wins_leximin F owners winner).
Proof.
move=> which named; rewrite holds_And holds_leads // => /andP[gains others].
apply: (@lemma_5_outranks_leximin _ _ _ _ _ _ _ choice Q (at_agent winner) which); first lia.
elim/(@every_item _ _ (agent R)) => i small; have [|->] := on_changed others small; last by left.
by case: eqP => [->|_]; [|case: eqP => [->|_]; rewrite ?holds_Or !holds_leads //]; lia.
Qed.

Lemma proper_part S T :
  all T (members F S) -> ~~ all S (members F T) -> set_of R S \proper set_of R T.
Proof.
move=> /allP part /allPn[u]; rewrite in_members => /andP[small uT uS].
apply/properP; split; last by exists (at_vertex u); rewrite in_set_of.
by apply/subsetP => x; rewrite !inE => xS; rewrite part // in_members number_small.
Qed.

Variables (p q : nat) (e : efficiency).
Hypotheses (pq : p <= q) (none : ~ achievable G n (factor_EF1 p q) (notion_of e)).

(** Each ground is a case of lemma 5. *)
Lemma conditions_fail g : is_covered F ord e owners g -> ~ holds (conditions F ord e owners g).
Proof.
case/andP=> _; case: g => [i|i|i||fall]; rewrite /conditions.
- move=> small; rewrite 2!holds_And holds_was_poorest // holds_leads // poor.
  case/and3P=> was_low gains /floor_kept_sound/(@lemma_5_lifts _ _ _ _ _ _ _ choice Q (at_agent i)).
  by have := low_le G A (at_agent i); lia.
- case which: ord => // small; first exact: wins_leximin_sound.
  case/andP=> /floor_kept_sound/(lemma_5_outranks_welfare choice which) beaten /= more.
  by apply: beaten; have := eval_extra_cut R rival_in_range; lia.
- case/and4P=> small /hasP[j]; rewrite in_agents => named /same_set keeps part smaller.
  rewrite holds_And holds_leads // poor => /andP[/as_great_sound great rich].
  apply: (@lemma_5_shrinks _ _ _ _ _ _ _ choice Q (at_agent j) (at_agent i) great); last lia.
    by rewrite bundle_Q // bundle_A.
  by rewrite bundle_Q // bundle_A ?proper_part // ltnW.
- by move=> _ /andP[/as_great_sound great /fair_sound]; apply: lemma_5_ties great; apply: choice.
move=> allowed /andP[efficient /fair_sound fair].
have [for_PO for_TS for_wTS] := lemma_5_settles pq rival_allocation fair.
apply: none; case: (e) allowed efficient => // _.
- by move/gains_sound.
- by move/gains_sound.
- by move/proper_sound.
Qed.

End Soundness.

Theorem rival_forbidden F V (G : graph V) (R : reading F G) ord p q e r :
  chosen G ord (partition_of R (owner F)) (item (agent R) 0) (item (agent R) 1) -> p <= q ->
  ~ achievable G (agent_count F) (factor_EF1 p q) (notion_of e) ->
  met (joined R) (forbid_rival F ord e r).
Proof.
move=> choice pq none; rewrite /=; case: ifP => // is_sound; have /andP[whole _] := is_sound.
exact/negP/(conditions_fail choice whole pq none).
Qed.
