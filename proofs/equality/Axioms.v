(** The steps that use an equation or an operation. *)

From Rolesolve.equality Require Export Substitute Validate.
Local Open Scope positive.

Section Axioms.
  Context {Σ : setting}.
  Variable families : table axioms.

  Definition is_quantified (x : positive) : bool := match variables x with Quantified => true | _ => false end.

  Definition read_values (θ : values) : M (table id) :=
    require (forallb (fun p => is_quantified (fst p)) θ) "it replaces a variable that is not quantified" ;;
    ret (tabulate θ).

  Definition find_axioms (name : positive) : M (constant * axioms) :=
    c <- expect (constants name) "a constant is not declared" ;;
    a <- expect families!name "a constant is not declared" ;;
    require (negb (by_kind c) || below kind_role Nominal) "it matches on a kind, and kind equalities are not nominal" ;;
    ret (c, a).

  Definition no_eta : string := "the equation cannot lose that many arguments".

  Fixpoint eta_reduce (dropped : nat) (l r : id) : M (id * id) :=
    match dropped with
    | O => ret (l, r)
    | S dropped =>
        l <- get l ;; r <- get r ;;
        match its_node l, its_node r with
        | NApp l p, NApp r q =>
            require (p =? q) no_eta ;; p <- get p ;; rest <- get r ;;
            match its_node p, one_less (its_pending rest) with
            | NVar x _, None => absent x l no_eta ;; absent x r no_eta ;; eta_reduce dropped l r
            | _, _ => refuse no_eta
            end
        | _, _ => refuse no_eta
        end
    end.

  Definition instance (θ : table id) (l r : id) : M (id * id) :=
    '(s, m) <- substitute θ l nothing ;; '(t, _) <- substitute θ r m ;; of_one_kind s t ;; ret (s, t).

  (** The rules never find two polytypes apart. GHC does, where no family is under them. *)
  Definition shadowed (call : id) : M complaint :=
    found <- solve (fun '(_, i) =>
      e <- get i ;;
      ret match its_polymorphic e, its_node e with
          | true, NApp f x => Two (1, f) (1, x) (fun a b => ret (Pos.max a b))
          | true, NAll _ _ => Now (if its_family e then 1 else 2)
          | _, _ => Now 1
          end) (1, call) ;;
    ret (if found =? 1 then Refused "a call is not apart from an earlier equation"
         else Unsupported "it needs two polytypes to be apart").

  Definition unshadowed (c : constant) (a : axioms) (n : id) (e : equation id) (call : id) : M unit :=
    s <- get call ;;
    each (suspects (by_shape a) (arguments (its_type s))) (fun '(m, e') =>
      if m <? n then
        unifier <- unify (by_kind c) (lhs e') call ;;
        if unifier then why <- shadowed call ;;
        are_compatible (by_kind c) e' e why else ret tt
      else ret tt).

  Definition use_equation (name : positive) (n : id) (dropped : nat) (θ : values) : M (role * (id * id)) :=
    '(c, a) <- find_axioms name ;; e <- expect (by_number a)!n "there is no such equation" ;; θ <- read_values θ ;;
    if arity (Named name) then
      require (Nat.eqb dropped 0) no_eta ;; '(s, t) <- instance θ (lhs e) (rhs e) ;;
      when (is_closed c) (unshadowed c a n e s) ;; ret (Nominal, (s, t))
    else
      require match sort_of c with Newtype => negb (hidden e) | _ =>
        false end "it unwraps a newtype whose constructor is hidden" ;;
      '(l, r) <- eta_reduce dropped (lhs e) (rhs e) ;; sides <- instance θ l r ;; ret (Representational, sides).

  (** rolesolve makes no number of more than 10,000 digits. *)
  Definition is_huge (op : operation) (operands : list ty) : bool :=
    match op, operands with Power, [Con (Number x); Con (Number y)] => (40000 <? y * N.log2 x)%N | _, _ => false end.

  Definition undefined : string := "the operation has no result".

  Definition result_of (name : positive) (r : computed) : M id :=
    d <- expect definitions!name undefined ;;
    t <- match r with Literal c => make (NCon c) | Order n => expect (nth_error (orders d) n) undefined end ;;
    e <- get t ;; require (its_fresh e =? 1) undefined ;; ret t.

  Definition use_operation (call : id) : M id :=
    s <- get call ;;
    match its_con s, its_pending s with
    | Some (Named name), Some O =>
        '(c, a) <- find_axioms name ;;
        match sort_of c with
        | Primitive _ op =>
            let operands := arguments (its_type s) in
            if is_huge op operands then fail (Unsupported "a power has more than 40,000 bits") else
              r <- expect (compute op operands) undefined ;;
              each (suspects (by_shape a) operands) (fun '(_, e) =>
                unifier <- unify (by_kind c) (lhs e) call ;;
                if unifier then refuse "an equation comes before the operation" else ret tt) ;;
              t <- result_of name r ;; of_one_kind call t ;; ret t
        | _ => refuse "the family is not primitive"
        end
    | _, _ => refuse "it computes what is no call"
    end.

  Context {E : ending} {P : started}.
  Hypothesis families_indexed : indexed families.

  Lemma read_values_spec θ :
    yields (read_values θ) (fun found => found = tabulate θ /\ all (fun x _ => variables x = Quantified) found).
  Proof.
    unfold read_values. check H. returns. split; [easy |]. intros x u I%tabulate_in. rewrite forallb_forall in H.
    apply H in I.
    unfold is_quantified in I. cbn in I. now destruct (variables x).
  Qed.

  Lemma quantified_replaceable (θ : table id) : all (fun x _ => variables x = Quantified) θ ->
    all (fun x _ => replaceable x = true) θ.
  Proof. intros H x u I%H. unfold replaceable. now rewrite I. Qed.

  Lemma find_axioms_spec name : yields (find_axioms name) (fun '(c, a) =>
    constants name = Some c /\ usable c /\ exists d, defined name = Some (map_definition D d) /\ indexes d a).
  Proof.
    unfold find_axioms. next c C. next a (d & F & I)%families_indexed. check U. returns. split; [easy |]. split.
    - intros K. rewrite K in U. now destruct kind_role.
    - exists d. unfold defined, the_theory, theory_of. now rewrite F.
  Qed.

  Lemma eta_reduce_spec e n : forall l r, eta e (D l) (D r) ->
    yields (eta_reduce n l r) (fun p => eta e (D (fst p)) (D (snd p))).
  Proof.
    induction n; intros l r H; cbn [eta_reduce]; [now returns |]. look a A. look b B. destruct a; fails.
    destruct b; fails.
    check <-%Pos.eqb_eq. look p V. look q _. destruct p; fails. destruct (one_less _) eqn:N; fails. check X. check Y.
    apply IHn. cbn in *. rewrite A, B, V in H. eapply eta_more; eauto.
  Qed.

  Lemma instance_spec θ l r : all (fun x _ => variables x = Quantified) θ ->
    yields (instance θ l r) (fun '(s, t) =>
      (fits (substitution_of D θ) (D l) /\ fits (substitution_of D θ) (D r)) /\
      D s = subst (substitution_of D θ) (D l) /\ D t = subst (substitution_of D θ) (D r) /\
      exists k, typed (D s) k /\ typed (D t) k).
  Proof.
    intros H%quantified_replaceable. unfold instance. next [s m] [[F A] M]. next [t m'] [[G B] _].
    check (k & J & K). returns. eauto 9.
  Qed.

  Lemma shadowed_spec call : yields (shadowed call) (fun _ => True).
  Proof.
    eapply yields_bind; [apply (solve_spec (fun _ _ => True)) | intros; now returns].
    intros context i. look n _. destruct (polymorphic _), n; now subgoals.
  Qed.
  Hint Resolve read_values_spec find_axioms_spec instance_spec shadowed_spec : spec.

  Lemma unshadowed_spec c d a n e call : indexes d a ->
    yields (unshadowed c a n e call) (fun _ => forall m e', m < n -> In (m, e') (numbered 1 (equations d)) ->
      apart (by_kind c) (D (lhs e')) (D call) \/ compatible (by_kind c) (map_equation D e') (map_equation D e)).
  Proof.
    intros [_ I]. unfold unshadowed. look s _. eapply yields_weaken.
    - apply each_spec with (P := fun p => fst p < n ->
        apart (by_kind c) (D (lhs (snd p))) (D call) \/
          compatible (by_kind c) (map_equation D (snd p)) (map_equation D e)).
      intros [m e'] _. cbn [fst snd]. destruct (Pos.ltb_spec m n); [| returns; lia].
      next [parents |] U; [| returns; now left]. next why _. finally u C. now right.
    - intros u H m e' L N. destruct (I (by_kind c) _ _ (D call) N) as [G | G]; [exact (H _ G L) | now left].
  Qed.

  Lemma use_equation_spec name n dropped θ :
    yields (use_equation name n dropped θ) (fun '(ρ, (s, t)) => forall givens place, rule givens place ρ (D s) (D t)).
  Proof.
    unfold use_equation. next [c a] (C & U & d & F & I). next e N%(proj1 I). next values [_ V].
    destruct (arity _) eqn:A.
    - check _. next [s t] ([W W'] & L & R & k & J & K).
      destruct (numbered_split _ _ _ _ N) as (_ & earlier & later & Q & B).
      eapply yields_bind; [apply when_spec, (unshadowed_spec c d), I |].
      cbv beta. intros u H. returns. intros. eapply Reduce; eauto. rewrite L, R.
      apply (by_equation name c _ (map (map_equation D) earlier) (map_equation D e) (map (map_equation D) later) _ C F
        U); try easy.
      + congruence.
      + cbn. now rewrite Q, map_app.
      + intros m e1 X (e' & <- & (m' & ? & ?)%B)%in_map_iff. cbn. rewrite <- L. eapply H; eauto. unfold is_closed.
        now rewrite X.
    - check H. destruct (sort_of c) eqn:X; try easy.
      eapply yields_bind; [apply (eta_reduce_spec (map_equation D e)), eta_none | intros [l r] G].
      next [s t] ([W W'] & L & R & k & J & K).
      returns. intros. eapply Unwrap; eauto. rewrite L, R. eapply by_constructor; eauto; [| now apply negb_true_iff].
      cbn. eauto using in_map, numbered_in.
  Qed.

  Lemma result_of_spec name d r : defined name = Some d ->
    yields (result_of name r) (fun t => meaning (orders d) r = Some (D t) /\ forall x, ~ occurs x (D t)).
  Proof.
    unfold result_of, defined, the_theory, theory_of. intros F. next d' G. rewrite G in F. injection F as <-.
    apply yields_bind with (P := fun t => meaning (map D (orders d')) r = Some (D t)).
    { destruct r; finally t T; cbn; [congruence | now apply map_nth_error]. }
    intros t T. look n _. check C%Pos.eqb_eq. returns. split; [easy |]. intros x. apply fresh_absent. lia.
  Qed.
  Hint Resolve result_of_spec : spec.

  Lemma use_operation_spec call :
    yields (use_operation call) (fun t => forall givens place, rule givens place Nominal (D call) (D t)).
  Proof.
    unfold use_operation. look s _. destruct (head _) as [[] |] eqn:H; fails.
    destruct (pending _) as [[] |] eqn:N; fails.
    next [c a] (C & U & d & F & _ & I). destruct (sort_of c) eqn:X; fails. cbv zeta. destruct is_huge; fails. next r L.
    eapply yields_bind.
    { apply each_spec with (P := fun p => apart (by_kind c) (D (lhs (snd p))) (D call)).
      intros [m e] _. next [parents |] A; [fails | now returns]. }
    cbv beta. intros u A. next t [T V]. check (k & J & K). returns. intros. eapply Reduce; eauto.
    eapply by_operation; eauto. cbn. intros e1 (e & <- & [m G]%(numbered_all _ _ 1))%in_map_iff.
    destruct (I (by_kind c) _ _ (D call) G) as [B | B]; [exact (A _ B) | easy].
  Qed.
End Axioms.

#[export] Hint Resolve read_values_spec use_equation_spec use_operation_spec : spec.
