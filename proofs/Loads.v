(** The arithmetic of Theorem 4. In a proper colouring a bundle is worth the sum of its degrees,
    so this file has additive sizes [w] and no graph. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From mathcomp Require Import fintype finfun bigop finset zify.
From Cutfair Require Import Definitions Cuts Implications.
Set Implicit Arguments.
Unset Strict Implicit.

Section Loads.
Variables (V : finType) (n : nat).
Implicit Types (w : V -> nat) (A Q : partition V n) (i j h p : 'I_n) (leaves : seq V).

(** An agent's load, and the rest of it without its largest vertex. [level] is EF1 for loads. *)
Definition load w A i := \sum_(o in bundle A i) w o.
Definition rest w A i := load w A i - \max_(o in bundle A i) w o.
Definition level w A := forall i j, rest w A i <= load w A j.

(** The sizes while some vertices are not yet handed out. *)
Definition without (s : seq V) w o := if o \in s then 0 else w o.

(** What handing out one vertex does. *)
Lemma hand_out o w A w' Q : w o = 0 -> (forall x, x != o -> w' x = w x /\ Q x = A x) ->
  forall i, if i == Q o
  then load w' Q i = load w A i + w' o /\ rest w' Q i = minn (load w A i) (rest w A i + w' o)
  else load w' Q i = load w A i /\ rest w' Q i = rest w A i.
Proof.
move=> absent same i.
have grows (op : Monoid.com_law 0) : \big[op/0]_(x in bundle Q i) w' x =
    op (if i == Q o then w' o else 0) (\big[op/0]_(x in bundle A i) w x).
  rewrite big_mkcond [in RHS]big_mkcond (bigD1 o) // [in RHS](bigD1 o) //=.
  rewrite absent if_same Monoid.mul1m inE eq_sym; congr (op _ _).
  by apply: eq_bigr => x /same[->]; rewrite !inE => ->.
have : \max_(x in bundle A i) w x <= \sum_(x in bundle A i) w x.
  by apply/bigmax_leqP => x xi; rewrite (bigD1 x) //= leq_addr.
rewrite /rest /load !grows /=; move: (\max_(x in _) _) (\sum_(x in _) _) => top sum.
by case: (i == Q o); lia.
Qed.

Lemma hand_out_first o s w A j : o \notin s ->
  let w0 := without (o :: s) w in let w1 := without s w in let Q := move A o j in
  forall i, if i == j
  then load w1 Q i = load w0 A i + w o /\ rest w1 Q i = minn (load w0 A i) (rest w0 A i + w o)
  else load w1 Q i = load w0 A i /\ rest w1 Q i = rest w0 A i.
Proof.
move=> fresh w0 w1 Q i; have := @hand_out o w0 A w1 Q _ _ i.
rewrite ffunE {1}/w0 /without mem_head eqxx [w1 o]/w1 /without (negbTE fresh); apply=> // x xo.
by rewrite /w0 /w1 /without ffunE inE (negbTE xo).
Qed.

Lemma least_other (f : 'I_n -> nat) h : 2 <= n -> exists2 g, g != h & forall j, j != h ->
  f g <= f j.
Proof.
case/(another_agent h) => j; rewrite eq_sym => jh.
by case: (@arg_minnP _ j (predC1 h) f jh) => g; exists g.
Qed.

(** Level but for k leaves, which agent h may not take. Agent h is k ahead, so nobody will envy
    those who take them. Only agent p may envy h too much, and k leaves would make up for that. *)
Definition nearly_level w A h p k :=
  [/\ forall i j, i != h -> j != h -> rest w A i <= load w A j,
      forall i, i != h -> rest w A i + k <= load w A h,
      forall j, j != h -> j != p -> rest w A h <= load w A j
    & rest w A h <= load w A p + k].

(** Give each leaf in turn to the poorest agent other than h. *)
Lemma spread_leaves w h p leaves A : 2 <= n -> p != h ->
  uniq leaves -> {in leaves, forall x, w x = 1} ->
  nearly_level (without leaves w) A h p (size leaves) ->
  exists2 Q, level w Q & forall x, if x \in leaves then Q x != h else Q x == A x.
Proof.
move=> two ph; elim: leaves A => [|o s IH] A.
  move=> _ _ [others ahead content behind]; exists A => [i j|x] //=.
  have [->|ih] := eqVneq i h; have [->|jh] := eqVneq j h; [exact: leq_subr | | | exact: others].
    by have [->|] := eqVneq j p; [rewrite addn0 in behind | apply: content].
  by rewrite -[rest w A i]addn0; apply: ahead.
case/andP=> fresh distinct unit [others ahead content behind].
have [g gh least] := least_other (load (without (o :: s) w) A) h two.
have /= step := hand_out_first w A g fresh; rewrite unit ?mem_head // in step.
have := step h; rewrite eq_sym (negbTE gh) => -[load_h rest_h].
have more j : load (without (o :: s) w) A j <= load (without s w) (move A o g) j.
  by have := step j; case: eqP => _ [-> _]; rewrite ?leq_addr.
have [||Q fair places] := IH (move A o g) distinct.
- by move=> x xs; rewrite unit // inE xs orbT.
- split; rewrite ?load_h ?rest_h.
  + move=> i j ih jh; apply: leq_trans (more j).
    by have := step i; case: eqP => [->|_] [_ ->]; rewrite ?geq_min ?least ?others.
  + by move=> i /ahead /=; have := step i; case: eqP => _ [_ ->]; clear; lia.
  + by move=> j jh jp; apply: leq_trans (more j); apply: content.
  + have := step p; case: eqP => [_|/eqP pg] [-> _]; first by rewrite -addnA.
    by rewrite eq_sym in pg; move: (content g gh pg) (least p ph); clear; lia.
exists Q => // x; move: (places x); rewrite inE ffunE.
by have [->|_] //= := eqVneq x o; rewrite (negbTE fresh) => /eqP->.
Qed.

(** A vertex u of size at most 1 grows by k, and may not go to agent p. Let q be the poorest
    agent other than p. Move u to q if q is poorer than u's agent and at most k ahead of p.
    Otherwise leave it where it is. *)
Lemma place_parent u leaves w w' A p k : 2 <= n -> u \notin leaves -> p != A u ->
  w u <= 1 -> w' u = w u + k -> (forall x, x != u -> w x = without leaves w' x) ->
  level w A -> exists2 h, p != h & nearly_level (without leaves w') (move A u h) h p k.
Proof.
move=> two fresh pu small grown same fair; set w0 := without (u :: leaves) w'.
have absent : w0 u = 0 by rewrite /w0 /without mem_head.
have agree x : x != u -> w x = w0 x /\ A x = A x.
  by move=> xu; rewrite same // /w0 /without inE (negbTE xu).
have old := hand_out absent agree.
have new h := hand_out_first w' A h fresh; rewrite /= -/w0 grown in new.
have [q qp least] := least_other (load w A) p two.
have up : A u != p by rewrite eq_sym.
have rest_le i : rest w0 A i <= rest w A i.
  by have := old i; case: eqP => _ [_ ->] //; rewrite leq_min leq_subr leq_addr.
have := old p; rewrite (negbTE pu) => -[load_p _].
have := old (A u); rewrite eqxx => -[load_u rest_u].
have [/andP[poorer close]|stays] :=
  boolP ((load w A q < load w A (A u)) && (load w A q <= load w A p + k)).
- have qu : q != A u by apply: contraTneq poorer => ->; rewrite ltnn.
  have := old q; rewrite (negbTE qu) => -[load_q _].
  have := new q q; rewrite eqxx => -[load_h rest_h].
  have above j : j != p -> load w A q <= load w0 A j.
    by move/least; have := old j; case: eqP => [->|_] [-> _] //; move: small poorer load_u; clear;
      lia.
  have pq : p != q by rewrite eq_sym.
  exists q => //; split; rewrite ?load_h ?rest_h -?load_q.
  + move=> i j iq jq; move: (new q i) (new q j); rewrite (negbTE iq) (negbTE jq) => -[_ ->] [-> _].
    apply: leq_trans (rest_le i) _; have [->|/above] := eqVneq j p; first by rewrite -load_p.
    exact: leq_trans.
  + move=> i iq; move: (new q i); rewrite (negbTE iq) => -[_ ->].
    by move: (rest_le i) (fair i q); clear; lia.
  + by move=> j jq jp; move: (new q j); rewrite (negbTE jq) => -[-> _]; rewrite geq_min above.
  + by move: (new q p); rewrite (negbTE pq) => -[-> _]; rewrite geq_min -load_p close.
- have others j : j != A u -> load (without leaves w') (move A u (A u)) j = load w A j /\
                              rest (without leaves w') (move A u (A u)) j = rest w A j.
    by move=> ju; move: (new (A u) j) (old j); rewrite (negbTE ju) => -[-> ->] [-> ->].
  have := new (A u) (A u); rewrite eqxx => -[load_h rest_h].
  exists (A u) => //; split; rewrite ?load_h ?rest_h.
  + by move=> i j /others[_ ->] /others[-> _].
  + by move=> i /others[_ ->]; rewrite addnA -load_u leq_add2r.
  + by move=> j /others[-> _] /least; move: stays (fair (A u) p) load_u rest_u; clear; lia.
  + by have [-> _] := others p pu; move: (fair (A u) p) rest_u; clear; lia.
Qed.

(** If a bundle is empty, every rest is 0. It stays so when that bundle takes any vertex. *)
Lemma level_fill w A o j : bundle A j = set0 -> level w A -> level w (move A o j).
Proof.
move=> empty fair i l; suff -> : rest w (move A o j) i = 0 by [].
have nothing w' : load w' A j = 0 by rewrite /load empty big_set0.
have absent : without [:: o] w o = 0 by rewrite /without mem_head.
have agree x : x != o -> w x = without [:: o] w x /\ A x = A x.
  by move=> xo; rewrite /without inE (negbTE xo).
have := @hand_out_first o [::] w A j isT i; rewrite -[without [::] w]/w.
case: eqP => [->|_] [_ ->]; first by rewrite nothing min0n.
apply/eqP; rewrite -leqn0 -(nothing w); apply: leq_trans (fair i j).
by have := hand_out absent agree i; case: eqP => _ [_ ->]; rewrite // leq_min leq_subr leq_addr.
Qed.

End Loads.
