(** Recursion over shared types, with each goal met once. *)

From Rolesolve.equality Require Export Store.

(** A context, such as a depth or a role, and a type. *)
Definition goal : Type := positive * id.
Inductive plan := Now (answer : id) | One (g : goal) (finish : id -> M id) | Two (g h : goal) (finish :
  id -> id -> M id).
Definition memo := table (table id).

Definition row (m : memo) (context : positive) : table id := match m!context with Some r => r | None => nothing end.
Definition note (g : goal) (m : memo) (answer : id) : M (id * memo) :=
  ret (answer, put (fst g) (put (snd g) answer (row m (fst g))) m).

Fixpoint memoised (body : goal -> M plan) (endless : M (id * memo)) (fuel : nat) (g : goal) (m : memo) :
  M (id * memo) :=
  match fuel, (row m (fst g))!(snd g) with
  | _, Some answer => ret (answer, m)
  | O, _ => endless
  | S fuel, None =>
      let recur := memoised body endless fuel in
      p <- body g ;;
      match p with
      | Now answer => ret (answer, m)
      | One h finish => '(a, m) <- recur h m ;; answer <- finish a ;; note g m answer
      | Two h h' finish => '(a, m) <- recur h m ;; '(b, m) <- recur h' m ;; answer <- finish a b ;; note g m answer
      end
  end.

(** For goals that only hold or fail. *)
Definition holds : M plan := ret (Now 1).
Definition holds_if (g : goal) : M plan := ret (One g ret).
Definition holds_if_both (g h : goal) : M plan := ret (Two g h (fun _ => ret)).

Section Memo.
  Context {S : setting} {E : ending}.

  Definition solve (body : goal -> M plan) (g : goal) : M id := '(answer, _) <- memoised body too_deep fuel g nothing ;;
  ret answer.

  Variable R : goal -> id -> Prop.

  Definition achieves (g : goal) (p : plan) : Prop :=
    match p with
    | Now answer => R g answer
    | One h finish => forall a, R h a -> yields (finish a) (R g)
    | Two h h' finish => forall a b, R h a -> R h' b -> yields (finish a b) (R g)
    end.

  Definition remembers : memo -> Prop := all (fun context => all (fun i => R (context, i))).

  Lemma row_spec m context : remembers m -> all (fun i => R (context, i)) (row m context).
  Proof. intros H. unfold row. destruct m!context eqn:F; auto. Qed.

  Lemma note_spec g m answer : remembers m -> R g answer ->
    yields (note g m answer) (fun r => R g (fst r) /\ remembers (snd r)).
  Proof. destruct g. intros. returns. split; [easy |]. apply all_put, all_put; auto using row_spec. Qed.

  Variable body : goal -> M plan.
  Hypothesis body_spec : forall context i, yields (body (context, i)) (achieves (context, i)).

  Lemma memoised_spec why n : forall g m, remembers m ->
    yields (memoised body (fail why) n g m) (fun r => R g (fst r) /\ remembers (snd r)).
  Proof.
    induction n; intros [context i] m H; cbn [memoised fst snd]; destruct (row m context)!i eqn:F; fails.
    1, 2: returns; split; [exact (row_spec _ _ H _ _ F) | easy].
    next p P. destruct p; cbn in P; [now returns | |].
    - next [a m1] [A H1]. next answer G. now apply note_spec.
    - next [a m1] [A H1]. next [b m2] [B H2]. next answer G. now apply note_spec.
  Qed.

  Lemma solve_spec g : yields (solve body g) (R g).
  Proof. eapply yields_bind; [apply memoised_spec, all_nothing | intros [a m] [A _]]. now returns. Qed.
End Memo.

Ltac subgoals := returns; cbn [achieves fst snd]; intros; try returns.
