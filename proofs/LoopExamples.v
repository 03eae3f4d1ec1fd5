(** Strategies and problems that meet the hypotheses of the theorems about the loop. *)

From Rolesolve Require Import Runs Choices Stops.

Lemma sorting_loses_nothing {A} (key : A -> nat) items : Permutation (sort_by key items) items.
Proof.
  induction items as [| x items IH]; [easy |]. simpl. rewrite <- IH at 2. clear IH.
  induction (sort_by key items) as [| y rest IH]; simpl; [easy |].
  destruct (_ <=? _); [easy |]. rewrite IH. constructor.
Qed.

Lemma the_code_loses_nothing st roles flexible oldest_first ceiling :
  keeps_all_work st roles (choices_of_the_code st roles flexible oldest_first ceiling).
Proof.
  split; [intros items; apply sorting_loses_nothing |]. intros s how kicked_out. cbn. unfold to_the_front.
  rewrite <- Permutation_rev, (Permutation_app_comm (work s)), app_assoc. apply Permutation_app_tail.
  transitivity (as_found st roles s how kicked_out);
    [| destruct how; cbn [as_found]; now rewrite !sorting_loses_nothing].
  unfold unless. induction (as_found st roles s how kicked_out) as [| c]; [easy |]. cbn [filter].
  destruct (_ <=? _); simpl; [now constructor | symmetry; now apply Permutation_cons_app].
Qed.

Theorem sampled_strategies_stop st roles flexible oldest_first ceiling inputs : In st strategies ->
  let choose := choices_of_the_code st roles flexible oldest_first ceiling in
  exists steps, next _ _ choose (run _ _ choose steps (start _ _ flexible inputs)) = None.
Proof.
  intros member. apply solver_stops; [| apply the_code_loses_nothing]. revert st member. now apply forallb_forall.
Qed.

Definition default := nth 2 strategies (Strategy [] [] [] false).
Definition list_of t := C 0 @ t.
Definition lists := table [[R]].

Definition final ceiling inputs :=
  run default lists (choices_of_the_code _ _ [] [] ceiling) 500 (start _ _ [] inputs).

(** The D/R loop ends. Both inputs are rules, the Derived's copy is a link, and the last input clashes. *)
Example dr_problem_stops :
  let last := final 100 [Equality GR (V 0) (list_of (V 1)); Equality DN (V 1) (list_of (V 0)); Equality DR (V 0) (C 1)] in
  (work last, item last, map fl (Solver.rules last), map is_link (irreducibles last), failed last) =
  ([], None, [Some DN; Some GR], [true], [DR]).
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
  (rewrite_head S (Some GN) (V 0), normalise S (Some GN) (V 0)) = (list_of (V 2), list_of (V 3)) /\
  map (may_loop S (links chain) (list_of (V 0))) [3; 4] = [true; false].
Proof. now vm_compute. Qed.
