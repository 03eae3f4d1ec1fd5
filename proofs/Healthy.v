(** Every step of the loop keeps the invariant of the inert set, and brings in no new symbol. *)

From Rolesolve Require Export Exact Outcomes Preservation.

(** A copy is representational where the original is nominal, or of lower standing. *)
Definition is_weaker from to :=
  (standing to <? standing from) || (standing to =? standing from) && six_is_nominal from && negb (six_is_nominal to).

(** What [Strategy::parse] demands of a file, and condition 1. *)
Definition is_safe (st : strategy) :=
  every (fun f => every (fun g => implb (has (rewrites st) f g) (allowed f g))) &&
  forallb (fun '(from, to) => is_weaker from to) (copies st) && comparableb (rewrites st).

Lemma Forall_filter {A} (P : A -> Prop) test items : Forall P items -> Forall P (filter test items).
Proof. apply incl_Forall, incl_filter. Qed.

Lemma Forall_mapped {A B} (P : A -> Prop) (Q : B -> Prop) change items :
  Forall P items -> (forall x, P x -> Q (change x)) -> Forall Q (map change items).
Proof. intros each kept. apply Forall_map. revert each. now apply Forall_impl. Qed.

Section Healthy.
  Variables (st : strategy) (roles : nat -> nat -> role) (choose : choices st roles) (n : nat).
  Hypothesis safe : is_safe st = true.
  Hypothesis loses_nothing : keeps_all_work st roles choose.
  Notation Y := (with_fills (rewrites st) roles).
  Notation can := (has (rewrites st)).
  Implicit Type s : state st roles.

  Lemma edge_is_allowed f g : can f g = true -> allowed f g = true.
  Proof.
    apply andb_prop in safe as [[each _]%andb_prop _]. intros edge.
    pose proof (every_spec _ (every_spec _ each f) g) as test. cbv beta in test. now rewrite edge in test.
  Qed.

  Lemma copy_is_weaker from to : In (from, to) (copies st) -> is_weaker from to = true.
  Proof. apply andb_prop in safe as [[_ each]%andb_prop _]. rewrite forallb_forall in each. apply (each (from, to)). Qed.

  Lemma edges_are_comparable : comparable (standard (rewrites st) roles).
  Proof. apply comparableb_sound. now apply andb_prop in safe. Qed.

  Lemma safe_comparable : comparable Y.
  Proof. intros [f1 |] [f2 |] [g |]; simpl; auto; try easy. apply edges_are_comparable. Qed.

  Lemma safe_respects_roles : respects_roles Y.
  Proof. intros [f |] [g |]; try easy. intros edge%edge_is_allowed. now destruct f, g. Qed.

  Lemma edges_are_ringless (f : flavour (standard (rewrites st) roles)) : ringless f.
  Proof.
    apply (exact_criterion _ f), condition_1_decides_for_files; auto using edge_is_allowed, edges_are_comparable.
    intros g h. apply (safe_respects_roles (Some g) (Some h)).
  Qed.

  (** A fill can rewrite everything, so it is on no ring. *)
  Lemma safe_ringless (f : flavour Y) : ringless f.
  Proof.
    assert (same_ring : forall x y, clos_trans _ (cannot f) x y ->
      match f, x, y with
      | Some f, Some x, Some y => clos_trans _ (@cannot (standard (rewrites st) roles) f) x y
      | Some _, None, Some _ => True
      | _, _, _ => False
      end).
    { induction 1 as [x y edge | x y z _ first _ second].
      - destruct f, x, y; try (now apply t_step); now destruct edge as (? & ? & ?).
      - destruct f, x, y, z; try easy. eapply t_trans; eassumption. }
    intros x ring%same_ring. destruct f as [f |], x; try easy. exact (edges_are_ringless f _ ring).
  Qed.

  Lemma rewrites_itself f : rewrites_something st f = true -> can f f = true.
  Proof. intros (g & _ & edge)%existsb_exists. now destruct (edges_are_comparable f f g edge edge). Qed.

  Definition belongs (current : option constraint) (g : goal) :=
    within n g /\ exists c, current = Some c /\ standing (flav g) = standing (flav c).

  Record is_healthy s := {
    keeps_invariant : invariant (rules s);
    filter_covers : covers (rules s) (links s);
    rules_within : Forall (fun r => within n (as_equality st roles r)) (rules s);
    irreducibles_within : Forall (fun i : irreducible => within n i) (irreducibles s);
    work_within : Forall (fun c : constraint => within n c) (work s);
    goals_belong : Forall (belongs (item s)) (goals s)
  }.

  Lemma right_sides_within s : is_healthy s -> forall r, In r (rules s) -> top (rhs r) < n.
  Proof. intros [_ _ each] r member. rewrite Forall_forall in each. now apply each. Qed.

  Lemma heads_are_normal s : is_healthy s -> forall f t, head_rule (rules s) f (rewrite_head (rules s) f t) = None.
  Proof. intros [[_ inert]]. apply rewrite_head_is_normal; auto using safe_respects_roles, safe_ringless. Qed.

  Lemma heads_within s (e : equality) : is_healthy s -> within n e ->
    within n (both (rewrite_head (rules s) (Some (flav e))) e).
  Proof. intros healthy []. split; apply rewrite_head_top; eauto using right_sides_within. Qed.

  Lemma outcome_is_possible s g rest :
    is_healthy s -> goals s = g :: rest -> is_possible st roles n s g (canonicalise st roles choose s g).
  Proof.
    intros healthy first. apply canonicalise_is_possible; eauto using right_sides_within, heads_are_normal.
    - apply Forall_forall, healthy.
    - destruct healthy as [_ _ _ _ _ each]. rewrite first in each. apply (Forall_inv each).
  Qed.

  Notation all_within := (Forall (fun c : constraint => within n c)).

  Lemma after_entering_within s (c : constraint) work :
    within n c -> all_within work -> all_within (after_entering st roles s c work).
  Proof.
    intros low each. unfold after_entering, copies_of, shadows_of. rewrite !Forall_app, Forall_map.
    repeat split; [now apply Forall_forall | exact each | destruct (_ && _); auto].
  Qed.

  Lemma requeued_within s how kicked_out :
    is_healthy s -> all_within kicked_out -> all_within (requeue st roles choose s how kicked_out).
  Proof. intros healthy each. rewrite (proj2 loses_nothing). apply Forall_app. split; [exact each | apply healthy]. Qed.

  Lemma fewer_keep_invariant (S : list (rule Y)) stays : invariant S -> invariant (filter stays S).
  Proof.
    intros [normal inert]. split; [now apply filter_keeps_normal |]. intros r [member _]%filter_In path.
    apply (inert r member). revert path. apply reaches_weaken. now intros x [[? _]%filter_In ?].
  Qed.

  (** Kick-out, with its search for cycles behind the filter, removes all that it must. *)
  Lemma kick_out_is_enough S links new r : covers S links -> In r S ->
    rule_stays st roles S links new r = true -> ~ must_be_kicked_out S new r.
  Proof.
    intros covered member stays [edge why]. unfold rule_stays in stays. simpl in edge. rewrite edge in stays.
    apply negb_true_iff, orb_false_elim in stays as [elsewhere%Nat.eqb_neq harmless].
    destruct why as [| (differs & there & back)]; [easy |].
    apply andb_false_elim in harmless as [[filtered | back_edge%negb_false_iff]%andb_false_elim | no_path].
    - apply (filter_is_sound _ _ (fl r) _ _ covered filtered).
      destruct there as (b & b_inside & there), back as (c & c_inside & back). exists b. split; [exact b_inside |].
      eapply leads_trans; [| eapply hop; [exact member | exact c_inside |]];
        [revert there | revert back]; apply leads_weaken; now intros x [[] _].
    - apply differs. destruct (fl r) as [f |], (fl new) as [g |]; try easy.
      apply edge_is_allowed in edge, back_edge. now destruct f, g.
    - apply negb_false_iff, orb_prop in no_path as [test | test]; apply (never_reaches_sound _ _ _ _ test);
        [revert there | revert back]; apply reaches_weaken; intros x [[? ?] ?]; (split; [| easy]);
        apply filter_In; now rewrite negb_true_iff, Nat.eqb_neq.
  Qed.

  (** The checks were made at [f], which for a fill sees more rules than it needs to. *)
  Lemma add_rule_is_healthy s (c : constraint) rest how (new : rule Y) f :
    is_healthy s -> Forall (belongs (item s)) rest -> within n c -> within n (as_equality st roles new) ->
    fl new = Some f \/ fl new = None /\ six_is_nominal f = true ->
    rule_for (rules s) (Some f) (lhs new) = None -> is_absent (rules s) (links s) (Some f) (rhs new) (lhs new) = true ->
    is_healthy (add_rule st roles choose s c rest how new).
  Proof.
    intros healthy others low new_low checked_at no_rule absent.
    pose proof healthy as [inert covered rules_low irreducibles_low _ _].
    assert (seen : forall stays r, usable (filter stays (rules s)) (fl new) r -> usable (rules s) (Some f) r).
    { intros stays r [[member _]%filter_In edge]. split; [exact member |].
      destruct checked_at as [same | [same _]]; rewrite same in edge; now destruct (fl r). }
    assert (exposes : forall t, exposed (fl new) t = @exposed Y (Some f) t).
    { destruct checked_at as [-> | [-> is]]; [easy |]. induction t as [| | t IHt u IHu]; try easy.
      cbn [exposed]. rewrite IHt, IHu. unfold keeps. simpl. now rewrite is. }
    constructor; cbn [add_rule rules links irreducibles work item goals]; unfold unless.
    - apply preservation; auto using safe_comparable, fewer_keep_invariant.
      + intros r [member edge]%seen rival. apply (find_none _ _ no_rule) in member.
        now rewrite rival, Nat.eqb_refl, edge in member.
      + intros (b & here & path). apply (is_absent_sound _ _ _ _ _ covered absent). exists b.
        split; [now rewrite <- exposes |]. revert path. apply leads_mono; [apply seen | intros t; now rewrite exposes].
      + intros r. now apply kick_out_is_enough, covers_fewer.
    - now apply covers_new, covers_fewer, covers_fewer.
    - auto using Forall_filter.
    - now apply Forall_filter.
    - apply after_entering_within, requeued_within; [easy | easy |].
      rewrite Forall_map, Forall_app, !Forall_map, Forall_app.
      repeat split; repeat apply Forall_filter; assumption.
    - revert others. apply Forall_impl. intros g (? & c' & -> & ?). split; [easy |]. now eexists.
  Qed.

  Lemma carry_out_is_healthy s c g rest result : is_healthy s -> goals s = g :: rest ->
    is_possible st roles n s g result -> is_healthy (carry_out st roles choose s c g rest result).
  Proof.
    intros healthy first possible. pose proof healthy as [inert covered rules_low irreducibles_low work_low each].
    rewrite first in each. apply Forall_cons_iff in each as [[low (c' & current & same)] others].
    destruct result as [| | e | a t | a t | whole parts | from to by_wanted | e as_link]; simpl in possible.
    4, 5: apply add_rule_is_healthy with (flav g); unfold within; simpl; tauto.
    all: constructor; simpl; auto.
    - apply Forall_app. split; [easy | now constructor].
    - destruct possible as (-> & _ & parts_ok). apply Forall_app. split; [| exact others].
      apply (Forall_mapped _ _ _ _ parts_ok). intros part is. split; [exact (part_within n _ _ (heads_within s g healthy low) is) |].
      exists c'. split; [easy |]. destruct is as [is _]. simpl in *. congruence.
    - constructor; [| exact others]. destruct possible as (_ & _ & _ & kept & ?). split; [easy |]. exists c'. simpl. now rewrite kept.
    - constructor; [easy | now apply Forall_filter].
    - apply after_entering_within, requeued_within; [easy | easy |]. apply Forall_map. now apply Forall_filter.
  Qed.

  Theorem next_is_healthy s later : is_healthy s -> next st roles choose s = Some later -> is_healthy later.
  Proof.
    intros healthy. unfold next. destruct (item s) as [c |].
    - destruct (goals s) as [| g rest] eqn:first; intros [= <-]; [destruct healthy; constructor; simpl; auto |].
      eauto using carry_out_is_healthy, outcome_is_possible.
    - pose proof (Permutation_Forall (Permutation_sym (proj1 loses_nothing (work s))) (work_within s healthy)) as each.
      destruct (schedule _ _ _ _) as [| c rest]; intros [= <-]. apply Forall_cons_iff in each as [].
      destruct healthy. constructor; simpl; auto.
      destruct (if is_shadow c then _ else false); constructor; [split; eauto | constructor].
  Qed.

  Lemma start_is_healthy flexible inputs : Forall (within n) inputs -> is_healthy (start st roles flexible inputs).
  Proof.
    intros each. constructor; simpl; auto; [now split | easy |].
    rewrite Forall_forall in each. apply Forall_map, Forall_forall. intros [place e] ?%in_combine_r. now apply each.
  Qed.

  Lemma run_is_healthy steps : forall s, is_healthy s -> is_healthy (run st roles choose steps s).
  Proof. induction steps; simpl; intros s ?; [| destruct (next _ _ _ s) eqn:later]; eauto using next_is_healthy. Qed.
End Healthy.
