(** Substitution, which checks the kind of each value where it is put in. *)

From Rolesolve.equality Require Export Kinding.
Local Open Scope positive.

Section Substitute.
  Context {S : setting}.

  Definition substitute (θ : table id) (t : id) : memo -> M (id * memo) :=
    memoised (fun '(_, i) =>
      e <- get i ;;
      ret (if its_movable e then
        match its_node e with
        | NVar x k => One (1, k) (fun k =>
            match θ!x with Some u => j <- infer_whole u ;; same_kind j k ;; ret u | None => make (NVar x k) end)
        | NApp f x => Two (1, f) (1, x) (fun f x => make (NApp f x))
        | NAll k body => Two (1, k) (1, body) (fun k body => make (NAll k body))
        | _ => Now i
        end else Now i)) too_deep fuel (1, t).

  Definition substitute_equality (θ : table id) (e : equality id) (m : memo) : M (equality id * memo) :=
    is_whole (this e) ;; is_whole (that e) ;;
    '(s, m) <- substitute θ (this e) m ;; '(t, m) <- substitute θ (that e) m ;;
    ret ({| relation := relation e; this := s; that := t |}, m).

  Fixpoint substitute_all (θ : table id) (es : list (equality id)) (m : memo) : M (list (equality id) * memo) :=
    match es with
    | [] => ret ([], m)
    | e :: es => '(e, m) <- substitute_equality θ e m ;; '(es, m) <- substitute_all θ es m ;; ret (e :: es, m)
    end.

  Definition substitute_given (θ : table id) (g : given id) (m : memo) : M (given id * memo) :=
    '(e, m) <- substitute_equality θ (conclusion g) m ;; '(es, m) <- substitute_all θ (premises g) m ;;
    ret ({| home := home g; premises := es; conclusion := e |}, m).

  Context {E : ending} {P : started}.
  Variable θ : table id.
  Hypothesis domain : all (fun x _ => replaceable x = true) θ.
  Notation Θ := (substitution_of D θ).

  Lemma unmoved t : movable t = false -> fits Θ t /\ subst Θ t = t.
  Proof.
    induction t; cbn; rewrite ?orb_false_iff; try (intuition congruence).
    intros [N [F ->]%IHt]. change (Θ x) with (option_map D θ!x).
    destruct θ!x eqn:X; [apply domain in X; congruence | easy].
  Qed.

  Definition substituted (g : goal) (r : id) : Prop := fits Θ (D (snd g)) /\ D r = subst Θ (D (snd g)).

  Lemma substitute_spec t m : remembers substituted m ->
    yields (substitute θ t m) (fun r => (fits Θ (D t) /\ D (fst r) = subst Θ (D t)) /\ remembers substituted (snd r)).
  Proof.
    apply (memoised_spec substituted). intros context i. look n T. returns. unfold substituted.
    destruct (movable (D i)) eqn:V; [| now destruct (unmoved _ V)].
    destruct n; cbn in *; rewrite T; cbn; try easy.
    2, 3: intros a b [? <-] [? <-]; now finally r R.
    intros a [F <-]. change (Θ x) with (option_map D θ!x). destruct θ!x; cbn.
    - next j J. check ->. returns. split; [split |]; congruence.
    - now finally r R.
  Qed.
  Hint Resolve substitute_spec : spec.

  Definition suits (t : ty) : Prop := saturated t /\ fits Θ t.

  Lemma substitute_equality_spec e m : remembers substituted m ->
    yields (substitute_equality θ e m) (fun r =>
      suits (D (this e)) /\ suits (D (that e)) /\
      map_equality D (fst r) = map_equality (subst Θ) (map_equality D e) /\ remembers substituted (snd r)).
  Proof.
    intros H. unfold substitute_equality. check A. check B. next [s m1] [[F1 E1] H1]. next [t m2] [[F2 E2] H2].
    returns. unfold map_equality. cbn. now rewrite E1, E2.
  Qed.
  Hint Resolve substitute_equality_spec : spec.

  Lemma substitute_all_spec es : forall m, remembers substituted m ->
    yields (substitute_all θ es m) (fun r =>
      Forall suits (flat_map (fun e => [this e; that e]) (map (map_equality D) es)) /\
      map (map_equality D) (fst r) = map (map_equality (subst Θ)) (map (map_equality D) es) /\
        remembers substituted (snd r)).
  Proof.
    induction es; intros m H; cbn [substitute_all]; [returns; cbn; auto |].
    next [e m1] (A & B & C & H1). next [rest m2] (F & G & H2). returns. cbn [map flat_map fst snd app]. rewrite C, G.
    auto.
  Qed.
  Hint Resolve substitute_all_spec : spec.

  Lemma substitute_given_spec g m : remembers substituted m ->
    yields (substitute_given θ g m) (fun r =>
      (forall t, In t (sides (map_given D g)) -> suits t) /\
      map_given D (fst r) = map_given (subst Θ) (map_given D g) /\ remembers substituted (snd r)).
  Proof.
    intros H. unfold substitute_given. next [e m1] (A & B & C & H1). next [es m2] (F & G & H2). returns.
    split; [apply Forall_forall; cbn; auto |]. unfold map_given. cbn [fst home premises conclusion]. now rewrite C, G.
  Qed.
End Substitute.

#[export] Hint Resolve substitute_spec substitute_equality_spec substitute_given_spec : spec.
#[export] Hint Extern 1 (remembers _ nothing) => apply all_nothing : spec.
