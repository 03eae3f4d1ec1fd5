(** The invariant of the inert set, a test for it, and the proof that true inertness implies it. *)

From Rolesolve Require Export Types.

Section Inert.
  Context {Y : system}.
  Implicit Types (f : flavour Y) (S : list (rule Y)) (r : rule Y) (P Q : rule Y -> Prop).

  Definition keeps f (position : role) := is_nominal f || match position with Representational => true | _ => false end.

  (** The variables of [t] that are rewritten at [f] itself, when [t] is. *)
  Fixpoint exposed f (t : ty) : list nat :=
    match t with
    | Var a => [a]
    | Con _ => []
    | App t u => exposed f t ++ if keeps f (next_role Y t) then exposed f u else []
    end.

  (** Rules that satisfy [P] lead from one variable to another, without leaving flavour [f]. *)
  Inductive leads P f : nat -> nat -> Prop :=
  | stay a : leads P f a a
  | hop r b c : P r -> In b (exposed f (rhs r)) -> leads P f b c -> leads P f (lhs r) c.

  Definition reaches P f (t : ty) (a : nat) := exists b, In b (exposed f t) /\ leads P f b a.

  Definition rivals r r' := (lhs r =? lhs r') && (can (fl r) (fl r') || can (fl r') (fl r)).

  (** Part 1: no rule can rewrite the left side of another. *)
  Fixpoint left_sides_normal S :=
    match S with
    | [] => true
    | r :: rest => forallb (fun r' => negb (rivals r r')) rest && left_sides_normal rest
    end.

  (** Part 2: no rule leads back to itself at its own flavour. *)
  Definition acyclic S := forall r, In r S -> ~ reaches (usable S (fl r)) (fl r) (rhs r) (lhs r).

  Definition invariant S := left_sides_normal S = true /\ acyclic S.

  Lemma leads_trans P f a b c : leads P f a b -> leads P f b c -> leads P f a c.
  Proof. induction 1; eauto using leads. Qed.

  Lemma leads_mono P Q f f' a b :
    (forall r, P r -> Q r) -> (forall t, incl (exposed f t) (exposed f' t)) -> leads P f a b -> leads Q f' a b.
  Proof. intros PQ more. induction 1; [apply stay | eapply hop; eauto; now apply more]. Qed.

  Lemma leads_weaken P Q f a b : (forall r, P r -> Q r) -> leads P f a b -> leads Q f a b.
  Proof. intros PQ. apply leads_mono; auto using incl_refl. Qed.

  Lemma reaches_weaken P Q f t a : (forall r, P r -> Q r) -> reaches P f t a -> reaches Q f t a.
  Proof. intros PQ (b & here & rest). exists b. eauto using leads_weaken. Qed.

  (** ** A test *)

  (** Every path from [b] ends within [fuel] rules, without meeting [a]. *)
  Fixpoint avoids (fuel : nat) S f (a b : nat) : bool :=
    match fuel with
    | 0 => false
    | Datatypes.S fuel =>
        negb (b =? a) &&
        forallb (fun r => if (lhs r =? b) && can (fl r) f then forallb (avoids fuel S f a) (exposed f (rhs r)) else true) S
    end.

  Definition never_reaches S f t a := forallb (avoids (1 + length S) S f a) (exposed f t).

  Definition invariantb S := left_sides_normal S && forallb (fun r => never_reaches S (fl r) (rhs r) (lhs r)) S.

  Lemma avoids_sound S f a b : leads (usable S f) f b a -> forall fuel, avoids fuel S f a b = true -> False.
  Proof.
    induction 1 as [a | r b c [member edge] inside _ IH]; intros [| fuel] test; try discriminate; simpl in test.
    - now rewrite Nat.eqb_refl in test.
    - apply andb_prop in test as [_ test]. rewrite forallb_forall in test. specialize (test r member).
      rewrite Nat.eqb_refl, edge in test. simpl in test. rewrite forallb_forall in test. eauto.
  Qed.

  Lemma never_reaches_sound S f t a : never_reaches S f t a = true -> ~ reaches (usable S f) f t a.
  Proof.
    unfold never_reaches. rewrite forallb_forall. intros test (b & here & rest). eauto using avoids_sound.
  Qed.

  Theorem invariantb_sound S : invariantb S = true -> invariant S.
  Proof.
    intros [left right]%andb_prop. split; [exact left |].
    rewrite forallb_forall in right. intros r member. auto using never_reaches_sound.
  Qed.

  (** ** True inertness *)

  (** Can [r] rewrite some part of [t], which is rewritten at [f]? *)
  Fixpoint rewrites_in r f (t : ty) : bool :=
    match t with
    | Var a => (lhs r =? a) && can (fl r) f
    | Con _ => false
    | App t u => rewrites_in r f t || match at_role f (next_role Y t) with Some f' => rewrites_in r f' u | None => false end
    end.

  (** No rule can rewrite any part of another, and each passes the occurs check. *)
  Definition truly_inert S :=
    left_sides_normal S &&
    forallb (fun r => negb (existsb (Nat.eqb (lhs r)) (exposed (fl r) (rhs r))) &&
                      forallb (fun r' => negb (rewrites_in r' (fl r) (rhs r))) S) S.

  Lemma keeps_at_role f position : keeps f position = true -> at_role f position = Some f.
  Proof. unfold keeps, at_role. destruct (is_nominal f), position; easy. Qed.

  Lemma exposed_rewrites_in r f t : can (fl r) f = true -> In (lhs r) (exposed f t) -> rewrites_in r f t = true.
  Proof.
    intros edge. induction t as [a | c | t IHt u IHu]; simpl.
    - intros [-> | []]. now rewrite Nat.eqb_refl.
    - easy.
    - intros [left | right]%in_app_or; [now rewrite IHt |].
      destruct (keeps f _) eqn:kept; [| easy]. rewrite (keeps_at_role _ _ kept), IHu; auto using orb_true_r.
  Qed.

  Theorem truly_inert_invariant S : truly_inert S = true -> invariant S.
  Proof.
    intros [left right]%andb_prop. split; [exact left |]. rewrite forallb_forall in right.
    intros r member (b & here & rest). apply right, andb_prop in member as [checked others].
    inversion rest as [| r' ? ? [member edge]]; subst.
    - assert (found : existsb (Nat.eqb (lhs r)) (exposed (fl r) (rhs r)) = true).
      { apply existsb_exists. eauto using Nat.eqb_refl. }
      now rewrite found in checked.
    - rewrite forallb_forall in others. specialize (others r' member).
      now rewrite exposed_rewrites_in in others.
  Qed.
End Inert.
