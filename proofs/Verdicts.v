(** What it means for the loop here to agree with the Rust solver on a problem. *)

From Rolesolve Require Export Recorded Choices.

Section Results.
  Context {st : strategy} {roles : nat -> nat -> role} (s : state st roles).

  Definition verdict_of :=
    if existsb is_given (failed s) then Inaccessible
    else if 0 <? length (failed s) then Insoluble
    else if existsb (fun c : constraint => is_wanted (flav c) && negb (is_optional c)) (inert _ _ s) then Stuck
    else Solved.

  Definition members_of :=
    map (fun r : rule (with_fills _ _) => match fl r with Some f => IsRule f | None => IsFilled end
      (Var (lhs r)) (rhs r)) (rules s) ++
    map (fun i => (if is_link i then IsLink else IsParked) (revisits i) (flav i) (left i) (right i)) (irreducibles s).
End Results.

(** [None] if the loop has not stopped within 600 steps. *)
Definition solve (strategies : list strategy) (r : run_of_the_code) :=
  match nth_error strategies (strategy_number r) with
  | Some st =>
      let choose :=
        choices_of_the_code st (table (role_rows r)) (flexible r) (oldest_first r) (N.to_nat (last_ceiling r)) in
      let last := run _ _ choose 600 (start _ _ (flexible r) (map (fun '(f, t, u) => Equality f t u) (inputs r))) in
      if next _ _ choose last then None else Some (verdict_of last, members_of last)
  | None => None
  end.

(** The same members, each as often. *)
Definition same_members (ours theirs : list member) :=
  forallb (fun m => length (filter (member_beq m) ours) =? length (filter (member_beq m) theirs)) (ours ++ theirs).

Definition same_result (strategies : list strategy) (r : run_of_the_code) :=
  match solve strategies r with
  | Some (verdict, members) =>
      verdict_beq verdict (verdict_of_the_code r) && same_members members (members_of_the_code r)
  | None => false
  end.
