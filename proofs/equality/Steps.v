(** What each step of a proof concludes. *)

From Rolesolve.equality Require Export Axioms.
Local Open Scope positive.

Record fact := { at_role : role; left_side : id; right_side : id; holds_in : area }.

Section Steps.
  Context {Σ : setting}.

  (** [limit] is above each variable of the Givens. *)
  Variables (families : table axioms) (givens : table (given id)) (limit : positive) (facts : table fact).

  Definition conclude (ρ : role) (s t : id) (needs : area) : M fact :=
    infer s ;; infer t ;; a <- get s ;; b <- get t ;;
    ret {| at_role := ρ; left_side := s; right_side := t; holds_in :=
      meet needs (meet (its_extent a) (its_extent b)) |}.

  Definition premise (c : id) : M fact := expect facts!c "it rests on a step that does not come before it".
  Definition too_weak : string := "a premise has too weak a role".

  Definition proves (f : fact) (ρ : role) (s t : id) : M unit :=
    require ((left_side f =? s) && (right_side f =? t)) "a premise proves something else" ;;
    require (below (at_role f) ρ) too_weak.

  Definition weaker (a b : role) : role := if below a b then b else a.

  Definition apply (f x : fact) : M fact :=
    a <- get (left_side f) ;; b <- get (right_side f) ;;
    require (below (at_role x) (its_next_role a) || below (at_role x) (its_next_role b)) too_weak ;;
    s <- make (NApp (left_side f) (left_side x)) ;; t <- make (NApp (right_side f) (right_side x)) ;;
    conclude (match at_role x with Nominal => at_role f | _ =>
      weaker (at_role f) Representational end) s t (meet (holds_in f) (holds_in x)).

  Definition is_data (c : con) : bool :=
    match c with Named name => match option_map sort_of (constants name) with Some Data => true | _ => false end | _ =>
      true end.

  Notation not_injective := (refuse "it takes apart what is not injective").

  Definition decompose (argument : bool) (whole : fact) : M fact :=
    s <- get (left_side whole) ;; t <- get (right_side whole) ;;
    match its_node s, its_node t with
    | NApp f x, NApp g y =>
        a <- get f ;; b <- get g ;;
        let part ρ σ := if argument then conclude σ x y (holds_in whole) else conclude ρ f g (holds_in whole) in
        match at_role whole with
        | Nominal => match its_pending s, its_pending t with None, None => part Nominal Nominal | _, _ =>
            not_injective end
        | Representational =>
            match its_con a, its_con b with
            | Some c, Some d => if con_eq_dec c d then if is_data c then part Representational (its_next_role a)
                else not_injective else not_injective
            | _, _ => not_injective
            end
        | Phantom => not_injective
        end
    | _, _ => not_injective
    end.

  Definition generalise (x : positive) (s t : id) (kinds body : fact) : M fact :=
    let stale := "the variable of a forall is not fresh"%string in
    a <- get s ;; b <- get t ;;
    match its_node a, its_node b with
    | NAll j s', NAll k t' =>
        proves kinds Nominal j k ;; v <- make (NVar x j) ;; s' <- opened v s' ;; t' <- opened v t' ;;
        proves body (at_role body) s' t' ;;
        require (limit <=? x) stale ;; absent x s stale ;; absent x t stale ;;
        conclude (at_role body) s t (meet (holds_in kinds) (holds_in body))
    | _, _ => refuse "a side is no forall"
    end.

  Fixpoint discharge (es : list (equality id)) (cs : list id) (needs : area) : M area :=
    match es, cs with
    | [], [] => ret needs
    | e :: es, c :: cs => f <- premise c ;; proves f (relation e) (this e) (that e) ;;
        discharge es cs (meet needs (holds_in f))
    | _, _ => refuse "a Given has another number of premises"
    end.

  Definition is_monotype (t : id) : M unit := e <- get t ;;
  require (negb (its_polymorphic e)) "a variable stands for a polytype".
  Definition find_given (g : id) : M (given id) := expect givens!g "there is no such Given".

  Definition assume (g : id) (θ : values) (cs : list id) : M fact :=
    g <- find_given g ;; each θ (fun p => is_monotype (snd p)) ;; values <- read_values θ ;;
    '(g, _) <- substitute_given values g nothing ;; needs <- discharge (premises g) cs (Some (home g)) ;;
    conclude (relation (conclusion g)) (this (conclusion g)) (that (conclusion g)) needs.

  Definition kinds_of (g : id) : M fact :=
    g <- find_given g ;;
    require match premises g with [] => below (relation (conclusion g)) Representational | _ =>
      false end "the Given has premises" ;;
    j <- infer_whole (this (conclusion g)) ;; k <- infer_whole (that (conclusion g)) ;;
    conclude kind_role j k (Some (home g)).

  Definition take (s : step) : M fact :=
    match s with
    | SRefl t => conclude Nominal t t None
    | SSym c => f <- premise c ;; conclude (at_role f) (right_side f) (left_side f) (holds_in f)
    | STrans c d =>
        f <- premise c ;; g <- premise d ;; require (right_side f =? left_side g) "its halves do not meet" ;;
        conclude (weaker (at_role f) (at_role g)) (left_side f) (right_side g) (meet (holds_in f) (holds_in g))
    | SPhantom s t => conclude Phantom s t None
    | SApp c d => f <- premise c ;; x <- premise d ;; apply f x
    | SForall x s t kinds body => kinds <- premise kinds ;; body <- premise body ;; generalise x s t kinds body
    | SLeft c => f <- premise c ;; decompose false f
    | SRight c => f <- premise c ;; decompose true f
    | SAxiom name n dropped θ => '(ρ, (s, t)) <- use_equation families name n dropped θ ;; conclude ρ s t None
    | SCompute call => t <- use_operation families call ;; conclude Nominal call t None
    | SGiven g θ cs => assume g θ cs
    | SKind g => kinds_of g
    end.

  Context {E : ending} {P : started}.
  Variable Γ : list (given ty).

  Definition shows (f : fact) (ρ : role) (s t : ty) : Prop :=
    forall place, inside place (holds_in f) -> equal Γ place ρ s t.
  Definition is_true (f : fact) : Prop := shows f (at_role f) (D (left_side f)) (D (right_side f)).

  Hypothesis families_indexed : indexed families.
  Hypothesis givens_listed : all (fun _ g => In (map_given D g) Γ) givens.
  Hypothesis limit_above : forall g t, In g Γ -> In t (sides g) -> fresh t <= limit.
  Hypothesis facts_true : all (fun _ => is_true) facts.

  Lemma weaken place ρ σ s t : equal Γ place ρ s t -> below ρ σ = true -> equal Γ place σ s t.
  Proof. intros H B. inversion H; subst. eapply well_formed; eauto using Sub. Qed.

  Lemma conclude_spec ρ s t needs :
    (forall place, inside place needs -> rule Γ place ρ (D s) (D t)) -> yields (conclude ρ s t needs) is_true.
  Proof.
    intros H. unfold conclude. next j J. next k K. look a _. look b _. returns.
    intros place [N [A B]%inside_meet]%inside_meet. eapply well_formed; cbn; eauto using extent_visible.
  Qed.

  Lemma premise_spec c : yields (premise c) is_true.
  Proof. unfold premise. finally f F. exact (facts_true _ _ F). Qed.

  Lemma proves_spec f ρ s t : is_true f -> yields (proves f ρ s t) (fun _ => shows f ρ (D s) (D t)).
  Proof.
    intros H. unfold proves. check [<-%Pos.eqb_eq <-%Pos.eqb_eq]%andb_true_iff. finally u B. intros place I.
    eauto using weaken.
  Qed.
  Hint Resolve premise_spec proves_spec : spec.

  Lemma apply_spec f x : is_true f -> is_true x -> yields (apply f x) is_true.
  Proof.
    intros F X. unfold apply. look a _. look b _. check B. next s L. next t R. apply conclude_spec.
    intros place [A%F C%X]%inside_meet. rewrite L, R. destruct (role_eq_dec (at_role x) Nominal) as [N | N].
    { rewrite N in *. now apply Apply. }
    replace (match at_role x with Nominal => _ | _ => _ end) with (weaker (at_role f) Representational)
      by now destruct (at_role x).
    destruct (at_role f); try apply Any; apply orb_true_iff in B as [B | B]; apply (weaken _ _ _ _ _ C) in B.
    all: eapply Lift; [| exact B |]; eauto using weaken.
  Qed.

  Lemma decompose_spec argument whole : is_true whole -> yields (decompose argument whole) is_true.
  Proof.
    unfold decompose, is_true at 1, shows. intros H. look s L. look t R. rewrite L, R in H. destruct s; fails.
    destruct t; fails.
    look a _. look b _. cbv zeta. cbn in H. destruct (at_role whole); fails.
    - rewrite L, R. destruct (pending _) eqn:A; fails. destruct (pending (App (D f0) _)) eqn:B; fails.
      destruct argument; apply conclude_spec; eauto using Left, Right.
    - destruct (head (D f)) as [c |] eqn:A; fails. destruct (head (D f0)) eqn:B; fails.
      destruct con_eq_dec as [<- |]; fails.
      destruct (is_data c) eqn:C; fails.
      assert (sort_is c Data) by (destruct c; cbn in *; try easy; now destruct option_map as [[] |]).
      destruct argument; apply conclude_spec; intros; [eapply Last | eapply Init]; eauto.
  Qed.

  Lemma generalise_spec x s t kinds body : is_true kinds -> is_true body ->
    yields (generalise x s t kinds body) is_true.
  Proof.
    intros K B. unfold generalise. look a L. look b R. destruct a; fails. destruct b; fails.
    check K'. next v V. next s' S'. next t' T'. check B'. check N%Pos.leb_le. check X. check Y. apply conclude_spec.
    intros place [I%K' J%B']%inside_meet. cbn in L, R. rewrite S', T', V, L, R in *. eapply Generalise; eauto.
    intros g u G U. apply fresh_absent. specialize (limit_above g u G U). lia.
  Qed.

  Lemma discharge_spec es :
    forall cs needs, yields (discharge es cs needs) (fun area => forall place, inside place area ->
    inside place needs /\ forall e, In e (map (map_equality D) es) -> equal Γ place (relation e) (this e) (that e)).
  Proof.
    induction es; intros [| c cs] needs; cbn [discharge]; fails; [now returns |]. next f F. check G. finally area H.
    intros place [[N I]%inside_meet A]%H. split; [easy |]. intros e [<- | J]; [now apply G | auto].
  Qed.

  Lemma is_monotype_spec t : yields (is_monotype t) (fun _ => polymorphic (D t) = false).
  Proof. unfold is_monotype. look n _. now finally u H%negb_true_iff. Qed.

  Lemma find_given_spec g : yields (find_given g) (fun g => In (map_given D g) Γ).
  Proof. unfold find_given. finally r F. exact (givens_listed _ _ F). Qed.
  Hint Resolve discharge_spec find_given_spec : spec.

  Lemma assume_spec n θ cs : yields (assume n θ cs) is_true.
  Proof.
    unfold assume. next g G.
    eapply yields_bind; [apply each_spec; intros; apply is_monotype_spec | cbv beta; intros u M].
    next values [-> V]. pose proof (quantified_replaceable _ V). next [g' m] (F & Q & _). next needs N.
    apply conclude_spec. intros place [I A]%N. injection Q as Home Es -> -> ->. rewrite Home in I.
    apply (Given _ _ _ (substitution_of D (tabulate θ)) G I).
    - split; [| exact F]. intros x t. unfold substitution_of. destruct (tabulate θ)!x eqn:X; [| easy]. intros [= <-].
      split; [exact (V _ _ X) | exact (M _ (tabulate_in _ _ _ X))].
    - intros e J. apply (A (map_equality (subst (substitution_of D (tabulate θ))) e)). rewrite Es. now apply in_map.
  Qed.

  Lemma kinds_of_spec n : yields (kinds_of n) is_true.
  Proof.
    unfold kinds_of. next g G. check H. next j J. next k K. apply conclude_spec. intros place I.
    apply (Kind _ _ _ _ _ G I); cbn; auto; destruct (premises g); try easy. now destruct (relation _).
  Qed.

  Lemma take_spec s : yields (take s) is_true.
  Proof.
    destruct s; cbn [take]; repeat (apply (yields_bind (premise _) _ _ _ (premise_spec _)); intros ? ?).
    all: auto using apply_spec, generalise_spec, decompose_spec, assume_spec, kinds_of_spec.
    - apply conclude_spec. constructor.
    - apply conclude_spec. auto using Sym.
    - check J%Pos.eqb_eq. apply conclude_spec. intros place [A%H B%H0]%inside_meet. rewrite J in A.
      eapply Trans; (eapply weaken; [eassumption |]); now destruct (at_role a), (at_role a0).
    - apply conclude_spec. intros. apply Any.
    - next [ρ [s t]] H. apply conclude_spec. auto.
    - next t H. apply conclude_spec. auto.
  Qed.
End Steps.
