(** Narrows a family's equations to those that a call is not plainly apart from. A family of many equations would
    otherwise cost a unification for each pair. Only the splitting is proved: how a test is chosen does not matter. *)

From Rolesolve.equality Require Export Sharing.

(** An argument, and a way into it: [true] goes to the argument of an application. *)
Definition spot : Type := nat * list bool.

(** Asks for a bit of the digest of the constructor at a spot. *)
Definition test : Type := spot * N.

Inductive sieve A := Few (members : list A) | Split (by_ : test) (yes no maybe : sieve A).
Arguments Few {A}. Arguments Split {A}.

Section Sieve.
  Context {Σ : signature} {A : Type}.

  Fixpoint symbol (t : ty) : option positive :=
    match t with
    | App f _ => symbol f
    | Con c => match form_of t with Constant _ => Some (digest c) | _ => None end
    | _ => None
    end.

  Fixpoint follow (way : list bool) (t : ty) : option positive :=
    match way with
    | [] => symbol t
    | turn :: way => match halves t with Some (f, x) => follow way (if turn then x else f) | None => None end
    end.

  Definition symbol_at (s : spot) (args : list ty) : option positive :=
    match nth_error args (fst s) with Some t => follow (snd s) t | None => None end.
  Definition answer (q : test) (args : list ty) : option bool :=
    option_map (fun s => Pos.testbit s (snd q)) (symbol_at (fst q) args).

  (** Outermost first. *)
  Fixpoint spots (count : nat) (queue : list (spot * ty)) : list spot :=
    match count, queue with
    | S count, ((n, way), t) :: queue =>
        (n, way) :: spots count (queue ++ match t with App f x => [((n, way ++ [true]), x); ((n, way ++ [false]), f)]
          | _ => [] end)
    | _, _ => []
    end.

  Fixpoint first_some {X Y} (f : X -> option Y) (l : list X) : option Y :=
    match l with [] => None | x :: l => match f x with Some y => Some y | None => first_some f l end end.

  Notation member := (list ty * A)%type.

  (** A test that tells some member from [model]. *)
  Definition choose (members : list member) (model : member) : option test :=
    let starts := combine (map (fun n => (n, [])) (seq 0 (length (fst model)))) (fst model) in
    first_some (fun s =>
      match symbol_at s (fst model) with
      | None => None
      | Some a => first_some (fun m =>
          match option_map (Pos.lxor a) (symbol_at s (fst m)) with Some (Npos bits) => Some (s, N.log2 (Npos bits))
            | _ => None end) members
      end) (spots 256 starts).

  Definition answering (q : test) (wanted : option bool) (members : list member) : list member :=
    filter (fun m => match answer q (fst m), wanted with Some a, Some b => eqb a b | None, None => true | _, _ =>
      false end) members.

  Fixpoint build (depth : nat) (members : list member) : sieve A :=
    match depth, members with
    | S depth, a :: _ :: _ :: _ :: _ =>
        match first_some (choose members) [a; nth (Nat.div2 (length members)) members a] with
        | Some q =>
            let part wanted := build depth (answering q wanted members) in
            Split q (part (Some true)) (part (Some false)) (part None)
        | None => Few (map snd members)
        end
    | _, _ => Few (map snd members)
    end.

  Fixpoint suspects (s : sieve A) (args : list ty) : list A :=
    match s with
    | Few members => members
    | Split q yes no maybe =>
        match answer q args with
        | Some true => suspects yes args
        | Some false => suspects no args
        | None => suspects yes args ++ suspects no args
        end ++ suspects maybe args
    end.

  Context {Θ : theory}.
  Variables (kinds : bool) (l r : ty).

  Lemma symbol_form t a : symbol t = Some a ->
    pending t = None /\
    match t with
    | App f x => form_of t = Application /\ halves t = Some (f, x)
    | Con c => form_of t = Constant c /\ a = digest c
    | _ => False
    end.
  Proof.
    induction t; try easy; cbn [symbol]; unfold form_of, halves.
    - destruct (pending _); [easy |]. destruct (is_constraint _); [easy |]. now intros [= <-].
    - intros [N _]%IHt1. cbn. now rewrite N.
  Qed.

  Lemma symbols_apart s : forall t i j a b,
    forced kinds l r (i, s) (j, t) -> symbol s = Some a -> symbol t = Some b -> a <> b -> apart kinds l r.
  Proof.
    induction s; intros [] ? j a b F X Y N; try easy;
      destruct (symbol_form _ _ X) as (_ & ? & ?), (symbol_form _ _ Y) as (_ & ? & ?).
    4: eapply IHs1; eauto using forced_left.
    all: eexists _, _, _, _; split; [exact F |]; repeat split; congruence.
  Qed.

  Lemma answers_apart q a : answer q (arguments l) = Some a -> answer q (arguments r) = Some (negb a) ->
    apart kinds l r.
  Proof.
    destruct q as [[n way] bit]. unfold answer, symbol_at. cbn.
    destruct (nth_error (arguments l) n) as [s |] eqn:L; [| easy].
    destruct (nth_error (arguments r) n) as [t |] eqn:R; [| easy].
    assert (F : forced kinds l r (true, s) (false, t)).
    { apply forced_argument. revert L R. generalize (arguments l), (arguments r).
      induction n; intros [] []; cbn; try easy; auto.
      left. congruence. }
    clear L R. revert s t F. induction way as [| turn way IH]; intros s t F; cbn.
    - destruct (symbol s) eqn:X, (symbol t) eqn:Y; try easy. intros [= <-] [= N].
      eapply symbols_apart; eauto. intros ->. now destruct (Pos.testbit _ _).
    - destruct (halves s) as [[f x] |] eqn:X, (halves t) as [[g y] |] eqn:Y; try easy.
      apply IH. destruct turn; eauto using forced_left, forced_right.
  Qed.

  Lemma suspects_spec a depth : forall members,
    In (arguments l, a) members -> In a (suspects (build depth members) (arguments r)) \/ apart kinds l r.
  Proof.
    induction depth; intros members H; pose proof (in_map snd _ _ H) as few; cbn [build]; [now left |].
    destruct members as [| m [| ? [| ? [| ? rest]]]]; try now left. set (members := m :: _) in *.
    destruct first_some as [q |]; [| now left]. cbn [suspects].
    destruct (IHdepth (answering q (answer q (arguments l)) members)) as [I |]; [| | now right].
    { apply filter_In. split; [easy |]. cbn [fst]. now destruct answer as [[] |]. }
    pose proof (answers_apart q) as N.
    destruct (answer q (arguments l)) as [[] |], (answer q (arguments r)) as [[] |]; rewrite ?in_app_iff; eauto.
  Qed.
End Sieve.
