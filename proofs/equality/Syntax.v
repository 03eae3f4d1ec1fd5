(** Types, declarations and constraints: the words in which Rules.v is written. *)

From Coq Require Export Bool Lia List NArith PArith.
Export ListNotations.

Inductive role := Nominal | Representational | Phantom.

Definition below (a b : role) : bool :=
  match a, b with
  | Nominal, _ | _, Phantom | Representational, Representational => true
  | _, _ => false
  end.

Inductive con := Named (name : positive) | Number (n : N) | Text (codes : list N) | Character (codes : list N).

(** Kinds are types, and every argument is written. A variable carries its kind. [Bound 1] is the variable of the
    nearest [All]. *)
Inductive ty := Con (c : con) | Var (x : positive) (k : ty) | Bound (i : positive) | App (f x : ty) | All (k body : ty).

(** The first five names are fixed. The next three lend their kinds to the literals. *)
Notation TYPE := (Con (Named 1)).
Notation LiftedRep := (Con (Named 2)).
Notation FUN := (Con (Named 3)).
Notation Implies := (Con (Named 4)).
Notation Constraint := (Con (Named 5)).
Notation Star := (App TYPE LiftedRep).
Notation Arrow j k := (App (App (App (App FUN LiftedRep) LiftedRep) j) k).

Definition is_constraint (t : ty) : bool := match t with Constraint => true | _ => false end.

Inductive operation := Add | Subtract | Multiply | Power | Divide | Remainder | Log2 | Append | Compare.

(** A data family is a [Newtype] with several equations. An [Abstract] type may be a newtype. *)
Inductive sort := Data | Abstract | Newtype | Open (arity : nat) | Closed (arity : nat) | Primitive (arity : nat) (op :
  operation).

(** [by_kind] lets two equations be apart by their kinds alone, as [F (f (a :: Bool))] and [F (f (a :: Type))] are. *)
Record constant := { sort_of : sort; roles_of : list role; by_kind : bool }.

(** Implications are numbered as they open, and the top level is 0. A scope is one of them with those inside it. *)
Record scope := { first : N; last : N }.
Definition within (place : N) (s : scope) : Prop := (first s <= place <= last s)%N.

(** An equation or a quantified Given binds each [Quantified] variable in it. A [Local] one is not the problem's. *)
Inductive variable := Rigid (s : scope) | Flexible (s : scope) | Quantified | Local.

Class signature := {
  kind_role : role;
  constants : positive -> option constant;
  variables : positive -> variable;
}.

(** These have types as [T], or in a certificate the numbers of types. *)
Record equation T := { lhs : T; rhs : T; hidden : bool }.
Record constructor T := { result : T; fields : list T }.
Record definition T := {
  kind : T; equations : list (equation T); constructors : list (constructor T);
  (** What [Compare] gives for less, equal and greater. *)
  orders : list T;
}.
Record equality T := { relation : role; this : T; that : T }.
Record given T := { home : scope; premises : list (equality T); conclusion : equality T }.
Arguments lhs {T}. Arguments rhs {T}. Arguments hidden {T}. Arguments result {T}. Arguments fields {T}.
Arguments kind {T}. Arguments equations {T}. Arguments constructors {T}. Arguments relation {T}. Arguments this {T}.
Arguments orders {T}. Arguments that {T}. Arguments home {T}. Arguments premises {T}. Arguments conclusion {T}.

Definition sides {T} (g : given T) : list T := flat_map (fun e => [this e; that e]) (conclusion g :: premises g).

Class theory := defined : positive -> option (definition ty).

Section Maps.
  Context {S T : Type} (f : S -> T).
  Definition map_equation e := {| lhs := f (lhs e); rhs := f (rhs e); hidden := hidden e |}.
  Definition map_constructor c := {| result := f (result c); fields := map f (fields c) |}.
  Definition map_definition d :=
    {| kind := f (kind d); equations := map map_equation (equations d);
       constructors := map map_constructor (constructors d); orders := map f (orders d) |}.
  Definition map_equality e := {| relation := relation e; this := f (this e); that := f (that e) |}.
  Definition map_given g := {| home := home g; premises := map map_equality (premises g); conclusion :=
    map_equality (conclusion g) |}.
End Maps.

Fixpoint head (t : ty) : option con := match t with Con c => Some c | App f _ => head f | _ => None end.
Fixpoint arguments (t : ty) : list ty := match t with App f x => arguments f ++ [x] | _ => [] end.

Fixpoint occurs (x : positive) (t : ty) : Prop :=
  match t with
  | Var y k => x = y \/ occurs x k
  | App a b | All a b => occurs x a \/ occurs x b
  | Con _ | Bound _ => False
  end.

Fixpoint open (depth : positive) (u t : ty) : ty :=
  match t with
  | Bound i => if (i =? depth)%positive then u else t
  | App f x => App (open depth u f) (open depth u x)
  | All k body => All (open depth u k) (open (Pos.succ depth) u body)
  | Con _ | Var _ _ => t
  end.

Definition substitution := positive -> option ty.

Fixpoint subst (θ : substitution) (t : ty) : ty :=
  match t with
  | Var x k => match θ x with Some u => u | None => Var x (subst θ k) end
  | App f x => App (subst θ f) (subst θ x)
  | All k body => All (subst θ k) (subst θ body)
  | Con _ | Bound _ => t
  end.

Fixpoint polymorphic (t : ty) : bool :=
  match t with Implies | All _ _ => true | App f x => polymorphic f || polymorphic x | _ => false end.

Section Signature.
  Context {Σ : signature}.

  Definition declared (c : con) : option constant := match c with Named name => constants name | _ => None end.
  Definition sort_is (c : con) (s : sort) : Prop :=
    match c with Named name => option_map sort_of (constants name) = Some s | _ => s = Data end.

  Definition arity (c : con) : option nat :=
    match option_map sort_of (declared c) with Some (Open n | Closed n | Primitive n _) => Some n | _ => None end.

  (** How many more arguments a family needs. [Some 0] is a call; [None] is neither a call nor the start of one. *)
  Definition one_less (n : option nat) : option nat := match n with Some (S n) => Some n | _ => None end.
  Fixpoint pending (t : ty) : option nat := match t with Con c => arity c | App f _ => one_less (pending f) | _ =>
    None end.
  Definition saturated (t : ty) : Prop := one_less (pending t) = None.

  Fixpoint has_family (t : ty) : bool :=
    match t with
    | Con c => if arity c then true else false
    | App a b | All a b => has_family a || has_family b
    | _ => false
    end.

  (** The roles of the arguments still to come. Those of a family or a variable are nominal. *)
  Fixpoint roles_left (t : ty) : list role :=
    match t with
    | Con c => match arity c, declared c with None, Some d => roles_of d | _, _ => [] end
    | App f _ => tl (roles_left f)
    | _ => []
    end.
  Definition next_role (f : ty) : role := hd Nominal (roles_left f).
End Signature.

Fixpoint compare_codes (a b : list N) : comparison :=
  match a, b with
  | [], [] => Eq
  | [], _ => Lt
  | _, [] => Gt
  | x :: a, y :: b => match (x ?= y)%N with Eq => compare_codes a b | order => order end
  end.

Inductive computed := Literal (c : con) | Order (n : nat).
Definition meaning (orders : list ty) (r : computed) : option ty :=
  match r with Literal c => Some (Con c) | Order n => nth_error orders n end.

(** What GHC's built-in families make of literals. *)
Definition compute (op : operation) (operands : list ty) : option computed :=
  let number (defined : bool) n := if defined then Some (Literal (Number n)) else None in
  let order c := Some (Order match c with Lt => 0 | Eq => 1 | Gt => 2 end) in
  match operands with
  | [Con (Number x); Con (Number y)] =>
      match op with
      | Add => number true (x + y)
      | Subtract => number (y <=? x) (x - y)
      | Multiply => number true (x * y)
      | Power => number true (x ^ (if x <=? 1 then N.min y 1 else y))
      | Divide => number (0 <? y) (x / y)
      | Remainder => number (0 <? y) (x mod y)
      | Compare => order (x ?= y)
      | _ => None
      end
  | [Con (Number x)] => match op with Log2 => number (0 <? x) (N.log2 x) | _ => None end
  | [Con (Text x); Con (Text y)] =>
      match op with Append => Some (Literal (Text (x ++ y))) | Compare => order (compare_codes x y) | _ => None end
  | [Con (Character x); Con (Character y)] =>
      match op with Compare => order (compare_codes x y) | _ => None end
  | _ => None
  end%N.
