(** Numbering the members of a finite set from 0. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path fintype bigop.
Set Implicit Arguments.
Unset Strict Implicit.

Record numbering (T : finType) (count : nat) := Numbering {
  item : nat -> T;
  number : T -> nat;
  number_small : forall x, number x < count;
  item_number : forall x, item (number x) = x;
  number_item : forall u, u < count -> number (item u) = u
}.

Section Numbering.
Variables (T : finType) (k : nat).

Lemma numbering_of_list (x0 : T) s : #|T| = k -> perm_eq s (enum T) ->
  exists N : numbering T k, map (item N) (iota 0 k) = s.
Proof.
move=> count same; have size_s : size s = k by rewrite (perm_size same) -cardT.
have inside x : x \in s by rewrite (perm_mem same) mem_enum.
have small x : index x s < k by rewrite -size_s index_mem.
have back u : u < k -> index (nth x0 s u) s = u.
  by rewrite -size_s => /index_uniq; apply; rewrite (perm_uniq same) enum_uniq.
exists (Numbering small (fun x => nth_index x0 (inside x)) back).
by rewrite /= -size_s -/(mkseq _ _) mkseq_nth.
Qed.

Variable N : numbering T k.

Lemma every_item (P : T -> Prop) : (forall u, u < k -> P (item N u)) -> forall x, P x.
Proof. by move=> each x; rewrite -(item_number N x); apply/each/number_small. Qed.

Lemma eq_item x u : u < k -> (x == item N u) = (number N x == u).
Proof. by move=> small; apply/eqP/eqP => [->|<-]; rewrite ?number_item ?item_number. Qed.

Lemma eq_items u v : u < k -> v < k -> (item N u == item N v) = (u == v).
Proof. by move=> small_u small_v; rewrite eq_item // number_item. Qed.

Lemma numbers_listed : perm_eq (iota 0 k) (map (number N) (enum T)).
Proof.
apply: uniq_perm => [||u]; first exact: iota_uniq.
  by rewrite map_inj_uniq ?enum_uniq //; apply: can_inj (item_number N).
rewrite mem_iota /=; apply/idP/mapP => [small|[x _ ->]]; last exact: number_small.
by exists (item N u); rewrite ?mem_enum ?number_item.
Qed.

Lemma numbering_card : #|T| = k.
Proof. by rewrite -(size_iota 0 k) (perm_size numbers_listed) size_map cardT. Qed.

Lemma sum_numbers (P : pred nat) (f : nat -> nat) :
  \sum_(u <- iota 0 k | P u) f u = \sum_(x | P (number N x)) f (number N x).
Proof. by rewrite (perm_big _ numbers_listed) big_map big_enum_cond. Qed.

Lemma sum_items (P : pred nat) (f : T -> nat) :
  \sum_(u <- iota 0 k | P u) f (item N u) = \sum_(x | P (number N x)) f x.
Proof. by rewrite sum_numbers; apply: eq_bigr => x _; rewrite item_number. Qed.

End Numbering.
