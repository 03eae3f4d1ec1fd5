(** The checker, and its soundness. *)

From Rolesolve.equality Require Export Steps.
Local Open Scope positive.

Section Checker.
  Context {Σ : setting}.

  Fixpoint load (i : id) (nodes : list node) : M unit :=
    match nodes with
    | [] => ret tt
    | n :: nodes => j <- make n ;; require (j =? i) "a type has two positions" ;; load (Pos.succ i) nodes
    end.

  Definition is_filling (p : positive * id) : M unit :=
    is_monotype (snd p) ;; e <- get (snd p) ;;
    match variables (fst p) with
    | Flexible s => require (covers (its_extent e) s) "a value is out of scope where its variable is bound"
    | _ => refuse "it fills a variable that is not flexible"
    end.

  Record context := { next_given : id; known : table (given id); limit : positive; filled : memo }.

  Definition add_given (σ : table id) (c : context) (g : given id) : M context :=
    '(g, m) <- substitute_given σ g (filled c) ;;
    top <- fold (fun top t => e <- get t ;; ret (Pos.max top (its_fresh e))) (sides g) (limit c) ;;
    ret {| next_given := Pos.succ (next_given c); known := put (next_given c) g (known c); limit := top; filled := m |}.

  Fixpoint take_all (take : table fact -> step -> M fact) (i : id) (steps : list step) (facts : table fact) :
    M (table fact) :=
    match steps with
    | [] => ret facts
    | s :: steps => enter (Proving i) ;; f <- take facts s ;; take_all take (Pos.succ i) steps (put i f facts)
    end.

  Fixpoint solve_all (σ : table id) (facts : table fact) (i : id) (wanteds : list (N * equality id)) (proofs :
    list id) (m : memo) : M unit :=
    match wanteds, proofs with
    | [], [] => ret tt
    | (place, e) :: wanteds, c :: proofs =>
        enter (Solving i) ;; '(e, m) <- substitute_equality σ e m ;; f <- premise facts c ;;
        proves f (relation e) (this e) (that e) ;;
        require (covers (holds_in f) {| first := place; last :=
          place |}) "it uses a Given or a variable that is out of scope" ;;
        solve_all σ facts (Pos.succ i) wanteds proofs m
    | _, _ => enter (Solving i) ;; refuse "each Wanted needs one proof"
    end.

  Definition examine (c : certificate) : M unit :=
    load 1 (the_types c) ;; load 1 preamble ;; families <- validate_all (the_definitions c) ;;
    enter Filling ;; each (the_substitution c) is_filling ;;
    let σ := tabulate (the_substitution c) in
    Γ <- fold (add_given σ) (the_givens c) {| next_given := 1; known := nothing; limit := 1; filled := nothing |} ;;
    facts <- take_all (take families (known Γ) (limit Γ)) 1 (the_steps c) nothing ;;
    solve_all σ facts 1 (the_wanteds c) (the_proofs c) (filled Γ).

  Context {E : ending}.

  Lemma load_spec nodes : forall i, yields (load i nodes) (fun _ => expands D i nodes).
  Proof. induction nodes; intros i; cbn [load]; [now returns |]. next j J. check ->%Pos.eqb_eq. now finally u H. Qed.

  Section Started.
    Context {P : started}.

    Lemma is_filling_spec p : yields (is_filling p) (fun _ =>
      exists s, variables (fst p) = Flexible s /\ polymorphic (D (snd p)) = false /\ forall place, within place s ->
        visible place (D (snd p))).
    Proof.
      unfold is_filling. pose proof is_monotype_spec. check M. look n _. destruct (variables _); fails. finally u C.
      eauto 6 using extent_visible, covers_inside.
    Qed.

    Variable σ : table id.
    Hypothesis domain : all (fun x _ => replaceable x = true) σ.
    Notation fill := (subst (substitution_of D σ)).
    Variable Γ : list (given ty).

    Definition has (done : list (given id)) (c : context) : Prop :=
      remembers (substituted σ) (filled c) /\ all (fun _ g => In (map_given D g) Γ) (known c) /\
      forall g, In g done ->
        (forall t, In t (sides (map_given D g)) -> suits σ t) /\
          forall t, In t (sides (map_given fill (map_given D g))) -> fresh t <= limit c.

    Lemma sides_map {A B} (f : A -> B) g : sides (map_given f g) = map f (sides g).
    Proof. unfold sides. cbn. do 2 f_equal. induction (premises g); cbn; congruence. Qed.

    Lemma add_given_spec done c g : In (map_given fill (map_given D g)) Γ -> has done c ->
      yields (add_given σ c g) (has (done ++ [g])).
    Proof.
      intros G (M & K & H). unfold add_given. next [g' m] (F & Q & M'). eapply yields_bind.
      { apply (fold_spec _ (fun ts top => limit c <= top /\ forall t, In t ts -> fresh (D t) <= top)); [easy |].
        intros ts t top _ [A B]. look n _. returns. split; [lia |]. intros u [I%B | [<- | []]]%in_app_or; lia. }
      intros top [A B]. returns. split; [easy |]. cbn [known limit]. split; [apply all_put; [easy | now rewrite Q] |].
      intros g0 [[X Y]%H | [<- | []]]%in_app_or; (split; [easy |]); [intros t I%Y; lia |].
      rewrite <- Q, sides_map. intros t (u & <- & I)%in_map_iff. auto.
    Qed.

    Lemma take_all_spec take steps :
      (forall facts s, all (fun _ => is_true Γ) facts -> yields (take facts s) (is_true Γ)) ->
      forall i facts, all (fun _ => is_true Γ) facts -> yields (take_all take i steps facts) (all (fun _ => is_true Γ)).
    Proof. intros T. induction steps; intros i facts H; cbn [take_all]; [now returns |]. check _. next f F. auto. Qed.

    Lemma solve_all_spec facts wanteds : all (fun _ => is_true Γ) facts ->
      forall i proofs m, remembers (substituted σ) m ->
      yields (solve_all σ facts i wanteds proofs m) (fun _ => forall place e, In (place, e) wanteds ->
        suits σ (D (this e)) /\ suits σ (D (that e)) /\
          equal Γ place (relation e) (fill (D (this e))) (fill (D (that e)))).
    Proof.
      intros F. pose proof (premise_spec facts Γ F). pose proof (proves_spec Γ).
      induction wanteds as [| [place e] wanteds IH]; intros i [| c proofs] m M; cbn [solve_all]; try (now returns);
        check _; fails.
      next [e' m'] (A & B & [= R L Q] & M'). next f T. check G. check C. finally u W.
      intros p w [[= <- <-] | I]; [| auto].
      rewrite <- R, <- L, <- Q. split; [easy |]. split; [easy |]. eapply G, covers_inside; [exact C |]. unfold within.
      cbn. lia.
    Qed.
  End Started.

  Lemma examine_spec c : definitions = tabulate (the_definitions c) ->
    yields (examine c) (fun _ => expands D 1 (the_types c) /\ valid /\
      solves (substitution_of D (tabulate (the_substitution c))) (map (map_given D) (the_givens c))
        (map (fun w => (fst w, map_equality D (snd w))) (the_wanteds c))).
  Proof.
    intros T. unfold examine. pose proof load_spec. check X. check P%Build_started. pose proof validate_all_spec.
    next families [V I].
    check _. eapply yields_bind; [apply each_spec; intros; apply is_filling_spec | cbv beta zeta; intros u F].
    set (σ := tabulate (the_substitution c)).
    set (Γ := map (map_given (subst (substitution_of D σ))) (map (map_given D) (the_givens c))).
    assert (R : all (fun x _ => replaceable x = true) σ).
    { intros x t (s & S & _)%tabulate_in%F. unfold replaceable. cbn in S. now rewrite S. }
    eapply yields_bind; [apply (fold_spec _ (has σ Γ)) |].
    { split; [apply all_nothing |]. split; [apply all_nothing | easy]. }
    { intros. apply add_given_spec; auto. now do 2 apply in_map. }
    intros context (M & K & G). eapply yields_bind; [apply (take_all_spec Γ); [| auto] |].
    { intros. apply take_spec; auto. intros g t (g1 & <- & (g0 & <- & J)%in_map_iff)%in_map_iff. now apply G. }
    intros facts A. eapply yields_weaken; [now apply (solve_all_spec σ R Γ) |]. intros u' W. do 2 (split; [easy |]).
    split; [| split].
    - intros x t. unfold substitution_of. destruct σ!x eqn:Y; [| easy]. intros [= <-].
      exact (F _ (tabulate_in _ _ _ Y)).
    - intros g t (g0 & <- & J)%in_map_iff S. now apply (G g0 J).
    - intros place e ([p w] & [= <- <-] & ([] & [] & ?)%W)%in_map_iff. easy.
  Qed.
End Checker.

Definition count {A} (l : list A) : N := fold_left (fun n _ => N.succ n) l 0%N.

(** Both bounds are linear in the certificate. Arithmetic on literals is not counted. *)
Definition check (c : certificate) : outcome :=
  let size := (count (the_types c) + count (the_steps c))%N in
  let Σ := {| its_signature := signature_of c; definitions := tabulate (the_definitions c);
              fuel := N.iter (8 * size + 10000) S O; omits_casts := lacks_casts c |} in
  run (examine c) (fun _ s => Done (entries s))
    {| entries := nothing; buckets := nothing; unused := 1; kinds := nothing; budget := 1000 * size + 20000000; now :=
      Reading |}.

Theorem checker_is_sound c final : check c = Done final -> exists tree, claim tree c.
Proof.
  unfold check. cbv zeta. set (Σ := Build_setting _ _ _ _). intros H. exists (@D final).
  refine (@yields_run Σ final _ _ _ (@examine_spec Σ final c eq_refl) H _). split; apply all_nothing.
Qed.
