(** Families that stop have a solution, and a solution satisfies each axiom. The second is where validity is needed:
    a solution follows only the first equation that matches. *)

From Rolesolve.equality Require Export Values.
From Coq Require Import ConstructiveEpsilon.

Section Termination.
  Context {Σ : signature} {Θ : theory}.

  Lemma compute_literal op l r : compute op l = Some r ->
    (forall I env, map (value I env) l = l) /\ forall c, r = Literal c -> has_family (Con c) = false.
  Proof.
    destruct l as [| [[] | | | |] [| [[] | | | |] []]]; try easy; intros H; (split; [easy |]); intros c ->.
    all: destruct op; cbn in H; try destruct (_ <=? _)%N; try destruct (_ <? _)%N; try easy; now injection H as <-.
  Qed.

  Lemma attempt_more J J' env : (forall v w, J v = Some w -> J' v = Some w) ->
    forall t w, attempt J env t = Some w -> attempt J' env t = Some w.
  Proof.
    intros H. induction t; intros w; cbn; try easy; [destruct is_call; auto |].
    destruct (attempt J env t1), (attempt J env t2); try easy. erewrite IHt1, IHt2 by easy. destruct is_call; auto.
  Qed.

  Lemma execute_more n : forall m v w, n <= m -> execute n v = Some w -> execute m v = Some w.
  Proof.
    induction n; intros [| m] v w L; cbn; try easy. destruct (unfold v) as [[env t] |]; [| easy].
    apply attempt_more. intros u u'. apply IHn. lia.
  Qed.

  Lemma attempt_value J I env : (forall v w, is_call v = true -> J v = Some w -> I v = w) ->
    forall t w, attempt J env t = Some w -> value I env t = w.
  Proof.
    intros H. induction t; intros w A; rewrite value_spine; cbn in A; try now injection A.
    - destruct is_call eqn:C; [auto | now injection A].
    - destruct (attempt J env t1), (attempt J env t2); try easy. rewrite <- (IHt1 _ eq_refl), <- (IHt2 _ eq_refl) in A.
      destruct is_call eqn:C; [| now injection A]. apply H; [now apply spine_call | easy].
  Qed.

  Theorem termination_gives_a_solution : terminates -> exists I, solution I.
  Proof.
    intros T. assert (result : forall v, {w | is_call v = true -> exists n, execute n v = Some w}).
    { intros v. specialize (T v). destruct (is_call v); [| now exists v].
      apply constructive_indefinite_ground_description_nat in
      T as [n N]; [| intros n; destruct execute; auto; now left | easy].
      destruct (execute n v) as [w |] eqn:E; [eauto | easy]. }
    exists (fun v => proj1_sig (result v)). intros call env t C U.
    destruct (proj2_sig (result call) C) as [[| n] E]; [easy |].
    cbn in E. rewrite U in E. symmetry. revert E. apply attempt_value. intros v w V E.
    destruct (proj2_sig (result v) V) as [m F].
    apply (execute_more _ (n + m)) in E, F; try lia. congruence.
  Qed.

  (** The simplest families that stop. *)
  Lemma shallow_families_terminate :
    (forall name d t, defined name = Some d -> In t (map rhs (equations d) ++ orders d) -> has_family t = false) ->
      terminates.
  Proof.
    intros H call _. exists 1. cbn. destruct (unfold call) as [[env t] |] eqn:U; [| easy].
    assert (F : has_family t = false).
    { unfold unfold in U. destruct (head call) as [[] |]; try easy. destruct (constants name) as [c |]; [| easy].
      destruct (defined name) as [d |] eqn:D; [| easy]. destruct find eqn:F.
      - injection U as _ <-. apply find_some in F as [F _]. eauto using in_or_app, in_map.
      - destruct (sort_of c); try easy. destruct compute as [[] |] eqn:C; try easy; cbn in U.
        + injection U as _ <-. now apply (compute_literal _ _ _ C).
        + destruct nth_error eqn:N; [| easy]. injection U as _ <-. eauto using in_or_app, nth_error_In. }
    clear U. induction t; try easy; cbn [attempt]; unfold is_call; rewrite (proj2 (value_pattern (fun v => v) env _ F));
      [easy |].
    apply orb_false_iff in F as [A%IHt1 B%IHt2]. now destruct (attempt _ env t1), (attempt _ env t2).
  Qed.
End Termination.

Section Axioms.
  Context {Σ : signature} {Θ : theory}.
  Hypothesis declarations_valid : valid.
  Hypothesis blind : blind_to_kinds.
  Variable I : ty -> ty.

  Lemma binding_sound env x p : forall w, binding x p (instantiate env p) = Some w -> w = env x.
  Proof.
    unfold instantiate. induction p; intros w; try easy.
    - cbn. destruct (Pos.eqb_spec x x0); congruence.
    - rewrite value_spine. destruct is_call; cbn; destruct (binding x p1 _); auto.
  Qed.

  Lemma binding_complete env env' p :
    (forall x, binding x p (instantiate env p) <> None -> env' x = env x) -> instantiate env' p = instantiate env p.
  Proof.
    unfold instantiate. induction p; intros H; try easy.
    - apply H. cbn. now rewrite Pos.eqb_refl.
    - cbn in *. rewrite IHp1, IHp2; [easy | |]; intros x N; apply H; destruct is_call; now destruct (binding x p1 _).
  Qed.

  Lemma matches_instance env e : matches (instantiate env (lhs e)) e = true.
  Proof.
    unfold matches. destruct ty_eq_dec as [| []]; [easy |]. apply binding_complete. intros x. unfold bindings.
    destruct binding eqn:B; [now apply binding_sound in B | easy].
  Qed.

  Lemma valid_at name c d : constants name = Some c -> defined name = Some d -> valid_definition name c d.
  Proof. intros C (c' & C' & V)%declarations_valid. congruence. Qed.

  Section Equations.
    Variables (name : positive) (c : constant).
    Hypothesis declared_as : constants name = Some c.

    Lemma equation_applied e : valid_equation name c e -> applied (Named name) (lhs e).
    Proof.
      intros [H [S | P] _ _ _ _]; (split; [easy |]); [left | right; congruence]. unfold arity. cbn. rewrite declared_as.
      cbn. now rewrite S.
    Qed.

    Lemma equation_spine env e : valid_equation name c e -> spine I env (lhs e) = instantiate env (lhs e).
    Proof. intros V. eapply spine_patterns; [now apply equation_applied | apply V]. Qed.

    Lemma equations_agree e e' env env' more more' :
      valid_equation name c e -> valid_equation name c e' -> compatible (by_kind c) e e' ->
      arguments (spine I env (lhs e)) ++ more = arguments (spine I env' (lhs e')) ++ more' ->
      value I env (rhs e) = value I env' (rhs e') /\ more = more'.
    Proof.
      intros V V' C. destruct (spine_shape I env _ _ (equation_applied e V)) as (_ & -> & _).
      destruct (spine_shape I env' _ _ (equation_applied e' V')) as (_ & -> & _). intros E.
      rewrite (blind _ _ declared_as) in C. destruct C as [A | [L C]]; [now apply (not_apart _ _ _ _ _ _ _ E) in A |].
      split.
      - apply (identical_worth _ _ _ _ _ _ _ E) in C; [apply C |]. intros p []; [now apply V | now apply V'].
      - revert L E. generalize (arguments (lhs e)), (arguments (lhs e')). intros l.
        induction l; intros []; try easy. intros [= L] [= _ E]. eauto.
    Qed.

    Lemma match_not_apart e env s : valid_equation name c e -> applied (Named name) s ->
      matches (spine I env s) e = true -> ~ apart (by_kind c) (lhs e) s.
    Proof.
      unfold matches. intros V A. destruct ty_eq_dec as [E |]; [intros _ | easy].
      rewrite <- equation_spine in E by easy.
      apply (f_equal arguments) in E. set (env' := bindings _ _) in E.
      destruct (spine_shape I env _ _ A) as (_ & S & _), (spine_shape I env' _ _ (equation_applied e V)) as (_ & L & _).
      rewrite (blind _ _ declared_as). apply (not_apart I _ _ env' env [] []). congruence.
    Qed.
  End Equations.

  Lemma find_first {A} (f : A -> bool) earlier a later :
    f a = true -> exists b, find f (earlier ++ a :: later) = Some b /\ (In b earlier \/ b = a).
  Proof.
    intros H. induction earlier as [| b earlier (b' & F & ?)]; cbn; [rewrite H; eauto |].
    destruct (f b); [eauto | exists b'; tauto].
  Qed.

  Hypothesis solved : solution I.

  Lemma value_call env s env' t : pending s = Some 0 -> unfold (spine I env s) = Some (env', t) ->
    value I env s = value I env' t.
  Proof.
    intros P U. assert (C : is_call s = true) by (unfold is_call; now rewrite P).
    rewrite value_spine, C. apply solved; [now apply spine_call | easy].
  Qed.

  Theorem reduction_keeps_value env s t : reduces s t -> value I env s = value I env t.
  Proof.
    destruct 1 as [name c d earlier e later θ C D _ Family L F G Unshadowed
      | name c d n op call r u C D _ S H P R M N Last].
    all: pose proof (valid_at _ _ _ C D) as V.
    - assert (In e (equations d)) as E by (rewrite L; apply in_elt). pose proof (its_equations _ _ _ V e E) as W.
      destruct (subst_applied I θ env _ _ F (equation_applied _ _ C e W)) as [A Spine].
      set (s := subst θ (lhs e)) in *. set (env' := after I θ env) in *.
      destruct (find_first (matches (spine I env s)) earlier e later) as (e' & Found & Where).
      { rewrite Spine, (equation_spine _ _ C) by easy. apply matches_instance. }
      rewrite <- L in Found. destruct (find_some _ _ Found) as [E' Match].
      pose proof (its_equations _ _ _ V e' E') as W'.
      assert (Compatible : compatible (by_kind c) e' e).
      { destruct Where as [Before | ->]; [| apply W]. destruct (sort_of c) eqn:S; try (apply V; auto; congruence).
        destruct (Unshadowed _ _ eq_refl Before) as [Apart |]; [| easy].
        now apply (match_not_apart _ _ C _ env) in Apart. }
      rewrite (value_call env s (bindings (lhs e') (spine I env s)) (rhs e')), value_subst; try assumption.
      + apply (equations_agree _ _ C e' e _ _ [] [] W' W Compatible). do 2 f_equal. fold env'. rewrite <- Spine.
        rewrite (equation_spine _ _ C) by easy. unfold matches in Match. now destruct ty_eq_dec.
      + assert (P : pending (lhs e) = Some 0).
        { destruct (its_shape _ _ _ W) as [S |]; [| easy]. unfold arity in Family. cbn in Family. rewrite C in Family.
          cbn in Family. now rewrite S in Family. }
        destruct (spine_shape I env _ _ A) as (_ & _ & _ & <-). rewrite Spine.
        now destruct (spine_shape I env' _ _ (equation_applied _ _ C e W)) as (_ & _ & _ & ->).
      + unfold unfold. destruct (spine_shape I env _ _ A) as (-> & _). now rewrite C, D, Found.
    - assert (A : applied (Named name) call) by (split; [easy | right; congruence]).
      rewrite (value_call env call (fun _ => atom) u P); [apply value_ext; now intros x O%N |].
      unfold unfold. destruct (spine_shape I env _ _ A) as (-> & -> & _). rewrite C, D, S.
      destruct find as [e |] eqn:Found; [| now rewrite (proj1 (compute_literal _ _ _ R)), R, M].
      apply find_some in Found as [E Match]. exfalso. eapply match_not_apart; eauto. now apply V.
  Qed.
End Axioms.
