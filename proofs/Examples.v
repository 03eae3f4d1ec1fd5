(** Two loops, and inert sets that show the theorems' hypotheses can be met. *)

From Rolesolve Require Export Preservation Rewriter Strategies.

Definition a := 0.
Definition b := 1.
Definition c := 2.
Definition f := 3.
Definition g := 4.
Definition Maybe := Con 0.
Definition Map := Con 1.
Definition Int := Con 2.
Definition List := Con 3.
Definition signature := table [[Representational]; [Nominal; Representational]; []; [Representational]].

Definition Naive := standard naive signature.
Definition Solution3 := standard solution3 signature.

(** ** The D/R loop *)

Definition dr_set := [Rule Naive GR a (App List (Var b)); Rule Naive DN b (App List (Var a))].

Theorem dr_loop : truly_inert dr_set = true /\ diverges (step dr_set DR) (TVar a).
Proof.
  split; [reflexivity |].
  pose (nest := fix nest n (at_a : bool) :=
    match n with 0 => TVar (if at_a then a else b) | S n => TApp Representational (TCon 3) (nest n (negb at_a)) end).
  exists (fun n => nest n true). split; [reflexivity |]. intros n. generalize true. induction n as [| n IH].
  - intros [|].
    + apply (by_rule dr_set DR (Rule Naive GR a (App List (Var b)))). split; simpl; auto.
    + apply (by_rule dr_set DR (Rule Naive DN b (App List (Var a)))). split; simpl; auto.
  - intros at_a. now apply (in_argument dr_set DR DR), IH.
Qed.

(** ** Without the restriction on rewritten heads, the theorem is false *)

Definition head_set :=
  [Rule Solution3 GR a (App (Var f) (Var b)); Rule Solution3 GR b (App (Var g) (Var a));
   Rule Solution3 DR f Maybe; Rule Solution3 DR g Maybe].

(** [a], [f b], [Maybe b], [Maybe (g a)], [Maybe (Maybe a)], and so on. *)
Fixpoint unrolled (n : nat) (at_a : bool) : ty :=
  match n with
  | 0 => Var (if at_a then a else b)
  | 1 => App (Var (if at_a then f else g)) (Var (if at_a then b else a))
  | S (S n) => App Maybe (unrolled n (negb at_a))
  end.

Theorem restriction_is_needed :
  meets_conditions solution3 /\ truly_inert head_set = true /\ diverges (unrestricted_step head_set DR) (Var a).
Proof.
  split; [apply repaired_meet_conditions; simpl; auto | split; [reflexivity |]].
  exists (fun n => unrolled n true). split; [reflexivity |]. intros n. generalize true. revert n.
  assert (use : forall r, In r head_set -> unrestricted_step head_set DR (Var (lhs r)) (rhs r)).
  { intros r member. apply by_rule'. split; [exact member |]. now repeat destruct member as [<- | member]. }
  fix IH 1. intros [| [| n]] at_a.
  - destruct at_a; [apply (use (Rule Solution3 GR a _)) | apply (use (Rule Solution3 GR b _))]; simpl; auto.
  - destruct at_a; apply in_function'; [apply (use (Rule Solution3 DR f _)) | apply (use (Rule Solution3 DR g _))]; simpl; auto.
  - now apply (in_argument' head_set DR DR), IH.
Qed.

(** With the restriction, the same set stops after two steps. *)
Example restricted_stops : option_map forget_roles (rewrite head_set 10 DR (Var a)) = Some (App Maybe (Var b)).
Proof. reflexivity. Qed.

(** ** The hypotheses can be met *)

(** A cycle through a nominal position, and a right side that another rule can rewrite. *)
Definition lazy_set :=
  [Rule Solution3 GR a (App (App Map (Var b)) (Var c)); Rule Solution3 GR b (App List (Var a));
   Rule Solution3 GN c Int; Rule Solution3 DN b Int].

Example invariant_is_weaker : invariant lazy_set /\ truly_inert lazy_set = false.
Proof. split; [now apply invariantb_sound | reflexivity]. Qed.

Example lazy_set_terminates : terminates (step lazy_set DR) (TVar b).
Proof. apply (repaired_terminate solution3 ltac:(simpl; auto) signature lazy_set (proj1 invariant_is_weaker) DR (Var b)). Qed.

Example lazy_set_result :
  option_map forget_roles (rewrite lazy_set 10 DR (Var b)) = Some (App List (App (App Map Int) Int)).
Proof. reflexivity. Qed.

(** The new Given closes a cycle with the first Derived, which goes. The second mentions [a] too, but stays. *)
Definition old_set := [Rule Solution3 DR b (App List (Var a)); Rule Solution3 DR c (App List (Var a))].
Definition given := Rule Solution3 GR a (App List (Var b)).

Example preservation_applies : invariant [given; Rule Solution3 DR c (App List (Var a))].
Proof.
  apply (preservation old_set given (fun r => lhs r =? c)).
  - now apply comparableb_sound.
  - now apply invariantb_sound.
  - now intros r [[<- | [<- | []]] _].
  - now apply never_reaches_sound.
  - intros r [<- | [<- | []]] kept; [easy |]. intros [_ [| (_ & there & _)]]; [easy |].
    apply (never_reaches_sound old_set DR (rhs given) c eq_refl).
    eapply reaches_weaken; [| exact there]. now intros r [].
Qed.

Example kick_out_is_needed : ~ invariant (given :: old_set).
Proof.
  intros [_ inert]. apply (inert (Rule Solution3 DR b (App List (Var a)))); [simpl; auto |].
  exists a. split; [simpl; auto |]. apply (hop _ _ given b); [split; simpl; auto | simpl; auto | apply stay].
Qed.
