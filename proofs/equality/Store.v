(** The checker's monad: a store of shared types that only grows, a budget, and failure.

    It passes continuations, so a deep type needs no deep stack. Proofs read each position in the store with which the
    whole run ends. A position then means the same at every step, and no specification has to mention a state. *)

From Coq Require Export String.
From Rolesolve.equality Require Export Summary Sharing.

Inductive stage := Reading | Declaring (name : positive) | Filling | Proving (step : id) | Solving (wanted : id).
Inductive complaint := Refused (reason : string) | Unsupported (reason : string).

Record state := { entries : table entry; buckets : table bucket; unused : id; kinds : table id; budget : N; now :
  stage }.
Inductive outcome := Done (final : table entry) | Failed (where_ : stage) (why : complaint).

Definition keeps (k : state -> outcome) : Prop :=
  forall s final, k s = Done final -> all (fun i e => final!i = Some e) (entries s).

Record M A := { run : (A -> state -> outcome) -> state -> outcome; run_keeps k : (forall a, keeps (k a)) ->
  keeps (run k) }.
Arguments run {A}.

Definition ret {A} (a : A) : M A := {| run k s := k a s; run_keeps k H := H a |}.

Definition bind {A B} (m : M A) (f : A -> M B) : M B :=
  {| run k s := run m (fun a s => run (f a) k s) s; run_keeps k H :=
    run_keeps _ m _ (fun a => run_keeps _ (f a) k H) |}.

Notation "x <- m ;; n" := (bind m (fun x => n)) (at level 61, m at next level, right associativity).
Notation "' p <- m ;; n" := (bind m (fun p => n)) (at level 61, p pattern, m at next level, right associativity).
Notation "m ;; n" := (bind m (fun _ => n)) (at level 61, right associativity).

Definition fail {A} (why : complaint) : M A.
Proof. now refine {| run _ s := Failed (now s) why |}. Defined.

Definition refuse {A} (reason : string) : M A := fail (Refused reason).
Definition require (b : bool) (reason : string) : M unit := if b then ret tt else refuse reason.
Definition when (b : bool) (m : M unit) : M unit := if b then m else ret tt.
Definition expect {A} (o : option A) (reason : string) : M A :=
  match o with Some a => ret a | None => refuse reason end.
Notation too_deep := (fail (Unsupported "its types are deeper than the bound on depth")).

(** Changes anything but the entries. *)
Definition change {A} (f : state -> A * state) (same : forall s, entries (snd (f s)) = entries s) : M A.
Proof.
  refine {| run k s := let (a, s) := f s in k a s |}. intros k H s final. specialize (same s).
  destruct (f s). rewrite <- same. apply H.
Defined.

Definition enter (where_ : stage) : M unit :=
  change (fun s => (tt, Build_state (entries s) (buckets s) (unused s) (kinds s) (budget s) where_)) (fun _ => eq_refl).
Definition recall_kind (i : id) : M (option id) := change (fun s => ((kinds s)!i, s)) (fun _ => eq_refl).
Definition remember_kind (i k : id) : M unit :=
  change (fun s =>
    (tt, Build_state (entries s) (buckets s) (unused s) (put i k (kinds s)) (budget s) (now s))) (fun _ => eq_refl).
Definition look_for (n : node) : M (option id) := change (fun s => (position n (buckets s), s)) (fun _ => eq_refl).

(** Each look at a type costs one unit of the budget. *)
Definition get (i : id) : M entry.
Proof.
  refine {| run k s :=
    match budget s, (entries s)!i with
    | 0%N, _ => Failed (now s) (Unsupported "it takes more work than the bound on work")
    | _, None => Failed (now s) (Refused "a type is used before it is defined")
    | n, Some e => k e (Build_state (entries s) (buckets s) (unused s) (kinds s) (N.pred n) (now s))
    end |}.
  intros k H s final. destruct (budget s), (entries s)!i; try easy. exact (H _ _ _).
Defined.

Definition add (e : entry) : M id.
Proof.
  refine {| run k s :=
    let i := unused s in
    if (entries s)!i then Failed (now s) (Refused "a position is taken")
    else k i (Build_state (put i e (entries s)) (file (its_node e) i (buckets s)) (Pos.succ i) (kinds s) (budget s)
      (now s)) |}.
  intros k H s final. cbn. destruct (entries s)!(unused s) eqn:E; [easy |]. intros R j b J.
  apply (H _ _ _ R). cbn. rewrite PositiveMap.gso; congruence.
Defined.

Fixpoint fold {A B} (f : B -> A -> M B) (l : list A) (b : B) : M B :=
  match l with [] => ret b | a :: l => b <- f b a ;; fold f l b end.
Definition each {A} (l : list A) (f : A -> M unit) : M unit := fold (fun _ => f) l tt.

Class setting := { its_signature :> signature; definitions : table (definition id); fuel : nat; omits_casts : bool }.

Definition make {S : setting} (n : node) : M id :=
  found <- look_for n ;;
  match found with
  | Some i => e <- get i ;; require (same_node (its_node e) n) "a position is taken" ;; ret i
  | None =>
      match n with
      | NCon c => add (describe n (Con c))
      | NBound i => add (describe n (Bound i))
      | NVar x k => k <- get k ;; add (describe_var n x k)
      | NApp f x => f <- get f ;; x <- get x ;; add (describe_app n f x)
      | NAll k body => k <- get k ;; body <- get body ;; add (describe_all n k body)
      end
  end.

Class ending := final : table entry.

Definition D {E : ending} (i : id) : ty := match final!i with Some e => its_type e | None => Bound 1 end.
#[export] Instance the_theory {S : setting} {E : ending} : theory := theory_of D definitions.

Section Specifications.
  Context {S : setting} {E : ending}.

  Definition describes (i : id) (e : entry) : Prop := exists n, e = describe n (D i) /\ D i = grow D n.
  Definition sound (s : state) : Prop := all describes (entries s) /\ all (fun i k => has_kind (D i) (D k)) (kinds s).

  (** If [m] is a part of a run that succeeds, its result has the property [Q]. *)
  Definition yields {A} (m : M A) (Q : A -> Prop) : Prop :=
    forall k s, (forall a, keeps (k a)) -> run m k s = Done final -> sound s -> exists a s', k a s' = Done final /\
      sound s' /\ Q a.

  Lemma yields_run (m : M unit) (Q : Prop) s : yields m (fun _ => Q) ->
    run m (fun _ s => Done (entries s)) s = Done final -> sound s -> Q.
  Proof. intros H R G. edestruct H as (_ & _ & _ & _ & C); [| exact R | |]; auto. now intros _ s' f [= <-]. Qed.

  Lemma yields_ret {A} (a : A) (Q : A -> Prop) : Q a -> yields (ret a) Q.
  Proof. intros H k s _ R G. now exists a, s. Qed.

  Lemma yields_fail {A} why (Q : A -> Prop) : yields (fail why) Q.
  Proof. easy. Qed.

  Lemma yields_bind {A B} (m : M A) (f : A -> M B) P Q : yields m P -> (forall a, P a -> yields (f a) Q) ->
    yields (bind m f) Q.
  Proof.
    intros Hm Hf k s K R G. destruct (Hm _ _ (fun a => run_keeps _ (f a) k K) R G) as (a & s' & R' & G' & Pa).
    exact (Hf a Pa k s' K R' G').
  Qed.

  Lemma yields_weaken {A} (m : M A) (P Q : A -> Prop) : yields m P -> (forall a, P a -> Q a) -> yields m Q.
  Proof. intros Hm H k s K R G. destruct (Hm k s K R G) as (a & s' & ? & ? & ?). eauto 6. Qed.

  Lemma require_spec b reason : yields (require b reason) (fun _ => b = true).
  Proof. destruct b; [now apply yields_ret | apply yields_fail]. Qed.

  Lemma when_spec b m (Q : Prop) : yields m (fun _ => Q) -> yields (when b m) (fun _ => b = true -> Q).
  Proof. intros H. destruct b; [eapply yields_weaken; eauto | now apply yields_ret]. Qed.

  Lemma expect_spec {A} (o : option A) reason : yields (expect o reason) (fun a => o = Some a).
  Proof. destruct o; [now apply yields_ret | apply yields_fail]. Qed.

  Lemma enter_spec where_ : yields (enter where_) (fun _ => True).
  Proof. intros k s _ R G. eexists _, _. now split; [exact R |]. Qed.

  Lemma recall_kind_spec i : yields (recall_kind i) (fun o => forall k, o = Some k -> has_kind (D i) (D k)).
  Proof. intros k s _ R G. eexists _, _. split; [exact R |]. split; [easy | apply G]. Qed.

  Lemma remember_kind_spec i k : has_kind (D i) (D k) -> yields (remember_kind i k) (fun _ => True).
  Proof. intros H f s _ R [G K]. eexists _, _. split; [exact R |]. repeat split; cbn; auto. Qed.

  Lemma get_spec i : yields (get i) (describes i).
  Proof.
    intros k s _ R G. cbn in R. destruct (budget s), (entries s)!i eqn:F; try easy.
    eexists _, _. split; [exact R |]. split; [exact G | now apply G].
  Qed.

  Lemma add_spec n : yields (add (describe n (grow D n))) (fun i => D i = grow D n).
  Proof.
    intros k s K R [G H]. cbn in R. destruct (entries s)!(unused s); [easy |].
    assert (T : D (unused s) = grow D n). { unfold D at 1. now erewrite (K _ _ _ R) by apply PositiveMap.gss. }
    eexists _, _. split; [exact R |]. repeat split; auto. apply all_put; [easy |]. exists n. now rewrite T.
  Qed.

  Lemma make_spec n : yields (make n) (fun i => D i = grow D n).
  Proof.
    apply yields_bind with (P := fun _ => True). { intros k s _ R G. eexists _, _. now split; [exact R |]. }
    intros [i |] _.
    - eapply yields_bind; [apply get_spec | intros e (m & -> & T)].
      eapply yields_bind; [apply require_spec | intros u <-%same_node_eq]. now apply yields_ret.
    - pose proof (add_spec n) as A.
      destruct n; repeat (eapply yields_bind; [apply get_spec | intros e (? & -> & _)]); exact A.
  Qed.

  (** [I] relates the elements done so far to the result so far. *)
  Lemma fold_spec {A B} (f : B -> A -> M B) (I : list A -> B -> Prop) l b :
    I [] b -> (forall done a b, In a l -> I done b -> yields (f b a) (I (done ++ [a]))) -> yields (fold f l b) (I l).
  Proof.
    intros H F. change (I l) with (I ([] ++ l)). revert b H F. generalize (@nil A) at 1 3.
    induction l as [| a l IH]; intros done b H F; cbn.
    - rewrite app_nil_r. now apply yields_ret.
    - eapply yields_bind; [apply F; cbn; eauto | intros c C].
      replace (done ++ a :: l) with ((done ++ [a]) ++ l) by now rewrite <- app_assoc. apply IH; auto using in_cons.
  Qed.

  Lemma each_spec {A} (l : list A) f (P : A -> Prop) :
    (forall a, In a l -> yields (f a) (fun _ => P a)) -> yields (each l f) (fun _ => forall a, In a l -> P a).
  Proof.
    intros H. apply (fold_spec _ (fun done _ => forall a, In a done -> P a)); [easy |]. intros done a _ A' I.
    eapply yields_weaken; [now apply H |]. intros u Pa b [| [<- | []]]%in_app_or; auto.
  Qed.
End Specifications.

#[global] Opaque yields.
Create HintDb spec discriminated.
#[export] Hint Opaque yields : spec.
#[export] Hint Resolve require_spec expect_spec enter_spec recall_kind_spec remember_kind_spec get_spec make_spec :
  spec.

Ltac simplify :=
  cbn [grow describe its_node its_type its_con its_roles_left its_pending its_family its_polymorphic its_movable
       its_fresh its_loose its_height its_extent fst snd] in *.

(** Steps over the first action, and names its result and what is known of that. *)
Tactic Notation "next" simple_intropattern(a) simple_intropattern(H) :=
  eapply yields_bind; [solve [eauto with spec] | cbv beta; intros a H; simplify].
Tactic Notation "check" simple_intropattern(H) := let u := fresh in next u H; clear u.
Tactic Notation "look" simple_intropattern(n) simple_intropattern(H) := let e := fresh in next e (n & -> & H).
Tactic Notation "finally" simple_intropattern(a) simple_intropattern(H) :=
  eapply yields_weaken; [solve [eauto with spec] | cbv beta; intros a H; simplify].
Ltac fails := try apply yields_fail.
Ltac returns := apply yields_ret.

(** The first positions hold the types that the rules name. *)
Class started {E : ending} : Prop := { preamble_is_there : expands D 1 preamble }.

Notation the_star := 3%positive.
Notation the_arrow := 6%positive.
Notation the_implies := 7%positive.
Notation the_constraint := 8%positive.
Notation the_star_to_star := 10%positive.

Lemma fixed_types {E : ending} {P : started} :
  D 1 = TYPE /\ D 2 = LiftedRep /\ D the_star = Star /\ D the_arrow = App (App FUN LiftedRep) LiftedRep /\
  D the_implies = Implies /\ D the_constraint = Constraint /\ D the_star_to_star = Arrow Star Star.
Proof. destruct P as [H]. cbn in H. intuition congruence. Qed.
