(** Orders without endless descent, and the counting that the loop's measure is made of. *)

From Coq Require Import Permutation Wf_nat.
From Rolesolve Require Export Outcomes.

(** The lexicographic order on the first [n] counters, of which the last matters most. *)
Definition smaller n (u v : nat -> nat) := exists k, k < n /\ u k < v k /\ forall j, k < j -> u j <= v j.
Definition no_larger (u v : nat -> nat) := forall k, u k <= v k.

Lemma smaller_is_well_founded n : well_founded (smaller n).
Proof.
  induction n as [| n IH]; intros v; [constructor; intros u (k & ? & _); lia |].
  enough (ends : forall m v, v n < m -> Acc (smaller (S n)) v) by (apply (ends (S (v n))); lia).
  clear v. induction m as [| m IHm]; intros v; [lia |]. induction (IH v) as [v _ IHv]. intros low.
  constructor. intros u (k & bound & less & above). destruct (Nat.eq_dec k n) as [-> |]; [apply IHm; lia |].
  apply IHv; [exists k; repeat split; auto; lia | specialize (above n); lia].
Qed.

(** If each step lowers a measure, or leaves it alone and is of a kind that ends, then all steps end. *)
Lemma by_measure {A} (step minor : A -> A -> Prop) n (measure : A -> nat -> nat) :
  (forall s, terminates minor s) ->
  (forall s later, step s later ->
     smaller n (measure later) (measure s) \/ no_larger (measure later) (measure s) /\ minor s later) ->
  forall s, terminates step s.
Proof.
  intros minor_ends cases.
  enough (ends : forall v s, no_larger (measure s) v -> terminates step s) by (intros s; now apply (ends (measure s))).
  intros v. induction (smaller_is_well_founded n v) as [v _ IHv]. intros s. induction (minor_ends s) as [s _ IHs].
  intros low. constructor. intros later [(k & bound & less & above) | [same is_minor]]%cases.
  - apply (IHv (measure later)); [| easy]. exists k. repeat split; auto; [specialize (low k); lia |].
    intros j ?%above. specialize (low j). lia.
  - apply IHs; [exact is_minor |]. intros k. specialize (same k). specialize (low k). lia.
Qed.

(** A measure that is one number. *)
Definition just (number k : nat) := if k =? 0 then number else 0.

Lemma just_smaller u v : u < v -> smaller 1 (just u) (just v).
Proof. intros less. exists 0. repeat split; auto. now intros []. Qed.

Definition total {A} (value : A -> nat) (items : list A) := list_sum (map value items).

Section Totals.
  Context {A : Type}.
  Implicit Types (u v : A -> nat) (items : list A).

  Lemma total_cons u x items : total u (x :: items) = u x + total u items.
  Proof. reflexivity. Qed.

  Lemma total_app u items more : total u (items ++ more) = total u items + total u more.
  Proof. unfold total. now rewrite map_app, list_sum_app. Qed.

  Lemma total_le u v items : (forall x, In x items -> u x <= v x) -> total u items <= total v items.
  Proof. induction items; intros each; [easy |]. rewrite !total_cons. auto 7 using Nat.add_le_mono, in_eq, in_cons. Qed.

  Lemma total_lt u v items x : (forall x, u x <= v x) -> In x items -> u x < v x -> total u items < total v items.
  Proof.
    intros each (front & back & ->)%in_split less. rewrite !total_app, !total_cons.
    pose proof (total_le u v front (fun x _ => each x)). pose proof (total_le u v back (fun x _ => each x)). lia.
  Qed.

  Lemma total_zero u items : (forall x, In x items -> u x = 0) -> total u items = 0.
  Proof. induction items; intros each; [easy |]. rewrite total_cons, each, IHitems; auto using in_eq, in_cons. Qed.

  Lemma total_divided u test items : total u items = total u (filter test items) + total u (unless test items).
  Proof. unfold unless. induction items as [| x]; [easy |]. cbn [filter]. destruct (test x); cbn [negb]; rewrite !total_cons; lia. Qed.

  Lemma total_map {B} u (change : B -> A) sources : total u (map change sources) = total (fun x => u (change x)) sources.
  Proof. unfold total. now rewrite map_map. Qed.

  Lemma total_reordered u items items' : Permutation items items' -> total u items = total u items'.
  Proof. induction 1; rewrite ?total_cons; lia. Qed.
End Totals.

(** ** The table: there are finitely many goals of bounded height, and each is let through at most twice *)

Fixpoint types_up_to (n h : nat) : list ty :=
  map Var (seq 0 n) ++ map Con (seq 0 n) ++
  match h with 0 => [] | S h => flat_map (fun f => map (App f) (types_up_to n h)) (types_up_to n h) end.

Lemma in_types_up_to n t : forall h, top t < n -> height t <= h -> In t (types_up_to n h).
Proof.
  induction t as [a | c | f IHf x IHx]; intros h low short; destruct h; simpl in *; rewrite !in_app_iff; try lia.
  1, 2: left; apply in_map, in_seq; lia.
  1, 2: right; left; apply in_map, in_seq; lia.
  right. right. apply in_flat_map. exists f. split; [apply IHf | apply in_map, IHx]; lia.
Qed.

Definition room (n h : nat) (visited : list equality) :=
  total (fun '(f, (t, u)) => 2 - times (Equality f t u) visited) (list_prod all (list_prod (types_up_to n h) (types_up_to n h))).

Lemma visit_takes_room n h e visited :
  within n e -> max (height (left e)) (height (right e)) <= h -> times e visited < 2 -> room n h (e :: visited) < room n h visited.
Proof.
  destruct e as [f t u]. intros [l r] short rare. cbn [left right] in *. apply (total_lt _ _ _ (f, (t, u))).
  - intros (f' & t' & u'). unfold times. cbn [filter]. destruct (equality_beq _ _); cbn [length]; lia.
  - repeat apply in_prod; [destruct f; simpl; tauto | |]; apply in_types_up_to; lia.
  - unfold times in *. cbn [filter]. rewrite internal_equality_dec_lb by easy. cbn [length]. lia.
Qed.
