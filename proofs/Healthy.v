(** Every step of the loop keeps the invariant of the inert set, and brings in no new symbol. *)

From Coq Require Export Permutation.
From Rolesolve Require Export Exact Outcomes Preservation.

(** A copy is representational where the original is nominal, or of lower standing. *)
Definition is_weaker from to :=
  (standing to <? standing from) || (standing to =? standing from) && six_is_nominal from && negb (six_is_nominal to).

(** What [Strategy::parse] demands of a file, and condition 1. *)
Definition is_safe (st : strategy) :=
  every (fun f => every (fun g => implb (has (rewrites st) f g) (allowed f g))) &&
  forallb (fun '(from, to) => is_weaker from to) (copies st) && comparableb (rewrites st).

Lemma top_substitute a value t : top (substitute a value t) <= max (top value) (top t).
Proof. induction t; simpl; try destruct (_ =? _); simpl; lia. Qed.

Lemma Forall_filter {A} (P : A -> Prop) test items : Forall P items -> Forall P (filter test items).
Proof. apply incl_Forall, incl_filter. Qed.

Lemma Forall_mapped {A B} (P : A -> Prop) (Q : B -> Prop) change items :
  Forall P items -> (forall x, P x -> Q (change x)) -> Forall Q (map change items).
Proof. intros each kept. apply Forall_map. revert each. now apply Forall_impl. Qed.

Section Healthy.
  Variables (st : strategy) (roles : nat -> nat -> role) (choose : choices st roles) (n : nat).
  Hypothesis safe : is_safe st = true.
  Hypothesis loses_nothing : forall items, Permutation (schedule st roles choose items) items.
  Notation Y := (standard (rewrites st) roles).
  Notation can := (has (rewrites st)).
  Implicit Type s : state st roles.

  Lemma edge_is_allowed f g : can f g = true -> allowed f g = true.
  Proof.
    apply andb_prop in safe as [[each _]%andb_prop _]. intros edge.
    pose proof (every_spec _ (every_spec _ each f) g) as test. cbv beta in test. now rewrite edge in test.
  Qed.

  Lemma copy_is_weaker from to : In (from, to) (copies st) -> is_weaker from to = true.
  Proof. apply andb_prop in safe as [[_ each]%andb_prop _]. rewrite forallb_forall in each. apply (each (from, to)). Qed.

  Lemma safe_comparable : comparable Y.
  Proof. apply comparableb_sound. now apply andb_prop in safe. Qed.

  Lemma safe_respects_roles : respects_roles Y.
  Proof. intros f g edge%edge_is_allowed. now destruct f, g. Qed.

  Lemma safe_ringless (f : flavour Y) : ringless f.
  Proof.
    apply (exact_criterion Y f safe_respects_roles), condition_1_decides_for_files; auto using edge_is_allowed, safe_comparable.
  Qed.

  Lemma rewrites_itself f : rewrites_something st f = true -> can f f = true.
  Proof. intros (g & _ & edge)%existsb_exists. now destruct (safe_comparable f f g edge edge). Qed.

  Definition belongs (current : option constraint) (g : goal) :=
    within n g /\ exists c, current = Some c /\ standing (flav g) = standing (flav c).

  Record is_healthy s := {
    keeps_invariant : invariant (rules s);
    filter_covers : covers (rules s) (links s);
    rules_within : Forall (fun r => within n (as_constraint st roles r)) (rules s);
    irreducibles_within : Forall (fun i : irreducible => within n i) (irreducibles s);
    work_within : Forall (fun c : constraint => within n c) (work s);
    goals_belong : Forall (belongs (item s)) (goals s)
  }.

  Lemma right_sides_within s : is_healthy s -> forall r, In r (rules s) -> top (rhs r) < n.
  Proof. intros [_ _ each] r member. rewrite Forall_forall in each. now apply each. Qed.

  Lemma heads_are_normal s : is_healthy s -> forall f t, head_rule (rules s) f (rewrite_head (rules s) f t) = None.
  Proof. intros [[_ inert]]. apply rewrite_head_is_normal; auto using safe_respects_roles, safe_ringless. Qed.

  Lemma heads_within s (e : equality) : is_healthy s -> within n e -> within n (both (rewrite_head (rules s) (flav e)) e).
  Proof. intros healthy []. split; apply rewrite_head_top; eauto using right_sides_within. Qed.

  Lemma outcome_is_possible s g rest :
    is_healthy s -> goals s = g :: rest -> is_possible st roles n s g (canonicalise st roles choose s g).
  Proof.
    intros healthy first. apply canonicalise_is_possible; eauto using right_sides_within, heads_are_normal.
    - apply Forall_forall, healthy.
    - destruct healthy as [_ _ _ _ _ each]. rewrite first in each. apply (Forall_inv each).
  Qed.

  Lemma after_entering_within s (c : constraint) kicked_out :
    is_healthy s -> within n c -> Forall (fun c : constraint => within n c) kicked_out ->
    Forall (fun c : constraint => within n c) (after_entering st roles c kicked_out s).
  Proof.
    intros healthy low each. unfold after_entering, copies_of, shadows_of. rewrite !Forall_app, Forall_map.
    repeat split; [now apply Forall_forall | exact each | apply healthy | destruct (_ && _); auto].
  Qed.

  Lemma kicked_out_within s leaves leaves' : is_healthy s ->
    Forall (fun c : constraint => within n c)
      (map (as_constraint st roles) (filter leaves (rules s)) ++ map stuck (filter leaves' (irreducibles s))).
  Proof. intros healthy. rewrite Forall_app, !Forall_map. split; apply Forall_filter, healthy. Qed.

  Lemma fewer_keep_invariant (S : list (rule Y)) stays : invariant S -> invariant (filter stays S).
  Proof.
    intros [normal inert]. split; [now apply filter_keeps_normal |]. intros r [member _]%filter_In path.
    apply (inert r member). revert path. apply reaches_weaken. now intros x [[? _]%filter_In ?].
  Qed.

  (** Kick-out, with its search for cycles behind the filter, removes all that it must. *)
  Lemma kick_out_is_enough s new r : is_healthy s -> In r (rules s) ->
    rule_stays st roles s new r = true -> ~ must_be_kicked_out (rules s) new r.
  Proof.
    intros healthy member stays [edge why]. unfold rule_stays in stays. simpl in edge. rewrite edge in stays.
    apply negb_true_iff, orb_false_elim in stays as [elsewhere%Nat.eqb_neq harmless].
    destruct why as [| (differs & there & back)]; [easy |].
    apply andb_false_elim in harmless as [[filtered | same%negb_false_iff%internal_six_dec_bl]%andb_false_elim | no_path]; [| easy |].
    - apply (filter_is_sound _ _ (fl r) _ _ (filter_covers s healthy) filtered).
      destruct there as (b & b_inside & there), back as (c & c_inside & back). exists b. split; [exact b_inside |].
      eapply leads_trans; [| eapply hop; [exact member | exact c_inside |]];
        [revert there | revert back]; apply leads_weaken; now intros x [[] _].
    - apply negb_false_iff, orb_prop in no_path as [test | test]; apply (never_reaches_sound _ _ _ _ test);
        [revert there | revert back]; apply reaches_weaken; intros x [[? ?] ?]; (split; [| easy]);
        apply filter_In; now rewrite negb_true_iff, Nat.eqb_neq.
  Qed.

  Lemma carry_out_is_healthy s c g rest result : is_healthy s -> goals s = g :: rest ->
    is_possible st roles n s g result -> is_healthy (carry_out st roles s c g rest result).
  Proof.
    intros healthy first possible. pose proof healthy as [inert covered rules_low irreducibles_low work_low each].
    rewrite first in each. apply Forall_cons_iff in each as [[low (c' & current & same)] others].
    destruct result as [| | a t | a t | whole parts | from to | e as_link]; simpl in possible; constructor; simpl; auto;
      try now apply Forall_filter.
    - now apply fewer_keep_invariant.
    - now apply covers_fewer.
    - apply (Forall_mapped (fun c : constraint => within n c)); [apply Forall_app; split; [now apply kicked_out_within | easy] |].
      unfold within. intros x. simpl. pose proof (top_substitute a t (left x)). pose proof (top_substitute a t (right x)). lia.
    - apply (Forall_mapped _ _ _ _ others). intros x [x_low ?]. split; [| easy]. unfold within in *. simpl.
      pose proof (top_substitute a t (left x)). pose proof (top_substitute a t (right x)). lia.
    - destruct possible as (_ & _ & _ & no_rule & absent). apply preservation; auto using safe_comparable, kick_out_is_enough.
      + intros r [member edge] rival. apply (find_none _ _ no_rule) in member. simpl in *. now rewrite rival, Nat.eqb_refl, edge in member.
      + now apply (is_absent_sound _ (links s)).
    - now apply (covers_new _ _ (Rule Y (flav g) a t)), covers_fewer.
    - constructor; [now split | now apply Forall_filter].
    - apply after_entering_within; [easy | now split | now apply kicked_out_within].
    - destruct possible as (-> & _ & parts_ok). apply Forall_app. split; [| exact others].
      apply (Forall_mapped _ _ _ _ parts_ok). intros part is. split; [exact (part_within n _ _ (heads_within s g healthy low) is) |].
      exists c'. split; [easy |]. destruct is as [is _]. simpl in *. congruence.
    - constructor; [| exact others]. destruct possible as (_ & _ & _ & kept & ?). split; [easy |]. exists c'. simpl. now rewrite kept.
    - constructor; [easy | now apply Forall_filter].
    - apply after_entering_within; [easy | easy |]. apply Forall_map. now apply Forall_filter.
  Qed.

  Theorem next_is_healthy s later : is_healthy s -> next st roles choose s = Some later -> is_healthy later.
  Proof.
    intros healthy. unfold next. destruct (item s) as [c |].
    - destruct (goals s) as [| g rest] eqn:first; intros [= <-]; [destruct healthy; constructor; simpl; auto |].
      eauto using carry_out_is_healthy, outcome_is_possible.
    - pose proof (Permutation_Forall (Permutation_sym (loses_nothing (work s))) (work_within s healthy)) as each.
      destruct (schedule _ _ _ _) as [| c rest]; intros [= <-]. apply Forall_cons_iff in each as [].
      destruct healthy. constructor; simpl; auto. constructor; [split; eauto | constructor].
  Qed.

  Lemma start_is_healthy flexible inputs : Forall (within n) inputs -> is_healthy (start st roles flexible inputs).
  Proof. intros each. constructor; simpl; auto; [now split | easy | now apply Forall_map]. Qed.

  Lemma run_is_healthy steps : forall s, is_healthy s -> is_healthy (run st roles choose steps s).
  Proof. induction steps; simpl; intros s ?; [| destruct (next _ _ _ s) eqn:later]; eauto using next_is_healthy. Qed.
End Healthy.
