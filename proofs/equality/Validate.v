(** Checks the declarations, and indexes each one's equations. *)

From Rolesolve.equality Require Export Sieve Unify.
Local Open Scope positive.

Definition code (ρ : role) : positive := match ρ with Nominal => 1 | Representational => 2 | Phantom => 3 end.
Definition decode (c : positive) : role := match c with 1 => Nominal | 2 => Representational | _ => Phantom end.

Record axioms := { by_number : table (equation id); by_shape : sieve (id * equation id) }.

Section Validate.
  Context {Σ : setting}.

  Definition its_next_role (f : entry) : role := hd Nominal (its_roles_left f).
  Definition too_loose : string := "a role is too permissive".

  Definition respected (roles : positive -> role) (ρ : role) (t : id) : M id :=
    solve (fun '(c, i) =>
      e <- get i ;;
      if role_eq_dec (decode c) Phantom then holds else
        match its_node e with
        | NVar x k => require (below (roles x) (decode c)) too_loose ;; holds_if (1, k)
        | NApp f x =>
            head <- get f ;;
            if its_fresh e =? 1 then holds
            else holds_if_both (c, f) (code match decode c with Nominal => Nominal | _ => its_next_role head end, x)
        | NAll k body => holds_if_both (1, k) (c, body)
        | _ => holds
        end) (code ρ, t).

  Fixpoint roles_in (t : ty) : table role :=
    match t with App f (Var x _) => put x (next_role f) (roles_in f) | App f _ => roles_in f | _ => nothing end.

  Fixpoint bound (roles : positive -> role) (fuel : nat) (t : id) : M unit :=
    e <- get t ;;
    match its_node e, fuel with
    | NApp f p, S fuel =>
        bound roles fuel f ;; head <- get f ;;
        if role_eq_dec (its_next_role head) Nominal then respected roles Nominal p ;; ret tt else
          p <- get p ;;
          match its_node p with
          | NVar x k =>
              if role_eq_dec (roles x) (its_next_role head) then absent x f too_loose ;; respected roles Nominal k ;;
              ret tt
              else refuse too_loose
          | _ => refuse too_loose
          end
    | NApp _ _, O => too_deep
    | _, _ => ret tt
    end.

  Definition is_row (name : positive) (result : id) (fields : list id) : M unit :=
    e <- get result ;;
    require match its_con e with Some (Named other) => other =? name | _ =>
      false end "it declares something about another type" ;;
    require (forallb (fun ρ => below ρ Nominal) (its_roles_left e)) too_loose ;;
    let found := roles_in (its_type e) in
    let roles x := match found!x with Some ρ => ρ | None => Nominal end in
    bound roles fuel result ;; each fields (fun t => respected roles Representational t ;; ret tt).

  Definition conflict : complaint := Refused "two equations overlap and disagree".

  Definition is_equation (name : positive) (c : constant) (e : equation id) : M (list ty) :=
    is_row name (lhs e) [rhs e] ;; l <- get (lhs e) ;;
    require match sort_of c, its_pending l with Newtype, _ | _, Some O => true | _, _ =>
      false end "an equation has the wrong shape" ;;
    patterns <- arguments_of (lhs e) ;;
    each patterns (fun p => p <- get p ;;
      require (negb (its_family p || its_polymorphic p)) "a pattern has a family or a forall") ;;
    of_one_kind (lhs e) (rhs e) ;;
    are_compatible (by_kind c) e e (Refused "an equation's left side does not determine its right") ;;
    ret (arguments (its_type l)).

  Definition is_closed (c : constant) : bool := match sort_of c with Closed _ => true | _ => false end.

  Definition index : list (list ty * (id * equation id)) -> sieve (id * equation id) := build 200.

  Definition validate (name : positive) (c : constant) (d : definition id) : M axioms :=
    sort <- infer_whole (kind d) ;; same_kind sort the_star ;; k <- get (kind d) ;;
    require (its_fresh k =? 1) "its kind has a free variable" ;;
    require (kind_respects (roles_of c) (its_type k)) too_loose ;;
    each (constructors d) (fun k => is_row name (result k) (fields k)) ;;
    let listed := numbered 1 (equations d) in
    members <- fold (fun members e => patterns <- is_equation name c (snd e) ;;
      ret ((patterns, e) :: members)) listed [] ;;
    let shapes := index members in
    each (if is_closed c then [] else members) (fun '(patterns, (_, e')) =>
      each (suspects shapes patterns) (fun '(_, e) => are_compatible (by_kind c) e e' conflict)) ;;
    ret {| by_number := tabulate listed; by_shape := shapes |}.

  Definition validate_all (names : list (positive * definition id)) : M (table axioms) :=
    fold (fun found '(name, _) =>
      enter (Declaring name) ;; c <- expect (constants name) "it is not declared" ;;
      d <- expect definitions!name "it has no kind" ;;
      a <- validate name c d ;; ret (put name a found)) names nothing.

  Context {E : ending} {P : started}.

  Lemma closed_respects roles t : fresh t = 1 -> forall ρ, respects roles ρ t.
  Proof. induction t; cbn; intros; right; try easy; [lia | |]; split; apply IHt1 || apply IHt2; lia. Qed.

  Lemma respected_spec roles ρ t : yields (respected roles ρ t) (fun _ => respects roles ρ (D t)).
  Proof.
    assert (C : forall ρ, decode (code ρ) = ρ) by now intros [].
    eapply yields_weaken; [apply (solve_spec (fun g _ => respects roles (decode (fst g)) (D (snd g)))) | cbn;
      now rewrite C].
    intros c i. look n T.
    destruct role_eq_dec as [H | _]; [subgoals; rewrite H; destruct (D i); now left |].
    destruct n; [| check B | | look m _; destruct (Pos.eqb_spec (fresh (D i)) 1) |]; subgoals;
      auto using closed_respects.
    all: rewrite ?C in *; rewrite T; now right.
  Qed.
  Hint Resolve respected_spec : spec.

  Lemma bound_spec roles n : forall t, yields (bound roles n t) (fun _ => binds roles (D t)).
  Proof.
    induction n; intros t; cbn [bound]; look m ->; destruct m; fails; try now returns.
    check B. look m _. destruct role_eq_dec; [check R; returns; cbn; auto |].
    look p T. destruct p; fails. destruct role_eq_dec; fails. check A. check R. returns. cbn in *. eauto 10.
  Qed.
  Hint Resolve bound_spec : spec.

  Lemma is_row_spec name t fields :
    yields (is_row name t fields) (fun _ => head (D t) = Some (Named name) /\ safe (D t) (map D fields)).
  Proof.
    unfold is_row. look n _. check H. check N. cbv zeta. check B.
    match type of B with binds ?found _ => set (roles := found) in * end.
    eapply yields_weaken; [apply each_spec with (P := fun t => respects roles Representational (D t)) |].
    { intros f _. check R. now returns. }
    intros u F. repeat split.
    - destruct (head _) as [[] |]; try easy. now apply Pos.eqb_eq in H as ->.
    - apply Forall_forall. intros ρ I. rewrite forallb_forall in N. apply N in I. now destruct ρ.
    - exists roles. split; [easy |]. now apply Forall_map, Forall_forall.
  Qed.
  Hint Resolve is_row_spec : spec.

  Lemma is_equation_spec name c e :
    yields (is_equation name c e) (fun patterns => patterns = arguments (D (lhs e)) /\
      valid_equation name c (map_equation D e)).
  Proof.
    unfold is_equation. check [H R]. look n _. check F. next patterns A. eapply yields_bind.
    { apply each_spec with (P := fun p => has_family (D p) = false /\ polymorphic (D p) = false).
      intros p _. look m _. finally u N. now apply orb_false_iff, negb_true_iff. }
    cbv beta. intros u G. check K. check C. returns. split; [easy |]. split; cbn; try assumption.
    - destruct (sort_of c); auto; destruct (pending _) as [[] |]; now auto.
    - rewrite A. intros p (i & <- & I)%in_map_iff. auto.
  Qed.
  Hint Resolve is_equation_spec : spec.

  Definition indexes (d : definition id) (a : axioms) : Prop :=
    all (fun n e => In (n, e) (numbered 1 (equations d))) (by_number a) /\
    forall kinds n e t, In (n, e) (numbered 1 (equations d)) ->
      In (n, e) (suspects (by_shape a) (arguments t)) \/ apart kinds (D (lhs e)) t.

  Lemma not_closed c : (forall n, sort_of c <> Closed n) -> is_closed c = false.
  Proof. unfold is_closed. intros N. destruct (sort_of c) as [| | | | n |]; try reflexivity. now destruct (N n). Qed.

  Lemma index_spec kinds l r a members :
    In (arguments l, a) members -> In a (suspects (index members) (arguments r)) \/ apart kinds l r.
  Proof. apply suspects_spec. Qed.

  (* Coq would take for ever to unfold it. *)
  Opaque index.

  Lemma validate_spec name c d :
    yields (validate name c d) (fun a => valid_definition name c (map_definition D d) /\ indexes d a).
  Proof.
    unfold validate. next sort K. check ->. look n _. check F%Pos.eqb_eq. check R.
    eapply yields_bind; [apply each_spec; intros; apply is_row_spec | cbv beta zeta; intros u C].
    eapply yields_bind.
    { apply (fold_spec _ (fun done members => forall e, In e done ->
        In (arguments (D (lhs (snd e))), e) members /\ valid_equation name c (map_equation D (snd e)))); [easy |].
      intros done e members _ I. next patterns [-> V]. returns.
      intros e' [H%I | [<- | []]]%in_app_or; cbn; split; try tauto; auto. }
    cbv beta. intros members V. set (shapes := index members).
    assert (I : indexes d {| by_number := tabulate (numbered 1 (equations d)); by_shape := shapes |}).
    { split; [apply tabulate_in |]. intros kinds m e t H. apply index_spec, (V _ H). }
    clearbody shapes. eapply yields_bind.
    { apply each_spec with (P := fun m => forall e, In e (suspects shapes (fst m)) ->
        compatible (by_kind c) (map_equation D (snd e)) (map_equation D (snd (snd m)))).
      intros [patterns [m e']] _. apply each_spec. intros [m' e] _. now apply are_compatible_spec. }
    cbv beta. intros u' O. returns. split; [| easy]. split; cbn.
    - destruct fixed_types as (_ & _ & <- & _). split; [easy |]. split; [| easy]. intros x. apply fresh_absent. lia.
    - intros k (k' & <- & H)%in_map_iff. now apply C.
    - intros e (e' & <- & [m H]%(numbered_all _ _ 1))%in_map_iff. apply (V _ H).
    - intros N e1 e2 (e & <- & [m H]%(numbered_all _ _ 1))%in_map_iff
        (e' & <- & [m' H']%(numbered_all _ _ 1))%in_map_iff.
      destruct (proj2 I (by_kind c) _ _ (D (lhs e')) H) as [G | G]; [| now left].
      rewrite (not_closed c N) in O. exact (O _ (proj1 (V _ H')) _ G).
  Qed.
  Hint Resolve validate_spec : spec.

  Definition indexed : table axioms -> Prop := all (fun name a => exists d, definitions!name = Some d /\ indexes d a).

  Lemma validate_all_spec names : definitions = tabulate names ->
    yields (validate_all names) (fun found => valid /\ indexed found).
  Proof.
    intros T. eapply yields_weaken.
    - apply (fold_spec _ (fun done found => indexed found /\ forall name d d', In (name, d') done ->
        definitions!name = Some d ->
        exists c, constants name = Some c /\ valid_definition name c (map_definition D d))); [split;
          [apply all_nothing | easy] |].
      intros done [name d0] found _ [I H]. check _. next c C. next d F. next a [V A]. returns.
      split; [apply all_put; eauto |].
      intros other d1 d2 [G | [[= <- _] | []]]%in_app_or F1; [eauto |]. exists c. split; congruence.
    - intros found [I H]. split; [| easy]. intros name d. unfold defined, the_theory, theory_of.
      destruct definitions!name eqn:F; [| easy]. intros [= <-]. eapply H; [| easy]. apply tabulate_in. rewrite <- T.
      exact F.
  Qed.
End Validate.
