(** The main results. The Makefile fails unless each is closed under the global context. *)

From Rolesolve Require Import Exact Examples LoopExamples Runs Samples Stops Verdicts.

Theorem solvers_agree : forallb (same_result strategies) runs = true.
Proof. now vm_compute. Qed.

Theorem rewriters_agree : forallb agrees samples = true.
Proof. now vm_compute. Qed.

Print Assumptions termination.
Print Assumptions termination_if_truly_inert.
Print Assumptions exact_criterion.
Print Assumptions conjecture_needs_the_inner_flavour.
Print Assumptions condition_1_decides.
Print Assumptions condition_1_decides_for_files.
Print Assumptions circle_is_not_enough.
Print Assumptions intransitive_terminates.
Print Assumptions preservation.
Print Assumptions dr_loop.
Print Assumptions restriction_is_needed.
Print Assumptions diverges_not_terminates.
Print Assumptions naive_fails_condition_1.
Print Assumptions repaired_meet_conditions.
Print Assumptions repaired_terminate.
Print Assumptions condition_1_suffices.
Print Assumptions rewrite_follows_step.
Print Assumptions rewrite_is_total.
Print Assumptions invariantb_sound.
Print Assumptions rewriters_agree.
Print Assumptions invariant_is_weaker.
Print Assumptions lazy_set_terminates.
Print Assumptions preservation_applies.
Print Assumptions kick_out_is_needed.
Print Assumptions rewrite_head_follows_step.
Print Assumptions rewrite_head_is_normal.
Print Assumptions normalise_is_normal.
Print Assumptions filter_is_sound.
Print Assumptions solver_stops.
Print Assumptions solver_keeps_invariant.
Print Assumptions sampled_strategies_stop.
Print Assumptions solvers_agree.
Print Assumptions dr_problem_stops.
Print Assumptions the_ceiling_is_reached.
Print Assumptions heads_and_filter.

From Rolesolve.equality Require Import Checker Consistency Instances.

Print Assumptions checker_is_sound.
Print Assumptions data_types_differ.
Print Assumptions newtype_is_not_its_representation.
Print Assumptions nominal_equality_is_identity.
Print Assumptions termination_gives_a_solution.
Print Assumptions some_families_terminate.
Print Assumptions some_endless_families_have_a_solution.
