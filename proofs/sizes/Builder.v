(** Building a formula step by step, so that it is sure to admit a graph.

    Each number that is handed out gets a meaning: a whole number that depends on the graph. As a
    variable, it is true when that is positive. Fix a graph, and let [worth] give the meanings
    that the numbers will have in the end. We keep the invariant that every clause is then true
    and every table right. So the finished formula is satisfiable. *)

From Coq Require Import ZArith Lia FMapPositive.
From mathcomp Require Import ssreflect ssrfun ssrbool seq.
From Cutfair Require Import Cnf Constraints.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope Z_scope.
Module Map := PositiveMap.

Definition negation l := match l with Yes x => No x | No x => Yes x end.

(** Variable 1 is true, so that constants are literals too. *)
Definition yes := Yes 1.
Definition no := No 1.

(** * What is made only once *)

Inductive key :=
| Pair (u v : nat)
| Multiple (k : Z) (x : positive)
| Total (a b : literal)
| Threshold (x : positive) (t : Z).

Definition literal_code l := match l with Yes x => xI x | No x => xO x end.
Definition number_code t := match t with Z0 => xH | Zpos p => xI p | Zneg p => xO p end.

(** The row and the column of a key in the table of names. *)
Definition place k : positive * positive :=
  match k with
  | Pair u v => ((Pos.of_succ_nat u)~0~0, Pos.of_succ_nat v)
  | Multiple k x => (x~0~1, number_code k)
  | Total a b => ((literal_code a)~1~0, literal_code b)
  | Threshold x t => (x~1~1, number_code t)
  end%positive.

Lemma literal_code_injective : injective literal_code.
Proof. by move=> [x|x] [y|y] // [->]. Qed.

Lemma place_injective : injective place.
Proof.
have number : injective number_code by move=> [|x|x] [|y|y] // [->].
move=> [u v|k x|a b|x t] [u' v'|k' x'|a' b'|x' t'] // [].
- by do 2!move/SuccNat2Pos.inj->.
- by move=> -> /number->.
- by do 2!move/literal_code_injective->.
- by move=> -> /number->.
Qed.

Definition table := Map.t (Map.t positive).
Definition row (names : table) r := odflt (Map.empty _) (Map.find r names).
Definition look_up names k := let: (r, c) := place k in Map.find c (row names r).
Definition enter names k x : table :=
  let: (r, c) := place k in Map.add r (Map.add c x (row names r)) names.

Lemma look_up_enter names k x k' y :
  look_up (enter names k x) k' = Some y -> k' = k /\ y = x \/ look_up names k' = Some y.
Proof.
rewrite /look_up /enter /row; move: (@place_injective k' k).
case: (place k) (place k') => r c [r' c']; have [->|?] := Pos.eq_dec r' r; last first.
  by rewrite Map.gso //; right.
rewrite Map.gss /=; have [-> same|?] := Pos.eq_dec c' c; last by rewrite Map.gso //; right.
by rewrite Map.gss => -[<-]; auto.
Qed.

(** * Actions *)

Record state := State {
  next : positive;
  meaning : positive -> adjacency -> Z;
  names : table;
  bounds : Map.t Z;
  visited : Map.t unit;
  clauses : cnf
}.

Definition start :=
  State 2 (fun _ _ => 1) (Map.empty _) (Map.empty _) (Map.empty _) [:: [:: yes]].

Definition foresees joined (worth : positive -> Z) s :=
  forall x, (x < next s)%positive -> worth x = meaning s x joined.

(** An action returns a result and changes the state, but never a meaning. *)
Record action (T : Type) := Action {
  run : state -> T * state;
  keeps_meanings : forall s joined worth,
    foresees joined worth (run s).2 -> foresees joined worth s
}.

Definition read T (f : state -> T) := @Action T (fun s => (f s, s)) (fun _ _ _ => id).
Definition result T (x : T) := read (fun=> x).

Definition bind T U (first : action T) (rest : T -> action U) : action U.
Proof.
exists (fun s => let: (x, s) := run first s in run (rest x) s) => s joined worth.
by move: (@keeps_meanings _ first s); case: (run first s) => x s' kept /keeps_meanings /kept.
Defined.

Notation "'do' x <- first ; rest" := (bind first (fun x => rest))
  (at level 200, x name, first at level 100, rest at level 200).

Fixpoint for_each T (s : seq T) (f : T -> action unit) :=
  if s is x :: s then do _ <- f x; for_each s f else result tt.

Definition fresh (f : adjacency -> Z) : action positive.
Proof.
exists (fun s => let: State x old names bounds visited clauses := s in
  (x, State (Pos.succ x) (fun y => if Pos.eqb y x then f else old y) names bounds visited clauses)).
move=> [x old ? ? ? ?] joined worth foreseen y /= earlier.
by rewrite foreseen /=; [case: Pos.eqb_spec => //|]; lia.
Defined.

Definition update (new_names : table -> table) new_bounds new_visited new_clauses :=
  @Action unit (fun s => (tt, State (next s) (meaning s) (new_names (names s))
    (new_bounds (bounds s)) (new_visited (visited s)) (new_clauses (clauses s)))) (fun _ _ _ => id).

Definition known k := read (fun s => look_up (names s) k).

Definition new_name k f :=
  do x <- fresh f; do _ <- update (fun names => enter names k x) id id id; result x.

Definition name k f := do old <- known k; if old is Some x then result x else new_name k f.

(** The better of [t] and the lower bound that is recorded for a number, or for its opposite. *)
Definition best_bound l t :=
  read (fun s => if Map.find (literal_code l) (bounds s) is Some b then Z.max t b else t).

Definition record_bound l t := update id (Map.add (literal_code l) t) id id.

(** Leaving clauses out is always sound, so nothing needs proof about the visits. *)
Definition once l (define : action unit) :=
  do again <- read (fun s => Map.mem (literal_code l) (visited s));
  if again then result tt else do _ <- update id id (Map.add (literal_code l) tt) id; define.

Definition is_yes l := if l is Yes 1 then true else false.
Definition is_no l := if l is No 1 then true else false.

(** The clause that these literals are not all true. *)
Definition not_all (ls : seq literal) :=
  if has is_no ls then result tt else
  let open := [seq negation l | l <- ls & ~~ is_yes l] in
  update id id id (cons (if open is [::] then [:: no] else open)).

Definition formula_of (build : action unit) : cnf := rev (clauses (run build start).2).

(** * The invariant *)

Section Invariant.
Variables (joined : adjacency) (worth : positive -> Z).

(** A literal is read in two ways: as a truth value, and as a number with a sign. *)
Definition truth := is_true_under (fun x => 0 <? worth x).
Definition amount l := match l with Yes x => worth x | No x => - worth x end.

Definition key_worth k :=
  match k with
  | Pair u v => Z.b2z (joined u v)
  | Multiple k x => k * worth x
  | Total a b => amount a + amount b
  | Threshold x t => worth x - t + 1
  end.

Record sound s : Prop := Sound {
  sound_yes : truth yes;
  sound_names : forall k x, look_up (names s) k = Some x -> worth x = key_worth k;
  sound_bounds : forall l t, Map.find (literal_code l) (bounds s) = Some t -> t <= amount l;
  sound_clauses : all (has truth) (clauses s)
}.

(** The action keeps the invariant, and its result has the property. *)
Definition yields T (act : action T) (property : T -> Prop) := forall s,
  sound s -> foresees joined worth (run act s).2 -> sound (run act s).2 /\ property (run act s).1.

Definition safe (act : action unit) := yields act (fun=> True).

Lemma truth_negation l : truth (negation l) = ~~ truth l.
Proof. by case: l => x; rewrite /truth /= ?negbK. Qed.

Lemma amount_negation l : amount (negation l) = - amount l.
Proof. by case: l => x /=; lia. Qed.

Lemma yields_result T (x : T) (P : T -> Prop) : (truth yes -> P x) -> yields (result x) P.
Proof. by move=> holds s ok _; split=> //; apply/holds/(sound_yes ok). Qed.

(** The later action keeps the meanings, so what foresees its end foresees its start. *)
Lemma yields_bind T U first (rest : T -> action U) P Q :
  yields first P -> (forall x, P x -> yields (rest x) Q) -> yields (bind first rest) Q.
Proof.
move=> before after s /before /=; case: (run first s) => x s' /= step foreseen.
by have [ok /after] := step (keeps_meanings foreseen); apply.
Qed.

Lemma yields_then U first (rest : action U) Q :
  safe first -> yields rest Q -> yields (do _ <- first; rest) Q.
Proof. by move=> before after; apply: yields_bind before _. Qed.

Lemma safe_nothing : safe (result tt).
Proof. exact: yields_result. Qed.

Lemma safe_for_each T (P : pred T) s f :
  all P s -> (forall x, P x -> safe (f x)) -> safe (for_each s f).
Proof.
move=> + each; elim: s => [_|x s others /andP[/each first /others]]; first exact: safe_nothing.
exact: yields_then.
Qed.

Lemma yields_fresh f : yields (fresh f) (fun x => worth x = f joined).
Proof.
move=> [x old ? ? ? ?] [? ? ? ?] foreseen; split=> //=.
by rewrite foreseen /= ?Pos.eqb_refl //; lia.
Qed.

Lemma yields_known k :
  yields (known k) (fun old => forall x, old = Some x -> worth x = key_worth k).
Proof. by move=> s ok _; split=> //; apply: sound_names. Qed.

Lemma yields_new_name k f :
  f joined = key_worth k -> yields (new_name k f) (fun x => worth x = key_worth k).
Proof.
move=> meant; apply: yields_bind (@yields_fresh f) _ => x; rewrite meant => right.
move=> s [? old ? ?] _; split=> //; split=> //= k' y.
by case/look_up_enter=> [[-> ->]|/old].
Qed.

Lemma yields_name k f :
  f joined = key_worth k -> yields (name k f) (fun x => worth x = key_worth k).
Proof.
move=> meant; apply: yields_bind (@yields_known k) _ => -[x old|_]; last exact: yields_new_name.
by apply: yields_result => _; apply: old.
Qed.

Lemma yields_best_bound l t : t <= amount l -> yields (best_bound l t) (fun b => b <= amount l).
Proof.
move=> below s ok _; split=> //=; case found: Map.find => [b|] //.
by have := sound_bounds ok found; lia.
Qed.

Lemma safe_record_bound l t : t <= amount l -> safe (record_bound l t).
Proof.
move=> below s [? ? old ?] _; split=> //; split=> //= l' t'.
have [/literal_code_injective->|?] := Pos.eq_dec (literal_code l') (literal_code l).
  by rewrite Map.gss => -[<-].
by rewrite Map.gso //; apply: old.
Qed.

Lemma safe_once l define : safe define -> safe (once l define).
Proof.
move=> defines; apply: (@yields_bind _ _ _ _ (fun=> True)) => [//|[] _]; first exact: safe_nothing.
by apply: yields_then defines => s [].
Qed.

Lemma safe_not_all ls : ~~ all truth ls -> safe (not_all ls).
Proof.
rewrite /not_all => some; case: has; first exact: safe_nothing.
move=> s [yes_true ? ? old] _; split=> //; split=> //=; rewrite old andbT.
suff : has truth [seq negation l | l <- ls & ~~ is_yes l] by case: map.
elim: ls some => //= l ls others; case constant: (is_yes l) => /=.
  by case: l constant => // -[] // _; rewrite yes_true.
by rewrite truth_negation; case: (truth l).
Qed.

End Invariant.

(** The meanings of the final state foresee themselves, and give a satisfying assignment. *)
Theorem safe_satisfiable joined build :
  (forall worth, safe joined worth build) -> ~ unsatisfiable (formula_of build).
Proof.
pose worth x := meaning (run build start).2 x joined => /(_ worth start) built.
have foreseen : foresees joined worth (run build start).2 by [].
have yes_true : truth worth yes by rewrite /truth /= (keeps_meanings foreseen).
have [|[_ _ _ true_clauses] _] := built _ foreseen.
  split=> // [k x|l t|]; rewrite ?Map.gempty //; last by apply/andP; split=> //; apply/orP; left.
  by rewrite /look_up /row; case: place => r c; rewrite !Map.gempty.
move/(_ (fun x => 0 <? worth x)); rewrite -all_rev in true_clauses.
by apply/Bool.not_false_iff_true; apply: true_clauses.
Qed.
