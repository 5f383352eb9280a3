(** A small language of constraints on an unknown graph, whose vertices are numbers.

    Counters.v turns constraints into clauses. Everything else about the formulas is said in
    this language, and never mentions a clause or a variable. *)

From Coq Require Import ZArith Lia.
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope Z_scope.

(** [Edge k u v] is k if u and v are joined, and 0 if not. *)
Inductive quantity :=
| Zero
| Edge (k : positive) (u v : nat)
| Opposite (a : quantity)
| Plus (a b : quantity).

Inductive condition :=
| Always
| Never
| AtLeast (a : quantity) (t : Z)
| And (c d : condition)
| Or (c d : condition).

(** [Bound a t] says that a >= t. Sums that come later leave out the values that it forbids. *)
Inductive constraint := Forbid (c : condition) | Bound (a : quantity) (t : Z).

Definition adjacency := nat -> nat -> bool.

Fixpoint eval a (joined : adjacency) : Z :=
  match a with
  | Zero => 0
  | Edge k u v => Zpos k * Z.b2z (joined u v)
  | Opposite a => - eval a joined
  | Plus a b => eval a joined + eval b joined
  end.

Fixpoint holds (joined : adjacency) c : bool :=
  match c with
  | Always => true
  | Never => false
  | AtLeast a t => t <=? eval a joined
  | And c d => holds joined c && holds joined d
  | Or c d => holds joined c || holds joined d
  end.

Definition met joined c : bool :=
  match c with Forbid c => ~~ holds joined c | Bound a t => t <=? eval a joined end.

(** * Shorthands *)

Definition plus a b := match a, b with Zero, c | c, Zero => c | _, _ => Plus a b end.
Definition minus a b := if b is Zero then a else plus a (Opposite b).

Definition at_most a t := AtLeast (Opposite a) (- t).
Definition upper_bound a t := Bound (Opposite a) (- t).

Definition all_of (T : Type) (f : T -> condition) s := foldr (fun x => And (f x)) Always s.
Definition any_of (T : Type) (f : T -> condition) s := foldr (fun x => Or (f x)) Never s.

(** A balanced sum needs the fewest clauses. [depth] only makes the recursion stop. *)
Fixpoint balanced depth (terms : seq quantity) :=
  match depth, terms with
  | S depth, _ :: _ :: _ =>
      let half := (size terms)./2 in
      plus (balanced depth (take half terms)) (balanced depth (drop half terms))
  | _, _ => foldr plus Zero terms
  end.

Definition is_zero a := if a is Zero then true else false.

Definition total (T : Type) (f : T -> quantity) s :=
  balanced (size s) [seq a <- map f s | ~~ is_zero a].

(** The whole numbers from [least] to [most]. *)
Fixpoint count_up (first : Z) count :=
  if count is S c then first :: count_up (first + 1) c else [::].
Definition range least most := count_up least (Z.to_nat (most - least + 1)).

Section Meaning.
Variable joined : adjacency.

Lemma eval_plus a b : eval (plus a b) joined = eval a joined + eval b joined.
Proof. by case: a; case: b => *; rewrite /plus // [eval Zero _]/= Z.add_0_r. Qed.

Lemma eval_minus a b : eval (minus a b) joined = eval a joined - eval b joined.
Proof. by case: b => *; rewrite /minus ?eval_plus //= Z.sub_0_r. Qed.

Lemma holds_AtLeast a t : holds joined (AtLeast a t) = (t <=? eval a joined).
Proof. by []. Qed.

Lemma holds_And c d : holds joined (And c d) = holds joined c && holds joined d.
Proof. by []. Qed.

Lemma holds_Or c d : holds joined (Or c d) = holds joined c || holds joined d.
Proof. by []. Qed.

Lemma met_Forbid c : met joined (Forbid c) = ~~ holds joined c.
Proof. by []. Qed.

Lemma holds_at_most a t : holds joined (at_most a t) = (eval a joined <=? t).
Proof. by rewrite /=; do 2!case: Z.leb_spec => //; lia. Qed.

Lemma met_upper_bound a t : met joined (upper_bound a t) = (eval a joined <=? t).
Proof. exact: holds_at_most. Qed.

Lemma holds_all_of T (f : T -> _) s : holds joined (all_of f s) = all (holds joined \o f) s.
Proof. by elim: s => //= x s ->. Qed.

Lemma holds_any_of T (f : T -> _) s : holds joined (any_of f s) = has (holds joined \o f) s.
Proof. by elim: s => //= x s ->. Qed.

Lemma eval_total T (f : T -> _) s :
  eval (total f s) joined = foldr (fun x => Z.add (eval (f x) joined)) 0 s.
Proof.
pose sum := foldr (fun a => Z.add (eval a joined)) 0.
have plain terms : eval (foldr plus Zero terms) joined = sum terms.
  by elim: terms => //= a terms <-; rewrite eval_plus.
have parts left right : sum (left ++ right) = sum left + sum right.
  by elim: left => //= a left ->; rewrite Z.add_assoc.
transitivity (sum [seq a <- map f s | ~~ is_zero a]); last first.
  by elim: s => //= x s <-; case: (f x).
rewrite /total; elim: (size s) (filter _ _) => [|depth halves] terms; first exact: plain.
case: terms => [|a [|b terms]]; try exact: plain.
by cbn [balanced]; rewrite eval_plus !halves -parts cat_take_drop.
Qed.

End Meaning.
