(** Declarations that meet the hypotheses of Consistency.v, so that its theorems are not empty. *)

From Rolesolve.equality Require Import Checker Consistency.
Local Open Scope positive.

Notation data := {| sort_of := Data; roles_of := []; by_kind := false |}.
Definition of_kind (k : id) (es : list (id * id)) : definition id :=
  {| kind := k; equations := map (fun e => {| lhs := fst e; rhs := snd e; hidden := false |}) es; constructors :=
    []; orders := [] |}.

(** [data Int], [newtype Age = Age Int] and a family [F a = result], with the Wanted [Age ~R Int]. *)
Definition example (result : id) : certificate := {|
  the_kind_role := Nominal;
  the_types := preamble ++ [
    (* 11: RuntimeRep, 13: RuntimeRep -> Type *) NCon (Named 9); NApp 6 11; NApp 12 3;
    (* 16: TYPE r, 18: TYPE s *) NBound 2; NBound 1; NApp 1 14; NApp 6 16; NApp 1 15; NApp 6 18;
    (* 23: the kind of FUN *) NApp 19 3; NApp 17 20; NAll 11 21; NAll 11 22;
    (* 24: Int, 25: Age, 26: F, 27: a, 28: F a *) NCon (Named 10); NCon (Named 11); NCon (Named 12); NVar 1 3; NApp 26
        27;
    (* 29: List, 31: F (List a) *) NCon (Named 13); NApp 29 27; NApp 26 30];
  the_constants := [(1, data); (2, data); (3, data); (9, data); (10, data); (13, data);
    (11, {| sort_of := Newtype; roles_of := []; by_kind := false |});
      (12, {| sort_of := Open 1; roles_of := []; by_kind := false |})];
  the_definitions := [(1, of_kind 13 []); (2, of_kind 11 []); (3, of_kind 23 []); (9, of_kind 3 []); (10, of_kind 3 []);
    (13, of_kind 10 []); (11, of_kind 3 [(25, 24)]); (12, of_kind 10 [(28, result)])];
  the_variables := [(1, Quantified)]; the_givens := []; the_substitution := [];
  the_wanteds := [(0%N, {| relation := Representational; this := 25; that := 24 |})];
  the_steps := [SAxiom 11 1 0 []]; the_proofs := [1]; lacks_casts := false |}.

Definition stopping := example 25.
Definition growing := example 31.

Definition accepts (c : certificate) : bool := if check c then true else false.

Lemma accepted c : accepts c = true -> exists tree, claim tree c.
Proof. unfold accepts. destruct (check c) eqn:H; [eauto using checker_is_sound | easy]. Qed.

Lemma example_is_blind result : @blind_to_kinds (signature_of (example result)).
Proof. intros name c H%tabulate_in. cbn in H. intuition (try injection H0; try injection H; intros; now subst). Qed.

Ltac know_types H := cbn in H; decompose [and] H; clear H;
  repeat match goal with E : ?tree ?i = _ |- context [?tree ?i] => rewrite E end.

(** With [F a = Age]. *)
Theorem some_families_terminate : exists Σ Θ,
  @valid Σ Θ /\ @blind_to_kinds Σ /\ @terminates Σ Θ /\
    @equal Σ Θ [] 0 Representational (Con (Named 11)) (Con (Named 10)).
Proof.
  destruct (accepted stopping) as (tree & T & V & _ & _ & W); [now vm_compute |]. eexists _, _. split; [exact V |].
  split; [apply example_is_blind |]. split.
  - apply shallow_families_terminate. intros name d t. unfold defined, theory_of. destruct (_ ! name) eqn:D; [| easy].
    intros [= <-].
    apply tabulate_in in D.
    repeat destruct D as [[= _ <-] | D]; try easy; intros [<- | []]; cbn [map_equation rhs snd]; now know_types T.
  - destruct (W _ _ (or_introl eq_refl)) as (_ & _ & _ & _ & E). revert E. cbn [fst snd map_equality this that].
    now know_types T.
Qed.

(** With [F a = F (List a)], which never stops. *)
Theorem some_endless_families_have_a_solution : exists Σ Θ,
  @valid Σ Θ /\ @blind_to_kinds Σ /\ ~ @terminates Σ Θ /\ exists I, @solution Σ Θ I.
Proof.
  destruct (accepted growing) as (tree & T & V & _); [now vm_compute |].
  set (Σ := signature_of growing) in *. set (Θ := theory_of _ _) in *. exists Σ, Θ. split; [exact V |].
  split; [apply example_is_blind |].
  assert (E : tree 28 = App (Con (Named 12)) (Var 1 Star) /\
    tree 31 = App (Con (Named 12)) (App (Con (Named 13)) (Var 1 Star)))
    by now know_types T.
  destruct E as [L R]. clear T V.
  assert (U : forall v, @unfold Σ Θ (App (Con (Named 12)) v) = Some (bindings (tree 28) (App (Con (Named 12)) v),
    tree 31)).
  { intros v. unfold unfold. cbn -[matches]. unfold matches. cbn [lhs map_equation]. rewrite L.
    destruct ty_eq_dec as [| []]; [| easy]. cbn [lhs rhs map_equation]. now rewrite L. }
  split.
  - intros H. destruct (H (App (Con (Named 12)) atom) eq_refl) as [n []]. generalize atom.
    induction n; intros v; [easy |]. cbn [execute]. rewrite U, R. apply IHn.
  - exists (fun _ => atom). intros call env t C. enough (exists v, call = App (Con (Named 12)) v) as [v ->].
    { rewrite U, R. now intros [= <- <-]. }
    assert (P : forall u n, @pending Σ u = Some n -> u = Con (Named 12) /\ n = 1%nat \/ n = 0%nat /\
      exists v, u = App (Con (Named 12)) v).
    { induction u as [[name | | |] | | | f IH x _ |]; intros m; try easy.
      - unfold pending, arity, declared. destruct (constants name) eqn:D; [| easy].
        apply tabulate_in in D. repeat destruct D as [[= <- <-] | D]; try easy. intros [= <-]. auto.
      - cbn [pending]. destruct (pending f); [| easy].
        destruct (IH _ eq_refl) as [[-> ->] | [-> _]]; [intros [= <-]; eauto | easy]. }
    unfold is_call in C. destruct (pending call) as [[] |] eqn:N; try easy. now destruct (P _ _ N) as [[_ [=]] | []].
Qed.
