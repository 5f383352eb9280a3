(* Reads the recipes of docs/proving.md from standard input. Nothing here is trusted: the theorem
   holds for any hints. The refusals only say sooner why a formula would be satisfiable.

   Each line is a shard's name and then its recipe. A candidate is written as its edges, and
   perhaps an allocation that clears it: =0-1,0-2,1-2 or =0-1,0-2,1-2:012. *)

open Extracted

let rec nat k = if k <= 0 then O else S (nat (k - 1))
let rec int = function O -> 0 | S k -> 1 + int k
let shape_name shape = String.concat "," (Stdlib.List.map (fun k -> string_of_int (int k)) shape)
let agent_names = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

(* Each vertex's agent, with a dot if it has not moved. *)
let owners layout text =
  let agent u =
    if text.[u] = '.' then layout.owner (nat u) else nat (String.index agent_names text.[u])
  in
  nth O (Stdlib.List.init (int layout.vertex_count) agent)

let rival question layout word =
  Scanf.sscanf word "%c%u:%s" @@ fun letter number text ->
  let number = nat number in
  let grounds =
    [ ('L', Lifts number); ('O', Outranks number); ('S', Shrinks number); ('T', Ties);
      ('E', Settles number) ]
  in
  let rival_ground = Stdlib.List.assoc letter grounds in
  let rival = { rival_ground; rival_owners = owners layout text } in
  if not (covered layout question.ranking question.efficiency_asked rival) then
    failwith ("lemma 5 does not cover the rival " ^ word);
  rival

let candidate layout word =
  Scanf.sscanf word "=%[0-9,-]%_[:]%s" @@ fun edges text ->
  let edge pair = Scanf.sscanf pair "%u-%u" (fun u v -> (nat u, nat v)) in
  { candidate_edges = Stdlib.List.map edge (String.split_on_char ',' edges);
    clearing = (if text = "" then None else Some (owners layout text)) }

let recipe question shape words =
  let layout = layout_of question shape in
  let graphs, others = Stdlib.List.partition (fun word -> word.[0] = '=') words in
  { rivals = Stdlib.List.map (rival question layout) others;
    excluded = Stdlib.List.map (candidate layout) graphs }

(* The shape, the least L and the words of each line. *)
let rec read_lines () =
  match String.split_on_char ' ' (read_line ()) with
  | exception End_of_file -> []
  | words ->
      let recipe = Stdlib.List.(filter (( <> ) "") (tl words)) in
      let line shape least = (shape, int_of_string ("0" ^ least), recipe) in
      let first = Scanf.sscanf (Stdlib.List.hd words) "%[0-9,]%_[:]%[0-9]" line in
      first :: read_lines ()

let read question : hints =
  let lines = Stdlib.List.sort compare (read_lines ()) in
  fun shape ->
    let piece (name, least, words) =
      if name = shape_name shape then Some (nat least, recipe question shape words) else None
    in
    match Stdlib.List.filter_map piece lines with
    | [] -> failwith ("shard " ^ shape_name shape ^ " is missing")
    | (_, first) :: later -> (first, later)
