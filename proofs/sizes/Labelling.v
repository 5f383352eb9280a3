(** Lemma 7 of docs/proving.md: numbering the agents and the vertices so as to remove symmetry. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path.
From mathcomp Require Import fintype finfun bigop finset fingroup perm zify.
From Cutfair Require Import Definitions Numbering.
Set Implicit Arguments.
Unset Strict Implicit.

(** Pairs are compared by their first numbers, and then by their second. *)
Definition pair_le (a b : nat * nat) := (a.1 < b.1) || (a.1 == b.1) && (a.2 <= b.2).

Lemma sorted_by (T : Type) (key : T -> nat * nat) s x0 u v : u <= v -> v < size s ->
  let ascending := sort (relpre key pair_le) s in
  pair_le (key (nth x0 ascending u)) (key (nth x0 ascending v)).
Proof.
move=> uv small; apply: (@sorted_leq_nth _ (relpre key pair_le)) => //.
- by move=> y x z; rewrite /= /pair_le; lia.
- by move=> x; rewrite /= /pair_le; lia.
- by apply: sort_sorted => x y; rewrite /= /pair_le; lia.
- by rewrite inE size_sort (leq_ltn_trans uv).
- by rewrite inE size_sort.
Qed.

(** P is first and B second; the other agents follow by ascending keys. *)
Lemma lemma_7_agents n (P B : 'I_n) (key : 'I_n -> nat * nat) : P != B ->
  exists N : numbering [finType of 'I_n] n, [/\ item N 0 = P, item N 1 = B &
    forall i j, 2 <= i <= j -> j < n -> pair_le (key (item N i)) (key (item N j))].
Proof.
move=> PB; set others := enum (~: [set P; B]).
set s := [:: P, B & sort (relpre key pair_le) others].
have same : perm_eq s (enum 'I_n).
  apply: uniq_perm => [||X]; rewrite /= ?sort_uniq ?enum_uniq // !inE !mem_sort !mem_enum !inE.
    by rewrite !eqxx (negbTE PB) orbT.
  by rewrite orbA orbN.
have count : (size others).+2 = n by rewrite -[RHS]size_enum_ord -(perm_size same) /= size_sort.
have [N listed] := numbering_of_list P (card_ord n) same.
have items i : i < n -> item N i = nth P s i.
  by move=> small; rewrite -listed (nth_map 0) ?size_iota ?nth_iota.
exists N; split=> [||i j ij small]; rewrite !items //; try lia.
case: i j ij small => [|[|i]] // [|[|j]] // ij small.
by apply: sorted_by; rewrite // -2!ltnS count.
Qed.

(** A row of bits is lexicographically greater if it is greater as a binary number. *)
Lemma binary_lex_le (upper lower : nat -> nat) (kept : pred nat) m :
  (forall c, upper c <= 1) -> (forall c, lower c <= 1) ->
  \sum_(c <- iota 0 m | kept c) lower c * 2 ^ (m - c) <=
  \sum_(c <- iota 0 m | kept c) upper c * 2 ^ (m - c) ->
  lex_le [seq lower c | c <- iota 0 m & kept c] [seq upper c | c <- iota 0 m & kept c].
Proof.
move=> upper_bit lower_bit.
have tail k c : c + k = m -> \sum_(d <- iota c k | kept d) upper d * 2 ^ (m - d) < 2 ^ k.+1.
  elim: k c => [|k IH] c end_c; rewrite ?big_nil // big_cons (_ : m - c = k.+1); last lia.
  have := IH c.+1 (etrans (addSnnS _ _) end_c); rewrite (expnS 2 k.+1) -/iota.
  by case: (upper c) (upper_bit c) => [|[]] //; case: (kept c); lia.
have [c [k [end_c ->]]] : exists c k, c + k = m /\ iota 0 m = iota c k by exists 0, m.
elim: k c end_c => [//|k IH] c end_c.
rewrite -addSnnS in end_c; rewrite /= !big_cons; case: (kept c) => /=; last exact: IH.
rewrite (_ : m - c = k.+1); last lia.
have := tail _ _ end_c; case: (upper c) (upper_bit c) => [|[]] //;
  case: (lower c) (lower_bit c) => [|[]] //=; rewrite ?leq_add2l; try by move=> *; apply: IH.
by lia.
Qed.

Section Vertices.
Variables (V : finType) (G : graph V) (m : nat).

(** Give each vertex a mass, and each edge the product of the masses of its ends. *)
Definition potential (mass : V -> nat) := \sum_a \sum_b weight G a b * mass b * mass a.

Definition pull (mass : V -> nat) x y a := \sum_(b | (b != x) && (b != y)) weight G a b * mass b.

Lemma potential_parts mass x y : y != x -> potential mass =
  2 * (weight G x y * (mass x * mass y)) + 2 * (pull mass x y x * mass x + pull mass x y y * mass y)
  + \sum_(a | (a != x) && (a != y)) pull mass x y a * mass a.
Proof.
move=> yx; have parts (f : V -> nat) : \sum_a f a = f x + f y + \sum_(a | (a != x) && (a != y)) f a.
  by rewrite (bigD1 x) // (bigD1 y) //= addnA.
rewrite /potential; under eq_bigr do rewrite -big_distrl parts -/(pull mass x y _) /= 2!mulnDl.
have flip z :
    \sum_(a | (a != x) && (a != y)) weight G a z * mass z * mass a = pull mass x y z * mass z.
  by rewrite big_distrl; apply: eq_bigr => a _; rewrite weight_symmetric mulnAC.
rewrite parts !big_split /= !flip !weight_loopless (weight_symmetric G y x).
by move: (\sum_(a | _) _) => rest; lia.
Qed.

(** If exchanging two masses does not raise the potential, the heavier vertex pulls more. *)
Lemma heavier_pulls_more mass x y : mass y < mass x ->
  potential (mass \o tperm x y) <= potential mass -> pull mass x y y <= pull mass x y x.
Proof.
move=> heavier; have yx : y != x by apply: contraTneq heavier => ->; rewrite ltnn.
have stays b : (b != x) && (b != y) -> tperm x y b = b by case/andP=> *; rewrite tpermD // eq_sym.
have same a : pull (mass \o tperm x y) x y a = pull mass x y a by apply: eq_bigr => b /stays /= ->.
rewrite !(potential_parts _ yx) !same (eq_bigr (fun a => pull mass x y a * mass a)) => [|a /stays].
  by rewrite /= tpermL tpermR (mulnC (mass y)) leq_add2r leq_add2l leq_mul2l /=; nia.
by rewrite same /= => ->.
Qed.

(** The row of u in the adjacency matrix, without the columns of v and v + 1. *)
Definition row (N : numbering V m) v u :=
  [seq weight G (item N u) (item N c) | c <- iota 0 m & (c != v) && (c != v.+1)].

(** The vertices ascend by their keys, and rows fall between neighbours with the same key. Among
    the numberings with ascending keys, take one with the greatest potential, where vertex u has
    the mass 2 ^ (m - u). Its pull is then its row, read as a binary number. *)
Lemma lemma_7_vertices (x0 : V) (key : V -> nat * nat) : #|V| = m -> unweighted G ->
  exists N : numbering V m,
    (forall u v, u <= v -> v < m -> pair_le (key (item N u)) (key (item N v))) /\
    (forall u, u.+1 < m -> key (item N u) = key (item N u.+1) -> lex_le (row N u u.+1) (row N u u)).
Proof.
move=> count simple.
have [N0 listed] := numbering_of_list x0 count (permEl (perm_sort (relpre key pair_le) (enum V))).
pose mass (p : {perm V}) x := 2 ^ (m - number N0 (p x)).
pose keeps_keys (p : {perm V}) := [forall x, key (p x) == key x].
have [|p /forallP keeps best] := @arg_maxnP _ 1%g keeps_keys (potential \o mass).
  by apply/forallP => x; rewrite perm1.
have inverse x : (p^-1)%g (item N0 (number N0 (p x))) = x by rewrite item_number permK.
have back u : u < m -> number N0 (p ((p^-1)%g (item N0 u))) = u.
  by rewrite permKV; apply: number_item.
pose N := @Numbering V m (fun u => (p^-1)%g (item N0 u)) _
  (fun x => number_small N0 (p x)) inverse back.
exists N; split=> [u v uv small|u small tied].
  have keys w : w < m -> key (item N w) = key (nth x0 (sort (relpre key pair_le) (enum V)) w).
    by move=> ?; rewrite -(eqP (keeps _)) permKV -listed (nth_map 0) ?size_iota ?nth_iota.
  by rewrite !keys ?(leq_ltn_trans uv) //; apply: sorted_by; rewrite // -cardT count.
set x := item N u in tied *; set y := item N u.+1 in tied *.
have binary a : \sum_(c <- iota 0 m | (c != u) && (c != u.+1)) weight G a (item N c) * 2 ^ (m - c) =
    pull (mass p) x y a.
  rewrite (sum_numbers N); apply: eq_big => [b|b _]; last by rewrite item_number.
  by rewrite !eq_item // ltnW.
apply: binary_lex_le => //; rewrite !binary; apply: heavier_pulls_more.
  by rewrite /mass !back ?ltn_exp2l //; lia.
have /best : keeps_keys (tperm x y * p)%g.
  by apply/forallP => z; rewrite permM (eqP (keeps _)); case: tpermP => [->|->|]; rewrite ?tied.
by apply/leq_trans/eq_leq; do 2!apply: eq_bigr => ? _; rewrite /mass !permM.
Qed.

End Vertices.
