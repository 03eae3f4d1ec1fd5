(** Families as programs, and what consistency assumes of them: that they stop, or at least have a solution.

    A value is a type in which nothing is left to reduce. It keeps no kind of a variable, and all polytypes are one. *)

From Rolesolve.equality Require Export Tabulate.

Definition ty_eq_dec (s t : ty) : {s = t} + {s <> t}.
Proof. decide equality; auto using con_eq_dec, Pos.eq_dec. Defined.

Definition environment := positive -> ty.
Notation atom := (Bound 1).

Section Evaluation.
  Context {Σ : signature} {Θ : theory}.

  Definition is_call (t : ty) : bool := match pending t with Some 0 => true | _ => false end.

  (** [I] gives the result of each call whose arguments are values. *)
  Fixpoint value (I : ty -> ty) (env : environment) (t : ty) : ty :=
    let v := match t with Con c => t | Var x _ => env x | App f x => App (value I env f) (value I env x) | _ =>
      atom end in
    if is_call t then I v else v.

  Definition instantiate : environment -> ty -> ty := value (fun call => call).

  Fixpoint binding (x : positive) (pattern v : ty) : option ty :=
    match pattern, v with
    | Var y _, _ => if (x =? y)%positive then Some v else None
    | App f p, App g w => match binding x f g with None => binding x p w | found => found end
    | _, _ => None
    end.

  Definition bindings (pattern v : ty) : environment := fun x => match binding x pattern v with Some w => w | None =>
    atom end.
  Definition matches (call : ty) (e : equation ty) : bool :=
    if ty_eq_dec (instantiate (bindings (lhs e) call) (lhs e)) call then true else false.

  (** The right side of the first equation that matches, or else the result of the operation. *)
  Definition unfold (call : ty) : option (environment * ty) :=
    match head call with
    | Some (Named name) =>
        match constants name, defined name with
        | Some c, Some d =>
            match find (matches call) (equations d), sort_of c with
            | Some e, _ => Some (bindings (lhs e) call, rhs e)
            | None, Primitive _ op =>
                match compute op (arguments call) with Some r =>
                  option_map (pair (fun _ => atom)) (meaning (orders d) r) | None => None end
            | None, _ => None
            end
        | _, _ => None
        end
    | _ => None
    end.

  Definition solution (I : ty -> ty) : Prop :=
    forall call env t, is_call call = true -> unfold call = Some (env, t) -> I call = value I env t.

  (** As [value], where a call may give no result. *)
  Fixpoint attempt (J : ty -> option ty) (env : environment) (t : ty) : option ty :=
    let finish v := if is_call t then J v else Some v in
    match t with
    | Con c => finish t
    | Var x _ => Some (env x)
    | App f x => match attempt J env f, attempt J env x with Some g, Some y => finish (App g y) | _, _ => None end
    | _ => Some atom
    end.

  (** Call by value, with calls nested at most [depth] deep. *)
  Fixpoint execute (depth : nat) (call : ty) : option ty :=
    match depth, unfold call with
    | O, _ => None
    | S depth, Some (env, t) => attempt (execute depth) env t
    | S _, None => Some call
    end.

  Definition terminates : Prop := forall call, is_call call = true -> exists depth, execute depth call <> None.

  (** No two equations are told apart by kinds alone. *)
  Definition blind_to_kinds : Prop := forall name c, constants name = Some c -> by_kind c = false.
End Evaluation.
