(** Types, flavours, rules, and the conditions on a can-rewrite relation. *)

From Coq Require Export Arith Bool Lia List Relations.
Export ListNotations.

Inductive role := Nominal | Representational | Phantom.

Inductive ty := Var (a : nat) | Con (c : nat) | App (f x : ty).
Scheme Equality for ty.

(** Everything that the theorems leave open. The set of flavours need not be finite. *)
Record system := {
  flavour : Set;
  is_nominal : flavour -> bool;
  nominal : flavour -> flavour;
  nominal_is_nominal : forall f, is_nominal (nominal f) = true;
  can : flavour -> flavour -> bool;
  (** The role of each argument of each constructor. *)
  roles : nat -> nat -> role
}.
Arguments is_nominal {_}.
Arguments nominal {_}.
Arguments can {_}.

Record rule (Y : system) := Rule { fl : flavour Y; lhs : nat; rhs : ty }.
Arguments fl {_}.
Arguments lhs {_}.
Arguments rhs {_}.

Section Definitions.
  Variable Y : system.

  (** The role of the argument after [skipped] more. A variable's arguments are nominal. *)
  Fixpoint role_after (t : ty) (skipped : nat) : role :=
    match t with
    | Var _ => Nominal
    | Con c => roles Y c skipped
    | App f _ => role_after f (S skipped)
    end.

  (** The role of [x] in [App f x]. *)
  Definition next_role (f : ty) := role_after f 0.

  (** Condition 1. *)
  Definition comparable := forall f1 f2 g : flavour Y,
    can f1 g = true -> can f2 g = true -> can f1 f2 = true \/ can f2 f1 = true.

  (** Condition 2. *)
  Definition transitive := forall f g h : flavour Y, can f g = true -> can g h = true -> can f h = true.

  (** All that is needed of condition 2: it holds among the flavours that rewrite any one. *)
  Definition locally_transitive := forall f1 f2 f3 g : flavour Y,
    can f1 g = true -> can f2 g = true -> can f3 g = true ->
    can f1 f2 = true -> can f2 f3 = true -> can f1 f3 = true.

  (** A representational equality never rewrites a nominal one; that would be unsound. *)
  Definition respects_roles := forall f g : flavour Y,
    can f g = true -> is_nominal g = true -> is_nominal f = true.
End Definitions.

(** The flavour at which a position of role [r] is rewritten. A phantom one is left alone. *)
Definition at_role {Y} (f : flavour Y) (r : role) : option (flavour Y) :=
  if is_nominal f then Some f
  else match r with Nominal => Some (nominal f) | Representational => Some f | Phantom => None end.

Definition usable {Y} (S : list (rule Y)) (f : flavour Y) (r : rule Y) := In r S /\ can (fl r) f = true.
