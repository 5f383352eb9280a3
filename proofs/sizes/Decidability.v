(** A goal is achievable or it is not, since there are finitely many partitions. Coq does not
    assume this, and we need it to get from "no witness" to "an allocation exists". *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype finfun finset.
From Cutfair Require Import Definitions Question.
Set Implicit Arguments.
Unset Strict Implicit.

Lemma forall_decidable (T : finType) (P : T -> Prop) :
  (forall x, decidable (P x)) -> decidable (forall x, P x).
Proof. by move=> each; apply: decP (forallPP (fun x => sumboolP (each x))). Qed.

Lemma exists_decidable (T : finType) (P : T -> Prop) :
  (forall x, decidable (P x)) -> decidable (exists x, P x).
Proof. by move=> each; apply: decP (existsPP (fun x => sumboolP (each x))). Qed.

Lemma exists2_decidable (T : finType) (P Q : pred T) : decidable (exists2 x, P x & Q x).
Proof. exact: decP exists_inP. Qed.

Section Connectives.
Variables (P Q : Prop).
Hypotheses (first : decidable P) (second : decidable Q).

Lemma and_decidable : decidable (P /\ Q).
Proof. by case: first second => ? [] ?; rewrite /decidable; tauto. Qed.

Lemma or_decidable : decidable (P \/ Q).
Proof. by case: first second => ? [] ?; rewrite /decidable; tauto. Qed.

Lemma implies_decidable : decidable (P -> Q).
Proof. by case: first second => ? [] ?; rewrite /decidable; tauto. Qed.

End Connectives.

(** Take the definitions apart, down to comparisons. *)
Lemma achievable_decidable V (G : graph V) n p q e :
  decidable (achievable G n (factor_EF1 p q) (notion_of e)).
Proof.
case: e; rewrite /achievable /allocation /factor_EF1 /= /wTS /TS /PO /dominates /LEXIMIN /not;
  repeat match goal with
  | |- decidable False => by right
  | |- decidable (is_true _) => exact: decP idP
  | |- decidable (_ = _) => exact: decP eqP
  | |- decidable (_ /\ _) => apply: and_decidable
  | |- decidable (_ \/ _) => apply: or_decidable
  | |- decidable (_ -> _) => apply: implies_decidable
  | |- decidable (forall _, _) => apply: forall_decidable => ?
  | |- decidable (ex _) => apply: exists_decidable => ?
  | |- decidable (ex2 _ _) => exact: exists2_decidable
  end.
Qed.
