(** What it means for the rewriter here to agree with the Rust one on a sample. *)

From Rolesolve Require Export Flavours Rewriter.

Notation N := Nominal.
Notation R := Representational.
Notation P := Phantom.
Notation V := Var.
Notation C := Con.
Infix "@" := App (at level 40, left associativity).

Record sample := Sample {
  relation : edges;
  rows : list (list role);
  rules : list (six * nat * ty);
  item_flavour : six;
  item : ty;
  (** [None] where the Rust rewriter found a cycle. *)
  result : option ty
}.

(** Both rewriters give the same result, and the rules meet the invariant. Its test needs every
    path to end, which under [naive] they may not. Where the Rust rewriter found a cycle, this shows only
    that the one here runs out of 16 units of fuel. *)
Definition agrees (s : sample) : bool :=
  let Y := standard (relation s) (table (rows s)) in
  let S := map (fun '(f, a, t) => Rule Y f a t) (rules s) in
  implb (comparableb (relation s)) (invariantb S) &&
  match rewrite S (if result s then 200 else 16) (item_flavour s) (item s), result s with
  | Some ours, Some theirs => ty_beq (forget_roles ours) theirs
  | None, None => true
  | _, _ => false
  end.
