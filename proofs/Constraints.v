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

(** The step that made a constraint, and its place among those that the step made. *)
Definition serial := (nat * nat)%type.
Definition same_serial (i j : serial) := (fst i =? fst j) && (snd i =? snd j).

(** What a part inherits, and the measure ignores. The last three are the code's [Marks]. *)
Record notes := Notes { number : serial; wakings : nat; is_optional : bool; is_shadowed : bool; needs_wanted : bool }.

Definition renumbered i n := Notes i (wakings n) (is_optional n) (is_shadowed n) (needs_wanted n).
Definition woken n := Notes (number n) (1 + wakings n) (is_optional n) (is_shadowed n) (needs_wanted n).
Definition marked optional shadowed by_wanted n :=
  Notes (number n) (wakings n) (optional || is_optional n) (shadowed || is_shadowed n) (by_wanted || needs_wanted n).
Definition same_marks n m :=
  eqb (is_optional n) (is_optional m) && eqb (is_shadowed n) (is_shadowed m) && eqb (needs_wanted n) (needs_wanted m).

(** A [Shadow] has the notes of its Wanted, and counts only if that is still inert when its turn comes. *)
Inductive stage := Ready | Waited | Shadow.

Record constraint := Constraint {
  claim :> equality;
  (** How often an irreducible equality of its own strength has kicked it out. *)
  revisits : nat;
  is_copy : bool;
  stage_of : stage;
  noted :> notes
}.

Definition has_waited c := match stage_of c with Waited => true | _ => false end.
Definition is_shadow c := match stage_of c with Shadow => true | _ => false end.

(** What comes of [c]. *)
Definition part_of c e stage n := Constraint e (revisits c) (is_copy c) stage n.

Definition input place e := Constraint e 0 false Ready (Notes (0, place) 0 false false false).

(** A link leads from its left side to its right. *)
Record irreducible := Irreducible { stuck :> constraint; is_link : bool }.

(** The goals that were decomposed, and those from which a link was followed. *)
Record visits := Visits { splits : list equality; follows : list equality }.

Record goal := Goal { aim :> equality; remarks : notes; ancestors : visits }.

Definition both (change : ty -> ty) e := Equality (flav e) (change (left e)) (change (right e)).
Definition swapped e := Equality (flav e) (right e) (left e).
Definition is_trivial e := ty_beq (left e) (right e).
Definition same_sides e e' :=
  ty_beq (left e) (left e') && ty_beq (right e) (right e') || ty_beq (left e) (right e') && ty_beq (right e) (left e').
Definition times e visited := length (filter (equality_beq e) visited).
Definition is_neutral t := match head t with Var _ => true | _ => false end.
Definition unless {A} (test : A -> bool) := filter (fun x => negb (test x)).

Fixpoint position {A} (test : A -> bool) items :=
  match items with x :: rest => if test x then 0 else 1 + position test rest | [] => 0 end.

Fixpoint prefixes t := t :: match t with App f _ => prefixes f | _ => [] end.

Fixpoint replace_prefix (old new t : ty) :=
  if ty_beq t old then new else match t with App f x => App (replace_prefix old new f) x | _ => t end.

(** A variable's value is a rule of the flavour [None], which rewrites every flavour. *)
Definition or_fills (relation : edges) (f g : option six) :=
  match f, g with None, _ => true | Some f, Some g => has relation f g | Some _, None => false end.

Definition with_fills (relation : edges) (roles : nat -> nat -> role) : system.
Proof.
  refine (Build_system (option six) (fun f => match f with Some f => six_is_nominal f | None => true end)
    (option_map six_nominal) _ (or_fills relation) roles).
  now intros [[] |].
Defined.
