(** What it means for the loop here to agree with the Rust solver on a problem. *)

From Rolesolve Require Export Agreement Stops.

Inductive verdict := Solved | Stuck | Insoluble | Inaccessible.
Scheme Equality for verdict.

Record run_of_the_code := Run {
  strategy_number : nat;
  role_rows : list (list role);
  flexible : list nat;
  inputs : list (six * ty * ty);
  outcome_of_the_code : verdict
}.

Definition givens_first (items : list constraint) :=
  filter (fun c : constraint => is_given (flav c)) items ++ unless (fun c : constraint => is_given (flav c)) items.

Lemma givens_first_loses_nothing items : Permutation (givens_first items) items.
Proof.
  unfold givens_first, unless. induction items as [| c]; [easy |]. simpl.
  destruct (is_given _); simpl; [now constructor | symmetry; now apply Permutation_cons_app].
Qed.

(** The taller side goes on the left, or the flexible one. The code also weighs how often each is mentioned. *)
Definition simple_choices st roles :=
  let rank (s : state st roles) t := match t with Var a => Nat.b2n (existsb (Nat.eqb a) (unfilled s)) | _ => 1 + height t end in
  Choices st roles givens_first (fun s e => rank s (left e) <? rank s (right e)) (fun _ => 100).

Definition verdict_of {st roles} (s : state st roles) :=
  if existsb is_given (failed s) then Inaccessible
  else if 0 <? length (failed s) then Insoluble
  else if existsb is_wanted (map fl (Solver.rules s) ++ map (fun i : irreducible => flav i) (irreducibles s)) then Stuck
  else Solved.

(** [None] if the loop has not stopped within 2,000 steps. *)
Definition solve st rows flexible (inputs : list (six * ty * ty)) :=
  let choose := simple_choices st (table rows) in
  let last := run _ _ choose 2000 (start _ _ flexible (map (fun '(f, t, u) => Equality f t u) inputs)) in
  if next _ _ choose last then None else Some (verdict_of last).

Definition same_verdict (strategies : list strategy) (r : run_of_the_code) :=
  match option_map (fun st => solve st (role_rows r) (flexible r) (inputs r)) (nth_error strategies (strategy_number r)) with
  | Some (Some ours) => verdict_beq ours (outcome_of_the_code r)
  | _ => false
  end.
