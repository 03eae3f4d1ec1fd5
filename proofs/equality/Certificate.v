(** A certificate as the parser hands it over, and what it claims. *)

From Coq Require Export FMapPositive.
From Rolesolve.equality Require Export Rules.

(** Types, Givens, equations and steps are known by their positions, from 1. *)
Notation id := positive (only parsing).

Inductive node := NCon (c : con) | NVar (x : positive) (k : id) | NBound (i : positive) | NApp (f x : id)
  | NAll (k body : id).

Definition values := list (positive * id).

Inductive step :=
| SRefl (t : id)
| SSym (c : id)
| STrans (c d : id)
| SPhantom (s t : id)
| SApp (c d : id)
| SForall (x : positive) (s t : id) (kinds body : id)
| SLeft (c : id)
| SRight (c : id)
| SAxiom (name : positive) (equation : id) (dropped : nat) (θ : values)
| SCompute (call : id)
| SGiven (g : id) (θ : values) (premises : list id)
| SKind (g : id).

Record certificate := {
  the_kind_role : role;
  the_types : list node;
  the_constants : list (positive * constant);
  the_definitions : list (positive * definition id);
  the_variables : list (positive * variable);
  the_givens : list (given id);
  the_wanteds : list (N * equality id);
  the_substitution : values;
  the_steps : list step;
  (** The step that proves each Wanted. *)
  the_proofs : list id;
  (** Were casts left out? It only decides whether a clash of kinds is refused or unsupported. *)
  lacks_casts : bool;
}.

Notation table := PositiveMap.t.
Notation "m ! i" := (PositiveMap.find i m) (at level 1, format "m ! i").
Notation put := PositiveMap.add.
Notation nothing := (PositiveMap.empty _).

Definition tabulate {A} (l : list (positive * A)) : table A := fold_left (fun m p => put (fst p) (snd p) m) l nothing.

Definition signature_of (c : certificate) : signature :=
  let cs := tabulate (the_constants c) in
  let vs := tabulate (the_variables c) in
  {| kind_role := the_kind_role c; constants name := cs!name; variables x :=
    match vs!x with Some v => v | None => Local end |}.

Section Meaning.
  (** The type that each position stands for. *)
  Variable tree : id -> ty.

  Definition grow (n : node) : ty :=
    match n with
    | NCon c => Con c
    | NVar x k => Var x (tree k)
    | NBound i => Bound i
    | NApp f x => App (tree f) (tree x)
    | NAll k body => All (tree k) (tree body)
    end.

  Fixpoint expands (i : id) (nodes : list node) : Prop :=
    match nodes with [] => True | n :: nodes => tree i = grow n /\ expands (Pos.succ i) nodes end.

  Definition theory_of (ds : table (definition id)) : theory := fun name => option_map (map_definition tree) ds!name.
  Definition substitution_of (θ : table id) : substitution := fun x => option_map tree θ!x.

  Definition claim (c : certificate) : Prop :=
    let Σ := signature_of c in
    let Θ := theory_of (tabulate (the_definitions c)) in
    expands 1 (the_types c) /\ @valid Σ Θ /\
    @solves Σ Θ (substitution_of (tabulate (the_substitution c))) (map (map_given tree) (the_givens c))
      (map (fun w => (fst w, map_equality tree (snd w))) (the_wanteds c)).
End Meaning.

(** Every certificate's types start with these. *)
Definition preamble : list node :=
  [NCon (Named 1); NCon (Named 2); NApp 1 2; NCon (Named 3); NApp 4 2; NApp 5 2; NCon (Named 4); NCon (Named 5);
    NApp 6 3; NApp 9 3].
