(** What the solver's loop works on. *)

From Rolesolve Require Export Filter Flavours Heads.

Record strategy := Strategy {
  rewrites : edges;
  copies : edges;
  forbidden : list six;
  (** Does an inert Wanted get a Derived twin? *)
  has_shadows : bool
}.

Definition is_given f := match f with GN | GR => true | _ => false end.
Definition is_wanted f := match f with WN | WR => true | _ => false end.
Definition as_derived f := if six_is_nominal f then DN else DR.

(** Given, Wanted or Derived, from the strongest down. *)
Definition standing f := match f with GN | GR => 2 | WN | WR => 1 | DN | DR => 0 end.

Record equality := Equality { flav : six; left : ty; right : ty }.
Scheme Equality for equality.

Record constraint := Constraint {
  claim :> equality;
  (** How often an irreducible equality of its own strength has kicked it out. *)
  revisits : nat;
  is_copy : bool
}.

(** A link leads from its left side to its right. *)
Record irreducible := Irreducible { stuck :> constraint; is_link : bool }.

(** The goals that were decomposed, and those from which a link was followed. *)
Record visits := Visits { splits : list equality; follows : list equality }.

Record goal := Goal { aim :> equality; ancestors : visits }.

Definition fresh e := Constraint e 0 false.
Definition both (change : ty -> ty) e := Equality (flav e) (change (left e)) (change (right e)).
Definition swapped e := Equality (flav e) (right e) (left e).
Definition is_trivial e := ty_beq (left e) (right e).
Definition same_sides e e' :=
  ty_beq (left e) (left e') && ty_beq (right e) (right e') || ty_beq (left e) (right e') && ty_beq (right e) (left e').
Definition times e visited := length (filter (equality_beq e) visited).
Definition is_neutral t := match head t with Var _ => true | _ => false end.
Definition mentions a t := existsb (Nat.eqb a) (variables t).

Fixpoint prefixes t := t :: match t with App f _ => prefixes f | _ => [] end.

Fixpoint replace_prefix (old new t : ty) :=
  if ty_beq t old then new else match t with App f x => App (replace_prefix old new f) x | _ => t end.

Fixpoint substitute a (value t : ty) :=
  match t with
  | Var b => if b =? a then value else t
  | Con _ => t
  | App f x => App (substitute a value f) (substitute a value x)
  end.
