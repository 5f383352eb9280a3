(** With SO no factor above 0 can be guaranteed: for 3 agents, the best a of K(1,k,k+2) is
    2 / (k + 1). Its parts are the only proper colouring, and so the only SO allocation.
    The same graphs leave no factor of MMS. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq choice.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Families Cuts Implications Witnesses.
Set Implicit Arguments.
Unset Strict Implicit.

Section CompleteMultipartite.
Variables (V : finType) (G : graph V) (n : nat) (parts : partition V n).
Hypothesis complete : forall u v, weight G u v = (parts u != parts v).

Lemma parts_colouring : proper_colouring G parts.
Proof. by move=> u v same; rewrite complete same eqxx. Qed.

Lemma value_in_part c (S : {set V}) : S \subset bundle parts c ->
  value G S = #|S| * (#|V| - #|bundle parts c|).
Proof.
move=> within; rewrite (colouring_value parts_colouring within) -sum_nat_const.
apply: eq_bigr => o /(subsetP within); rewrite inE => /eqP<-.
rewrite -(cardsC (bundle parts (parts o))) addKn -sum1_card big_mkcond.
by apply: eq_bigr => u _; rewrite complete !inE eq_sym.
Qed.

(** One vertex from each part makes a clique, whose vertices need all the agents. *)
Lemma SO_parts (A : partition V n) : allocation parts -> SO G A ->
  forall c, exists i, bundle A i = bundle parts c.
Proof.
move=> whole optimal; have colouring : proper_colouring G A.
  apply/proper_colouring_welfare/eqP; rewrite eqn_leq -{1}(welfare_degrees G A) leq_addr.
  by move/proper_colouring_welfare: parts_colouring => <-; apply: optimal.
have together u v : A u = A v -> parts u = parts v by move/colouring; rewrite complete; case: eqP.
pose member c := xchoose (whole c).
have memberK c : parts (member c) = c by apply/eqP; rewrite -in_bundle; apply: (xchooseP (whole c)).
have once : injective (A \o member) by move=> c e /together; rewrite !memberK.
move=> c; exists (A (member c)); apply/setP => u; rewrite !inE.
have /codomP[e /= agent] := injF_onto once (A u).
by rewrite (together _ _ agent) agent memberK (inj_eq once).
Qed.

End CompleteMultipartite.

(** The lone vertex is worth 2k + 2. The largest part less one vertex is worth (k + 1)^2, and the
    middle part less one vertex is worth less than that. *)
Lemma best_factor V (G : graph V) (parts : partition V 3) k p q : 1 <= k ->
  (forall u v, weight G u v = (parts u != parts v)) ->
  (forall c, #|bundle parts c| = nth 0 [:: 1; k; k + 2] c) ->
  achievable G 3 (factor_EF1 p q) SO <-> p * (k + 1) <= q * 2.
Proof.
move=> positive complete sizes.
have whole : allocation parts by move=> c; apply/card_gt0P; rewrite sizes;
  case: c => -[|[|[|]]] //=; lia.
have order : #|V| = 2 * k + 3 by rewrite -(card_bundles parts) !big_ord_recl big_ord0 !sizes /=;
  lia.
have worths c : worth G parts c = nth 0 [:: 2 * (k + 1); k * (k + 3); (k + 2) * (k + 1)] c.
  rewrite /worth (value_in_part complete (subxx _)) order sizes.
  by case: c => -[|[|[|]]] //= _; [lia | congr (_ * _); lia..].
have rests c o : o \in bundle parts c ->
    value G (bundle parts c :\ o) = nth 0 [:: 0; (k - 1) * (k + 3); (k + 1) * (k + 1)] c.
  move=> oc; rewrite (value_in_part complete (subD1set _ _)) order.
  rewrite -[#|_ :\ o|](addKn (o \in bundle parts c)) -cardsD1 oc sizes.
  by case: c {oc} => -[|[|[|]]] //= _; congr (_ * _); lia.
have scale : (p * (k + 1) <= q * 2) = (p * ((k + 1) * (k + 1)) <= q * (2 * (k + 1))).
  by rewrite !mulnA leq_pmul2r // addn1.
rewrite scale; split=> [[A [_ [fair /(SO_parts complete whole) same]]]|small].
  have [[i lone] [j largest]] := (same ord0, same ord_max).
  have poor : low G A <= 2 * (k + 1) by rewrite (leq_trans (low_le G A i)) // /worth lone [value _
    _]worths.
  have [|o] := fair j.
    by rewrite /worth largest [value _ _]worths (leq_ltn_trans poor) //=; move: positive; clear;
      nia.
  by rewrite largest => /rests-> /leq_trans; apply; rewrite leq_mul.
exists parts; split=> //; split=> [c _|]; last exact/proper_colouring_SO/parts_colouring.
have floor : 2 * (k + 1) <= low G parts.
  by apply: low_ge => // e; rewrite worths; case: e => -[|[|[|]]] //= _; move: positive; clear; nia.
have [o oc] := whole c; exists o => //;
  apply: leq_trans (leq_trans small (leq_mul (leqnn q) floor)).
by rewrite rests // leq_mul //; case: c {oc} => -[|[|[|]]] //= _; move: positive; clear; nia.
Qed.

Section Lopsided.
Variable k : nat.
Hypothesis positive : 1 <= k.

(** The partition into the vertices below a, those from a to b - 1, and the rest. *)
Definition three_runs a b : partition [finType of 'I_(2 * k + 3)] 3 :=
  [ffun o : 'I_(2 * k + 3) => if o < a then ord0 else if o < b then @Ordinal 3 1 isT else ord_max].

Lemma in_three_runs a b c o : a <= b -> (o \in bundle (three_runs a b) c) =
  (nth 0 [:: 0; a; b] c <= o < nth 0 [:: a; b; 2 * k + 3] c).
Proof.
rewrite inE ffunE -val_eqE; move: (ltn_ord o).
by case: (ltnP o a); case: (ltnP o b); case: c => -[|[|[|]]] //= _; lia.
Qed.

Definition parts := three_runs 1 (k + 1).

Lemma parts_complete u v : weight (lopsided k) u v = (parts u != parts v).
Proof.
by rewrite /= !ffunE addn1 !(ltnS _ k); case: (u < 1) (v < 1) (u <= k) (v <= k) => [] [] [] [].
Qed.

Lemma parts_sizes c : #|bundle parts c| = nth 0 [:: 1; k; k + 2] c.
Proof.
rewrite (card_range (fun o => in_three_runs c o (leq_addl k 1))).
by case: c => -[|[|[|]]] //= _; lia.
Qed.

Lemma SO_factor p q : achievable (lopsided k) 3 (factor_EF1 p q) SO <-> p * (k + 1) <= q * 2.
Proof. exact: best_factor positive parts_complete parts_sizes. Qed.

(** Under SO the lone vertex is worth 2k + 2. But with the largest part split in halves, everyone
    has (k + 1) (k + 2) / 2 or more. *)
Lemma SO_share half p q : k = 2 * half ->
  achievable (lopsided k) 3 (factor_MMS p q) SO -> p * (k + 2) <= q * 4.
Proof.
move=> even [A [_ [fair optimal]]]; pose Q := three_runs (k + 1) (k + 1 + (half + 1)).
have in_Q c o := in_three_runs c o (leq_addr (half + 1) (k + 1)).
have in_parts c o := in_three_runs c o (leq_addl k 1).
have part_value c S := @value_in_part _ _ _ _ parts_complete c S.
have whole : allocation parts.
  by move=> c; apply/card_gt0P; rewrite parts_sizes; case: c => -[|[|[|]]] //= _; rewrite addn2.
have [i lone] := SO_parts parts_complete whole optimal ord0.
have poor : low (lopsided k) A <= 2 * (k + 1).
  apply: leq_trans (low_le _ A i) _.
  by rewrite /worth lone (part_value _ _ (subxx _)) card_ord parts_sizes /=; clear; lia.
have in_largest (S : {set 'I_(2 * k + 3)}) a b : (forall o, (o \in S) = (a <= o < b)) ->
    k < a -> a + half < b <= 2 * k + 3 -> (half + 1) * (k + 1) <= value (lopsided k) S.
  move=> run after long; rewrite (part_value ord_max).
    by rewrite card_ord parts_sizes (card_range run) /= leq_mul //; move: long; clear; lia.
  by apply/subsetP => o; rewrite run in_parts /=; move: after long; clear; lia.
have share : (half + 1) * (k + 1) <= low (lopsided k) Q.
  apply: low_ge => // -[[|[|[|]]]] // c; rewrite /worth.
  - rewrite -valueC (in_largest _ (k + 1) (2 * k + 3)) // => [o||]; last 2 first.
    + by rewrite addn1.
    + by move: even; clear; lia.
    by rewrite inE in_Q /=; move: (ltn_ord o); clear; lia.
  - by rewrite (in_largest _ _ _ (in_Q _)) //=; move: even; clear; lia.
  - by rewrite (in_largest _ _ _ (in_Q _)) //=; move: even; clear; lia.
have : p * (half + 1) * (k + 1) <= q * 2 * (k + 1).
  by rewrite -!mulnA (leq_trans (leq_mul (leqnn p) share)) // (leq_trans (fair Q)) // leq_mul.
by rewrite leq_pmul2r ?addn1 // even; clear; lia.
Qed.

End Lopsided.
