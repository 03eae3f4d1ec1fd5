(** How evaluation meets substitution, apartness and compatibility. *)

From Rolesolve.equality Require Export Evaluation.

Section Values.
  Context {Σ : signature} {Θ : theory}.
  Variable I : ty -> ty.

  (** The value, but for the outermost call. *)
  Definition spine (env : environment) (t : ty) : ty :=
    match t with Con c => t | Var x _ => env x | App f x => App (value I env f) (value I env x) | _ => atom end.

  Lemma value_spine env t : value I env t = if is_call t then I (spine env t) else spine env t.
  Proof. now destruct t. Qed.

  Lemma value_inert env t : pending t <> Some 0 -> value I env t = spine env t.
  Proof. rewrite value_spine. unfold is_call. now destruct (pending t) as [[] |]. Qed.

  Lemma value_app env f x : saturated f -> value I env (App f x) = App (value I env f) (value I env x).
  Proof. intros H. apply value_inert. cbn. now rewrite H. Qed.

  Definition rigid (c : con) (t : ty) : Prop := head t = Some c /\ arity c = None.

  Lemma rigid_pending c t : rigid c t -> pending t = None.
  Proof. intros [H A]. induction t; try easy; cbn in *; [congruence | now rewrite IHt1]. Qed.

  Lemma rigid_saturated c t : rigid c t -> saturated t.
  Proof. unfold saturated. now intros ->%rigid_pending. Qed.

  Lemma sort_rigid c s t : head t = Some c -> sort_is c s -> s = Data \/ s = Newtype -> rigid c t.
  Proof.
    intros H S C. split; [easy |]. destruct c; try easy. unfold arity. cbn in *. rewrite S. now destruct C; subst.
  Qed.

  (** The head of [t] is a constant that takes all its arguments. *)
  Definition applied (c : con) (t : ty) : Prop := head t = Some c /\ (arity c = None \/ pending t <> None).

  Lemma applied_function env c f x : applied c (App f x) -> applied c f /\ value I env f = spine env f.
  Proof.
    intros [H [A | P]]; cbn in H.
    - split; [split; auto |]. apply value_inert. now rewrite (rigid_pending c).
    - cbn in P. split; [split; [easy | right] | apply value_inert]; now destruct (pending f) as [[] |].
  Qed.

  Lemma spine_shape env c t : applied c t ->
    head (spine env t) = Some c /\ arguments (spine env t) = map (value I env) (arguments t) /\
    roles_left (spine env t) = roles_left t /\ pending (spine env t) = pending t.
  Proof.
    induction t; intros A; try now destruct A. destruct (applied_function env _ _ _ A) as [(H & G & R & P)%IHt1 E].
    cbn. now rewrite E, H, G, R, P, map_app.
  Qed.

  Lemma call_applied t : pending t <> None -> exists c, applied c t.
  Proof.
    intros P. enough (exists c, head t = Some c) as [c H] by (exists c; split; auto).
    induction t; try easy; cbn in *; eauto. apply IHt1. now destruct (pending t1).
  Qed.

  Lemma spine_call env t : is_call t = true -> is_call (spine env t) = true.
  Proof.
    unfold is_call. intros C. destruct (call_applied t) as [c A]; [now destruct (pending t) |].
    now destruct (spine_shape env c t A) as (_ & _ & _ & ->).
  Qed.

  Lemma rigid_value env c t : rigid c t -> rigid c (value I env t) /\ roles_left (value I env t) = roles_left t.
  Proof.
    intros R. rewrite value_inert by now rewrite (rigid_pending c). destruct R as [H A].
    destruct (spine_shape env c t) as (? & _ & ? & _); repeat split; auto.
  Qed.

  Lemma value_ext env env' t : (forall x, occurs x t -> env x = env' x) -> value I env t = value I env' t.
  Proof. induction t; intros H; cbn in *; auto. rewrite IHt1, IHt2; auto. Qed.

  Definition update (env : environment) (x : positive) (v : ty) : environment := fun y => if (y =? x)%positive then v
    else env y.

  Lemma value_update env x v t : ~ occurs x t -> value I (update env x v) t = value I env t.
  Proof. intros N. apply value_ext. intros y O. unfold update. destruct (Pos.eqb_spec y x); now subst. Qed.

  Definition after (θ : substitution) (env : environment) : environment :=
    fun x => match θ x with Some u => value I env u | None => env x end.

  Lemma lacks_subst θ t : fits θ t -> one_less (pending (subst θ t)) = one_less (pending t).
  Proof.
    induction t; cbn; try easy; intros [F G]; [| now rewrite IHt1]. destruct (θ x); [now apply G | easy].
  Qed.

  Lemma value_subst θ env t : fits θ t -> value I env (subst θ t) = value I (after θ env) t.
  Proof.
    induction t; cbn; try easy; intros [F G].
    - unfold after. now destruct (θ x).
    - unfold is_call. cbn. now rewrite lacks_subst, IHt1, IHt2.
  Qed.

  Lemma subst_applied θ env c t : fits θ t -> applied c t -> applied c (subst θ t) /\
    spine env (subst θ t) = spine (after θ env) t.
  Proof.
    intros F [H A]. assert (head (subst θ t) = Some c) by (clear F A; induction t; cbn in *; now auto).
    destruct t; try easy. destruct F as [F G]. unfold applied. cbn in *. now rewrite lacks_subst, !value_subst.
  Qed.

  Lemma value_pattern env t : has_family t = false -> value I env t = instantiate env t /\ pending t = None.
  Proof.
    unfold instantiate. induction t; cbn; try easy; unfold is_call; cbn; [now destruct (arity c) |].
    intros [[-> ->]%IHt1 [-> _]%IHt2]%orb_false_iff. easy.
  Qed.

  Lemma spine_patterns env c t :
    applied c t -> (forall p, In p (arguments t) -> has_family p = false) -> spine env t = instantiate env t.
  Proof.
    unfold instantiate. induction t; intros A H; try (now destruct A); cbn; [now destruct is_call |].
    destruct (applied_function env _ _ _ A) as [B ->]. cbn in H. rewrite IHt1 by auto using in_or_app.
    rewrite (proj1 (value_pattern env t2 (H _ (in_elt _ _ _)))). now destruct is_call.
  Qed.

  (** Two applications whose arguments have the same values, as far as both go. *)
  Section Overlap.
    Variables (l r : ty) (left right : environment) (more more' : list ty).
    Hypothesis overlap : map (value I left) (arguments l) ++ more = map (value I right) (arguments r) ++ more'.

    Definition worth (a : bool * ty) : ty := value I (if fst a then left else right) (snd a).

    Lemma halves_value env t f x : halves t = Some (f, x) ->
      (t = Constraint /\ f = TYPE /\ x = LiftedRep /\ value I env t = Constraint) \/
        value I env t = App (value I env f) (value I env x).
    Proof.
      unfold halves. destruct (pending t) eqn:P; [easy |]. rewrite (value_inert env t) by congruence.
      destruct (is_constraint t) eqn:C; [apply is_constraint_eq in C as ->; intros [= <- <-]; auto |].
      destruct t; try easy. intros [= <- <-]. auto.
    Qed.

    Lemma halves_worth i j s t f g x y : worth (i, s) = worth (j, t) -> halves s = Some (f, x) ->
      halves t = Some (g, y) ->
      worth (i, f) = worth (j, g) /\ worth (i, x) = worth (j, y).
    Proof.
      unfold worth. cbn [fst snd]. intros E A B. eapply halves_value in A, B.
      destruct A as [(-> & -> & -> & A) | A], B as [(-> & -> & -> & B) | B]; rewrite A, B in E; try easy.
      now injection E.
    Qed.

    Lemma forced_worth a b : forced false l r a b -> worth a = worth b.
    Proof.
      induction 1; try congruence; try (eapply halves_worth; eassumption).
      2: now destruct (halves_worth _ _ _ _ _ _ _ _ IHforced H0 H1).
      revert H overlap. generalize (arguments l), (arguments r). intros ls. induction ls; intros []; cbn; try easy.
      intros [[= -> ->] | H] [= E F]; eauto.
    Qed.

    Definition value_form (v : ty) : form :=
      if is_constraint v then Application else match v with App _ _ => Application | Con c => Constant c | _ =>
        Polytype end.

    Lemma form_kept env t : form_of t <> Unknown -> value_form (value I env t) = form_of t.
    Proof.
      unfold form_of. destruct (pending t) eqn:P; [easy |]. rewrite value_inert by congruence. now destruct t.
    Qed.

    Lemma not_apart : ~ apart false l r.
    Proof.
      intros (i & j & s & t & E%forced_worth & S & T & N). apply N. unfold worth in E. cbn in E.
      erewrite <- (form_kept _ s S), E. now apply form_kept.
    Qed.

    Hypothesis patterns : forall p, In p (arguments l) \/ In p (arguments r) -> has_family p = false.

    Lemma forced_patterns a b : forced false l r a b -> snd a = snd b \/ has_family (snd a) = false /\
      has_family (snd b) = false.
    Proof.
      assert (parts : forall i j s t f g x y, forced false l r (i, s) (j, t) -> halves s = Some (f, x) ->
        halves t = Some (g, y) ->
        s = t \/ has_family s = false /\ has_family t = false ->
        f = g /\ x = y \/ (has_family f = false /\ has_family x = false) /\ has_family g = false /\
          has_family y = false).
      { intros i j s t f g x y E%forced_worth A B [-> | [S T]]; [left; split; congruence |].
        unfold worth in E. cbn [fst snd] in E. pose proof (halves_value (if i then left else right) _ _ _ A) as A'.
        pose proof (halves_value (if j then left else right) _ _ _ B) as B'.
        destruct A' as [(-> & -> & -> & A') | A'], B' as [(-> & -> & -> & B') | B']; try congruence; auto.
        unfold halves in A, B. destruct (pending s) eqn:P, (pending t) eqn:Q; try easy.
        rewrite value_inert in A', B' by congruence.
        destruct (is_constraint s) eqn:C; [now apply is_constraint_eq in C as -> |].
        destruct (is_constraint t) eqn:D; [now apply is_constraint_eq in D as -> |].
        destruct s, t; try easy. injection A as <- <-. injection B as <- <-. right.
        now apply orb_false_iff in S, T. }
      induction 1; cbn in *; try (intuition congruence).
      - right. split; apply patterns; [left; eapply in_combine_l | right; eapply in_combine_r]; eassumption.
      - destruct (parts _ _ _ _ _ _ _ _ H H0 H1); tauto.
      - destruct (parts _ _ _ _ _ _ _ _ H H0 H1); tauto.
    Qed.

    Lemma identical_worth a b :
      identical false l r a b -> worth a = worth b /\ one_less (pending (snd a)) = one_less (pending (snd b)).
    Proof.
      induction 1; try easy; try (intuition congruence).
      - destruct IHidentical as [<- <-]. split; [now apply forced_worth |].
        destruct (forced_patterns _ _ H) as [-> | [_ F]]; [easy |]. now destruct (value_pattern left _ F) as [_ ->].
      - destruct IHidentical1 as [F P], IHidentical2 as [X _]. unfold worth in *. cbn in *. unfold is_call. cbn.
        now rewrite F, X, P.
    Qed.
  End Overlap.
End Values.
