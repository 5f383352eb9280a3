(* Prints what the theorem witnesses_among_candidates speaks of: for each shard, its candidates and
   then its formula, as DIMACS. This file is trusted.

   Usage: formulas VERTICES AGENTS NUMERATOR DENOMINATOR EFFICIENCY ORDER < RECIPES *)

open Extracted

let rec nat k = if k <= 0 then O else S (nat (k - 1))
let rec of_nat = function O -> 0 | S k -> 1 + of_nat k
let rec of_positive = function XH -> 1 | XO p -> 2 * of_positive p | XI p -> (2 * of_positive p) + 1
let dimacs = function Yes x -> of_positive x | No x -> -of_positive x

let efficiencies =
  [ ("wTS", With_wTS); ("TS", With_TS); ("PO", With_PO); ("LEXIMIN", With_LEXIMIN) ]

let orders =
  [ ("leximin", Leximin); ("welfare", Welfare); ("TS", Stable true); ("wTS", Stable false) ]

let read_question () =
  let number place = nat (int_of_string Sys.argv.(place)) in
  { size_m = number 1; agents_n = number 2; numerator = number 3; denominator = number 4;
    efficiency_asked = Stdlib.List.assoc Sys.argv.(5) efficiencies;
    ranking = Stdlib.List.assoc Sys.argv.(6) orders }

let print_candidate edges =
  print_string "c candidate";
  Stdlib.List.iter (fun (u, v) -> Printf.printf " %d %d" (of_nat u) (of_nat v)) edges;
  print_char '\n'

let print_formula clauses =
  let highest so_far literal = Stdlib.max so_far (abs (dimacs literal)) in
  let variables = Stdlib.List.(fold_left (fold_left highest)) 1 clauses in
  let print_literal literal = print_int (dimacs literal); print_char ' ' in
  Printf.printf "p cnf %d %d\n" variables (Stdlib.List.length clauses);
  Stdlib.List.iter (fun clause -> Stdlib.List.iter print_literal clause; print_string "0\n") clauses

let print_shard question shard =
  Printf.printf "c shard %s_%d\n" (Hints.shape_name shard.shard_shape) (of_nat shard.least_low);
  Stdlib.List.iter print_candidate (candidates question shard);
  print_formula (formula question shard)

let () =
  try
    let question = read_question () in
    if not (admissible question) then failwith "the theorem does not cover this question";
    Stdlib.List.iter (print_shard question) (shards question (Hints.read question));
    flush stdout
  with Failure reason -> prerr_endline reason; exit 1
