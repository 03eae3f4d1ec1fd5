(** The whole loop stops.

    Five things are used up. A step may renew those that come after the one it uses, but none before.

    4. Unfilled variables.
    3. Places for rules, of which each variable has one at each flavour. A rule evicts only weaker ones.
    2. The weight of the work. Copies and shadows are lighter than their original, and so are a goal
       that waits and an irreducible equality that an equal has kicked out.
    1. Goals below the ceiling from which the work item has not followed a link.
    0. Goals that it has not decomposed twice. These are finitely many, since head rewriting makes no
       new argument. Last comes the number of goals that wait. *)

From Coq Require Import Wf_nat.
From Rolesolve Require Export Healthy Measures.

Definition strength f := match f with Some f => 2 * standing f + Nat.b2n (six_is_nominal f) | None => 6 end.

Definition weight (c : constraint) :=
  40 * standing (flav c) + (if is_copy c then 0 else 20) + 4 * (1 + (KICK_OUTS - revisits c)) +
  (if has_waited c then 0 else 2).

(** What it would weigh if an equal kicked it out. Only a rule or a fill wakes a nominal one. *)
Definition weight_asleep (c : constraint) := if six_is_nominal (flav c) then 0 else weight (kicked c) - 4.

Definition is_at (k weight : nat) := Nat.b2n (weight =? k).

Lemma weight_range (c : constraint) :
  40 * standing (flav c) + 4 <= weight c <= 40 * standing (flav c) + 38 /\ standing (flav c) <= 2.
Proof.
  unfold weight, KICK_OUTS. split; [destruct (is_copy c), (has_waited c); lia | destruct (flav c); simpl; lia].
Qed.

Lemma is_at_other k w : w <> k -> is_at k w = 0.
Proof. unfold is_at. now intros ->%Nat.eqb_neq. Qed.

Lemma is_at_same k : is_at k k = 1.
Proof. unfold is_at. now rewrite Nat.eqb_refl. Qed.

Section Stops.
  Variables (st : strategy) (roles : nat -> nat -> role) (choose : choices st roles) (n : nat).
  Hypothesis safe : is_safe st = true.
  Hypothesis loses_nothing : keeps_all_work st roles choose.
  Notation Y := (with_fills (rewrites st) roles).
  Notation can := (has (rewrites st)).
  Notation is_healthy := (is_healthy st roles n).
  Notation next := (next st roles choose).
  Implicit Types s later : state st roles.

  Definition uses result :=
    match result with Fill _ _ => 4 | AddRule _ _ => 3 | Follow _ _ _ => 1 | _ => 0 end.

  (** Which of the five the next step uses. *)
  Definition level s :=
    match item s, goals s with
    | Some _, g :: _ => uses (canonicalise st roles choose s g)
    | _, _ => 2
    end.

  Definition steps_up_to (most : nat) s later := is_healthy s /\ next s = Some later /\ level s <= most.

  Inductive move s : nat -> state st roles -> Prop :=
  | picks c rest : item s = None -> Permutation (c :: rest) (work s) ->
      move s 2 (take_up st roles choose s c rest)
  | finishes c : item s = Some c -> move s 2 (with_item st roles choose s (work s) None [] Stepped)
  | works c g rest result :
      item s = Some c -> goals s = g :: rest -> standing (flav g) = standing (flav c) -> is_possible st roles n s g result ->
      move s (uses result) (carry_out st roles choose s c g rest result).

  Lemma next_moves s later : is_healthy s -> next s = Some later -> move s (level s) later.
  Proof.
    intros healthy. unfold next, level. destruct (item s) as [c |] eqn:current.
    - destruct (goals s) as [| g rest] eqn:first; intros [= <-]; [now apply finishes with c |].
      apply works; eauto using outcome_is_possible. destruct healthy as [_ _ _ _ _ each]. rewrite first in each.
      destruct (Forall_inv each) as (_ & c' & ? & ?). congruence.
    - pose proof (proj1 loses_nothing (work s)). destruct (schedule _ _ _ _); intros [= <-]. now apply picks.
  Qed.

  (** To go up one level: its steps lower the measure, and those below it do not raise it. *)
  Lemma one_level_up most size (measure : state st roles -> nat -> nat) :
    (forall s, terminates (steps_up_to most) s) ->
    (forall s used later, move s used later -> used <= 1 + most ->
       if used <=? most then no_larger (measure later) (measure s) else smaller size (measure later) (measure s)) ->
    forall s, terminates (steps_up_to (1 + most)) s.
  Proof.
    intros below cases. apply (by_measure _ _ size measure below). intros s later (healthy & step & low).
    specialize (cases s _ later (next_moves s later healthy step) low).
    destruct (Nat.leb_spec (level s) most); [right; now split | now left].
  Qed.

  Ltac each_move :=
    intros s used later [c rest idle picked | c current | c g rest result current first same possible] low;
    [| | destruct result as [| | e | a t | a t | whole parts | from to by_wanted | e as_link]];
    cbn [uses Nat.leb] in *; try lia;
    try (intros k; apply le_n).

  (** ** 0. Decomposition *)

  Section Decomposition.
    Variables (S : list (rule Y)) (most : nat).
    Hypothesis low_rules : tallest_rule S <= most.
    Hypothesis normal : forall f t, head_rule S f (rewrite_head S f t) = None.

    Let tallest := most + length S * tallest_rule S.
    Let is_low t := height t <= most.
    Let is_shallow (f : option six) t :=
      height (rewrite_head S f t) <= tallest /\ Forall is_low (args (rewrite_head S f t)).

    Definition is_shallow_goal (e : equality) :=
      is_shallow (Some (flav e)) (left e) /\ is_shallow (Some (flav e)) (right e).

    Lemma low_is_shallow f t : is_low t -> is_shallow f t.
    Proof.
      assert (low_args : forall u, is_low u -> Forall is_low (args u)).
      { unfold is_low. intros u ?. apply Forall_forall. intros x ?%args_are_parts. lia. }
      intros low. split; [pose proof (rewrite_head_height S f t); unfold tallest, is_low in *; lia |].
      apply (rewrite_head_keeps S (fun t => Forall is_low (args t))); auto. intros r u [?%rule_height _] _ each.
      rewrite args_with_head. apply Forall_app. split; [apply low_args; unfold is_low; lia | exact each].
    Qed.

    Lemma function_is_shallow f t u : is_shallow f t -> is_function_of u (rewrite_head S f t) -> is_shallow f u.
    Proof.
      unfold is_shallow. intros [short each] [x shape]. pose proof (normal f t) as at_head. rewrite shape in *.
      rewrite rewrite_head_of_normal by exact at_head. simpl in *. apply Forall_app in each. split; [lia | easy].
    Qed.

    Lemma part_is_shallow e part :
      is_shallow_goal e -> is_part (both (rewrite_head S (Some (flav e))) e) part -> is_shallow_goal part.
    Proof.
      intros [l r] (_ & [[] | (same & ? & ?)]); split; try (rewrite same; eauto using function_is_shallow); apply low_is_shallow.
      - now apply (proj1 (Forall_forall _ _) (proj2 l)).
      - now apply (proj1 (Forall_forall _ _) (proj2 r)).
    Qed.

    Lemma decomposition_ends s : rules s = S -> Forall (fun g : goal => is_shallow_goal g) (goals s) -> terminates (steps_up_to 0) s.
    Proof.
      remember (room n tallest (splits (visited s))) as free eqn:is_free. revert s is_free.
      induction free as [free IHfree] using lt_wf_ind. intros s.
      induction s as [s IHgoals] using (induction_ltof1 _ (fun s => length (goals s))). unfold ltof in IHgoals.
      intros -> same_rules shallow. constructor. intros later (healthy & step & low).
      destruct (next_moves s later healthy step) as [| | c g rest result _ first _ possible]; try lia.
      rewrite first in *. apply Forall_cons_iff in shallow as [here others].
      destruct result as [| | | | | whole parts | |]; cbn [uses] in low; try lia;
        try solve [apply IHgoals; simpl; auto].
      destruct possible as (-> & rare & each). eapply IHfree; [| reflexivity | exact same_rules |]; simpl.
      - apply visit_takes_room; [apply heads_within; [easy |] | | exact rare].
        + destruct healthy as [_ _ _ _ _ belong]. rewrite first in belong. apply (Forall_inv belong).
        + rewrite same_rules. destruct here as [[? _] [? _]]. simpl. lia.
      - apply Forall_app. split; [| exact others]. rewrite same_rules in each.
        apply (Forall_mapped _ _ _ _ each). intros part. now apply part_is_shallow.
    Qed.
  End Decomposition.

  Lemma level_0_ends s : terminates (steps_up_to 0) s.
  Proof.
    constructor. intros later step. apply (Acc_inv (x := s)); [| exact step]. destruct step as [healthy _].
    set (size := fun g : goal => height (left g) + height (right g)).
    apply (decomposition_ends (rules s) (tallest_rule (rules s) + total size (goals s))); [lia | now apply (heads_are_normal st roles n) | easy |].
    apply Forall_forall. intros g (front & back & ->)%in_split. rewrite total_app, total_cons.
    split; apply low_is_shallow; unfold size; lia.
  Qed.

  (** ** 1. Links *)

  Lemma level_1_ends : forall s, terminates (steps_up_to 1) s.
  Proof.
    apply (one_level_up 0 1 (fun s => just (room n (ceiling s) (follows (visited s)))) level_0_ends). each_move.
    apply just_smaller, visit_takes_room; apply possible.
  Qed.

  (** ** 2. The work list *)

  Definition count_at s k :=
    total (fun c => is_at k (weight c)) (work s) + total (fun i : irreducible => is_at k (weight_asleep i)) (irreducibles s).

  (** The item under way counts as just below its weight. What is lighter is not counted until it is done. *)
  Definition load s k :=
    match item s with
    | None => count_at s k
    | Some c => if k <? weight c - 1 then 0 else is_at k (weight c - 1) + count_at s k
    end.

  (** The item may be 2 lighter than [new], for having waited. *)
  Lemma parking_adds_nothing_heavy s rest (new : irreducible) k : has_waited new = false ->
    (six_is_nominal (flav new) = true -> rewrites_something st (flav new) = false) ->
    weight new - 3 <= k -> count_at (add_irreducible st roles choose s rest new) k <= count_at s k.
  Proof.
    intros ready idle heavy. pose proof (weight_range new) as range.
    assert (same_weight : weight (kicked new) = weight new) by (unfold weight; now rewrite ready).
    assert (lower : forall c : constraint, standing (flav c) < standing (flav new) -> is_at k (weight c) = 0).
    { intros c ?. apply is_at_other. pose proof (weight_range c). lia. }
    unfold count_at. cbn [add_irreducible work irreducibles]. unfold after_entering.
    rewrite !total_app, total_cons, (total_reordered _ _ _ (proj2 loses_nothing _ _ _)), total_app.
    rewrite (total_divided _ (evicts st new) (irreducibles s)).
    rewrite (total_zero _ (copies_of st roles s new)), (total_zero _ (shadows_of st new)).
    - rewrite is_at_other, total_map by (unfold weight_asleep; destruct (six_is_nominal _); lia).
      enough (total (fun i => is_at k (weight (revisited st new i))) (filter (evicts st new) (irreducibles s)) <=
              total (fun i : irreducible => is_at k (weight_asleep i)) (filter (evicts st new) (irreducibles s))) by lia.
      apply total_le. intros old [_ [[edge _]%andb_prop rationed]%andb_prop]%filter_In.
      assert (active : rewrites_something st (flav new) = true).
      { apply existsb_exists. exists (flav old). split; [destruct (flav old); simpl; tauto | exact edge]. }
      assert (cases : six_is_nominal (flav old) = false /\ (flav old = flav new \/ standing (flav old) < standing (flav new))).
      { apply (edge_is_allowed st safe) in edge. rewrite active in idle.
        destruct (flav new); try discriminate (idle eq_refl); destruct (flav old); try discriminate edge; simpl; auto. }
      destruct cases as [is [equal | weaker]]; [| rewrite lower by exact weaker; lia].
      unfold weight_asleep, revisited. rewrite is. rewrite equal in *. rewrite edge in *. apply Nat.ltb_lt in rationed.
      apply Nat.eq_le_incl. f_equal. unfold weight.
      cbn [kicked part_of claim revisits is_copy has_waited stage_of]. lia.
    - unfold shadows_of. intros c. destruct (has_shadows st), (is_wanted (flav new)) eqn:is; try easy.
      intros [<- | []]. apply lower. simpl. destruct (flav new); simpl; auto; easy.
    - unfold copies_of. intros c ([from to] & <- & [weaker%in_rev%(copy_is_weaker st safe) due]%filter_In)%in_map_iff.
      apply andb_prop in due as [->%internal_six_dec_bl first_time].
      apply orb_prop in weaker as [?%Nat.ltb_lt | [[equal is]%andb_prop _]%andb_prop]; [now apply lower |].
      rewrite equal, (idle is) in first_time. apply Nat.eqb_eq in equal. apply is_at_other. unfold weight in heavy |- *.
      cbn [claim flav revisits is_copy snd has_waited stage_of]. destruct (is_copy new); [easy | lia].
  Qed.

  Lemma level_2_ends : forall s, terminates (steps_up_to 2) s.
  Proof.
    apply (one_level_up 1 120 load level_1_ends). each_move.
    - pose proof (weight_range c). exists (weight c). unfold load, count_at. rewrite idle.
      cbn [take_up with_item item work irreducibles].
      split; [lia | split; [| intros j ?]]; rewrite <- (total_reordered _ _ _ picked), total_cons, (is_at_other _ (weight c - 1)) by lia;
        rewrite ?is_at_same; destruct (_ <? _); lia.
    - pose proof (weight_range c). exists (weight c - 1). unfold load, count_at. rewrite current. cbn [with_item item work irreducibles].
      split; [lia | split]; [rewrite Nat.ltb_irrefl, is_at_same; lia |]. intros j ?. destruct (Nat.ltb_spec j (weight c - 1)); lia.
    - intros k. destruct possible as (kept & _ & ready). unfold load, count_at.
      cbn [carry_out go_on item work irreducibles]. rewrite current. destruct (Nat.ltb_spec k (weight c - 1)); [easy |].
      rewrite total_app, total_cons, (is_at_other _ (weight (part_of _ _ _ _))); [cbn; lia |]. unfold weight in *.
      rewrite (ready c current) in *. cbn [part_of claim revisits is_copy has_waited stage_of]. rewrite kept. lia.
    - intros k. destruct possible as (kept & _ & idle). unfold load. cbn [carry_out add_irreducible item].
      rewrite current. destruct (Nat.ltb_spec k (weight c - 1)); [easy |].
      apply Nat.add_le_mono_l, parking_adds_nothing_heavy; [easy | simpl; now rewrite kept |]. unfold weight in *.
      cbn [stuck part_of claim revisits is_copy has_waited stage_of]. rewrite kept. lia.
  Qed.

  (** ** 3. Rules *)

  Definition is_vacant (S : list (rule Y)) k a := negb (existsb (fun r : rule Y => (lhs r =? a) && (strength (fl r) =? k)) S).
  Definition vacancies s k := total (fun a => Nat.b2n (is_vacant (rules s) k a)) (seq 0 n).

  Lemma only_weaker_rules_leave (S S' : list (rule Y)) links f a t (r : rule Y) :
    rule_for S (Some f) a = None -> In r S -> strength (Some f) <= strength (fl r) ->
    rule_stays st roles S' links (Rule Y (Some f) a t) r = true.
  Proof.
    intros no_rule member strong. apply (find_none _ _ no_rule) in member. unfold rule_stays. cbn [fl lhs rhs].
    destruct (fl r) as [g |]; [| easy]. cbn [or_fills]. destruct (can f g) eqn:edge; [| easy].
    assert (same : g = f).
    { apply (edge_is_allowed st safe) in edge. destruct f, g; try easy; cbv in strong; lia. }
    simpl in member. rewrite same, edge in *. rewrite andb_true_r in member. now rewrite member, andb_false_r.
  Qed.

  Lemma level_3_ends : forall s, terminates (steps_up_to 3) s.
  Proof.
    apply (one_level_up 2 6 vacancies level_2_ends). each_move.
    destruct possible as (active%(rewrites_itself st roles safe) & known & _ & no_rule & _).
    set (after := carry_out _ _ _ _ _ _ _ _).
    assert (stays_taken : forall k b, strength (Some (flav g)) <= k ->
      Nat.b2n (is_vacant (rules after) k b) <= Nat.b2n (is_vacant (rules s) k b)).
    { intros k b strong. unfold is_vacant at 2. destruct (existsb _ (rules s)) eqn:taken; [| destruct (is_vacant _ k b); simpl; lia].
      apply existsb_exists in taken as (r & member & test). unfold is_vacant. rewrite (proj2 (existsb_exists _ _)); [easy |].
      exists r. split; [| exact test]. apply andb_prop in test as [_ <-%Nat.eqb_eq].
      apply in_cons, filter_In. split; [now apply filter_In | now apply (only_weaker_rules_leave (rules s))]. }
    exists (strength (Some (flav g))).
    split; [destruct (flav g); cbv; lia | split; [| intros j ?; apply total_le; intros; apply stays_taken; lia]].
    apply (total_lt _ _ _ a); [intros; now apply stays_taken | apply in_seq; lia |].
    unfold is_vacant. cbn [after carry_out add_rule rules existsb lhs fl]. rewrite !Nat.eqb_refl.
    destruct (existsb _ (rules s)) eqn:taken; [| simpl; lia].
    apply existsb_exists in taken as (r & member & [at_a equal%Nat.eqb_eq]%andb_prop).
    assert (alike : fl r = Some (flav g)) by now destruct (fl r) as [[] |], (flav g).
    apply (find_none _ _ no_rule) in member. rewrite at_a, alike in member. simpl in member. congruence.
  Qed.

  (** ** 4. Fills *)

  Lemma level_4_ends : forall s, terminates (steps_up_to 4) s.
  Proof.
    apply (one_level_up 3 1 (fun s => just (length (unfilled s))) level_3_ends). each_move.
    apply just_smaller, remove_length_lt, possible.
  Qed.

  Lemma healthy_stops s : is_healthy s -> exists steps, next (run st roles choose steps s) = None.
  Proof.
    induction (level_4_ends s) as [s _ IH]. intros healthy. destruct (next s) as [later |] eqn:step; [| now exists 0].
    destruct (IH later) as [steps done]; [| eauto using next_is_healthy | exists (S steps); simpl; now rewrite step].
    repeat (split; [easy |]). destruct (next_moves s later healthy step) as [| | ? ? ? []]; simpl; lia.
  Qed.
End Stops.

Lemma finitely_many_symbols inputs : exists n, Forall (within n) inputs.
Proof.
  exists (1 + total (fun e => top (left e) + top (right e)) inputs). apply Forall_forall.
  intros e (front & back & ->)%in_split. rewrite total_app, total_cons. split; lia.
Qed.

Section Theorems.
  Variables (st : strategy) (roles : nat -> nat -> role) (choose : choices st roles).
  Hypothesis safe : is_safe st = true.
  Hypothesis loses_nothing : keeps_all_work st roles choose.
  Variables (flexible : list nat) (inputs : list equality).

  Let after steps := run st roles choose steps (start st roles flexible inputs).

  Theorem solver_stops : exists steps, next st roles choose (after steps) = None.
  Proof. destruct (finitely_many_symbols inputs) as [n low]. apply (healthy_stops st roles choose n); auto using start_is_healthy. Qed.

  (** So neither rewriter ever runs out of its fuel, and the filter hides no occurrence. *)
  Theorem solver_keeps_invariant steps : let S := rules (after steps) in
    invariant S /\ covers S (links (after steps)) /\
    forall f t, head_rule S f (rewrite_head S f t) = None /\
      exists u, Rewriter.steps S f (record_roles (with_fills (rewrites st) roles) t) u /\
        is_normal S f u /\ forget_roles u = normalise S f t.
  Proof.
    destruct (finitely_many_symbols inputs) as [n low].
    assert (healthy : is_healthy st roles n (after steps)) by (apply run_is_healthy; auto using start_is_healthy).
    split; [apply healthy | split; [apply healthy |]]. intros f t. split; [now apply (heads_are_normal st roles n) |].
    apply normalise_is_normal; [now apply safe_respects_roles | apply healthy | now apply safe_ringless].
  Qed.
End Theorems.
