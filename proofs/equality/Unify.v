(** Apartness and compatibility, by union-find. *)

From Rolesolve.equality Require Export Kinding.
Local Open Scope positive.

(** A key is a position with the flag of [forced] as its last bit. *)
Definition key (side : bool) (i : id) : positive := if side then i~1 else i~0.
Definition side (k : positive) : bool := match k with _~1 => true | _ => false end.
Definition beside (k : positive) (i : id) : positive := key (side k) i.

Fixpoint root (fuel : nat) (parents : table positive) (k : positive) : positive * table positive :=
  match fuel, parents!k with
  | S fuel, Some parent =>
      match parents!parent with Some above => root fuel (put k above parents) above | None => (parent, parents) end
  | _, _ => (k, parents)
  end.

Definition form_eq_dec (a b : form) : {a = b} + {a <> b}.
Proof. decide equality. apply con_eq_dec. Defined.

Section Unify.
  Context {Σ : setting}.

  Fixpoint collect (fuel : nat) (t : id) (later : list id) : M (list id) :=
    e <- get t ;;
    match its_node e, fuel with
    | NApp f x, S fuel => collect fuel f (x :: later)
    | NApp _ _, O => too_deep
    | _, _ => ret later
    end.
  Definition arguments_of (t : id) : M (list id) := collect fuel t [].

  Definition its_form (e : entry) : form :=
    if its_pending e then Unknown
    else if is_constraint (its_type e) then Application
    else match its_type e with App _ _ => Application | Con c => Constant c | All _ _ => Polytype | _ => Unknown end.

  Definition its_halves (e : entry) : option (id * id) :=
    if its_pending e then None
    else if is_constraint (its_type e) then Some (1, 2)
    else match its_node e with NApp f x => Some (f, x) | _ => None end.

  (** Without this, each [Same n m] on unary numbers would walk them. *)
  Definition heights_differ (s t : entry) : bool :=
    match its_height s, its_height t with Some a, Some b => negb (a =? b) | _, _ => false end.

  Variable kinds : bool.

  Definition with_kinds (a b : positive) (work : list (positive * positive)) : M (list (positive * positive)) :=
    if kinds then j <- infer (Pos.div2 a) ;; k <- infer (Pos.div2 b) ;;
    ret ((beside a j, beside b k) :: work) else ret work.

  Fixpoint merge (steps : nat) (parents : table positive) (work : list (positive * positive)) :
    M (option (table positive)) :=
    match work, steps with
    | [], _ => ret (Some parents)
    | _, O => too_deep
    | (a, b) :: work, S steps =>
        let (a, parents) := root fuel parents a in
        let (b, parents) := root fuel parents b in
        if a =? b then merge steps parents work else
          s <- get (Pos.div2 a) ;; t <- get (Pos.div2 b) ;;
          if form_eq_dec (its_form s) Unknown then work <- with_kinds a b work ;; merge steps (put a b parents) work
          else if form_eq_dec (its_form t) Unknown then work <- with_kinds a b work ;;
          merge steps (put b a parents) work
          else if heights_differ s t then ret None
          else if form_eq_dec (its_form s) (its_form t) then
            match its_halves s, its_halves t with
            | Some (f, x), Some (g, y) =>
                (* A variable keeps the one of the two that it met: [F Constraint = Type] and [F a = a] disagree. *)
                let parents := if is_constraint (its_type s) || is_constraint (its_type t) then parents
                  else put a b parents in
                merge steps parents ((beside a f, beside b g) :: (beside a x, beside b y) :: work)
            | _, _ => merge steps parents work
            end
          else ret None
    end.

  (** [None] if the arguments are apart. *)
  Definition unify (l r : id) : M (option (table positive)) :=
    ls <- arguments_of l ;; rs <- arguments_of r ;;
    merge fuel nothing (map (fun p => (key true (fst p), key false (snd p))) (combine ls rs)).

  Definition agree (parents : table positive) (why : complaint) (g : goal) : M plan :=
    let (a, b) := g in
    if a =? b then holds else
      s <- get (Pos.div2 a) ;; t <- get (Pos.div2 b) ;;
      match its_node s, parents!a, its_node t, parents!b with
      | NVar _ _, Some _, _, _ => holds_if (fst (root fuel parents a), b)
      | _, _, NVar _ _, Some _ => holds_if (a, fst (root fuel parents b))
      | NCon _, _, NCon _, _ | NBound _, _, NBound _, _ => if same_node (its_node s) (its_node t) then holds
          else fail why
      | NApp f x, _, NApp g y, _ | NAll f x, _, NAll g y, _ =>
          holds_if_both (beside a f, beside b g) (beside a x, beside b y)
      | _, _, _, _ => fail why
      end.

  (** Only an infinite unifier takes [agree] deeper than there are types. *)
  Definition are_compatible (e e' : equation id) (why : complaint) : M unit :=
    unifier <- unify (lhs e) (lhs e') ;;
    match unifier with
    | None => ret tt
    | Some parents =>
        ls <- arguments_of (lhs e) ;; rs <- arguments_of (lhs e') ;;
        if Nat.eqb (length ls) (length rs)
        then memoised (agree parents why) (fail why) fuel (key true (rhs e), key false (rhs e')) nothing ;; ret tt
        else fail why
    end.

  Context {E : ending} {P : started}.

  Lemma arguments_of_spec t : yields (arguments_of t) (fun l => arguments (D t) = map D l).
  Proof.
    assert (G : forall n t later, yields (collect n t later) (fun l => arguments (D t) ++ map D later = map D l)).
    { induction n; intros u later; cbn [collect]; look m ->; destruct m; fails; try now returns.
      finally l <-. cbn. now rewrite <- app_assoc. }
    unfold arguments_of. finally l <-. now rewrite app_nil_r.
  Qed.
  Hint Resolve arguments_of_spec : spec.

  Definition term (k : positive) : bool * ty := (side k, D (Pos.div2 k)).

  Lemma term_key s i : term (key s i) = (s, D i).
  Proof. now destruct s. Qed.

  Section Pair.
    Variables l r : ty.
    Definition joined (a b : positive) : Prop := forced kinds l r (term a) (term b).
    Notation all_joined := (Forall (fun p => joined (fst p) (snd p))).

    Lemma root_spec n : forall parents k, all joined parents -> joined k (fst (root n parents k)) /\
      all joined (snd (root n parents k)).
    Proof.
      induction n; intros parents k H; cbn; [split; [apply forced_refl | easy] |].
      destruct parents!k as [p |] eqn:K; [| split; [apply forced_refl | easy]]. apply H in K.
      destruct parents!p as [q |] eqn:Q; [| easy]. apply H in Q.
      assert (J : joined k q) by (eapply forced_trans; eauto).
      destruct (IHn (put k q parents) q); auto. split; [eapply forced_trans |]; eauto.
    Qed.

    Lemma height_form t h : height t = Some h ->
      pending t = None /\
      ((exists c, t = Con c /\ form_of t = Constant c /\ h = 1) \/
       exists f x a b, t = App f x /\ height f = Some a /\ height x = Some b /\ h = Pos.succ (Pos.max a b)).
    Proof.
      revert h. induction t; intros h; try easy.
      - cbn [height]. unfold form_of. destruct (pending _); [easy |]. destruct (is_constraint _); [easy |].
        intros [= <-]. eauto 6.
      - cbn. destruct (height t1) eqn:A, (height t2) eqn:B; try easy. intros [= <-].
        destruct (IHt1 _ eq_refl) as [-> _]. split; [easy |]. eauto 10.
    Qed.

    Lemma heights_apart s : forall t i j a b,
      forced kinds l r (i, s) (j, t) -> height s = Some a -> height t = Some b -> a <> b -> apart kinds l r.
    Proof.
      assert (F : forall f x, pending (App f x) = None -> form_of (App f x) = Application /\
        halves (App f x) = Some (f, x)).
      { intros f x H. unfold form_of, halves. now rewrite H. }
      induction s; intros t i0 j a b H A B N; try easy.
      all: apply height_form in A as [A [(c0 & [=] & A' & ->) | (f & x & a1 & a2 & [= <- <-] & A1 & A2 & ->)]].
      all: apply height_form in B as [B [(d & -> & B' & ->) | (g & y & b1 & b2 & -> & B1 & B2 & ->)]]; try easy.
      all: try apply F in A as [A HA]; try apply F in B as [B HB].
      1, 2: eexists _, _, _, _; split; [exact H |]; repeat split; congruence.
      destruct (Pos.eq_dec a1 b1); [eapply IHs2; eauto using forced_right; congruence | eapply IHs1;
        eauto using forced_left].
    Qed.

    Lemma its_halves_spec i n f x : D i = grow D n -> its_halves (describe n (D i)) = Some (f, x) ->
      halves (D i) = Some (D f, D x).
    Proof.
      unfold its_halves, halves. simplify. destruct (pending _); [easy |]. destruct fixed_types as (A & B & _).
      destruct (is_constraint _); [intros _ [= <- <-]; congruence |]. intros ->. destruct n; try easy.
      now intros [= <- <-].
    Qed.

    Lemma with_kinds_spec a b work : joined a b -> all_joined work -> yields (with_kinds a b work) all_joined.
    Proof.
      intros J W. unfold with_kinds. destruct kinds eqn:K in |- * at 1; [| now returns]. next j A. next k B. returns.
      constructor; [| easy]. unfold joined, beside. cbn. rewrite !term_key. eapply forced_kind; eauto.
    Qed.

    Definition unifies (o : option (table positive)) : Prop := match o with Some parents => all joined parents | None =>
      apart kinds l r end.

    Lemma merge_spec n : forall parents work, all joined parents -> all_joined work ->
      yields (merge n parents work) unifies.
    Proof.
      induction n; intros parents [| [a0 b0] work] H W; cbn [merge]; try (now returns); fails.
      inversion_clear W as [| ? ? J0 W'].
      destruct (root_spec fuel parents a0 H) as [A H1]. destruct (root fuel parents a0) as [a parents1].
      destruct (root_spec fuel parents1 b0 H1) as [B H2]. destruct (root fuel parents1 b0) as [b parents2]. simplify.
      assert (J : joined a b) by (eapply forced_trans;
        [apply forced_sym, A | eapply forced_trans; [exact J0 | exact B]]).
      assert (J' : joined b a) by now apply forced_sym. pose proof with_kinds_spec.
      destruct (a =? b); [auto |]. look s S. look t T.
      destruct form_eq_dec as [| U]; [next work' ?; auto |]. destruct form_eq_dec as [| V]; [next work' ?; auto |].
      destruct heights_differ eqn:G.
      { unfold heights_differ in G. simplify. destruct (height _) eqn:X in G; [| easy].
        destruct (height _) eqn:Y in G; [| easy].
        returns. apply (heights_apart _ _ _ _ _ _ J X Y). now apply Pos.eqb_neq, negb_true_iff. }
      destruct form_eq_dec as [_ | N]; [| returns; eexists _, _, _, _; split; [exact J | easy]].
      destruct its_halves as [[f x] |] eqn:X; [| auto].
      destruct (its_halves (describe t _)) as [[g y] |] eqn:Y; [| auto].
      apply its_halves_spec in X, Y; auto. apply IHn; [destruct (_ || _); auto |].
      constructor; [| constructor; [| easy]]; unfold joined, beside; cbn; rewrite !term_key;
        eauto using forced_left, forced_right.
    Qed.

    Lemma agree_spec parents why a b : all joined parents ->
      yields (agree parents why (a, b)) (achieves (fun g _ => identical kinds l r (term (fst g)) (term (snd g))) (a,
        b)).
    Proof.
      intros H. unfold agree. destruct (Pos.eqb_spec a b) as [-> | _]; [returns; apply identical_refl |]. look s S.
      look t T.
      destruct (root_spec fuel parents a H) as [A _], (root_spec fuel parents b H) as [B _]. unfold joined in A, B.
      destruct s, t, parents!a, parents!b; fails;
        try (destruct same_node eqn:N; [apply same_node_eq in N as [= ->] | fails]).
      all: subgoals; unfold beside in *; rewrite ?term_key in *.
      all: unfold term at 1 in A; unfold term at 1 in B; cbn in S, T.
      all: first
        [ solve [unfold term at 1; rewrite S in *; eapply identical_var; eassumption]
        | solve [apply identical_sym; unfold term at 1; rewrite T in *; eapply identical_var, identical_sym;
            eassumption]
        | unfold term; rewrite S, T; now constructor ].
    Qed.
  End Pair.

  Lemma unify_spec l r : yields (unify l r) (unifies (D l) (D r)).
  Proof.
    unfold unify. next ls L. next rs R. apply merge_spec; [auto |]. apply Forall_map, Forall_forall. intros [a b] H.
    apply forced_argument. rewrite L, R. clear L R. revert rs H.
    induction ls; intros [| ? rs]; cbn; try easy. intros [[= -> ->] | H]; auto.
  Qed.
  Hint Resolve unify_spec : spec.

  Lemma are_compatible_spec e e' why :
    yields (are_compatible e e' why) (fun _ => compatible kinds (map_equation D e) (map_equation D e')).
  Proof.
    unfold are_compatible. next [parents |] U; [| returns; now left]. next ls L. next rs R.
    destruct (PeanoNat.Nat.eqb_spec (length ls) (length rs)); fails.
    eapply yields_bind; [eapply memoised_spec; [intros; apply agree_spec, U | apply all_nothing] | intros a [I _]].
    returns. right. split; [cbn; now rewrite L, R, !map_length | exact I].
  Qed.
End Unify.

#[export] Hint Resolve arguments_of_spec unify_spec are_compatible_spec : spec.
