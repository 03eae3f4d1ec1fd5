(** Strategies and problems that meet the hypotheses of the theorems about the loop. *)

From Rolesolve Require Import Runs.

Theorem sampled_strategies_stop st roles flexible inputs : In st strategies ->
  let choose := simple_choices st roles in exists steps, next _ _ choose (run _ _ choose steps (start _ _ flexible inputs)) = None.
Proof.
  intros member. apply solver_stops; [| exact givens_first_loses_nothing]. revert st member. now apply forallb_forall.
Qed.

Definition default := nth 2 strategies (Strategy [] [] [] false).
Definition list_of t := C 0 @ t.
Definition lists := table [[R]].

Definition final ceiling inputs :=
  run default lists (Choices _ _ givens_first (fun _ _ => false) (fun _ => ceiling)) 500 (start _ _ [] inputs).

(** The D/R loop ends. Both inputs are rules, the Derived's copy is a link, and the last input clashes. *)
Example dr_problem_stops :
  let last := final 100 [Equality GR (V 0) (list_of (V 1)); Equality DN (V 1) (list_of (V 0)); Equality DR (V 0) (C 1)] in
  (work last, item last, map fl (Solver.rules last), map is_link (irreducibles last), failed last) = ([], None, [DN; GR], [true], [DR]).
Proof. now vm_compute. Qed.

(** [f [[a]] ~ g b], [g ~ h [[a]]], [h ~ f] and [f [[a]] ~ c] add an argument on each round, up to the ceiling. *)
Example the_ceiling_is_reached :
  let big := list_of (list_of (V 0)) in
  let inputs := [Equality GR (V 1 @ big) (V 2 @ V 3); Equality DR (V 2) (V 4 @ big); Equality DR (V 4) (V 1); Equality DR (V 1 @ big) (C 1)] in
  map (fun ceiling => list_max (map (fun i : irreducible => height (left i)) (irreducibles (final ceiling inputs)))) [10; 40] = [11; 41].
Proof. now vm_compute. Qed.

Definition chain := final 100 [Equality GN (V 0) (V 1 @ V 2); Equality GN (V 1) (C 0); Equality GN (V 2) (V 3)].

(** Head rewriting leaves the argument, and the filter lets only related variables through. *)
Example heads_and_filter :
  let S := Solver.rules chain in
  (rewrite_head S GN (V 0), normalise S GN (V 0)) = (list_of (V 2), list_of (V 3)) /\
  map (may_loop S (links chain) (list_of (V 0))) [3; 4] = [true; false].
Proof. now vm_compute. Qed.
