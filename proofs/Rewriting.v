(** Rewriting, one step at a time and in any order.

    The restriction: an argument keeps the role that it had when its application entered the term.
    Rewriting the head does not change it. So the terms being rewritten record each role. *)

From Rolesolve Require Export Types.

Inductive term := TVar (a : nat) | TCon (c : nat) | TApp (position : role) (f x : term).

Fixpoint record_roles (Y : system) (t : ty) : term :=
  match t with
  | Var a => TVar a
  | Con c => TCon c
  | App f x => TApp (next_role Y f) (record_roles Y f) (record_roles Y x)
  end.

Fixpoint forget_roles (t : term) : ty :=
  match t with
  | TVar a => Var a
  | TCon c => Con c
  | TApp _ f x => App (forget_roles f) (forget_roles x)
  end.

Inductive step {Y} (S : list (rule Y)) : flavour Y -> term -> term -> Prop :=
| by_rule f r : usable S f r -> step S f (TVar (lhs r)) (record_roles Y (rhs r))
| in_function f position t t' u : step S f t t' -> step S f (TApp position t u) (TApp position t' u)
| in_argument f f' position t u u' :
    at_role f position = Some f' -> step S f' u u' -> step S f (TApp position t u) (TApp position t u').

(** Without the restriction: an argument's role is read off the head as it is now. *)
Inductive unrestricted_step {Y} (S : list (rule Y)) : flavour Y -> ty -> ty -> Prop :=
| by_rule' f r : usable S f r -> unrestricted_step S f (Var (lhs r)) (rhs r)
| in_function' f t t' u : unrestricted_step S f t t' -> unrestricted_step S f (App t u) (App t' u)
| in_argument' f f' t u u' :
    at_role f (next_role Y t) = Some f' -> unrestricted_step S f' u u' -> unrestricted_step S f (App t u) (App t u').

(** Every sequence of steps from [t] is finite. *)
Definition terminates {A} (next : A -> A -> Prop) (t : A) := Acc (fun later earlier => next earlier later) t.

Definition diverges {A} (next : A -> A -> Prop) (t : A) :=
  exists sequence : nat -> A, sequence 0 = t /\ forall n, next (sequence n) (sequence (S n)).

Lemma diverges_not_terminates {A} (next : A -> A -> Prop) t : diverges next t -> ~ terminates next t.
Proof.
  intros endless ends. induction ends as [t _ IH]. destruct endless as (sequence & <- & steps).
  apply (IH (sequence 1) (steps 0)). now exists (fun n => sequence (S n)).
Qed.
