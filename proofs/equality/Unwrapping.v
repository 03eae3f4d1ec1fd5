(** Representational equality of values: two are equal if unwrapping and changes of phantom arguments join them.
    That is an equivalence because these steps are confluent, even for recursive newtypes. *)

From Rolesolve.equality Require Export Families.

Definition apps : list ty -> ty -> ty := fold_left App.

Lemma apps_shape xs : forall f, head (apps xs f) = head f /\ arguments (apps xs f) = arguments f ++ xs.
Proof.
  induction xs as [| x xs IH]; intros f; cbn; [now rewrite app_nil_r |]. destruct (IH (App f x)) as [H A].
  split; [exact H |]. cbn in A. now rewrite <- app_assoc in A.
Qed.

Lemma apps_injective xs : forall f g, apps xs f = apps xs g -> f = g.
Proof. induction xs; intros f g H; [easy |]. now apply IHxs in H as [= ->]. Qed.

Definition at_role (R : ty -> ty -> Prop) (ρ : role) (v w : ty) : Prop :=
  match ρ with Nominal => v = w | Representational => R v w | Phantom => True end.

Lemma at_role_below (R : ty -> ty -> Prop) ρ σ v w : (forall u, R u u) -> below ρ σ = true -> at_role R ρ v w ->
  at_role R σ v w.
Proof. intros H. destruct ρ, σ; cbn; try easy. now intros _ ->. Qed.

Section Unwrapping.
  Context {Σ : signature} {Θ : theory}.
  Hypothesis declarations_valid : valid.
  Hypothesis blind : blind_to_kinds.
  Variable I : ty -> ty.

  Definition constructs (name : positive) (e : equation ty) : Prop :=
    exists c d, constants name = Some c /\ defined name = Some d /\ sort_of c = Newtype /\ In e (equations d).

  Inductive unwrap : ty -> ty -> Prop :=
  | unwrap_here name e l r env : constructs name e -> eta e l r -> unwrap (value I env l) (value I env r)
  | unwrap_head f g x : unwrap f g -> unwrap (App f x) (App g x).

  (** Many steps at once. *)
  Inductive step : ty -> ty -> Prop :=
  | step_refl v : step v v
  | step_parts f g x y :
      step f g -> (next_role f = Nominal -> x = y) -> (next_role f = Representational -> step x y) ->
        step (App f x) (App g y)
  | step_unwrap v w : unwrap v w -> step v w.

  (** Those that leave the head alone. *)
  Inductive inner : ty -> ty -> Prop :=
  | inner_refl v : inner v v
  | inner_app f g x y : inner f g -> at_role step (next_role f) x y -> inner (App f x) (App g y).

  Lemma step_app f g x y : step f g -> at_role step (next_role f) x y -> step (App f x) (App g y).
  Proof. intros F X. apply step_parts; [easy | |]; intros R; now rewrite R in X. Qed.

  Lemma step_induction (P : ty -> ty -> Prop) :
    (forall v, P v v) -> (forall f g x y, step f g -> P f g -> at_role step (next_role f) x y ->
      P (App f x) (App g y)) ->
    (forall v w, unwrap v w -> P v w) -> forall v w, step v w -> P v w.
  Proof. intros R A U. induction 1; auto. apply A; auto. destruct (next_role f); cbn; auto. Qed.

  Lemma step_inverse v w : step v w ->
    w = v \/ unwrap v w \/ exists f g x y, v = App f x /\ w = App g y /\ step f g /\ at_role step (next_role f) x y.
  Proof. revert v w. apply step_induction; eauto 10. Qed.

  Lemma step_below ρ σ v w : below ρ σ = true -> at_role step ρ v w -> at_role step σ v w.
  Proof. apply at_role_below. exact step_refl. Qed.

  Lemma step_same ρ v : at_role step ρ v v.
  Proof. now apply (step_below Nominal). Qed.

  (** * Roles only get more permissive *)

  Definition looser (a b : list role) : Prop := forall n, below (nth n a Nominal) (nth n b Nominal) = true.

  Lemma looser_refl a : looser a a.
  Proof. intros n. now destruct nth. Qed.

  Lemma looser_trans a b c : looser a b -> looser b c -> looser a c.
  Proof. intros A B n. specialize (A n). specialize (B n). now destruct (nth n a _), (nth n b _), (nth n c _). Qed.

  Lemma looser_split a b : looser a b <-> below (hd Nominal a) (hd Nominal b) = true /\ looser (tl a) (tl b).
  Proof.
    assert (T : forall n l, nth n (tl l) Nominal = nth (S n) l Nominal) by (now intros [] []).
    split; [intros H; split; [specialize (H 0); now destruct a, b |] | intros [H L] [| n]; [now destruct a, b |]].
    - intros n. rewrite !T. apply H.
    - rewrite <- !T. apply L.
  Qed.

  Lemma looser_nominal a b : Forall (eq Nominal) a -> looser a b.
  Proof.
    intros H n. destruct (nth_in_or_default n a Nominal) as [N | ->]; [| easy].
    now rewrite <- (proj1 (Forall_forall _ _) H _ N).
  Qed.

  Lemma rigid_or_nominal t : roles_left t = [] \/ exists c, rigid c t.
  Proof.
    induction t; auto; [| destruct IHt1 as [H |]; [left; cbn; now rewrite H | auto]].
    cbn. destruct (arity c) eqn:A; [auto | right; now exists c].
  Qed.

  Lemma value_looser env t : looser (roles_left t) (roles_left (value I env t)).
  Proof.
    destruct (rigid_or_nominal t) as [-> | [c R]]; [now apply looser_nominal |].
    destruct (rigid_value I env c t R) as [_ ->]. apply looser_refl.
  Qed.

  Lemma eta_facts name e l r : constructs name e -> eta e l r ->
    rigid (Named name) l /\ looser (roles_left l) (roles_left r) /\ exists roles, binds roles l /\
      respects roles Representational r.
  Proof.
    intros (c & d & C & D & S & E). induction 1 as [| l r x k _ (R & L & roles & [B P] & [[=] | [F X]]) _ _ _].
    - destruct (its_equations _ _ _ (valid_at declarations_valid _ _ _ C D) e E) as [H _ _ _ (N & roles & B & F) _].
      inversion F. split; [| eauto using looser_nominal]. eapply sort_rigid; [easy | cbn; now rewrite C | auto].
    - split; [easy |]. split; [| eauto]. apply looser_split. split; [| easy]. fold (next_role l) (next_role r).
      destruct P as [[-> _] | (y & j & [= <- <-] & <- & _)]; [easy |].
      destruct X as [-> | [X _]]; [now destruct (roles x) | easy].
  Qed.

  Lemma unwrap_looser v w : unwrap v w -> looser (roles_left v) (roles_left w).
  Proof.
    induction 1 as [name e l r env C E |]; [| now apply looser_split in IHunwrap].
    destruct (eta_facts _ _ _ _ C E) as (R & L & _).
    destruct (rigid_value I env _ _ R) as [_ ->]. eauto using looser_trans, value_looser.
  Qed.

  Lemma step_looser v w : step v w -> looser (roles_left v) (roles_left w).
  Proof. induction 1; auto using looser_refl, unwrap_looser. now apply looser_split in IHstep. Qed.

  Lemma step_argument f g x y : step f g -> at_role step (next_role f) x y -> at_role step (next_role g) x y.
  Proof. intros [H _]%step_looser%looser_split. now apply step_below. Qed.

  (** * A value unwraps in one way *)

  Lemma unwrap_padded v w : unwrap v w -> exists name e n, constructs name e /\ forall xs, n <= length xs ->
    exists env ys, apps xs v = apps ys (value I env (lhs e)) /\ apps xs w = apps ys (value I env (rhs e)).
  Proof.
    induction 1 as [name e l r env C E | f g x _ (name & e & n & C & H)]; exists name, e.
    2: { exists n. split; [easy |]. intros xs L. apply (H (x :: xs)). cbn. lia. }
    enough (exists n, forall env xs, n <= length xs -> exists env' ys,
      apps xs (value I env l) = apps ys (value I env' (lhs e)) /\
        apps xs (value I env r) = apps ys (value I env' (rhs e))) as [n H] by eauto.
    clear env. induction E as [| l r x k E [n H] S L R]; [exists 0; eauto |]. exists (Datatypes.S n).
    intros env [| y xs] N; [easy |].
    specialize (H (update env x y) xs (le_S_n _ _ N)). destruct (eta_facts _ _ _ _ C E) as [T _].
    rewrite !value_app, !(value_update _ _ _ _ l), !(value_update _ _ _ _ r) in
    H by (easy || now apply (rigid_saturated (Named name))).
    cbn [value is_call pending] in H. unfold update in H. now rewrite Pos.eqb_refl in H.
  Qed.

  Lemma unwrap_unique v w w' : unwrap v w -> unwrap v w' -> w = w'.
  Proof.
    intros (name & e & n & C & H)%unwrap_padded (name' & e' & n' & C' & H')%unwrap_padded.
    set (xs := repeat atom (n + n')). assert (L : length xs = n + n') by apply repeat_length.
    destruct (H xs) as (env & ys & A & B), (H' xs) as (env' & ys' & A' & B'); try lia. rewrite A in A'. clear H H' A.
    destruct (eta_facts _ _ _ _ C (eta_none e)) as [R _], (eta_facts _ _ _ _ C' (eta_none e')) as [R' _].
    pose proof (f_equal head A') as Head. apply (f_equal arguments) in A'.
    rewrite !(proj1 (apps_shape _ _)), (proj1 (proj1 (rigid_value I env _ _ R))),
      (proj1 (proj1 (rigid_value I env' _ _ R'))) in Head.
    injection Head as <-. destruct C as (c & d & C & D & S & E), C' as (c' & d' & _ & D' & _ & E').
    replace d' with d in * by congruence.
    rewrite !(proj2 (apps_shape _ _)), !value_inert in A' by now erewrite rigid_pending by eassumption.
    pose proof (valid_at declarations_valid _ _ _ C D) as V.
    eapply equations_agree in A' as [X Y]; eauto; try (apply V; auto; congruence). apply (apps_injective xs).
    congruence.
  Qed.

  (** * Unwrapping commutes with steps in the arguments. This is what roles are for. *)

  Definition related (roles : positive -> role) (env env' : environment) : Prop :=
    forall x, at_role step (roles x) (env x) (env' x).

  Lemma call_is_nominal roles t : pending t <> None -> respects roles Representational t -> respects roles Nominal t.
  Proof.
    induction t; try easy; [now right |]. intros P [[=] | [F X]]. right. cbn in P.
    assert (Q : pending t1 <> None) by now destruct (pending t1). split; [auto |]. unfold next_role in X.
    destruct (rigid_or_nominal t1) as [N | [c R%rigid_pending]]; [now rewrite N in X | easy].
  Qed.

  Lemma respected_roles roles env env' t : related roles env env' ->
    forall ρ, respects roles ρ t -> at_role step ρ (value I env t) (value I env' t).
  Proof.
    intros H. induction t; intros ρ R; try apply step_same;
      [destruct R as [-> | [B _]]; [easy | exact (step_below _ _ _ _ B (H x))] |].
    assert (N : respects roles Nominal (App t1 t2) -> value I env (App t1 t2) = value I env' (App t1 t2)).
    { intros [[=] | [F%IHt1 X%IHt2]]. cbn in *. now rewrite F, X. }
    destruct ρ; [now apply N | | easy]. destruct (pending (App t1 t2)) eqn:P.
    - rewrite N; [apply step_refl | apply call_is_nominal; congruence].
    - rewrite !value_app by exact P. destruct R as [[=] | [F%IHt1 X%IHt2]]. apply step_app; [easy |].
      eapply step_below; [apply looser_split, value_looser | easy].
  Qed.

  Lemma inner_inverse f x w : inner (App f x) w -> exists g y, w = App g y /\ inner f g /\
    at_role step (next_role f) x y.
  Proof. inversion 1; subst; eauto 6 using inner_refl, step_same. Qed.

  Lemma inner_instance roles c env l : rigid c l -> binds roles l ->
    forall w, inner (value I env l) w -> exists env', related roles env env' /\ w = value I env' l.
  Proof.
    induction l as [| | | f IH p _ |]; intros R B w; try now destruct R.
    - rewrite value_inert by now rewrite (rigid_pending c). inversion 1; subst. exists env.
      split; [intros x; apply step_same |].
      symmetry. apply value_inert. now rewrite (rigid_pending c).
    - pose proof (rigid_saturated c f R) as S. rewrite value_app by easy. intros (g & y & -> & F & X)%inner_inverse.
      destruct B as [B P], (IH R B g F) as (env' & E & ->). unfold next_role in X.
      rewrite (proj2 (rigid_value I env c f R)) in X.
      fold (next_role f) in X. destruct P as [[N P] | (x & k & -> & N & O & _)].
      + exists env'. rewrite N in X. now rewrite value_app, <- X, (respected_roles _ _ _ _ E _ P).
      + exists (update env' x y). rewrite value_app, value_update by easy. cbn. unfold related, update.
        rewrite Pos.eqb_refl.
        split; [| easy]. intros z. destruct (Pos.eqb_spec z x) as [-> |]; [now rewrite N | easy].
  Qed.

  Lemma unwrap_commutes v w : unwrap v w -> forall v', inner v v' -> exists w', unwrap v' w' /\ step w w'.
  Proof.
    induction 1 as [name e l r env C E | f g x U IH]; intros v' H.
    - destruct (eta_facts _ _ _ _ C E) as (R & _ & roles & B & P).
      destruct (inner_instance _ _ _ _ R B _ H) as (env' & S & ->).
      exists (value I env' r). split; [eauto using unwrap_here | exact (respected_roles _ _ _ _ S _ P)].
    - apply inner_inverse in H as (f' & y & -> & (g' & U' & S)%IH & X).
      eauto 7 using unwrap_head, step_app, step_argument, step_unwrap.
  Qed.

  (** * Confluence *)

  Lemma step_cases v w : step v w -> inner v w \/ exists u, unwrap v u /\ step u w.
  Proof.
    revert v w. apply step_induction; eauto using inner, step_refl.
    intros f g x y _ [F | (u & U & S)] X; eauto using inner.
    right. eauto 7 using unwrap_head, step_app, step_argument, step_unwrap.
  Qed.

  Lemma diamond v : forall a b, step v a -> step v b -> exists c, step a c /\ step b c.
  Proof.
    assert (U : forall v a b, step v a -> unwrap v b -> exists c, step a c /\ step b c).
    { intros u a b [A | (w & W & S)]%step_cases B;
        [destruct (unwrap_commutes _ _ B _ A) as (c & ? & ?) | rewrite (unwrap_unique _ _ _ B W)].
      all: eauto using step_unwrap, step_refl. }
    induction v as [| | | f IHf x IHx |]; intros a b A B.
    all: destruct (step_inverse _ _ A) as [-> | [W | (? & g & ? & y & [= <- <-] & -> & ? & ?)]]; eauto using step_refl.
    all: try (destruct (U _ _ _ B W) as (w & ? & ?); now exists w).
    destruct (step_inverse _ _ B) as [-> | [W | (? & g0 & ? & y0 & [= <- <-] & -> & ? & ?)]]; eauto using step_refl.
    destruct (IHf g g0) as (h & ? & ?); [easy.. |].
    assert (exists z, at_role step (next_role f) y z /\ at_role step (next_role f) y0 z) as (z & ? & ?).
    { destruct (next_role f); cbn in *; subst; eauto. }
    exists (App h z). split; apply step_app; eauto using step_argument.
  Qed.

  Inductive steps : ty -> ty -> Prop :=
  | steps_none v : steps v v
  | steps_more u v w : step u v -> steps v w -> steps u w.

  Definition joinable (v w : ty) : Prop := exists u, steps v u /\ steps w u.

  Lemma steps_trans u v w : steps u v -> steps v w -> steps u w.
  Proof. induction 1; eauto using steps_more. Qed.

  Lemma confluence v a : steps v a -> forall b, steps v b -> joinable a b.
  Proof.
    assert (strip : forall v b, steps v b -> forall a, step v a -> exists c, steps a c /\ step b c).
    { induction 1 as [| u w b S _ IH]; intros a' A; [eauto using steps_none |].
      destruct (diamond _ _ _ A S) as (c & ? & (d & ? & ?)%IH). eauto using steps_more. }
    unfold joinable in *. induction 1 as [| u w a S _ IH]; intros b B; [eauto using steps_none |].
    destruct (strip _ _ B _ S) as (c & (d & ? & ?)%IH & ?). eauto using steps_more.
  Qed.

  Lemma joinable_refl v : joinable v v.
  Proof. exists v. split; constructor. Qed.

  Lemma joinable_sym v w : joinable v w -> joinable w v.
  Proof. intros (u & ? & ?). now exists u. Qed.

  Lemma joinable_trans u v w : joinable u v -> joinable v w -> joinable u w.
  Proof.
    intros (a & ? & A) (b & B & ?). destruct (confluence _ _ A _ B) as (c & ? & ?). exists c. eauto using steps_trans.
  Qed.

  Lemma joinable_step v w : step v w -> joinable v w.
  Proof. exists w. eauto using steps. Qed.

  (** * What joinable values have in common *)

  Lemma joinable_map (F : ty -> ty) v w : (forall a b, step a b -> step (F a) (F b)) -> joinable v w ->
    joinable (F v) (F w).
  Proof.
    intros H (u & A & B). exists (F u).
    enough (forall a b, steps a b -> steps (F a) (F b)) by auto. induction 1; eauto using steps.
  Qed.

  Lemma joinable_function f g x : joinable f g -> joinable (App f x) (App g x).
  Proof. apply (joinable_map (fun f => App f x)). auto using step_app, step_same. Qed.

  Lemma joinable_argument f x y : at_role joinable (next_role f) x y -> joinable (App f x) (App f y).
  Proof.
    destruct (next_role f) eqn:R; cbn; [intros ->; apply joinable_refl | apply (joinable_map (App f));
      intros a b S | intros _; apply joinable_step].
    all: apply step_app; [apply step_refl | now rewrite R].
  Qed.

  Lemma unwrap_is_no_data v w c : unwrap v w -> head v = Some c -> ~ sort_is c Data.
  Proof.
    induction 1 as [name e l r env C E |]; [| easy].
    destruct (eta_facts _ _ _ _ C E) as [[[-> _] _]%(rigid_value I env) _].
    intros [= <-]. destruct C as (k & _ & C & _ & S & _). cbn. rewrite C. cbn. congruence.
  Qed.

  Lemma data_step c v w : sort_is c Data -> step v w -> head v = Some c ->
    head w = Some c /\ roles_left w = roles_left v.
  Proof.
    intros D. induction 1; intros; cbn; [easy | now destruct IHstep as [-> ->] | now edestruct unwrap_is_no_data;
      eauto].
  Qed.

  Lemma data_steps c v w : sort_is c Data -> steps v w -> head v = Some c ->
    head w = Some c /\ roles_left w = roles_left v.
  Proof. intros D. induction 1 as [| u v w S _ IH]; [easy |]. now intros [[-> ->]%IH <-]%(data_step _ _ _ D S). Qed.

  Lemma data_parts c v w : sort_is c Data -> steps v w -> forall f x, v = App f x -> head f = Some c ->
    exists g y, w = App g y /\ steps f g /\ at_role steps (next_role f) x y.
  Proof.
    intros D. induction 1 as [v | u v w S _ IH]; intros f x -> H.
    { exists f, x. repeat split; [constructor |]. apply (at_role_below _ Nominal); now try constructor. }
    apply step_inverse in S as [-> | [U | (? & g & ? & y & [= <- <-] & -> & F & X)]];
      [auto | now destruct (unwrap_is_no_data _ _ c U) |].
    destruct (data_step _ _ _ D F H) as [G R]. destruct (IH _ _ eq_refl G) as (h & z & -> & A & B). exists h, z.
    unfold next_role in *. rewrite R in B. repeat split; [| destruct hd; cbn in *; try congruence]; econstructor; eauto.
  Qed.

  Lemma joinable_data c d v w : joinable v w -> head v = Some c -> head w = Some d -> sort_is c Data ->
    sort_is d Data -> c = d.
  Proof. intros (u & A & B) V W C D. destruct (data_steps _ _ _ C A V), (data_steps _ _ _ D B W). congruence. Qed.

  Lemma joinable_parts c f g x y : sort_is c Data -> head f = Some c -> head g = Some c ->
    joinable (App f x) (App g y) ->
    joinable f g /\ at_role joinable (next_role f) x y.
  Proof.
    intros D F G (u & A & B). destruct (data_parts _ _ _ D A _ _ eq_refl F) as (h & z & -> & A1 & A2).
    destruct (data_parts _ _ _ D B _ _ eq_refl G) as (? & ? & [= <- <-] & B1 & B2). split; [now exists h |].
    unfold next_role in *.
    rewrite <- (proj2 (data_steps _ _ _ D B1 G)), (proj2 (data_steps _ _ _ D A1 F)) in B2.
    destruct hd; cbn in *; [congruence | now exists z | easy].
  Qed.
End Unwrapping.
