(** Formulas in conjunctive normal form, as a SAT solver reads them. *)

From Coq Require Import BinNums List.

Inductive literal := Yes (variable : positive) | No (variable : positive).
Definition clause := list literal.
Definition cnf := list clause.

Definition is_true_under (assignment : positive -> bool) (l : literal) :=
  match l with Yes x => assignment x | No x => negb (assignment x) end.

Definition satisfies assignment (formula : cnf) :=
  forallb (existsb (is_true_under assignment)) formula.

Definition unsatisfiable formula := forall assignment, satisfies assignment formula = false.
