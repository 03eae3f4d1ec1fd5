(** What is recorded of a run of the Rust solver. It does not depend on the model, so a mutant of that can share it. *)

From Coq Require Export BinNat.
From Rolesolve Require Export Agreement Constraints.

Inductive verdict := Solved | Stuck | Insoluble | Inaccessible.
Scheme Equality for verdict.

(** A member of the final inert set, or a variable with its value. *)
Inductive member :=
| IsRule (f : six) (t u : ty)
| IsLink (revisits : nat) (f : six) (t u : ty)
| IsParked (revisits : nat) (f : six) (t u : ty)
| IsFilled (t u : ty).
Scheme Equality for member.

Record run_of_the_code := Run {
  strategy_number : nat;
  role_rows : list (list role);
  flexible : list nat;
  inputs : list (six * ty * ty);
  (** Two facts about the code's store of types, which the model lacks: the order in which it made those that
      could tie as the start of a link, and the last work item's ceiling, which grows with its size. *)
  oldest_first : list ty;
  last_ceiling : BinNums.N;
  verdict_of_the_code : verdict;
  members_of_the_code : list member
}.
