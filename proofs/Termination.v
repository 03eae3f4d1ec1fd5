(** Rewriting with an inert set terminates.

    Flavours change only from representational to nominal, so an endless run would go round a cycle
    of rules at one flavour. The rules of that cycle are totally ordered by the two conditions. All
    can rewrite the weakest, which therefore leads back to itself: the invariant forbids that. *)

From Rolesolve Require Export Inert Rewriting.

Section Termination.
  Context {Y : system} (S : list (rule Y)).
  Hypotheses (sound : respects_roles Y) (total : comparable Y) (ordered : locally_transitive Y) (inert : acyclic S).

  Lemma stronger_exposes_more (f g : flavour Y) t : can f g = true -> incl (exposed g t) (exposed f t).
  Proof.
    intros edge. induction t as [| | t IHt u IHu]; simpl; auto using incl_refl.
    apply incl_app_app; [exact IHt |]. unfold keeps. destruct (is_nominal g) eqn:is.
    - now rewrite (sound f g edge is).
    - destruct (is_nominal f), (next_role Y t); simpl; auto using incl_nil_l.
  Qed.

  Let above g (w r : rule Y) := usable S g r /\ can (fl r) (fl w) = true.

  Lemma weakest_on_path g r b c :
    usable S g r -> In b (exposed g (rhs r)) -> leads (usable S g) g b c ->
    exists w, usable S g w /\ leads (above g w) g (lhs r) (lhs w) /\ reaches (above g w) g (rhs w) c.
  Proof.
    intros ok inside path. revert r ok inside.
    induction path as [c | next b c next_ok next_inside _ IH]; intros r ok inside.
    - exists r. repeat split; try apply ok; [apply stay | exists c; auto using stay].
    - destruct (IH next next_ok next_inside) as (w & w_ok & before & d & d_inside & after).
      destruct (total (fl r) (fl w) g (proj2 ok) (proj2 w_ok)) as [stronger | weaker].
      + exists w. split; [exact w_ok | split; [eapply hop; eauto; now split | now exists d]].
      + assert (lift : forall x, above g w x -> above g r x).
        { intros x [x_ok edge]. split; [exact x_ok |].
          exact (ordered _ _ _ g (proj2 x_ok) (proj2 w_ok) (proj2 ok) edge weaker). }
        exists r. split; [exact ok | split; [apply stay |]]. exists (lhs next). split; [exact inside |].
        eapply leads_trans; [eapply leads_weaken; eauto |].
        eapply hop; [now split | exact d_inside | eapply leads_weaken; eauto].
  Qed.

  Lemma no_cycle g r b : usable S g r -> In b (exposed g (rhs r)) -> ~ leads (usable S g) g b (lhs r).
  Proof.
    intros ok inside path.
    destruct (weakest_on_path g r b _ ok inside path) as (w & [member edge] & before & d & d_inside & after).
    apply (inert w member). exists d. split; [now apply (stronger_exposes_more _ g) |].
    apply (leads_mono (above g w) _ g); [| auto using stronger_exposes_more | eauto using leads_trans].
    intros x [[x_member _] x_edge]. now split.
  Qed.

  Let follows g (b a : nat) := exists r, usable S g r /\ lhs r = a /\ In b (exposed g (rhs r)).

  (** Each rule followed is struck off the list of those that may be met later. *)
  Lemma follows_ends g : forall n unmet a,
    length unmet < n -> (forall r, usable S g r -> leads (usable S g) g a (lhs r) -> In r unmet) -> Acc (follows g) a.
  Proof.
    induction n as [| n IH]; intros unmet a short covers; [lia |].
    constructor. intros b (r & ok & <- & inside).
    destruct (in_split r unmet (covers r ok (stay _ _ _))) as (front & back & ->).
    apply (IH (front ++ back)); [rewrite app_length in *; simpl in short; lia |].
    intros later later_ok path. apply in_or_app.
    destruct (in_app_or _ _ _ (covers later later_ok (hop _ _ r b _ ok inside path))) as [| [<- |]]; auto.
    now destruct (no_cycle g r b ok inside).
  Qed.

  Section Induction.
    Variable P : flavour Y -> ty -> Prop.
    Hypothesis at_variable : forall f a, (forall r, usable S f r -> lhs r = a -> P f (rhs r)) -> P f (Var a).
    Hypothesis at_constructor : forall f c, P f (Con c).
    Hypothesis at_application : forall f t u,
      P f t -> (forall f', at_role f (next_role Y t) = Some f' -> P f' u) -> P f (App t u).

    Lemma at_one_flavour f : (is_nominal f = false -> forall t, P (nominal f) t) -> forall t, P f t.
    Proof.
      intros below.
      assert (from_variables : forall t, (forall a, In a (exposed f t) -> P f (Var a)) -> P f t).
      { induction t as [a | c | t IHt u IHu]; simpl; intros variables; auto.
        apply at_application; [auto using in_or_app |]. intros f'. unfold at_role, keeps in *.
        destruct (is_nominal f), (next_role Y t); intros [= <-]; auto using in_or_app. }
      intros t. apply from_variables. intros a _.
      assert (ends : Acc (follows f) a).
      { apply (follows_ends f (1 + length S) S); [lia | now intros r []]. }
      induction ends as [a _ IH]. apply at_variable. intros r ok left.
      apply from_variables. intros b inside. apply IH. now exists r.
    Qed.

    (** Recursion that follows the rewriter's own calls is well founded. *)
    Lemma rewriter_induction f t : P f t.
    Proof.
      apply at_one_flavour. intros _. apply at_one_flavour. now rewrite nominal_is_nominal.
    Qed.
  End Induction.

  Lemma application_terminates f position t u :
    terminates (step S f) t -> (forall f', at_role f position = Some f' -> terminates (step S f') u) ->
    terminates (step S f) (TApp position t u).
  Proof.
    intros ends. revert u. induction ends as [t _ IHt]. intros u argument.
    destruct (at_role f position) as [f' |] eqn:where_.
    - induction (argument f' eq_refl) as [u ends IHu]. constructor. intros later. inversion 1; subst.
      + apply IHt; auto.
      + assert (step S f' u u') by congruence. apply IHu; auto. intros ? [= <-]. now apply ends.
    - constructor. intros later. inversion 1; subst; [now apply IHt | congruence].
  Qed.

  Theorem ordered_termination f t : terminates (step S f) (record_roles Y t).
  Proof.
    revert f t. apply rewriter_induction; simpl.
    - intros f a IH. constructor. intros later. inversion 1; subst. now apply IH.
    - intros f c. constructor. intros later. inversion 1.
    - intros. now apply application_terminates.
  Qed.
End Termination.

Lemma transitive_is_local Y : transitive Y -> locally_transitive Y.
Proof. intros whole f1 f2 f3 g _ _ _. apply whole. Qed.

Theorem termination Y (S : list (rule Y)) :
  respects_roles Y -> comparable Y -> transitive Y -> invariant S ->
  forall f t, terminates (step S f) (record_roles Y t).
Proof. intros sound total whole [_ inert]. auto using ordered_termination, transitive_is_local. Qed.

Corollary termination_if_truly_inert Y (S : list (rule Y)) :
  respects_roles Y -> comparable Y -> transitive Y -> truly_inert S = true ->
  forall f t, terminates (step S f) (record_roles Y t).
Proof. auto using termination, truly_inert_invariant. Qed.
