(** The rules do not prove everything: with no Givens, equal types have equal or joinable values. *)

From Rolesolve.equality Require Export Unwrapping.

Scheme equal_mutual := Minimality for equal Sort Prop with rule_mutual := Minimality for rule Sort Prop.

Section Model.
  Context {Σ : signature} {Θ : theory}.
  Hypothesis declarations_valid : valid.
  Hypothesis blind : blind_to_kinds.
  Variables (I : ty -> ty) (env : environment).
  Hypothesis solved : solution I.

  Notation "⟦ t ⟧" := (value I env t).
  Notation lacks t := (one_less (pending t)).

  (** A family that lacks arguments is about to be called, so only its own value will do. *)
  Definition means (ρ : role) (s t : ty) : Prop :=
    ρ = Phantom \/ lacks s = lacks t /\ (~ saturated s -> ⟦s⟧ = ⟦t⟧) /\ at_role (joinable I) ρ ⟦s⟧ ⟦t⟧.

  Lemma means_same ρ s t : lacks s = lacks t -> ⟦s⟧ = ⟦t⟧ -> means ρ s t.
  Proof. right. repeat split; auto. apply (at_role_below _ Nominal); try easy. intros v. apply joinable_refl. Qed.

  Lemma means_whole ρ s t : saturated s -> saturated t -> at_role (joinable I) ρ ⟦s⟧ ⟦t⟧ -> means ρ s t.
  Proof. right. repeat split; congruence. Qed.

  Lemma means_values ρ s t : means ρ s t -> at_role (joinable I) ρ ⟦s⟧ ⟦t⟧.
  Proof. now intros [-> |]. Qed.

  Lemma means_call ρ f g x y : lacks f = lacks g -> ⟦f⟧ = ⟦g⟧ -> ⟦x⟧ = ⟦y⟧ -> means ρ (App f x) (App g y).
  Proof. intros L F X. apply means_same; cbn; unfold is_call; cbn; now rewrite L, ?F, ?X. Qed.

  Lemma means_app f g x y σ :
    means Representational f g -> means σ x y -> σ = Nominal \/ σ = next_role f \/ σ = next_role g ->
    means Representational (App f x) (App g y).
  Proof.
    intros [[=] | (L & U & F)] X%means_values R. destruct (lacks f) eqn:P.
    - assert (N : forall h, lacks h = Some n -> next_role h = Nominal).
      { intros h H. unfold next_role.
        destruct (rigid_or_nominal h) as [-> | [c S%rigid_saturated]]; [easy | congruence]. }
      rewrite !N in R by congruence. replace σ with Nominal in X by intuition. apply means_call; try congruence.
      apply U. congruence.
    - apply means_whole; try (unfold saturated; cbn; now rewrite <- ?L, ?P). rewrite !value_app by congruence.
      assert (A : forall h, below σ (next_role h) = true -> joinable I (App ⟦h⟧ ⟦x⟧) (App ⟦h⟧ ⟦y⟧)).
      { intros h B. apply joinable_argument.
        eapply at_role_below; [exact (joinable_refl I) | apply looser_split, value_looser |].
        eapply at_role_below; [exact (joinable_refl I) | |]; eassumption. }
      destruct R as [-> | [-> | ->]]; cbn.
      1, 2: apply (joinable_trans declarations_valid blind I _ (App ⟦f⟧ ⟦y⟧)); [apply A | now apply joinable_function].
      3: apply (joinable_trans declarations_valid blind I _ (App ⟦g⟧ ⟦x⟧)); [now apply joinable_function | apply A].
      all: now destruct (next_role _).
  Qed.

  Lemma whole_arguments place ρ f g x y : equal [] place ρ (App f x) (App g y) -> saturated x /\ saturated y.
  Proof. inversion 1 as [? ? ? ? ? _ A B]. inversion A; inversion B; auto. Qed.

  Lemma data_halves c f g x y : head f = Some c -> head g = Some c -> sort_is c Data ->
    means Representational (App f x) (App g y) ->
    saturated f /\ saturated g /\ joinable I ⟦f⟧ ⟦g⟧ /\ at_role (joinable I) (next_role f) ⟦x⟧ ⟦y⟧.
  Proof.
    intros F G D H%means_values. eapply sort_rigid in F, G; eauto. pose proof (rigid_saturated _ _ F).
    pose proof (rigid_saturated _ _ G).
    rewrite !value_app in H by easy.
    destruct (rigid_value I env _ _ F) as [[F' _] R], (rigid_value I env _ _ G) as [[G' _] _].
    apply (joinable_parts declarations_valid I c) in H; auto. unfold next_role in *. now rewrite <- R.
  Qed.

  Theorem equal_types_have_one_value place ρ s t : equal [] place ρ s t -> means ρ s t.
  Proof.
    revert ρ s t. apply (equal_mutual _ _ [] place means means); try easy.
    - intros t. now apply means_same.
    - intros ρ s t _ [-> | (L & U & H)]; [now left | right]. unfold saturated in *. rewrite <- L.
      repeat split; [intros; symmetry; auto |]. destruct ρ; cbn; auto using joinable_sym.
    - intros ρ s t u _ [-> | (L & U & H)] _ [| (L' & U' & H')]; try (now left). right. unfold saturated in *.
      rewrite <- L in *.
      repeat split; [easy | intros N; rewrite U; auto |].
      destruct ρ; cbn in *; [congruence | eauto using joinable_trans | easy].
    - intros ρ σ s t _ [-> | (L & U & H)] B; [left; now destruct σ | right]. repeat split; auto.
      eapply at_role_below; [exact (joinable_refl I) | |]; eassumption.
    - now left.
    - intros [] f g x y _ F _ X; [| eauto using means_app | now left]. destruct F as [[=] | F], X as [[=] | X].
      now apply means_call.
    - eauto using means_app.
    - intros. now apply means_same.
    - intros f g x y _ H%means_values F G. rewrite !value_app in H by easy. apply means_whole; cbn in *; congruence.
    - intros f g x y []%whole_arguments E%means_values F G. rewrite !value_app in E by easy.
      apply means_whole; cbn in *; congruence.
    - intros c f g x y _ H F G D. apply (data_halves c) in H; auto. now apply means_whole.
    - intros c f g x y []%whole_arguments E F G D. apply (data_halves c) in E; auto. now apply means_whole.
    - intros s t k R [S _] [T _]. apply means_whole; auto. now apply reduction_keeps_value.
    - intros s t k U [S _] [T _]. apply means_whole; auto. destruct U as [name c d e l r θ].
      rewrite !value_subst by easy.
      apply joinable_step, step_unwrap, (unwrap_here I name e); [now exists c, d | easy].
  Qed.
End Model.

Section Consistency.
  Context {Σ : signature} {Θ : theory}.
  Hypothesis declarations_valid : valid.
  Hypothesis blind : blind_to_kinds.
  Hypothesis solvable : exists I, solution I.

  Theorem data_types_differ place ρ s t c d :
    equal [] place ρ s t -> ρ <> Phantom -> head s = Some c -> head t = Some d -> sort_is c Data -> sort_is d Data ->
      c = d.
  Proof.
    destruct solvable as [I solved].
    intros E%(equal_types_have_one_value declarations_valid blind I (fun _ => atom) solved)%means_values.
    intros R S T C D. eapply sort_rigid, (rigid_value I (fun _ => atom)) in S as [[S _] _], T as [[T _] _]; eauto.
    destruct ρ; cbn in E; [congruence | eauto using joinable_data | easy].
  Qed.

  (** The exceptions are real: [newtype Loop = Loop Loop], and [newtype N = N (F Int)] where [F Int = N]. *)
  Theorem newtype_is_not_its_representation place s t :
    unwraps s t -> equal [] place Nominal s t -> exists c, head t = Some c /\ (head s = Some c \/ arity c <> None).
  Proof.
    destruct solvable as [I solved]. set (env := fun _ : positive => atom).
    intros U E%(equal_types_have_one_value declarations_valid blind I env solved)%means_values. cbn in E.
    assert (exists c, rigid c s) as [c R].
    { destruct U as [name c d e l r θ]. exists (Named name).
      destruct (eta_facts declarations_valid name e l r) as [[L A] _]; [now exists c, d | easy |].
      split; [| easy]. eapply (subst_applied I θ env); [easy | split; auto]. }
    destruct (rigid_value I env c s R) as [[V _] _]. rewrite E in V. destruct (head t) as [d |] eqn:T.
    - exists d. split; [easy |]. destruct (arity d) eqn:A; [now right | left].
      destruct (rigid_value I env d t (conj T A)) as [[W _] _], R. congruence.
    - exfalso. enough (pending t = None /\ head (value I env t) = None) as [_ ?] by congruence. clear E U V.
      induction t; try easy. destruct (IHt1 T) as [P H]. rewrite value_app; unfold saturated; cbn; now rewrite P.
  Qed.

  (** The same type, with its variables' kinds and its polytypes blanked out. *)
  Definition outline : ty -> ty := instantiate (fun x => Var x atom).

  Theorem nominal_equality_is_identity place s t :
    equal [] place Nominal s t -> has_family s = false -> has_family t = false -> outline s = outline t.
  Proof.
    destruct solvable as [I solved]. unfold outline. set (env := fun x => Var x atom).
    intros E%(equal_types_have_one_value declarations_valid blind I env solved)%means_values.
    now intros [<- _]%(value_pattern I env) [<- _]%(value_pattern I env).
  Qed.
End Consistency.
