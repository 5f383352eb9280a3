(** The definitions again, on lists, in a form that Coq can evaluate, with proofs that they mean
    the same. compare.py runs them against [cutfair.check]. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq path.
From mathcomp Require Import fintype finfun bigop finset.
From Coq Require List.
From Cutfair Require Import Definitions.
Set Implicit Arguments.
Unset Strict Implicit.

(** Written out, so that evaluation skips the conclusion when the premise is false. *)
Local Notation "p ==> q" := (if p then q else true).

(** * Quantifiers over 0, ..., m - 1, and over lists of such numbers *)

Lemma all_belowP m (P : 'I_m -> Prop) (p : pred nat) :
  (forall i, reflect (P i) (p i)) -> reflect (forall i, P i) (all p (iota 0 m)).
Proof.
move=> each; rewrite -val_enum_ord all_map.
by apply: (iffP allP) => [holds i|holds i _]; apply/each/holds; rewrite mem_enum.
Qed.

Lemma has_belowP m (P Q : 'I_m -> Prop) (p : pred nat) :
  (forall i, reflect (P i /\ Q i) (p i)) -> reflect (exists2 i, P i & Q i) (has p (iota 0 m)).
Proof.
move=> each; rewrite -val_enum_ord has_map; apply: (iffP hasP) => [[i _ /each[]]|[i]].
  by exists i.
by exists i; [rewrite mem_enum | apply/each].
Qed.

Lemma sum_below m (P : pred 'I_m) (F : 'I_m -> nat) (p : pred nat) f :
  (forall i, P i = p i) -> (forall i, F i = f (val i)) ->
  \sum_(i | P i) F i = sumn [seq f i | i <- iota 0 m & p i].
Proof.
move=> Pp Ff; rewrite sumnE big_map big_filter -val_enum_ord big_map big_enum_cond.
exact: eq_big.
Qed.

Fixpoint lists length n : seq (seq nat) :=
  if length is shorter.+1 then [seq i :: s | i <- iota 0 n, s <- lists shorter n] else [:: [::]].

Lemma mem_lists length n s : (s \in lists length n) = (size s == length) && all (gtn n) s.
Proof.
elim: length s => [[]|length IH s] //=; apply/allpairsP/idP => [[[i t] [/= small + ->]]|].
  by rewrite IH /= eqSS; move: small; rewrite mem_iota => /= ->.
by case: s => //= i t /and3P[size small rest]; exists (i, t); rewrite mem_iota IH rest andbT.
Qed.

(** Faster than the library's [undup] on a long list with few distinct entries. *)
Definition without_repeats (s : seq (seq nat)) :=
  foldr (fun x seen => if x \in seen then seen else x :: seen) [::] s.

Lemma mem_without_repeats s : without_repeats s =i s.
Proof.
elim: s => //= x s IH y; case: ifP => [seen|_]; rewrite !inE IH //.
by case: eqP => // ->; rewrite -IH.
Qed.

(** * Graphs *)

Section Listed.

(** Row u of the table has the weights from u to the vertices before it. *)
Variable table : seq (seq nat).
Let m := size table.
Let vertices := iota 0 m.

Definition listed_weight u v := if u == v then 0 else nth 0 (nth [::] table (maxn u v)) (minn u v).

Definition listed_graph : graph [finType of 'I_m].
Proof.
apply: (@Graph _ (fun u v : 'I_m => listed_weight u v)) => [u v|u]; rewrite /listed_weight.
  by rewrite eq_sym maxnC minnC.
by rewrite eqxx.
Defined.

Local Notation G := listed_graph.

Definition degree_of o := sumn [seq listed_weight o u | u <- vertices & true].

Definition value_of (S : pred nat) :=
  sumn [seq sumn [seq listed_weight u v | v <- vertices & ~~ S v] | u <- vertices & S u].

Lemma degreeE o : degree G o = degree_of o.
Proof. exact: sum_below. Qed.

Lemma valueE (S : {set 'I_m}) (s : pred nat) : (forall o, (o \in S) = s o) -> value G S = value_of s.
Proof. by move=> same; apply: sum_below => // u; apply: sum_below => // v; rewrite same. Qed.

Definition is_unweighted := all (fun u => all (fun v => listed_weight u v <= 1) vertices) vertices.
Definition has_no_isolated_vertex := all (fun o => 0 < degree_of o) vertices.
Definition greatest_degree := foldr maxn 0 (map degree_of vertices).

Definition is_forest := all (fun length => all (fun c =>
    (3 <= size c) ==> uniq c ==> ~~ cycle (fun u v => 0 < listed_weight u v) c)
  (lists length m)) (iota 0 m.+1).

Lemma unweightedP : reflect (unweighted G) is_unweighted.
Proof. by do 2 apply: all_belowP => ?; apply: idP. Qed.

Lemma no_isolated_vertexP : reflect (no_isolated_vertex G) has_no_isolated_vertex.
Proof. by apply: all_belowP => o; rewrite degreeE; apply: idP. Qed.

Lemma max_degreeE : max_degree G = greatest_degree.
Proof.
rewrite /greatest_degree foldrE /vertices -val_enum_ord 2!big_map big_enum.
by apply: eq_bigr => o _; apply: degreeE.
Qed.

Lemma forestP : reflect (forest G) is_forest.
Proof.
apply: (iffP allP) => [none c long distinct|none length _].
  have /none/allP/(_ (map val c)) : size c \in iota 0 m.+1.
    by rewrite mem_iota ltnS -(card_uniqP distinct) (leq_trans (max_card _)) ?card_ord.
  rewrite mem_lists size_map eqxx all_map long (map_inj_uniq val_inj) distinct cycle_map.
  by move=> acyclic; apply/negP/acyclic/allP => o _; apply: ltn_ord.
apply/allP => s; rewrite mem_lists => /andP[_ /all_filterP small].
have <- : map val (pmap insub s : seq 'I_m) = s.
  by rewrite (pmap_filter (@insubK _ _ _)) (eq_filter (isSome_insub _)).
rewrite size_map (map_inj_uniq val_inj) cycle_map.
by apply/implyP => long; apply/implyP => distinct; apply/negP/none.
Qed.

(** * Partitions, as lists that give each vertex's agent *)

Variable n : nat.
Let agents := iota 0 n.
Implicit Types (A Q : partition [finType of 'I_m] n) (s values : seq nat).

Definition list_of A := [seq val (A o) | o <- enum 'I_m].

Lemma nth_list_of A (o : 'I_m) : nth 0 (list_of A) o = A o.
Proof. by rewrite (nth_map o) ?size_enum_ord // nth_ord_enum. Qed.

Lemma listsP s : reflect (exists A, list_of A = s) (s \in lists m n).
Proof.
rewrite mem_lists; apply: (iffP andP) => [[/eqP length /(all_nthP 0) small]|[A <-]].
  rewrite length in small; exists [ffun o : 'I_m => Ordinal (small o (ltn_ord o))].
  rewrite -[RHS](mkseq_nth 0) length /mkseq -val_enum_ord -map_comp.
  by apply: eq_map => o; rewrite ffunE.
by rewrite size_map size_enum_ord all_map; split=> //; apply/allP => o _; apply: ltn_ord.
Qed.

Definition holds s i o := nth 0 s o == i.
Definition values_of s := [seq value_of (holds s i) | i <- agents].
Definition least values := head 0 (sort leq values).
Definition without s i o := value_of (fun u => (u != o) && holds s i u).
Definition with_vertex s j o := value_of (fun u => (u == o) || holds s j u).

Lemma bundleE A i o : (o \in bundle A i) = holds (list_of A) i o.
Proof. by rewrite inE /holds nth_list_of. Qed.

Lemma valuesE A : [seq worth G A i | i <- enum 'I_n] = values_of (list_of A).
Proof.
rewrite /values_of /agents -val_enum_ord -[RHS]map_comp; apply: eq_map => i.
exact/valueE/bundleE.
Qed.

Lemma worthE A i : worth G A i = nth 0 (values_of (list_of A)) i.
Proof. by rewrite -valuesE (nth_map i) ?size_enum_ord // nth_ord_enum. Qed.

Lemma lowE A : low G A = least (values_of (list_of A)).
Proof. by rewrite -valuesE. Qed.

Lemma welfareE A : welfare G A = sumn (values_of (list_of A)).
Proof. by rewrite -valuesE sumnE big_map big_enum. Qed.

Lemma withoutE A i o : value G (bundle A i :\ o) = without (list_of A) i o.
Proof. by apply: valueE => u; rewrite in_setD1 bundleE. Qed.

Lemma withE A j o : value G (o |: bundle A j) = with_vertex (list_of A) j o.
Proof. by apply: valueE => u; rewrite in_setU1 bundleE. Qed.

(** The lists of values that some partition has. *)
Definition all_values := without_repeats (map values_of (lists m n)).

Lemma all_valuesP (P : partition _ n -> Prop) (p : pred (seq nat)) :
  (forall Q, reflect (P Q) (p (values_of (list_of Q)))) -> reflect (forall Q, P Q) (all p all_values).
Proof.
move=> each; rewrite (eq_all_r (mem_without_repeats _)) all_map.
apply: (iffP allP) => [every Q|every s /listsP[Q <-]].
  by apply/each/every/listsP; exists Q.
exact/each.
Qed.

(** * The notions. The values, and those of the rivals, are passed in so as to be found once. *)

Section Notions.
Variables (rivals : seq (seq nat)) (s values : seq nat).
Let own := nth 0 values.

Definition is_allocation := all (fun i => has (holds s i) vertices) agents.

Definition is_EF := all (fun i => all (fun j => own i == own j) agents) agents.

Definition is_factor_EF1 p q := all (fun i => (least values < own i) ==>
  has (fun o => holds s i o && (p * without s i o <= q * least values)) vertices) agents.

Definition is_factor_EFX p q := is_factor_EF1 p q && all (fun i => all (fun o =>
  (least values < own i) ==> holds s i o ==> (without s i o < own i) ==>
  (p * without s i o <= q * least values)) vertices) agents.

Definition no_move (bad : nat -> nat -> nat -> nat -> bool) :=
  all (fun i => all (fun j => all (fun o =>
    (i != j) ==> holds s i o ==> ~~ bad (own i) (without s i o) (own j) (with_vertex s j o))
  vertices) agents) agents.

Definition is_wTS := no_move (fun a a' b b' => (a < a') && (b < b')).
Definition is_TS := no_move (fun a a' b b' => [&& a <= a', b <= b' & (a < a') || (b < b')]).

Definition is_PO := all (fun rival => ~~ (all (fun i => own i <= nth 0 rival i) agents &&
                                          has (fun i => own i < nth 0 rival i) agents)) rivals.

Definition is_SO := all (fun rival => sumn rival <= sumn values) rivals.
Definition is_factor_MMS p q := all (fun rival => p * least rival <= q * least values) rivals.
Definition is_LEXIMIN := all (fun rival => lex_le (sort leq rival) (sort leq values)) rivals.

End Notions.

Section Correctness.
Variable A : partition [finType of 'I_m] n.
Local Notation s := (list_of A).
Local Notation values := (values_of s).

Lemma has_someP k (P : 'I_k -> bool) (p : pred nat) :
  (forall i, P i = p i) -> reflect (exists i, P i) (has p (iota 0 k)).
Proof.
move=> same; apply: equivP (@has_belowP k P P p _) _ => [i|].
  by rewrite -same; apply: (iffP idP) => [|[]].
by split=> -[i]; exists i.
Qed.

Lemma allocationP : reflect (allocation A) (is_allocation s).
Proof. by apply: all_belowP => i; apply/has_someP/bundleE. Qed.

Lemma EFP : reflect (EF G A) (is_EF values).
Proof. by do 2 apply: all_belowP => ?; rewrite !worthE; apply: eqP. Qed.

Lemma factor_EF1P p q : reflect (factor_EF1 p q G A) (is_factor_EF1 s values p q).
Proof.
apply: all_belowP => i; rewrite lowE worthE; apply: (implyPP idP); apply: has_belowP => o.
by rewrite withoutE bundleE; apply: andP.
Qed.

Lemma EF1P : reflect (EF1 G A) (is_factor_EF1 s values 1 1).
Proof.
apply: all_belowP => i; rewrite lowE worthE; apply: (implyPP idP); apply: has_belowP => o.
by rewrite withoutE bundleE !mul1n; apply: andP.
Qed.

Lemma factor_EFXP p q : reflect (factor_EFX p q G A) (is_factor_EFX s values p q).
Proof.
apply: (andPP (factor_EF1P p q)); do 2 apply: all_belowP => ?.
by rewrite lowE worthE withoutE bundleE; do 3 apply: (implyPP idP); apply: idP.
Qed.

Lemma EFXP : reflect (EFX G A) (is_factor_EFX s values 1 1).
Proof.
apply: (andPP EF1P); do 2 apply: all_belowP => ?; rewrite lowE worthE withoutE bundleE !mul1n.
by do 3 apply: (implyPP idP); apply: idP.
Qed.

Lemma wTSP : reflect (wTS G A) (is_wTS s values).
Proof.
apply: all_belowP => i; apply: all_belowP => j; apply: all_belowP => o.
rewrite !worthE withoutE withE bundleE.
exact: implyPP (negPP (i =P j)) (implyPP idP (negPP andP)).
Qed.

Lemma TSP : reflect (TS G A) (is_TS s values).
Proof.
apply: all_belowP => i; apply: all_belowP => j; apply: all_belowP => o.
rewrite !worthE withoutE withE bundleE.
exact: implyPP (negPP (i =P j)) (implyPP idP (negPP (andPP idP (andPP idP orP)))).
Qed.

Lemma POP : reflect (PO G A) (is_PO all_values values).
Proof.
apply: all_valuesP => Q; apply: negPP; apply: andPP.
  by apply: all_belowP => i; rewrite !worthE; apply: idP.
by apply: has_someP => i; rewrite !worthE.
Qed.

Lemma SOP : reflect (SO G A) (is_SO all_values values).
Proof. by apply: all_valuesP => Q; rewrite !welfareE; apply: idP. Qed.

Lemma factor_MMSP p q : reflect (factor_MMS p q G A) (is_factor_MMS all_values values p q).
Proof. by apply: all_valuesP => Q; rewrite !lowE; apply: idP. Qed.

Lemma MMSP : reflect (MMS G A) (is_factor_MMS all_values values 1 1).
Proof. by apply: all_valuesP => Q; rewrite !lowE !mul1n; apply: idP. Qed.

Lemma LEXIMINP : reflect (LEXIMIN G A) (is_LEXIMIN all_values values).
Proof. by apply: all_valuesP => Q; rewrite /sorted_values !valuesE; apply: idP. Qed.

End Correctness.

(** * What compare.py prints *)

Definition graph_row : seq nat :=
  [:: is_unweighted : nat; has_no_isolated_vertex : nat; is_forest : nat; greatest_degree].

Definition verdicts rivals s values :=
  [:: is_allocation s; is_EF values; is_factor_EFX s values 1 1; is_factor_EF1 s values 1 1;
      is_factor_EF1 s values 3 4; is_factor_EF1 s values 1 2; is_wTS s values; is_TS s values;
      is_PO rivals values; is_SO rivals values; is_factor_MMS rivals values 1 1;
      is_factor_MMS rivals values 2 3; is_LEXIMIN rivals values; is_factor_EFX s values 2 3].

Lemma verdicts_correct A : List.Forall2 (fun (notion : Prop) (verdict : bool) => notion <-> verdict)
  [:: allocation A; EF G A; EFX G A; EF1 G A; factor_EF1 3 4 G A; factor_EF1 1 2 G A; wTS G A;
      TS G A; PO G A; SO G A; MMS G A; factor_MMS 2 3 G A; LEXIMIN G A; factor_EFX 2 3 G A]
  (verdicts all_values (list_of A) (values_of (list_of A))).
Proof.
do ![apply: List.Forall2_nil | apply: List.Forall2_cons; first apply: rwP];
  [exact: allocationP | exact: EFP | exact: EFXP | exact: EF1P | exact: factor_EF1P |
   exact: factor_EF1P | exact: wTSP | exact: TSP | exact: POP | exact: SOP | exact: MMSP |
   exact: factor_MMSP | exact: LEXIMINP | exact: factor_EFXP].
Qed.

(** For each partition: its verdicts, its least value, and its values. *)
Definition partition_rows partitions :=
  let rivals := all_values in
  [seq let values := values_of s in
       map nat_of_bool (verdicts rivals s values) ++ least values :: values | s <- partitions].

End Listed.
