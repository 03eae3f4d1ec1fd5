(** Rewriting with an inert set terminates.

    Flavours change only from representational to nominal, so an endless run would go round a cycle
    of rules at one flavour. Unless their flavours form a ring, all of them can rewrite one, the
    weakest. That one therefore leads back to itself, which the invariant forbids. *)

From Rolesolve Require Export Inert Rewriting.

(** Both can rewrite [g], but [next] cannot rewrite [f]. *)
Definition cannot {Y} (g f next : flavour Y) := can f g = true /\ can next g = true /\ can next f = false.

(** Among the flavours that can rewrite [g], "cannot rewrite" has no cycle. *)
Definition ringless {Y} (g : flavour Y) := forall f, ~ clos_trans _ (cannot g) f f.

(** The flavour at which the nominal arguments of a type are rewritten, when it is at [f]. *)
Definition inner {Y} (f : flavour Y) := if is_nominal f then f else nominal f.

Section Termination.
  Context {Y : system} (S : list (rule Y)).
  Hypotheses (sound : respects_roles Y) (inert : acyclic S).

  Lemma stronger_exposes_more (f g : flavour Y) t : can f g = true -> incl (exposed g t) (exposed f t).
  Proof.
    intros edge. induction t as [| | t IHt u IHu]; simpl; auto using incl_refl.
    apply incl_app_app; [exact IHt |]. unfold keeps. destruct (is_nominal g) eqn:is.
    - now rewrite (sound f g edge is).
    - destruct (is_nominal f), (next_role Y t); simpl; auto using incl_nil_l.
  Qed.

  (** Go from rule to rule that cannot rewrite it, and strike each off the list of those to come. *)
  Lemma weakest g (rules : list (rule Y)) : ringless g -> (forall r, In r rules -> can (fl r) g = true) ->
    forall n unmet r, length unmet < n -> In r rules ->
    (forall x, In x rules -> clos_trans _ (cannot g) (fl r) (fl x) -> In x unmet) ->
    exists w, In w rules /\ forall x, In x rules -> can (fl x) (fl w) = true.
  Proof.
    intros no_ring rewriters. induction n as [| n IH]; intros unmet r short member covers; [lia |].
    destruct (find (fun x => negb (can (fl x) (fl r))) rules) as [next |] eqn:search.
    - apply find_some in search as [next_member unable%negb_true_iff].
      assert (edge : clos_trans _ (cannot g) (fl r) (fl next)) by (apply t_step; repeat split; auto).
      destruct (in_split next unmet (covers next next_member edge)) as (front & back & ->).
      apply (IH (front ++ back) next); [rewrite app_length in *; simpl in short; lia | exact next_member |].
      intros x x_member path. apply in_or_app.
      destruct (in_app_or _ _ _ (covers x x_member (t_trans _ _ _ _ _ edge path))) as [| [<- |]]; auto.
      now destruct (no_ring _ path).
    - exists r. split; [exact member |]. intros x x_member. now apply negb_false_iff, (find_none _ _ search).
  Qed.

  (** The rules of a path, each of which splits it in two. *)
  Lemma rules_of_path P g a c : leads P g a c ->
    exists rules : list (rule Y), (forall r, In r rules -> P r) /\
      forall Q : rule Y -> Prop, (forall r, In r rules -> Q r) ->
      leads Q g a c /\ forall w, In w rules -> leads Q g a (lhs w) /\ reaches Q g (rhs w) c.
  Proof.
    induction 1 as [a | r b c ok inside _ (rules & all_ok & splits)].
    - exists []. split; [easy |]. split; [apply stay | easy].
    - exists (r :: rules). split; [intros x [<- |]; auto |]. intros Q holds.
      destruct (splits Q) as [rest each]; [auto using in_cons |].
      assert (first : Q r) by auto using in_eq. split; [eapply hop; eauto |].
      intros w [<- | later]; [split; [apply stay | now exists b] |].
      destruct (each w later). split; [eapply hop |]; eauto.
  Qed.

  Lemma no_cycle g r b :
    ringless g -> usable S g r -> In b (exposed g (rhs r)) -> ~ leads (usable S g) g b (lhs r).
  Proof.
    intros no_ring ok inside (rest & rest_ok & splits)%rules_of_path.
    assert (all_ok : forall x, In x (r :: rest) -> usable S g x) by (intros x [<- |]; auto).
    destruct (weakest g (r :: rest) no_ring (fun x member => proj2 (all_ok x member)) (2 + length rest) (r :: rest) r)
      as (w & w_member & lowest); auto using in_eq.
    assert (serves : forall x, In x (r :: rest) -> usable S (fl w) x) by (split; [now apply all_ok | auto]).
    destruct (splits (usable S (fl w))) as [whole each]; [auto using in_cons |].
    assert (back : reaches (usable S (fl w)) g (rhs w) (lhs w)).
    { destruct w_member as [<- | later]; [now exists b |].
      destruct (each w later) as [before (d & d_inside & after)]. exists d. split; [exact d_inside |].
      eapply leads_trans; [exact after | eapply hop; eauto using in_eq]. }
    destruct (all_ok w w_member) as [member edge], back as (d & d_inside & path).
    apply (inert w member). exists d. split; [now apply (stronger_exposes_more _ g) |].
    eapply leads_mono; [| | exact path]; auto using stronger_exposes_more.
  Qed.

  Let follows g (b a : nat) := exists r, usable S g r /\ lhs r = a /\ In b (exposed g (rhs r)).

  (** Each rule followed is struck off the list of those that may be met later. *)
  Lemma follows_ends g : ringless g -> forall n unmet a,
    length unmet < n -> (forall r, usable S g r -> leads (usable S g) g a (lhs r) -> In r unmet) -> Acc (follows g) a.
  Proof.
    intros no_ring. induction n as [| n IH]; intros unmet a short covers; [lia |].
    constructor. intros b (r & ok & <- & inside).
    destruct (in_split r unmet (covers r ok (stay _ _ _))) as (front & back & ->).
    apply (IH (front ++ back)); [rewrite app_length in *; simpl in short; lia |].
    intros later later_ok path. apply in_or_app.
    destruct (in_app_or _ _ _ (covers later later_ok (hop _ _ r b _ ok inside path))) as [| [<- |]]; auto.
    now destruct (no_cycle g r b no_ring ok inside).
  Qed.

  Section Induction.
    Variable P : flavour Y -> ty -> Prop.
    Hypothesis at_variable : forall f a, (forall r, usable S f r -> lhs r = a -> P f (rhs r)) -> P f (Var a).
    Hypothesis at_constructor : forall f c, P f (Con c).
    Hypothesis at_application : forall f t u,
      P f t -> (forall f', at_role f (next_role Y t) = Some f' -> P f' u) -> P f (App t u).

    Lemma at_one_flavour f : ringless f -> (is_nominal f = false -> forall t, P (nominal f) t) -> forall t, P f t.
    Proof.
      intros no_ring below.
      assert (from_variables : forall t, (forall a, In a (exposed f t) -> P f (Var a)) -> P f t).
      { induction t as [a | c | t IHt u IHu]; simpl; intros variables; auto.
        apply at_application; [auto using in_or_app |]. intros f'. unfold at_role, keeps in *.
        destruct (is_nominal f), (next_role Y t); intros [= <-]; auto using in_or_app. }
      intros t. apply from_variables. intros a _.
      assert (ends : Acc (follows f) a).
      { apply (follows_ends f no_ring (1 + length S) S); [lia | now intros r []]. }
      induction ends as [a _ IH]. apply at_variable. intros r ok left.
      apply from_variables. intros b inside. apply IH. now exists r.
    Qed.

    (** Recursion that follows the rewriter's own calls is well founded. *)
    Lemma rewriter_induction f t : ringless f -> ringless (inner f) -> P f t.
    Proof.
      unfold inner. intros here below. apply at_one_flavour; [exact here |]. intros is. rewrite is in below.
      apply at_one_flavour; [exact below |]. now rewrite nominal_is_nominal.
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

  Theorem ringless_termination f t : ringless f -> ringless (inner f) -> terminates (step S f) (record_roles Y t).
  Proof.
    revert f t. apply (rewriter_induction (fun f t => terminates (step S f) (record_roles Y t))); simpl.
    - intros f a IH. constructor. intros later. inversion 1; subst. now apply IH.
    - intros f c. constructor. intros later. inversion 1.
    - intros. now apply application_terminates.
  Qed.
End Termination.

(** Condition 1 rules out rings of one and of two, and condition 2 the longer ones. *)
Lemma ordered_is_ringless Y : comparable Y -> locally_transitive Y -> forall g : flavour Y, ringless g.
Proof.
  intros total ordered g f ring.
  assert (strict : forall a b, clos_trans _ (cannot g) a b -> cannot g a b).
  { induction 1 as [| a b c _ (a_ok & b_ok & ab) _ (_ & c_ok & bc)]; [assumption |]. repeat split; auto.
    destruct (can c a) eqn:ca; [| easy]. destruct (total a b g a_ok b_ok) as [edge |]; [| congruence].
    now rewrite (ordered c a b g) in bc. }
  destruct (strict f f ring) as (ok & _ & unable). destruct (total f f g ok ok); congruence.
Qed.

Theorem ordered_termination {Y} (S : list (rule Y)) :
  respects_roles Y -> comparable Y -> locally_transitive Y -> acyclic S ->
  forall f t, terminates (step S f) (record_roles Y t).
Proof. auto using ringless_termination, ordered_is_ringless. Qed.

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
