(** Finds the position of a node that was stored before. The store checks each answer, so nothing is proved here. *)

From Rolesolve.equality Require Export Tabulate.
Local Open Scope positive.

Definition same_node (a b : node) : bool :=
  match a, b with
  | NCon c, NCon d => if con_eq_dec c d then true else false
  | NBound i, NBound j => i =? j
  | NVar f x, NVar g y | NApp f x, NApp g y | NAll f x, NAll g y => (f =? g) && (x =? y)
  | _, _ => false
  end.

Lemma same_node_eq a b : same_node a b = true -> a = b.
Proof.
  destruct a, b; cbn; rewrite ?andb_true_iff, ?Pos.eqb_eq; try destruct con_eq_dec; intuition congruence.
Qed.

Definition digest (c : con) : positive :=
  let mix := fold_left (fun sum code => N.land (33 * sum + code) 1073741823) in
  N.succ_pos match c with Named name => Npos name | Number n => n | Text codes => mix codes 1%N | Character codes =>
    mix codes 2%N end.

(** A node is filed under its younger part, which few others have, and then by the bits of the older. *)
Definition keys (n : node) : positive * positive :=
  match n with
  | NCon c => (1, digest c)
  | NBound i => (2, i)
  | NVar x k => (k, x)
  | NApp a b | NAll a b => if a <? b then (b, a) else (a, b)
  end.

Inductive bucket := Empty | Filled (n : node) (i : id) (even odd : bucket).

Fixpoint search (n : node) (bits : positive) (b : bucket) : option id :=
  match b with
  | Empty => None
  | Filled m i even odd =>
      if same_node n m then Some i else match bits with bits~1 => search n bits odd | _ =>
        search n (Pos.div2 bits) even end
  end.

Fixpoint insert (n : node) (i : id) (bits : positive) (b : bucket) : bucket :=
  match b, bits with
  | Empty, _ => Filled n i Empty Empty
  | Filled m j even odd, bits~1 => Filled m j even (insert n i bits odd)
  | Filled m j even odd, _ => Filled m j (insert n i (Pos.div2 bits) even) odd
  end.

Definition bucket_of (all : table bucket) (key : positive) : bucket :=
  match all!key with Some b => b | None => Empty end.
Definition position (n : node) (all : table bucket) : option id := let (key, bits) :=
  keys n in search n bits (bucket_of all key).
Definition file (n : node) (i : id) (all : table bucket) : table bucket :=
  let (key, bits) := keys n in put key (insert n i bits (bucket_of all key)) all.
