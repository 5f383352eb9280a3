(** Graphs without a-EFX and PO: for 3 agents if a > 1/2, and for n >= 4 if a > 1 / (n - 2).

    Under PO every own gain is positive, so EFX may remove any vertex, however slight. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Families Cuts Implications Witnesses.
Set Implicit Arguments.
Unset Strict Implicit.

Section PositiveGains.
Variables (V : finType) (G : graph V) (n : nat) (A : partition V n).
Hypothesis gains : own_gains G 1 A.

Lemma any_removal p q i o : factor_EFX p q G A -> low G A < worth G A i -> o \in bundle A i ->
  p * value G (bundle A i :\ o) <= q * low G A.
Proof.
move=> [_ fair] rich oi; apply: fair => //.
by move: (own_gainsP _ _ _ gains i o oi) (worth_give G oi); clear; lia.
Qed.

(** A vertex of degree 1 or 2 has no neighbour in its own bundle. *)
Lemma slight_vertex_apart u v : degree G u <= 2 -> 0 < weight G u v -> A u != A v.
Proof.
move=> slight edge; apply/eqP => same.
have : weight G u v <= links G u (bundle A (A u)).
  by rewrite -links1 links_subset // sub1set same in_own_bundle.
by move: (own_gainsP _ _ _ gains _ u (in_own_bundle A u)) slight edge; clear; lia.
Qed.

End PositiveGains.

Lemma with_edges_unweighted m joined : unweighted (with_edges m joined).
Proof. by move=> u v; apply: leq_b1. Qed.

(** The degree of a vertex whose neighbours run from a to b - 1, and from c to d - 1. *)
Lemma degree_two_runs m (G : graph [finType of 'I_m]) o a b c d :
  (forall u : 'I_m, weight G o u = (a <= u < b) + (c <= u < d)) ->
  degree G o = (minn b m - a) + (minn d m - c).
Proof. by move=> runs; rewrite -!count_range -big_split; apply: eq_bigr. Qed.

Section EdgeAndClique.
Variable n : nat.
Hypothesis four : 4 <= n.
Let G := edge_and_clique n.

Lemma edge_and_clique_degree o : degree G o = if o < 2 then 1 else n - 2.
Proof.
have := ltn_ord o; case: ifP => in_edge small.
  by rewrite (@degree_two_runs _ _ _ 0 o o.+1 2) => [|u /=]; lia.
by rewrite (@degree_two_runs _ _ _ 2 o o.+1 (n + 1)) => [|[u ?] /=]; lia.
Qed.

(** Just one bundle has two vertices, and they are not the edge. So an end of the edge is alone and
    worth 1, while a removal leaves that bundle a vertex of the clique. *)
Lemma edge_and_clique_witness p q : q < p * (n - 2) -> witness G n (factor_EFX p q) PO.
Proof.
have joined : no_isolated_vertex G by move=> o; rewrite edge_and_clique_degree; case: ifP; lia.
move=> large; split=> [|[A [whole [fair optimal]]]]; first by split; rewrite // card_ord addn1.
have gains := PO_own_gains (ltnW four) joined optimal.
have apart (u v : 'I_(n + 1)) : u != v -> u < 2 -> v < 2 -> A u != A v.
  rewrite -val_eqE /= => uv endu endv.
  by apply: (slight_vertex_apart gains); rewrite ?edge_and_clique_degree ?endu //=; lia.
have [||pair sizes] := @one_above _ (fun i => #|bundle A i|) (fun=> 1).
- by move=> i; apply/card_gt0P.
- by rewrite card_bundles sum1_card !card_ord addn1.
have poor : low G A <= 1.
  have [x [y [endx endy xy]]] : exists x y : 'I_(n + 1), [/\ x < 2, y < 2 & x != y].
    have [first second] : 0 < n + 1 /\ 1 < n + 1 by lia.
    by exists (Ordinal first), (Ordinal second).
  have [z endz alone] : exists2 z : 'I_(n + 1), z < 2 & A z != pair.
    by have [<-|] := eqVneq (A x) pair; [exists y; rewrite // eq_sym apart | exists x].
  apply: leq_trans (low_le G A (A z)) _; rewrite /worth.
  have /cards1P[u single] : #|bundle A (A z)| == 1 by rewrite sizes (negbTE alone).
  move: (in_own_bundle A z); rewrite single => /set1P<-.
  by rewrite value1 edge_and_clique_degree endz.
have [u [v [uv both in_clique]]] : exists u v, [/\ u != v, bundle A pair = [set u; v] & 2 <= v].
  have /cards2P[u [v [uv both]]] : #|bundle A pair| == 2 by rewrite sizes eqxx.
  have [endv|] := ltnP v 2; last by exists u, v.
  exists v, u; split; [by rewrite eq_sym | by rewrite setUC |]; rewrite leqNgt; apply/negP => endu.
  move: (set21 u v) (set22 u v) (apart u v uv endu endv); rewrite -both !inE.
  by move=> /eqP-> /eqP->; rewrite eqxx.
have held : u \in bundle A pair by rewrite both set21.
have rest : value G (bundle A pair :\ u) = n - 2.
  by rewrite both setU1K ?inE // value1 edge_and_clique_degree ltnNge in_clique.
have rich : low G A < worth G A pair.
  move: (own_gainsP _ _ _ gains _ u held) (worth_give G held) poor four; rewrite rest; clear; lia.
move: (any_removal gains fair rich held) large poor; rewrite rest; clear; nia.
Qed.

End EdgeAndClique.

Section K2WithTriangle.
Variable k : nat.
Let G := K2_with_triangle k.
Let vertex (o : 'I_5) : 'I_(k + 5) := widen_ord (leq_addl k 5) o.

Lemma K2_with_triangle_degree o :
  degree G o = if o < 2 then k + 1 else if o == 2 :> nat then 4 else 2.
Proof.
case: o => -[|[|[|[|[|o]]]]] small.
1,2: rewrite (@degree_two_runs _ _ _ 2 3 5 (k + 5)).
5: rewrite (@degree_two_runs _ _ _ 0 2 3 5).
7: rewrite (@degree_two_runs _ _ _ 2 3 4 5).
9: rewrite (@degree_two_runs _ _ _ 2 4 0 0).
11: rewrite (@degree_two_runs _ _ _ 0 2 0 0).
all: by [rewrite /=; lia | case=> -[|[|[|[|[|u]]]]] //= ?; lia].
Qed.

Lemma K2_with_triangle_joined : no_isolated_vertex G.
Proof. by move=> o; rewrite K2_with_triangle_degree addn1; do 2!case: ifP => // _. Qed.

Lemma K2_with_triangle_welfare (A : partition _ 3) : welfare G A <= 4 * k + 12.
Proof.
apply: leq_trans (leq_addr (\sum_o links G o (bundle A (A o))) _) _; rewrite welfare_degrees.
apply: (@leq_trans (\sum_(o < k + 5) (2 + (0 <= o < 2) * k + (2 <= o < 3) * 2))).
  by apply: leq_sum => -[[|[|[|o]]] ?] _; rewrite K2_with_triangle_degree /=; lia.
by rewrite !big_split -!big_distrl !count_range sum_nat_const card_ord /=; nia.
Qed.

Section Stable.
Variable A : partition [finType of 'I_(k + 5)] 3.
Hypothesis gains : own_gains G 1 A.

Let apart (u v : 'I_(k + 5)) : 2 < u -> 0 < weight G u v -> A u != A v.
Proof.
by move=> late; apply: (slight_vertex_apart gains); rewrite K2_with_triangle_degree;
  case: u late => -[|[|[|]]].
Qed.

Let three_agents (a b c i : 'I_3) : a != b -> a != c -> b != c -> [|| a == i, b == i | c == i].
Proof.
by rewrite -!val_eqE /=; move: (ltn_ord a) (ltn_ord b) (ltn_ord c) (ltn_ord i); clear; lia.
Qed.

(** The triangle has a vertex in each bundle. *)
Lemma slight_vertex_in i : exists2 o, o \in bundle A i & degree G o <= 4.
Proof.
pose c := vertex (@Ordinal 5 2 isT); pose s := vertex (@Ordinal 5 3 isT); pose t := vertex ord_max.
have /or3P[] := three_agents i (@apart s t isT isT) (@apart s c isT isT) (@apart t c isT isT).
- by exists s; rewrite ?inE // K2_with_triangle_degree.
- by exists t; rewrite ?inE // K2_with_triangle_degree.
- by exists c; rewrite ?inE // K2_with_triangle_degree.
Qed.

(** The k other vertices avoid both hubs. So either the hubs share a bundle, or these all do. *)
Lemma rich_bundle : exists i, 2 * k <= worth G A i.
Proof.
pose x := vertex ord0; pose y := vertex (@Ordinal 5 1 isT).
pose far := [set o : 'I_(k + 5) | 5 <= o].
have to_hubs o : o \in far -> weight G o x = 1 /\ weight G o y = 1.
  by rewrite inE; case: o => -[|[|[|[|[|o]]]]].
have avoids o : o \in far -> A o != A x /\ A o != A y.
  move=> is_far; have [ox oy] := to_hubs o is_far; rewrite inE in is_far.
  by rewrite !apart ?ox ?oy // (leq_trans _ is_far).
have separated (S : {set 'I_(k + 5)}) :
    far \subset S -> [set x; y] \subset ~: S -> 2 * k <= value G S.
  move=> inside outside; rewrite value_edges (leq_trans _ (leq_sum_subset _ inside)) //.
  have <- : \sum_(o in far) 2 = 2 * k.
    by rewrite sum_nat_const (@card_range _ _ 5 (k + 5)) => [|o];
      rewrite ?inE ?ltn_ord ?andbT //; lia.
  apply: leq_sum => o /to_hubs[ox oy]; apply: leq_trans (links_subset _ _ outside).
  by rewrite /links big_setU1 ?inE // big_set1 ox oy.
have [same|xy] := eqVneq (A x) (A y).
  exists (A x); rewrite /worth -valueC separated // ?setCK.
    by apply/subsetP => o /avoids[? _]; rewrite !inE.
  by rewrite subUset !sub1set !inE same eqxx.
have [i [xi yi]] := third_agent (A x) (A y) isT; exists i; apply: separated.
  apply/subsetP => o /avoids[ox oy]; rewrite inE.
  by move: (three_agents i ox oy xy); rewrite (negbTE xi) (negbTE yi) !orbF.
by rewrite subUset !sub1set !inE xi yi.
Qed.

End Stable.

(** One bundle is worth 2k, and so nearly 2k without its vertex of the triangle. That leaves about
    k for each of the other two. *)
Lemma K2_with_triangle_witness p q : 6 < k -> q * (k + 6) < p * (2 * k - 4) ->
  witness G 3 (factor_EFX p q) PO.
Proof.
move=> many large; split=> [|[A [_ [fair optimal]]]].
  by split; [rewrite card_ord; lia | exact: K2_with_triangle_joined].
have gains := PO_own_gains (leqnn 3) K2_with_triangle_joined optimal.
have [i rich] := rich_bundle gains; have [o oi slight] := slight_vertex_in gains i.
have poor : low G A <= k + 6.
  have : worth G A i + \sum_(j | j != i) low G A <= welfare G A.
    by rewrite /welfare [X in _ <= X](bigD1 i) // leq_add2l; apply: leq_sum => j _; apply: low_le.
  rewrite sum_nat_const cardC1 card_ord; move: (K2_with_triangle_welfare A) rich; clear; lia.
have above : low G A < worth G A i by move: poor rich many; clear; lia.
have rest : 2 * k - 4 <= value G (bundle A i :\ o).
  by move: (worth_give G oi) slight rich; clear; lia.
move: large; rewrite ltnNge (leq_trans (leq_mul (leqnn p) rest)) //.
by rewrite (leq_trans (any_removal gains fair above oi)) // leq_mul.
Qed.

End K2WithTriangle.

Lemma half_EFX_tight p q : q < 2 * p ->
  exists k, unweighted (K2_with_triangle k) /\ witness (K2_with_triangle k) 3 (factor_EFX p q) PO.
Proof.
move=> above; exists (4 * p + 6 * q + 7); split; first exact: with_edges_unweighted.
by apply: K2_with_triangle_witness; nia.
Qed.

Lemma no_EFX_factor n p q : 4 <= n -> q < p * (n - 2) ->
  unweighted (edge_and_clique n) /\ witness (edge_and_clique n) n (factor_EFX p q) PO.
Proof. by split; [exact: with_edges_unweighted | exact: edge_and_clique_witness]. Qed.
