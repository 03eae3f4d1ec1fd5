(** When two types are equal, and when declarations are valid. Nothing here is an algorithm.

    Compare [rule] with the formation rules for coercions in "Safe Zero-cost Coercions for Haskell", and [apart],
    [compatible] and [reduces] with "Closed Type Families with Overlapping Equations". There are no casts: two kinds
    that must agree are identical. *)

From Rolesolve.equality Require Export Syntax.

Section Rules.
  Context {Σ : signature} {Θ : theory}.

  (** * Kinds *)

  Definition name_of (c : con) : positive :=
    match c with Named name => name | Number _ => 6 | Text _ => 7 | Character _ => 8 end.
  Definition classifies (k : ty) : bool := match k with Constraint | App TYPE _ => true | _ => false end.

  Inductive has_kind : ty -> ty -> Prop :=
  | kind_con c d : defined (name_of c) = Some d -> has_kind (Con c) (kind d)
  | kind_var x k : saturated k -> has_kind k Star -> has_kind (Var x k) k
  | kind_arrow f x j k : has_kind f (Arrow j k) -> saturated x -> has_kind x j -> has_kind (App f x) k
  | kind_dependent f x j k : has_kind f (All j k) -> saturated x -> has_kind x j -> has_kind (App f x) (open 1 x k)
  | kind_all x j t k :
      saturated j -> has_kind j Star -> ~ occurs x (All j t) -> ~ occurs x k ->
      saturated (open 1 (Var x j) t) -> has_kind (open 1 (Var x j) t) k -> classifies k = true -> has_kind (All j t) k
  | kind_context c k : saturated c -> has_kind c k -> classifies k = true -> has_kind (App Implies c) (Arrow Star Star)
  | kind_qualified c t j k :
      has_kind (App Implies c) j -> saturated t -> has_kind t k -> classifies k = true ->
      has_kind (App (App Implies c) t) (if is_constraint k then Constraint else Star).

  Definition typed (t k : ty) : Prop := saturated t /\ has_kind t k.

  (** [θ] gives each variable of [t] that it replaces a type of the right kind. *)
  Fixpoint fits (θ : substitution) (t : ty) : Prop :=
    match t with
    | Var x k => fits θ k /\ forall u, θ x = Some u -> typed u (subst θ k)
    | App a b | All a b => fits θ a /\ fits θ b
    | Con _ | Bound _ => True
    end.

  (** * Apartness and compatibility *)

  (** [Constraint] comes apart as [Type] does, so that no family tells them apart. *)
  Definition halves (t : ty) : option (ty * ty) :=
    if pending t then None
    else if is_constraint t then Some (TYPE, LiftedRep)
    else match t with App f x => Some (f, x) | _ => None end.

  (** What must be equal if the arguments of [l] and [r] are. The flag says whose variables a type has. Variables and
      calls are unknowns, and there is no occurs check: [a] may be a family that is equal to [[a]]. *)
  Inductive forced (kinds : bool) (l r : ty) : bool * ty -> bool * ty -> Prop :=
  | forced_argument s t : In (s, t) (combine (arguments l) (arguments r)) -> forced kinds l r (true, s) (false, t)
  | forced_refl a : forced kinds l r a a
  | forced_sym a b : forced kinds l r a b -> forced kinds l r b a
  | forced_trans a b c : forced kinds l r a b -> forced kinds l r b c -> forced kinds l r a c
  | forced_left i j s t f g x y :
      forced kinds l r (i, s) (j, t) -> halves s = Some (f, x) -> halves t = Some (g, y) ->
      forced kinds l r (i, f) (j, g)
  | forced_right i j s t f g x y :
      forced kinds l r (i, s) (j, t) -> halves s = Some (f, x) -> halves t = Some (g, y) ->
      forced kinds l r (i, x) (j, y)
  | forced_kind i j s t k k' :
      kinds = true -> forced kinds l r (i, s) (j, t) -> has_kind s k -> has_kind t k' ->
      forced kinds l r (i, k) (j, k').

  Inductive form := Unknown | Constant (c : con) | Application | Polytype.
  Definition form_of (t : ty) : form :=
    if pending t then Unknown
    else if is_constraint t then Application
    else match t with App _ _ => Application | Con c => Constant c | All _ _ => Polytype | _ => Unknown end.

  Definition apart (kinds : bool) (l r : ty) : Prop :=
    exists i j s t, forced kinds l r (i, s) (j, t) /\ form_of s <> Unknown /\ form_of t <> Unknown /\
      form_of s <> form_of t.

  (** The two types are the same under the unifier of [l] and [r]. *)
  Inductive identical (kinds : bool) (l r : ty) : bool * ty -> bool * ty -> Prop :=
  | identical_refl a : identical kinds l r a a
  | identical_sym a b : identical kinds l r a b -> identical kinds l r b a
  | identical_var i x k a b : forced kinds l r (i, Var x k) a -> identical kinds l r a b ->
      identical kinds l r (i, Var x k) b
  | identical_con i j c : identical kinds l r (i, Con c) (j, Con c)
  | identical_bound i j n : identical kinds l r (i, Bound n) (j, Bound n)
  | identical_app i j f g x y :
      identical kinds l r (i, f) (j, g) -> identical kinds l r (i, x) (j, y) ->
      identical kinds l r (i, App f x) (j, App g y)
  | identical_all i j k k' s t :
      identical kinds l r (i, k) (j, k') -> identical kinds l r (i, s) (j, t) ->
      identical kinds l r (i, All k s) (j, All k' t).

  Definition compatible (kinds : bool) (e e' : equation ty) : Prop :=
    apart kinds (lhs e) (lhs e') \/
    length (arguments (lhs e)) = length (arguments (lhs e')) /\
      identical kinds (lhs e) (lhs e') (true, rhs e) (false, rhs e').

  (** * Axioms *)

  (** A representational cast could change the kind that such an equation looks at. *)
  Definition usable (c : constant) : Prop := by_kind c = true -> kind_role = Nominal.

  Inductive reduces : ty -> ty -> Prop :=
  | by_equation name c d earlier e later θ :
      constants name = Some c -> defined name = Some d -> usable c -> arity (Named name) <> None ->
      equations d = earlier ++ e :: later -> fits θ (lhs e) -> fits θ (rhs e) ->
      (forall n e', sort_of c = Closed n -> In e' earlier ->
         apart (by_kind c) (lhs e') (subst θ (lhs e)) \/ compatible (by_kind c) e' e) ->
      reduces (subst θ (lhs e)) (subst θ (rhs e))
  | by_operation name c d n op call r t :
      constants name = Some c -> defined name = Some d -> usable c -> sort_of c = Primitive n op ->
      head call = Some (Named name) -> pending call = Some 0 -> compute op (arguments call) = Some r ->
      meaning (orders d) r = Some t -> (forall x, ~ occurs x t) ->
      (forall e, In e (equations d) -> apart (by_kind c) (lhs e) call) ->
      reduces call t.

  (** [List a = [a]] gives [List = []]. *)
  Inductive eta (e : equation ty) : ty -> ty -> Prop :=
  | eta_none : eta e (lhs e) (rhs e)
  | eta_more l r x k :
      eta e (App l (Var x k)) (App r (Var x k)) -> saturated r -> ~ occurs x l -> ~ occurs x r -> eta e l r.

  Inductive unwraps : ty -> ty -> Prop :=
  | by_constructor name c d e l r θ :
      constants name = Some c -> defined name = Some d -> usable c -> sort_of c = Newtype ->
      In e (equations d) -> hidden e = false -> eta e l r -> fits θ l -> fits θ r -> unwraps (subst θ l) (subst θ r).

  (** * Equality, at a place in the problem and under its Givens *)

  Definition visible (place : N) (t : ty) : Prop :=
    forall x, occurs x t ->
      match variables x with Rigid s | Flexible s => within place s | Local => True | Quantified => False end.

  Definition instantiates (θ : substitution) (g : given ty) : Prop :=
    (forall x u, θ x = Some u -> variables x = Quantified /\ polymorphic u = false) /\
    (forall t, In t (sides g) -> saturated t /\ fits θ t).

  Section Equality.
    Variables (givens : list (given ty)) (place : N).

    Inductive equal : role -> ty -> ty -> Prop :=
    | well_formed ρ s t j k : rule ρ s t -> has_kind s j -> has_kind t k -> visible place s -> visible place t ->
        equal ρ s t

    with rule : role -> ty -> ty -> Prop :=
    | Refl t : rule Nominal t t
    | Sym ρ s t : equal ρ s t -> rule ρ t s
    | Trans ρ s t u : equal ρ s t -> equal ρ t u -> rule ρ s u
    | Sub ρ σ s t : equal ρ s t -> below ρ σ = true -> rule σ s t
    | Any s t : rule Phantom s t
    | Apply ρ f g x y : equal ρ f g -> equal Nominal x y -> rule ρ (App f x) (App g y)
    | Lift σ f g x y :
        equal Representational f g -> equal σ x y -> σ = next_role f \/ σ = next_role g ->
        rule Representational (App f x) (App g y)
    | Generalise ρ x j k s t :
        equal Nominal j k -> equal ρ (open 1 (Var x j) s) (open 1 (Var x j) t) ->
        ~ occurs x (All j s) -> ~ occurs x (All k t) -> (forall g u, In g givens -> In u (sides g) -> ~ occurs x u) ->
        rule ρ (All j s) (All k t)
    | Left f g x y : equal Nominal (App f x) (App g y) -> saturated f -> saturated g -> rule Nominal f g
    | Right f g x y : equal Nominal (App f x) (App g y) -> saturated f -> saturated g -> rule Nominal x y
    | Init c f g x y :
        equal Representational (App f x) (App g y) -> head f = Some c -> head g = Some c -> sort_is c Data ->
        rule Representational f g
    | Last c f g x y :
        equal Representational (App f x) (App g y) -> head f = Some c -> head g = Some c -> sort_is c Data ->
        rule (next_role f) x y
    | Reduce s t k : reduces s t -> typed s k -> typed t k -> rule Nominal s t
    | Unwrap s t k : unwraps s t -> typed s k -> typed t k -> rule Representational s t
    | Given g θ :
        In g givens -> within place (home g) -> instantiates θ g ->
        (forall e, In e (premises g) -> equal (relation e) (subst θ (this e)) (subst θ (that e))) ->
        rule (relation (conclusion g)) (subst θ (this (conclusion g))) (subst θ (that (conclusion g)))
    | Kind g j k :
        In g givens -> within place (home g) -> premises g = [] -> relation (conclusion g) <> Phantom ->
        typed (this (conclusion g)) j -> typed (that (conclusion g)) k -> rule kind_role j k.
  End Equality.

  (** * Valid declarations *)

  (** Each variable's role in [roles] is at least as strict as its positions in [t], which has the role [ρ]. *)
  Fixpoint respects (roles : positive -> role) (ρ : role) (t : ty) : Prop :=
    ρ = Phantom \/
    match t with
    | Var x k => below (roles x) ρ = true /\ respects roles Nominal k
    | App f x => respects roles ρ f /\ respects roles (match ρ with Nominal => Nominal | _ => next_role f end) x
    | All k body => respects roles Nominal k /\ respects roles ρ body
    | Con _ | Bound _ => True
    end.

  (** Each argument that is not nominal is a variable of its own, which has that role. *)
  Fixpoint binds (roles : positive -> role) (t : ty) : Prop :=
    match t with
    | App f p =>
        binds roles f /\
        (next_role f = Nominal /\ respects roles Nominal p \/
         exists x k, p = Var x k /\ roles x = next_role f /\ ~ occurs x f /\ respects roles Nominal k)
    | _ => True
    end.

  Definition safe (result : ty) (fields : list ty) : Prop :=
    Forall (eq Nominal) (roles_left result) /\
    exists roles, binds roles result /\ Forall (respects roles Representational) fields.

  (** An argument on which the kind depends is nominal. *)
  Fixpoint kind_respects (roles : list role) (k : ty) : bool :=
    match roles, k with
    | ρ :: roles, All _ k => below ρ Nominal && kind_respects roles k
    | _ :: roles, Arrow _ k => kind_respects roles k
    | _, _ => true
    end.

  Record valid_equation (name : positive) (c : constant) (e : equation ty) : Prop := {
    its_head : head (lhs e) = Some (Named name);
    its_shape : sort_of c = Newtype \/ pending (lhs e) = Some 0;
    its_patterns : forall p, In p (arguments (lhs e)) -> has_family p = false /\ polymorphic p = false;
    its_kinds : exists k, typed (lhs e) k /\ typed (rhs e) k;
    its_roles : safe (lhs e) [rhs e];
    (** So the left side determines the right. *)
    its_variables : compatible (by_kind c) e e;
  }.

  Record valid_definition (name : positive) (c : constant) (d : definition ty) : Prop := {
    its_kind : typed (kind d) Star /\ (forall x, ~ occurs x (kind d)) /\ kind_respects (roles_of c) (kind d) = true;
    its_constructors : forall k, In k (constructors d) ->
      head (result k) = Some (Named name) /\ safe (result k) (fields k);
    its_equations : forall e, In e (equations d) -> valid_equation name c e;
    its_overlaps :
      (forall n, sort_of c <> Closed n) -> forall e e', In e (equations d) -> In e' (equations d) ->
        compatible (by_kind c) e e';
  }.

  Definition valid : Prop :=
    forall name d, defined name = Some d -> exists c, constants name = Some c /\ valid_definition name c d.

  (** * A solved problem *)

  Definition solves (σ : substitution) (givens : list (given ty)) (wanteds : list (N * equality ty)) : Prop :=
    (forall x u, σ x = Some u -> exists s,
       variables x = Flexible s /\ polymorphic u = false /\ forall place, within place s -> visible place u) /\
    (forall g t, In g givens -> In t (sides g) -> fits σ t) /\
    forall place e, In (place, e) wanteds ->
      saturated (this e) /\ saturated (that e) /\ fits σ (this e) /\ fits σ (that e) /\
      equal (map (map_given (subst σ)) givens) place (relation e) (subst σ (this e)) (subst σ (that e)).
End Rules.
