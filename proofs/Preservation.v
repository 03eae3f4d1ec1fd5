(** Adding a rewritten, occurs-checked equality after kick-out keeps the invariant. *)

From Rolesolve Require Export Inert.

Section Preservation.
  Context {Y : system} (S : list (rule Y)) (new : rule Y).

  (** Its left side was rewritten. The right side need not be. *)
  Definition rewritten := forall r, usable S (fl new) r -> lhs r <> lhs new.

  Definition occurs_checked := ~ reaches (usable S (fl new)) (fl new) (rhs new) (lhs new).

  Let elsewhere f r := usable S f r /\ lhs r <> lhs new.

  (** [r] is on a path, at its own flavour, from the new right side to the new left side. *)
  Definition on_cycle r :=
    reaches (elsewhere (fl r)) (fl r) (rhs new) (lhs r) /\ reaches (elsewhere (fl r)) (fl r) (rhs r) (lhs new).

  Definition must_be_kicked_out r :=
    can (fl new) (fl r) = true /\ (lhs r = lhs new \/ fl r <> fl new /\ on_cycle r).

  (** Kick-out may remove more than it must. *)
  Variable stays : rule Y -> bool.
  Hypotheses (total : comparable Y) (before : invariant S) (normal : rewritten) (checked : occurs_checked).
  Hypothesis kick_out : forall r, In r S -> stays r = true -> ~ must_be_kicked_out r.

  Let after := new :: filter stays S.

  Lemma no_rival r : In r (filter stays S) -> rivals new r = false.
  Proof.
    intros [member kept]%filter_In. unfold rivals. destruct (Nat.eqb_spec (lhs new) (lhs r)) as [same |]; [| easy].
    destruct (can (fl new) (fl r)) eqn:down; [destruct (kick_out r member kept); split; auto |].
    destruct (can (fl r) (fl new)) eqn:up; [now destruct (normal r) | easy].
  Qed.

  Lemma filter_keeps_normal rules : left_sides_normal rules = true -> left_sides_normal (filter stays rules) = true.
  Proof.
    induction rules as [| r rest IH]; simpl; [easy |]. intros [first others]%andb_prop.
    destruct (stays r); simpl; rewrite IH, ?andb_true_r; auto.
    rewrite forallb_forall in *. intros r' [member _]%filter_In. auto.
  Qed.

  Lemma without_new f r : can (fl new) f = false -> usable after f r -> usable S f r.
  Proof. intros unusable [[<- | [member _]%filter_In] edge]; [congruence | now split]. Qed.

  (** A path either avoids the new rule, or has a first and a last use of it. *)
  Lemma split_at_new f a b :
    can (fl new) f = true -> leads (usable after f) f a b ->
    leads (elsewhere f) f a b \/ leads (elsewhere f) f a (lhs new) /\ reaches (elsewhere f) f (rhs new) b.
  Proof.
    intros new_edge. induction 1 as [a | r b c [[<- | member] edge] inside _ IH]; [left; apply stay | |].
    - right. split; [apply stay |]. destruct IH as [| []]; [now exists b | easy].
    - assert (ok : elsewhere f r).
      { split; [split; [now apply filter_In in member | exact edge] |]. intros same.
        pose proof (no_rival r member) as apart. unfold rivals in apart. rewrite same, Nat.eqb_refl in apart.
        destruct (total _ _ f new_edge edge) as [related | related]; rewrite related, ?orb_true_r in apart; easy. }
      destruct IH as [| []]; [left | right; split]; eauto using (hop (elsewhere f) f r).
  Qed.

  Theorem preservation : invariant after.
  Proof.
    destruct before as [left_normal inert]. split.
    { simpl. rewrite filter_keeps_normal, andb_true_r by assumption.
      apply forallb_forall. intros r member. now rewrite no_rival. }
    intros r member (b & inside & path).
    assert (forget : forall f x, elsewhere f x -> usable S f x) by now intros f x [].
    assert (old : ~ leads (usable S (fl r)) (fl r) b (lhs r)).
    { intros old. destruct member as [<- | [member _]%filter_In]; [apply checked | apply (inert r member)]; now exists b. }
    destruct (can (fl new) (fl r)) eqn:edge; [| eauto using leads_weaken, without_new].
    destruct (split_at_new _ _ _ edge path) as [| [there back]]; [eauto using leads_weaken |].
    destruct member as [<- | [member kept]%filter_In]; [eauto using leads_weaken |].
    apply (kick_out r member kept). split; [exact edge | right; split; [| split; [exact back | now exists b]]].
    (* A cycle at the new rule's own flavour would have failed the occurs check. *)
    intros same. apply checked. rewrite <- same in *. destruct back as (c & c_inside & back).
    exists c. split; [exact c_inside |]. eapply leads_trans; [eauto using leads_weaken |].
    eapply hop; [now split | exact inside | eauto using leads_weaken].
  Qed.
End Preservation.
