(** The program that makes the formulas, as OCaml. The only mapping is the standard one, of Coq's
    truth values, options, pairs and lists to OCaml's. Numbers stay Coq's own. *)

From Coq Require Import Extraction ExtrOcamlBasic.
From Cutfair Require Import Question Rivals Shapes Formulas.

(** These only report that mathcomp's tests of equality are opaque, and how it names variables. *)
Set Warnings "-extraction-opaque-accessed,-extraction-reserved-identifier".

Extraction "sizes/extracted.ml" admissible shards formula candidates covered layout_of.
