(** From constraints to clauses. A sum has one variable for each threshold that is asked for, and
    equal sums share them.

    Each literal that stands for "at least t" is true exactly when that is so. Which clauses define
    it bears on the solver's speed only: each is true on its own. *)

From Coq Require Import ZArith Lia ZifyBool.
From mathcomp Require Import ssreflect ssrfun ssrbool seq.
From Cutfair Require Import Cnf Constraints Builder.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope Z_scope.

(** A quantity with its name and its bounds. A [Bit] is at one of the two, as its literal says. *)
Inductive counter :=
| Bit (name : literal) (least most : Z) (is_most : literal)
| Sum (name : literal) (least most : Z) (meant : quantity) (a b : counter).

Definition name_of c := match c with Bit x _ _ _ | Sum x _ _ _ _ _ => x end.
Definition least_of c := match c with Bit _ t _ _ | Sum _ t _ _ _ _ => t end.
Definition most_of c := match c with Bit _ _ t _ | Sum _ _ t _ _ _ => t end.

Fixpoint opposite c :=
  match c with
  | Bit x least most l => Bit (negation x) (- most) (- least) (negation l)
  | Sum x least most q a b =>
      Sum (negation x) (- most) (- least) (Opposite q) (opposite a) (opposite b)
  end.

(** k times a variable that is worth 0 or 1, as [q] is. *)
Definition multiple k x q := do y <- name (Multiple k x) (eval q); result (Bit (Yes y) 0 k (Yes x)).

Definition edge_variable u v := name (Pair u v) (eval (Edge 1 u v)).

Fixpoint counter_of q : action counter :=
  match q with
  | Zero => do x <- name (Multiple 0 1) (eval q); result (Bit (Yes x) 0 0 yes)
  | Edge k u v => do x <- edge_variable u v; multiple (Zpos k) x q
  | Opposite a => do c <- counter_of a; result (opposite c)
  | Plus a b =>
      do c <- counter_of a;
      do d <- counter_of b;
      do x <- name (Total (name_of c) (name_of d)) (eval q);
      do least <- best_bound (Yes x) (least_of c + least_of d);
      do opposite_least <- best_bound (No x) (- (most_of c + most_of d));
      result (Sum (Yes x) least (- opposite_least) q c d)
  end.

(** A new threshold is tied to its neighbours, if they exist. *)
Definition threshold x q t :=
  do old <- known (Threshold x t);
  if old is Some y then result y else
  do y <- new_name (Threshold x t) (fun joined => eval q joined - t + 1);
  do below <- known (Threshold x (t - 1));
  do _ <- (if below is Some z then not_all [:: Yes y; No z] else result tt);
  do above <- known (Threshold x (t + 1));
  do _ <- (if above is Some z then not_all [:: Yes z; No y] else result tt);
  result y.

(** A quantity and its opposite share their variables. *)
Definition threshold_literal l q t :=
  match l with
  | Yes x => do y <- threshold x q t; result (Yes y)
  | No x => do y <- threshold x (Opposite q) (1 - t); result (No y)
  end.

(** The values of b that matter for a + b >= t. *)
Definition levels a b t :=
  if b is Bit _ least most _ then [seq level <- [:: least; most] | t - level <=? most_of a]
  else range (Z.max (least_of b) (t - most_of a)) (Z.min (most_of b) (t - least_of a)).

Fixpoint at_least c t : action literal :=
  if t <=? least_of c then result yes else if most_of c <? t then result no else
  match c with
  | Bit _ _ _ l => result l
  | Sum x _ _ q a b =>
      do l <- threshold_literal x q t;
      do _ <- once l (for_each (levels a b t) (fun level =>
        do left <- at_least a (t - level);
        do right <- at_least b level;
        not_all [:: left; right; negation l]));
      result l
  end.

(** Literals that are all true exactly when the condition holds. *)
Fixpoint literals_of c : action (seq literal) :=
  match c with
  | Always => result [::]
  | Never => result [:: no]
  | AtLeast q t => do c <- counter_of q; do l <- at_least c t; result [:: l]
  | And d e =>
      do left <- literals_of d;
      if has is_no left then result left else do right <- literals_of e; result (left ++ right)
  | Or d e =>
      do left <- literals_of d;
      do right <- literals_of e;
      if has is_no left then result right else if has is_no right then result left else
      do x <- fresh (fun joined => Z.b2z (holds joined c));
      do _ <- not_all (No x :: left);
      do _ <- not_all (No x :: right);
      result [:: Yes x]
  end.

Definition require c :=
  match c with
  | Forbid c => do ls <- literals_of c; not_all ls
  | Bound q t =>
      do c <- counter_of q;
      do l <- at_least (opposite c) (1 - t);
      do _ <- not_all [:: l];
      if t <=? least_of c then result tt else record_bound (name_of c) t
  end.

(** The edges are named first, so that they are the variables from 2 on. *)
Definition encode (pairs : seq (nat * nat)) constraints := formula_of (
  do _ <- for_each pairs (fun pair => do _ <- edge_variable pair.1 pair.2; result tt);
  for_each constraints require).

Section Soundness.
Variables (joined : adjacency) (worth : positive -> Z).
Local Notation yields := (yields joined worth).
Local Notation safe := (safe joined worth).
Local Notation truth := (truth worth).
Local Notation size_of c := (amount worth (name_of c)).

(** What a counter says of itself is so. *)
Fixpoint accurate c :=
  least_of c <= size_of c <= most_of c /\
  match c with
  | Bit _ least most l => size_of c = if truth l then most else least
  | Sum _ _ _ q a b =>
      [/\ size_of c = eval q joined, size_of c = size_of a + size_of b, accurate a & accurate b]
  end.

Lemma accurate_bounds c : accurate c -> least_of c <= size_of c <= most_of c.
Proof. by case: c => [? ? ? ?|? ? ? ? ? ?] []. Qed.

Lemma size_opposite c : size_of (opposite c) = - size_of c.
Proof. by case: c => *; apply: amount_negation. Qed.

Lemma accurate_opposite c : accurate c -> accurate (opposite c).
Proof.
elim: c => [x least most l|x least most q a IHa b IHb] /=; rewrite amount_negation.
  by rewrite truth_negation; case: (truth l) => /=; lia.
by rewrite !size_opposite => -[? [? ? /IHa ? /IHb ?]]; split; [|split=> //]; lia.
Qed.

Lemma yields_edge_variable u v : yields (edge_variable u v) (fun x => worth x = Z.b2z (joined u v)).
Proof. by apply: yields_name; apply: Z.mul_1_l. Qed.

Lemma yields_counter_of q :
  yields (counter_of q) (fun c => accurate c /\ size_of c = eval q joined).
Proof.
elim: q => [|k u v|a IHa|a IHa b IHb].
- apply: yields_bind (yields_name _) _ => // x /= zero.
  by apply: yields_result => _ /=; rewrite zero if_same.
- apply: yields_bind (@yields_edge_variable u v) _ => x bit.
  apply: yields_bind (yields_name _) _ => [|y]; rewrite /key_worth bit // => times.
  apply: yields_result => _; cbn -[Z.mul]; rewrite times bit.
  by case: (joined u v) => /=; lia.
- apply: yields_bind IHa _ => c [/accurate_opposite ? size].
  by apply: yields_result; rewrite size_opposite size.
apply: yields_bind IHa _ => c [ok_c size_c]; apply: yields_bind IHb _ => d [ok_d size_d].
have ? := accurate_bounds ok_c; have ? := accurate_bounds ok_d.
apply: yields_bind (yields_name _) _ => [/=|x /= sum]; first lia.
apply: yields_bind (yields_best_bound _) _ => /= [|least ?]; first lia.
apply: yields_bind (yields_best_bound _) _ => /= [|most ?]; first lia.
by apply: yields_result => _ /=; do !split=> //; lia.
Qed.

Lemma yields_threshold x q t :
  worth x = eval q joined -> yields (threshold x q t) (fun y => worth y = worth x - t + 1).
Proof.
move=> meant; apply: yields_bind (@yields_known _ _ _) _ => -[y old|_].
  by apply: yields_result => _; apply: old.
apply: yields_bind (yields_new_name _) _ => /= [|y new]; first by rewrite meant.
apply: yields_bind (@yields_known _ _ _) _ => below old_below; apply: yields_then.
  case: below old_below => [z /(_ z erefl) /= ?|_]; last exact: safe_nothing.
  by apply: safe_not_all; rewrite /is_true /Builder.truth /=; lia.
apply: yields_bind (@yields_known _ _ _) _ => above old_above; apply: yields_then.
  case: above old_above => [z /(_ z erefl) /= ?|_]; last exact: safe_nothing.
  by apply: safe_not_all; rewrite /is_true /Builder.truth /=; lia.
exact: yields_result.
Qed.

Lemma yields_threshold_literal l q t : amount worth l = eval q joined ->
  yields (threshold_literal l q t) (fun y => truth y = (t <=? amount worth l)).
Proof.
case: l => x; rewrite /amount => meant; apply: yields_bind (yields_threshold _) _ => [|y ?].
- exact: meant.
- by apply: yields_result => _; rewrite /Builder.truth /=; lia.
- by rewrite /=; lia.
- by apply: yields_result => _; rewrite /Builder.truth /=; lia.
Qed.

(** Each defining clause says: if a >= t - level and b >= level, then a + b >= t. *)
Lemma yields_at_least c t :
  accurate c -> yields (at_least c t) (fun l => truth l = (t <=? size_of c)).
Proof.
have constants t' d (act : action literal) : accurate d ->
    (least_of d < t' <= most_of d -> yields act (fun l => truth l = (t' <=? size_of d))) ->
    yields (if t' <=? least_of d then result yes else if most_of d <? t' then result no else act)
           (fun l => truth l = (t' <=? size_of d)).
  move/accurate_bounds=> ? open; case: Z.leb_spec => ?; first by apply: yields_result => ->; lia.
  case: Z.ltb_spec => ?; last by apply: open; lia.
  by apply: yields_result; rewrite (truth_negation _ yes) => -> /=; lia.
elim: c t => [x least most l|x least most q a IHa b IHb] t ok; apply: (constants _ _ _ ok) => open.
  by apply: yields_result => _; move: ok open => /=; case: (truth l); lia.
case: ok => _ /= [meant sum ok_a ok_b].
apply: yields_bind (yields_threshold_literal meant) _ => l means.
apply: yields_then; last exact: yields_result.
apply/safe_once/(safe_for_each (all_predT _)) => level _.
apply: yields_bind (IHa _ ok_a) _ => left left_means.
apply: yields_bind (IHb _ ok_b) _ => right right_means.
by apply: safe_not_all; rewrite /is_true /= truth_negation means left_means right_means; lia.
Qed.

Lemma has_no_false ls : has is_no ls -> truth yes -> all truth ls = false.
Proof.
move=> + yes_true; elim: ls => //= l ls others /orP[|/others->]; last exact: andbF.
by case: l => // -[] //; rewrite (truth_negation _ yes) yes_true.
Qed.

(** A disjunction gets a variable of its own, which each side implies. *)
Lemma yields_literals_of c : yields (literals_of c) (fun ls => all truth ls = holds joined c).
Proof.
elim: c => [||q t|d IHd e IHe|d IHd e IHe].
- exact: yields_result.
- by apply: yields_result; apply: has_no_false.
- apply: yields_bind (@yields_counter_of q) _ => c [ok size].
  apply: yields_bind (yields_at_least ok) _ => l means.
  by apply: yields_result; rewrite /= means size andbT.
- apply: yields_bind IHd _ => left first; case: ifP => [/has_no_false never|_].
    by apply: yields_result; rewrite /= -first => /never->.
  apply: yields_bind IHe _ => right second.
  by apply: yields_result; rewrite all_cat first second.
apply: yields_bind IHd _ => left first; apply: yields_bind IHe _ => right second.
cbn [holds]; case: ifP => [/has_no_false never|_].
  by apply: yields_result; rewrite -first => /never->.
case: ifP => [/has_no_false never|_].
  by apply: yields_result; rewrite -second => /never->; rewrite orbF.
apply: yields_bind (@yields_fresh _ _ _) _ => x meant.
do 2?apply: yields_then; [apply: safe_not_all..|apply: yields_result => _];
  by rewrite /= ?first ?second /Builder.truth /= meant; do 2!case: holds.
Qed.

Lemma safe_require c : met joined c -> safe (require c).
Proof.
case: c => [c fails|q t /Z.leb_le bound].
  by apply: yields_bind (@yields_literals_of c) _ => ls means; apply: safe_not_all; rewrite means.
apply: yields_bind (@yields_counter_of q) _ => c [/accurate_opposite ok size].
apply: yields_bind (yields_at_least ok) _ => l; rewrite size_opposite => means.
apply: yields_then; first by apply: safe_not_all; rewrite /is_true /= means; lia.
by case: ifP => _; [apply: safe_nothing | apply: safe_record_bound; lia].
Qed.

End Soundness.

(** If some graph meets the constraints, their formula is satisfiable. *)
Theorem encode_satisfiable joined pairs constraints :
  all (met joined) constraints -> ~ unsatisfiable (encode pairs constraints).
Proof.
move=> all_met; apply: (@safe_satisfiable joined) => worth; apply: yields_then.
  apply: (safe_for_each (all_predT _)) => pair _.
  by apply: yields_bind (@yields_edge_variable _ _ _ _) _ => _ _; apply: safe_nothing.
exact: safe_for_each all_met (@safe_require _ _).
Qed.
