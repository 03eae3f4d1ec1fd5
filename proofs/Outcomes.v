(** What the canonicaliser can say of a goal. The later proofs know no more of it than this. *)

From Rolesolve Require Export Solver.

(** Both sides have only variables and constructors below [n]. *)
Definition within n e := top (left e) < n /\ top (right e) < n.

Definition is_function_of (t whole : ty) := exists x, whole = App t x.

(** One step of decomposition leads from [whole] to [part]. *)
Definition is_part whole part :=
  standing (flav part) = standing (flav whole) /\
  (In (left part) (args (left whole)) /\ In (right part) (args (right whole)) \/
   flav part = flav whole /\ is_function_of (left part) (left whole) /\ is_function_of (right part) (right whole)).

Lemma part_within n whole part : within n whole -> is_part whole part -> within n part.
Proof.
  unfold within. intros low (_ & [[l%args_are_parts r%args_are_parts] | (_ & [x l] & [y r])]); [lia |].
  rewrite l, r in low. simpl in low. lia.
Qed.

Lemma top_replace_prefix old new t : top (replace_prefix old new t) <= max (top new) (top t).
Proof. induction t; cbn [replace_prefix]; destruct (ty_beq _ old); simpl; lia. Qed.

Section Outcomes.
  Variables (st : strategy) (roles : nat -> nat -> role) (choose : choices st roles).
  Variables (n : nat) (s : state st roles) (g : goal).
  Notation f := (flav g).
  Notation heads := (both (rewrite_head (rules s) (Some f)) g).

  Definition is_possible (result : outcome) :=
    match result with
    | Done | Refuted => True
    | Wait e => flav e = f /\ within n e /\ forall c, item s = Some c -> has_waited c = false
    | Fill a t =>
        (In a (unfilled s) /\ six_is_nominal f = true) /\ a < n /\ top t < n /\
        rule_for (rules s) (Some f) a = None /\ is_absent (rules s) (links s) (Some f) t a = true
    | AddRule a t =>
        rewrites_something st f = true /\ a < n /\ top t < n /\
        rule_for (rules s) (Some f) a = None /\ is_absent (rules s) (links s) (Some f) t a = true
    | Split whole parts => whole = heads /\ times whole (splits (visited s)) < 2 /\ Forall (is_part whole) parts
    | Follow from to _ =>
        within n from /\ max (height (left from)) (height (right from)) <= ceiling s /\
        times from (follows (visited s)) < 2 /\ flav to = f /\ within n to
    | Park e _ => flav e = f /\ within n e /\ (six_is_nominal f = true -> rewrites_something st f = false)
    end.

  Hypothesis rules_within : forall r, In r (rules s) -> top (rhs r) < n.
  Hypothesis irreducibles_within : forall i : irreducible, In i (irreducibles s) -> within n i.

  Let is_fit t := top t < n /\ forall a, t = Var a -> rule_for (rules s) (Some f) a = None.

  (** What holds of the goal once its heads are rewritten. *)
  Let is_ready e := flav e = f /\ is_fit (left e) /\ is_fit (right e).

  Lemma orient_spec test e e' : orient st roles choose s test e = Some e' -> (e' = e \/ e' = swapped e) /\ test (left e') = true.
  Proof.
    unfold orient. destruct (test (right e)) eqn:r, (test (left e)) eqn:l, (prefers_right _ _ _ _ _); simpl; intros [= <-]; auto.
  Qed.

  Lemma variable_side_is_ready test e a t : is_ready e -> variable_side st roles choose s test e = Some (a, t) ->
    test a = true /\ is_ready (Equality f (Var a) t).
  Proof.
    intros (_ & l & r). unfold variable_side. destruct (orient _ _ _ _ _ e) as [e' |] eqn:found; [| easy].
    apply orient_spec in found as [same passes].
    assert (fit : is_fit (left e') /\ is_fit (right e')) by now destruct same as [-> | ->].
    destruct e' as [? [b | |] u]; try easy. now intros [= <- <-].
  Qed.

  Lemma variable_side_spec test e a t : is_ready e -> variable_side st roles choose s test e = Some (a, t) ->
    test a = true /\ a < n /\ top t < n /\ rule_for (rules s) (Some f) a = None.
  Proof. intros ready (? & _ & [low normal] & [low' _])%variable_side_is_ready; auto. Qed.

  Lemma flattened_is_ready e : is_ready e -> is_ready (flattened st roles choose s g e).
  Proof.
    intros ready. unfold flattened, as_rule. destruct (rewrites_something st f); [| easy].
    destruct (variable_side _ _ _ _ _ e) as [[a [| | t x]] |] eqn:found; try easy. destruct (ty_beq _ _); [easy |].
    apply variable_side_is_ready in found as (_ & _ & l & low & _); [| exact ready].
    split; [easy | split; [exact l |]]. split; [now apply normalise_top | now intros b ?%normalise_application].
  Qed.

  Lemma park_is_possible is_blocked e : flav e = f -> within n e ->
    (six_is_nominal f = true -> rewrites_something st f = false) -> is_possible (park st roles choose s g is_blocked e).
  Proof.
    intros same [l r] idle. unfold park. set (normal := if is_blocked then e else _).
    assert (fine : flav normal = f /\ within n normal).
    { subst normal. destruct is_blocked; repeat split; simpl; auto using normalise_top. }
    clearbody normal. destruct (_ || _); [easy |]. destruct (negb _ && _); [| now split].
    destruct (orient _ _ _ _ _ _) eqn:found; [| now split].
    apply orient_spec in found as [[-> | ->] _]; unfold is_possible, within in *; simpl; tauto.
  Qed.

  Lemma split_is_possible parts otherwise :
    Forall (is_part heads) parts -> is_possible otherwise -> is_possible (split st roles s g heads parts otherwise).
  Proof.
    intros each fine. unfold split. destruct (_ <? times _ _); [easy |].
    now destruct (Nat.ltb_spec (times heads (splits (visited s))) 2).
  Qed.

  Lemma arguments_are_parts t : forall u part, In part (arguments st roles g t u) ->
    standing (flav part) = standing f /\ In (left part) (args t) /\ In (right part) (args u).
  Proof.
    induction t as [| | t IH x _]; intros [| | u y] part; try easy. cbn [arguments args].
    rewrite !in_app_iff. intros [earlier%IH | last]; [tauto |].
    destruct f, (next_role _ t); simpl in last; try easy; destruct last as [<- | []]; simpl; auto 6.
  Qed.

  Lemma decompose_is_possible otherwise : is_possible otherwise -> is_possible (decompose st roles s g heads otherwise).
  Proof.
    intros fine. unfold decompose. destruct (_ && _); [| easy]. apply split_is_possible; [| exact fine].
    apply Forall_forall. intros part []%arguments_are_parts. split; auto.
  Qed.

  Lemma nominal_goal_is_possible :
    six_is_nominal f = true -> is_ready heads -> is_possible (nominal_goal st roles choose s g heads).
  Proof.
    intros is ready. unfold nominal_goal.
    destruct (variable_side _ _ _ _ _ heads) as [[a t] |] eqn:found.
    { apply variable_side_spec in found as (is_flexible & fit); [| exact ready].
      apply andb_prop in is_flexible as [_ (b & member & ->%Nat.eqb_eq)%existsb_exists].
      destruct (waits _ _ _ _ _) eqn:may_wait; [| destruct (passes_occurs_check _ _ _ _ _ _) eqn:check; now simpl].
      split; [easy | split; [split; apply ready |]]. intros c current. unfold waits in may_wait.
      rewrite current in may_wait. now apply andb_prop in may_wait as [_ ?%negb_true_iff]. }
    clear found. destruct (variable_side _ _ _ _ _ _) as [[a t] |] eqn:found.
    { apply variable_side_spec in found; [| now apply flattened_is_ready].
      destruct (passes_occurs_check _ _ _ _ _ _) eqn:check; [| easy].
      destruct (rewrites_something st f) eqn:active; [now simpl |].
      apply park_is_possible; auto. split; apply ready. }
    destruct (are_rigid heads); [now apply decompose_is_possible |].
    destruct (left heads) as [| | t x] eqn:l, (right heads) as [| | u y] eqn:r; try easy.
    apply split_is_possible; [| easy]. unfold is_part, is_function_of. rewrite l, r.
    constructor; [split; [easy | right; simpl; eauto] |].
    constructor; [split; [easy | left; simpl; auto using in_or_app, in_eq] | constructor].
  Qed.

  Lemma link_from_within t i : link_from st roles s g t = Some i -> within n i.
  Proof.
    unfold link_from. destruct (flat_map _ _) as [| j others] eqn:found; [easy |]. intros [= ->].
    pose proof (in_eq i others) as member. rewrite <- found in member.
    apply in_flat_map in member as (? & _ & [member _]%filter_In). auto.
  Qed.

  Lemma after_link_within e link later :
    within n e -> after_link st roles s g e = Some (link, later) -> flav later = f /\ within n later.
  Proof.
    assert (replaced : forall t u i, top u < n -> link_from st roles s g t = Some i -> top (replace_prefix (left i) (right i) u) < n).
    { intros t u i low [_ r]%link_from_within. pose proof (top_replace_prefix (left i) (right i) u). lia. }
    intros [l r]. unfold after_link, within.
    destruct (link_from _ _ _ _ (left e)) eqn:by_left, (link_from _ _ _ _ (right e)) eqn:by_right;
      try destruct (ty_beq _ _); intros [= <- <-]; simpl; eauto.
  Qed.

  Lemma rewrite_neutral_is_fit t : is_fit t -> is_fit (rewrite_neutral st roles s g t).
  Proof.
    destruct t as [| | t x]; try easy. unfold rewrite_neutral. destruct (is_neutral _); [| easy]. intros [low _].
    split; [now apply normalise_top | now intros a ?%normalise_application].
  Qed.

  Lemma follow_link_is_possible e otherwise : is_ready e ->
    (forall is_blocked e, is_ready e -> is_possible (otherwise is_blocked e)) -> is_possible (follow_link st roles s g e otherwise).
  Proof.
    intros (same & l%rewrite_neutral_is_fit & r%rewrite_neutral_is_fit) fine. unfold follow_link. set (e' := both _ e).
    assert (ready : is_ready e') by easy. assert (low : within n e') by (split; apply ready). clearbody e'.
    destruct (is_trivial e'); [easy |]. destruct (after_link _ _ _ _ e') as [[link later] |] eqn:found; [| auto].
    apply after_link_within in found; [| exact low].
    destruct (Nat.ltb_spec (ceiling s) (max (height (left e')) (height (right e')))); [auto |].
    destruct (_ <? times _ _); [easy |]. destruct (Nat.ltb_spec (times e' (follows (visited s))) 1); simpl; auto 6.
  Qed.

  Lemma try_rule_is_possible e otherwise : is_ready e ->
    (forall e, is_ready e -> is_possible (otherwise e)) -> is_possible (try_rule st roles choose s g e otherwise).
  Proof.
    intros ready fine. unfold try_rule, as_rule. destruct (rewrites_something st f) eqn:active; [| auto].
    destruct (variable_side _ _ _ _ _ e) as [[a t] |] eqn:found; [| auto].
    destruct (passes_occurs_check _ _ _ _ _ _) eqn:check; [apply variable_side_spec in found; now simpl |].
    apply fine. now apply variable_side_is_ready in found.
  Qed.

  Theorem canonicalise_is_possible :
    (forall t, head_rule (rules s) (Some f) (rewrite_head (rules s) (Some f) t) = None) -> within n g ->
    is_possible (canonicalise st roles choose s g).
  Proof.
    intros normal [l r].
    assert (fit : forall t, top t < n -> is_fit (rewrite_head (rules s) (Some f) t)).
    { intros t low. split; [now apply rewrite_head_top |]. intros a same. specialize (normal t). now rewrite same in normal. }
    assert (ready : is_ready heads) by (split; [| split]; simpl; auto).
    unfold canonicalise. destruct (_ || _); [easy |].
    destruct (six_is_nominal f) eqn:is; [now apply nominal_goal_is_possible |].
    assert (parks : forall is_blocked e, is_ready e -> is_possible (park st roles choose s g is_blocked e)).
    { intros is_blocked e e_ready. apply park_is_possible; [| split |]; try apply e_ready. congruence. }
    unfold representational_goal.
    destruct (are_rigid heads), (is_given f);
      auto 9 using decompose_is_possible, try_rule_is_possible, follow_link_is_possible, flattened_is_ready.
  Qed.
End Outcomes.
