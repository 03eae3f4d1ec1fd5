(** Facts about tables and numbered lists. *)

From Rolesolve.equality Require Export Certificate.

Definition all {A} (P : positive -> A -> Prop) (m : table A) : Prop := forall i a, m!i = Some a -> P i a.

Lemma all_nothing {A} (P : positive -> A -> Prop) : all P nothing.
Proof. intros i a. now rewrite PositiveMap.gempty. Qed.

Lemma all_put {A} (P : positive -> A -> Prop) m i a : all P m -> P i a -> all P (put i a m).
Proof.
  intros Hm Ha j b. destruct (Pos.eq_dec j i) as [-> | N].
  - rewrite PositiveMap.gss. now intros [= <-].
  - rewrite PositiveMap.gso by assumption. apply Hm.
Qed.
#[export] Hint Resolve all_nothing all_put : core.

Lemma tabulate_in {A} (l : list (positive * A)) : all (fun i a => In (i, a) l) (tabulate l).
Proof.
  unfold tabulate. induction l as [| [i a] l IH] using rev_ind; [apply all_nothing |].
  rewrite fold_left_app. apply all_put; [intros j b H |]; apply in_or_app; cbn; auto.
Qed.

Fixpoint numbered {A} (i : positive) (l : list A) : list (positive * A) :=
  match l with [] => [] | a :: l => (i, a) :: numbered (Pos.succ i) l end.

Lemma numbered_all {A} (l : list A) a : forall i, In a l -> exists j, In (j, a) (numbered i l).
Proof.
  induction l as [| b l IH]; intros i []; cbn; [subst; eauto |]. destruct (IH (Pos.succ i)) as [j ?]; eauto.
Qed.

Lemma numbered_split {A} (l : list A) j a : forall i, In (j, a) (numbered i l) ->
  (i <= j)%positive /\ exists earlier later, l = earlier ++ a :: later /\
    forall b, In b earlier -> exists k, (k < j)%positive /\ In (k, b) (numbered i l).
Proof.
  induction l as [| c l IH]; intros i; cbn; [easy |]. intros [[= -> ->] | H].
  - split; [lia |]. now exists [], l.
  - destruct (IH _ H) as (L & earlier & later & -> & E). split; [lia |]. exists (c :: earlier), later. split; [easy |].
    intros b [-> | B]; [exists i; split; [lia | auto] |]. destruct (E b B) as (k & ? & ?). eauto.
Qed.

Lemma numbered_in {A} (l : list A) i j a : In (j, a) (numbered i l) -> In a l.
Proof. intros (_ & ? & ? & -> & _)%numbered_split. apply in_elt. Qed.

Definition con_eq_dec (a b : con) : {a = b} + {a <> b}.
Proof. decide equality; auto using Pos.eq_dec, N.eq_dec, (list_eq_dec N.eq_dec). Defined.

Definition role_eq_dec (a b : role) : {a = b} + {a <> b}.
Proof. decide equality. Defined.

Lemma is_constraint_eq t : is_constraint t = true -> t = Constraint.
Proof. destruct t as [[[[| [] |] | |] | | |] | | | |]; easy. Qed.
