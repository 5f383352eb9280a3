(** Cuts and gains, and what moving one vertex does to a partition.

    The gain of o for S is [degree o - 2 * links o S]. It may be negative, so statements about
    it compare these two terms. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions.
Set Implicit Arguments.
Unset Strict Implicit.

(** * Sums *)

Lemma ltn_sum (I : finType) (f g : I -> nat) k :
  (forall i, f i <= g i) -> f k < g k -> \sum_i f i < \sum_i g i.
Proof.
move=> le lt; rewrite (bigD1 k) // [X in _ < X](bigD1 k) //= -addSn.
by apply: leq_add => //; apply: leq_sum.
Qed.

Lemma leq_sum_subset (I : finType) (S T : {set I}) (f : I -> nat) :
  S \subset T -> \sum_(i in S) f i <= \sum_(i in T) f i.
Proof. by move/setIidPr=> ST; rewrite [X in _ <= X](big_setID S) /= ST leq_addr. Qed.

Lemma sum_setU (I : finType) (S T : {set I}) (f : I -> nat) :
  [disjoint S & T] -> \sum_(i in S :|: T) f i = \sum_(i in S) f i + \sum_(i in T) f i.
Proof. by move=> apart; rewrite -bigU //; apply: eq_bigl => i; rewrite !inE. Qed.

Section Cuts.
Variables (V : finType) (G : graph V).
Implicit Types (S T U : {set V}) (o u : V).

(** d(o, S) and e(S, T). An edge inside both S and T counts twice. *)
Definition links o S := \sum_(u in S) weight G o u.
Definition edges S T := \sum_(o in S) links o T.

Lemma links0 o : links o set0 = 0.
Proof. exact: big_set0. Qed.

Lemma links1 o u : links o [set u] = weight G o u.
Proof. exact: big_set1. Qed.

Lemma linksU o S T : [disjoint S & T] -> links o (S :|: T) = links o S + links o T.
Proof. exact: sum_setU. Qed.

Lemma linksC o S : links o S + links o (~: S) = degree G o.
Proof.
by rewrite /degree (bigID (mem S)) /=; congr (_ + _); apply: eq_bigl => u; rewrite inE.
Qed.

Lemma links_subset o S T : S \subset T -> links o S <= links o T.
Proof. exact: leq_sum_subset. Qed.

Lemma links_le_degree o S : links o S <= degree G o.
Proof. by rewrite -(linksC o S) leq_addr. Qed.

Lemma links_without_self o S : links o (S :\ o) = links o S.
Proof.
have [oS|oS] := boolP (o \in S); first by rewrite [RHS](big_setD1 o) //= weight_loopless.
by congr links; apply/setDidPl; rewrite disjoint_sym disjoints1.
Qed.

Lemma links_with_self o S : links o (o |: S) = links o S.
Proof. by rewrite -links_without_self setDUl setDv set0U links_without_self. Qed.

Lemma links_le_card o S : unweighted G -> links o S <= #|S|.
Proof. by move=> simple; rewrite -sum1_card; apply: leq_sum. Qed.

Lemma edges_symmetric S T : edges S T = edges T S.
Proof.
rewrite /edges exchange_big; apply: eq_bigr => u _.
by apply: eq_bigr => v _; apply: weight_symmetric.
Qed.

Lemma edgesUl S T U : [disjoint S & T] -> edges (S :|: T) U = edges S U + edges T U.
Proof. exact: sum_setU. Qed.

Lemma edgesUr S T U : [disjoint T & U] -> edges S (T :|: U) = edges S T + edges S U.
Proof. by move=> apart; rewrite !(edges_symmetric S) edgesUl. Qed.

Lemma value_edges S : value G S = edges S (~: S).
Proof. by apply: eq_bigr => u _; apply: eq_bigl => v; rewrite inE. Qed.

Lemma value0 : value G set0 = 0.
Proof. exact: big_set0. Qed.

Lemma valueC S : value G (~: S) = value G S.
Proof. by rewrite !value_edges setCK edges_symmetric. Qed.

(** The degrees in S count its cut once, and the edges inside it twice. *)
Lemma value_degrees S : value G S + edges S S = \sum_(o in S) degree G o.
Proof. by rewrite value_edges -big_split; apply: eq_bigr => o _; rewrite /= addnC linksC. Qed.

Lemma value_le_degrees S : value G S <= \sum_(o in S) degree G o.
Proof. by rewrite -value_degrees leq_addr. Qed.

Lemma value1 o : value G [set o] = degree G o.
Proof.
by have := value_degrees [set o]; rewrite /edges !big_set1 links1 weight_loopless addn0.
Qed.

Lemma valueU S T : [disjoint S & T] ->
  value G (S :|: T) + 2 * edges S T = value G S + value G T.
Proof.
move=> apart; have := value_degrees (S :|: T).
rewrite sum_setU // -!value_degrees edgesUl // !edgesUr // (edges_symmetric T S); lia.
Qed.

(** Taking a vertex changes a value by its gain, and so does giving it up. *)
Lemma value_add o S : o \notin S -> value G (o |: S) + 2 * links o S = value G S + degree G o.
Proof. by rewrite -disjoints1 => /valueU; rewrite /edges big_set1 value1 [RHS]addnC. Qed.

Lemma value_remove o S : o \in S -> value G S + 2 * links o S = value G (S :\ o) + degree G o.
Proof. by move=> oS; rewrite -value_add ?setD11 // setD1K // links_without_self. Qed.

Lemma edges_le_value S T : [disjoint S & T] -> edges T S <= value G S.
Proof.
rewrite edges_symmetric value_edges disjoint_sym disjoints_subset => outside.
by apply: leq_sum => o _; apply: links_subset.
Qed.

Lemma value_nonempty S : 0 < value G S -> exists o, o \in S.
Proof. by have [->|[o oS]] := set_0Vmem S; [rewrite value0 | exists o]. Qed.

(** * Partitions *)

Variable n : nat.
Implicit Types (A Q : partition V n) (i j k : 'I_n).

Lemma in_bundle A i o : (o \in bundle A i) = (A o == i).
Proof. by rewrite inE. Qed.

Lemma in_own_bundle A o : o \in bundle A (A o).
Proof. by rewrite inE. Qed.

Lemma bundles_disjoint A i j : i != j -> [disjoint bundle A i & bundle A j].
Proof. by move=> ij; rewrite disjoints_subset; apply/subsetP => o; rewrite !inE => /eqP->. Qed.

Lemma sum_bundles A (f : V -> nat) : \sum_i \sum_(o in bundle A i) f o = \sum_o f o.
Proof.
rewrite [RHS](partition_big A xpredT) //.
by apply: eq_bigr => i _; apply: eq_bigl => o; rewrite inE.
Qed.

Lemma card_bundles A : \sum_i #|bundle A i| = #|V|.
Proof. by rewrite -sum1_card -(sum_bundles A); apply: eq_bigr => i _; rewrite sum1_card. Qed.

Lemma degree_bundles A o : \sum_i links o (bundle A i) = degree G o.
Proof. exact: sum_bundles. Qed.

Lemma links_two_bundles A o i j : i != j ->
  links o (bundle A i) + links o (bundle A j) <= degree G o.
Proof. by move=> ij; rewrite -linksU ?links_le_degree ?bundles_disjoint. Qed.

Lemma links_three_bundles A o i j k : i != j -> i != k -> j != k ->
  links o (bundle A i) + links o (bundle A j) + links o (bundle A k) <= degree G o.
Proof.
move=> ij ik jk; rewrite -(degree_bundles A) (bigD1 k) // (bigD1 j) // (bigD1 i) ?ij ?ik //=.
by rewrite !addnA [_ + links o (bundle A k)]addnC [links o (bundle A i) + _]addnC addnA leq_addr.
Qed.

(** The welfare falls short of the sum of the degrees by the edges inside bundles. *)
Lemma welfare_degrees A : welfare G A + \sum_o links o (bundle A (A o)) = \sum_o degree G o.
Proof.
rewrite -!(sum_bundles A) -big_split; apply: eq_bigr => i _ /=; rewrite -value_degrees.
by congr (_ + _); apply: eq_bigr => o; rewrite inE => /eqP->.
Qed.

(** * The least value *)

Lemma sorted_values_sorted A : sorted leq (sorted_values G A).
Proof. exact/sort_sorted/leq_total. Qed.

Lemma size_sorted_values A : size (sorted_values G A) = n.
Proof. by rewrite size_sort size_map size_enum_ord. Qed.

Lemma low_le A i : low G A <= worth G A i.
Proof.
have : worth G A i \in sorted_values G A by rewrite mem_sort map_f ?mem_enum.
rewrite /low; case: (sorted_values G A) (sorted_values_sorted A) => //= x s.
by move/(order_path_min leq_trans)/allP => least; rewrite inE => /predU1P[->|/least].
Qed.

Lemma low_attained A : 0 < n -> exists i, worth G A i = low G A.
Proof.
rewrite -{1}(size_sorted_values A) => /(mem_nth 0); rewrite nth0 -/(low G A) mem_sort.
by case/mapP=> i _ ->; exists i.
Qed.

Lemma low_ge A x : 0 < n -> (forall i, x <= worth G A i) -> x <= low G A.
Proof. by case/(low_attained A) => i <-. Qed.

Lemma positive_low_allocation A : 0 < low G A -> allocation A.
Proof. by move=> positive i; apply/value_nonempty/(leq_trans positive)/low_le. Qed.

(** * Moving the vertex o to agent j *)

Definition move A o j : partition V n := [ffun u => if u == o then j else A u].

Lemma bundle_move_taker A o j : bundle (move A o j) j = o |: bundle A j.
Proof. by apply/setP => u; rewrite !inE ffunE; case: (u == o); rewrite ?eqxx. Qed.

Lemma bundle_move_giver A o i j : i != j -> bundle (move A o j) i = bundle A i :\ o.
Proof.
by move=> ij; apply/setP => u; rewrite !inE ffunE; case: (u == o); rewrite // eq_sym (negbTE ij).
Qed.

Lemma bundle_move_other A o j k : k != A o -> k != j -> bundle (move A o j) k = bundle A k.
Proof.
move=> ko kj; rewrite bundle_move_giver //; apply/setDidPl.
by rewrite disjoint_sym disjoints1 inE eq_sym.
Qed.

Lemma worth_move A o i j k : o \in bundle A i -> i != j ->
  worth G (move A o j) k =
  if k == i then value G (bundle A i :\ o)
  else if k == j then value G (o |: bundle A j) else worth G A k.
Proof.
rewrite inE /worth => /eqP<- ij; have [->|ki] := eqVneq k (A o); first by rewrite bundle_move_giver.
by have [->|kj] := eqVneq k j; [rewrite bundle_move_taker | rewrite bundle_move_other].
Qed.

Lemma worth_give A o i : o \in bundle A i ->
  worth G A i + 2 * links o (bundle A i) = value G (bundle A i :\ o) + degree G o.
Proof. exact: value_remove. Qed.

Lemma worth_take A o i j : o \in bundle A i -> i != j ->
  value G (o |: bundle A j) + 2 * links o (bundle A j) = worth G A j + degree G o.
Proof. by rewrite inE => /eqP<- ij; apply: value_add; rewrite inE. Qed.

Lemma welfare_move A o i j : o \in bundle A i -> i != j ->
  welfare G (move A o j) + 2 * links o (bundle A j) = welfare G A + 2 * links o (bundle A i).
Proof.
move=> oi ij; have ji : j != i by rewrite eq_sym.
have split Q : welfare G Q = worth G Q i + worth G Q j + \sum_(k | (k != i) && (k != j)) worth G Q k.
  by rewrite /welfare (bigD1 i) // (bigD1 j) //= addnA.
rewrite !split (eq_bigr (worth G A)) => [|k /andP[ki kj]]; last first.
  by rewrite (worth_move _ oi ij) (negbTE ki) (negbTE kj).
rewrite !(worth_move _ oi ij) !eqxx (negbTE ji).
by move: (\sum_(k | _) _) (worth_give oi) (worth_take oi ij) => rest; lia.
Qed.

End Cuts.
