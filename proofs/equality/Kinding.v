(** Kind inference, and the two walks that it needs under a binder. *)

From Rolesolve.equality Require Export Memo.
Local Open Scope positive.

Section Kinding.
  Context {S : setting}.

  Definition opened (u t : id) : M id :=
    solve (fun '(depth, i) =>
      e <- get i ;;
      ret (if its_loose e <=? depth then Now i else
        match its_node e with
        | NBound n => Now (if n =? depth then u else i)
        | NApp f x => Two (depth, f) (depth, x) (fun f x => make (NApp f x))
        | NAll k body => Two (depth, k) (Pos.succ depth, body) (fun k body => make (NAll k body))
        | _ => Now i
        end)) (1, t).

  Definition absent (x : positive) (t : id) (reason : string) : M id :=
    solve (fun '(_, i) =>
      e <- get i ;;
      if its_fresh e <=? x then holds else
        match its_node e with
        | NVar y k => require (negb (x =? y)) reason ;; holds_if (1, k)
        | NApp a b | NAll a b => holds_if_both (1, a) (1, b)
        | _ => holds
        end) (1, t).

  (** With a variable or a family in them, kinds that differ may yet be equal. The rules cannot say so. *)
  Definition clash {A} (j k : id) : M A :=
    j <- get j ;; k <- get k ;;
    let is_open e := its_family e || (1 <? its_fresh e) in
    if omits_casts || is_open j || is_open k then fail (Unsupported "it is well kinded only by a cast, if at all")
    else refuse "it is ill-kinded".

  Definition same_kind (j k : id) : M unit := if j =? k then ret tt else clash j k.

  Definition is_whole (t : id) : M unit :=
    e <- get t ;; if one_less (its_pending e) then refuse "a family lacks arguments" else ret tt.

  Definition classifier (k : id) : M entry := e <- get k ;; if classifies (its_type e) then ret e else clash k k.

  Definition apply_kind (function x argument : id) : M id :=
    e <- get function ;;
    match its_node e with
    | NAll j k => same_kind argument j ;; opened x k
    | NApp f k =>
        f <- get f ;;
        match its_node f with
        | NApp arrow j => if arrow =? the_arrow then same_kind argument j ;; ret k else clash function function
        | _ => clash function function
        end
    | _ => clash function function
    end.

  Definition is_context (f : node) : bool := match f with NApp g _ => g =? the_implies | _ => false end.

  Definition kind_rule (infer : id -> M id) (t : id) : M id :=
    let whole t := is_whole t ;; infer t in
    e <- get t ;;
    match its_node e with
    | NCon c => d <- expect definitions!(name_of c) "a constant is not declared" ;; ret (kind d)
    | NVar _ k => sort <- whole k ;; same_kind sort the_star ;; ret k
    | NBound _ => refuse "a bound variable has no binder"
    | NApp f x =>
        argument <- whole x ;;
        if f =? the_implies then classifier argument ;; ret the_star_to_star else
          function <- infer f ;; f <- get f ;;
          if is_context (its_node f)
          then k <- classifier argument ;; ret (if is_constraint (its_type k) then the_constraint else the_star)
          else apply_kind function x argument
    | NAll j body =>
        sort <- whole j ;; same_kind sort the_star ;;
        x <- make (NVar (its_fresh e) j) ;; body <- opened x body ;; k <- whole body ;;
        classifier k ;; absent (its_fresh e) k "a bound variable escapes into a kind" ;; ret k
    end.

  Fixpoint infer_within (fuel : nat) (t : id) : M id :=
    known <- recall_kind t ;;
    match known, fuel with
    | Some k, _ => ret k
    | None, O => too_deep
    | None, Datatypes.S fuel => k <- kind_rule (infer_within fuel) t ;; remember_kind t k ;; ret k
    end.

  Definition infer (t : id) : M id := infer_within fuel t.
  Definition infer_whole (t : id) : M id := is_whole t ;; infer t.
  Definition of_one_kind (s t : id) : M unit := j <- infer_whole s ;; k <- infer_whole t ;; same_kind j k.

  Context {E : ending} {P : started}.

  Lemma opened_spec u t : yields (opened u t) (fun r => D r = open 1 (D u) (D t)).
  Proof.
    apply (solve_spec (fun g r => D r = open (fst g) (D u) (D (snd g)))). intros depth i. look n T. returns.
    destruct (Pos.leb_spec (loose (D i)) depth); [symmetry; now apply loose_open |].
    destruct n; cbn in *; rewrite T; cbn; try easy.
    1: now destruct (_ =? _).
    all: intros a b <- <-; now finally r R.
  Qed.

  Lemma absent_spec x t reason : yields (absent x t reason) (fun _ => ~ occurs x (D t)).
  Proof.
    apply (solve_spec (fun g _ => ~ occurs x (D (snd g)))). intros context i. look n T.
    destruct (Pos.leb_spec (fresh (D i)) x); [returns; now apply fresh_absent |].
    destruct n; try check N%negb_true_iff%Pos.eqb_neq; subgoals; rewrite T; cbn; tauto.
  Qed.

  Lemma clash_spec {A} j k (Q : A -> Prop) : yields (clash j k) Q.
  Proof. unfold clash. look ? _. look ? _. destruct (_ || _); fails. Qed.

  Lemma same_kind_spec j k : yields (same_kind j k) (fun _ => j = k).
  Proof. unfold same_kind. destruct (Pos.eqb_spec j k); [now returns | apply clash_spec]. Qed.

  Lemma is_whole_spec t : yields (is_whole t) (fun _ => saturated (D t)).
  Proof. unfold is_whole, saturated. look n _. destruct (one_less _); [fails | now returns]. Qed.

  Lemma classifier_spec k : yields (classifier k) (fun e => its_type e = D k /\ classifies (D k) = true).
  Proof. unfold classifier. look n _. destruct (classifies _); [now returns | apply clash_spec]. Qed.

  Hint Resolve opened_spec absent_spec same_kind_spec is_whole_spec classifier_spec : spec.

  Lemma apply_kind_spec f function x argument :
    has_kind f (D function) -> typed (D x) (D argument) ->
    yields (apply_kind function x argument) (fun k => has_kind (App f (D x)) (D k)).
  Proof.
    intros F [W X]. unfold apply_kind. look n T. rewrite T in F. destruct n; try apply clash_spec; cbn in F.
    - look n U. rewrite U in F. destruct n; try apply clash_spec.
      destruct (Pos.eqb_spec f1 the_arrow) as [-> |]; [| apply clash_spec]. check ->. returns.
      eapply kind_arrow; eauto. destruct fixed_types as (_ & _ & _ & <- & _). exact F.
    - check ->. finally r ->. eapply kind_dependent; eauto.
  Qed.

  Lemma kind_rule_spec infer t :
    (forall t, yields (infer t) (fun k => has_kind (D t) (D k))) ->
      yields (kind_rule infer t) (fun k => has_kind (D t) (D k)).
  Proof.
    intros IH. assert (whole : forall t, yields (is_whole t ;; infer t) (fun k => typed (D t) (D k))).
    { intros u. check W. finally k K. now split. }
    destruct fixed_types as (_ & _ & Hstar & _ & Himplies & Hconstraint & Hfunction).
    unfold kind_rule. look n T. destruct n; fails; cbn in T.
    - next d F. returns. rewrite T. apply (kind_con c (map_definition D d)). unfold defined, the_theory, theory_of.
      now rewrite F.
    - next sort [W K]. check ->. returns. rewrite T. apply kind_var; congruence.
    - next argument [W K]. rewrite T. destruct (Pos.eqb_spec f the_implies) as [-> | _].
      { check [_ C]. returns. rewrite Himplies, Hfunction. eapply kind_context; eauto. }
      next function F. look n U. destruct (is_context n) eqn:C; [| now apply apply_kind_spec].
      destruct n; try easy. apply Pos.eqb_eq in C as ->. cbn in U. rewrite U, Himplies in *.
      next k [-> C]. returns. pose proof (kind_qualified _ _ _ _ F W K C). destruct (is_constraint _); congruence.
    - next sort [W K]. check ->. next x X. next inner I. next r [W' K']. check [_ C]. check A. returns.
      rewrite I, X, Hstar in *. rewrite T at 1. apply kind_all with (x := fresh (D t)); auto. rewrite <- T.
      now apply fresh_absent.
  Qed.

  Lemma infer_spec t : yields (infer t) (fun k => has_kind (D t) (D k)).
  Proof.
    unfold infer. revert t.
    induction fuel; intros t; cbn [infer_within]; next [k |] K; try (returns; now apply K); fails.
    eapply yields_bind; [now apply kind_rule_spec | cbv beta; intros k H]. check _. now returns.
  Qed.
  Hint Resolve infer_spec : spec.

  Lemma infer_whole_spec t : yields (infer_whole t) (fun k => typed (D t) (D k)).
  Proof. unfold infer_whole. check W. finally k K. now split. Qed.
  Hint Resolve infer_whole_spec : spec.

  Lemma of_one_kind_spec s t : yields (of_one_kind s t) (fun _ => exists k, typed (D s) k /\ typed (D t) k).
  Proof. unfold of_one_kind. next j J. next k K. finally u ->. eauto. Qed.
End Kinding.

#[export] Hint Resolve opened_spec absent_spec same_kind_spec is_whole_spec infer_spec infer_whole_spec of_one_kind_spec
  : spec.
