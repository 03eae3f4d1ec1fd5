(** The named strategies, and the sub-relations of [naive]. *)

From Rolesolve Require Export Tables Termination.

Definition always_terminates (relation : edges) :=
  forall roles (S : list (rule (standard relation roles))), invariant S ->
  forall f t, terminates (step S f) (record_roles (standard relation roles) t).

Definition meets_conditions (relation : edges) := forall roles,
  respects_roles (standard relation roles) /\ comparable (standard relation roles) /\ transitive (standard relation roles).

Definition repaired := [solution1; solution2; solution3; no_derived_rewrite; wanted_rewrite; second_repair].

Theorem repaired_meet_conditions : forall relation, In relation repaired -> meets_conditions relation.
Proof.
  intros relation member roles.
  assert (tests : forallb (fun r => respects_rolesb r && comparableb r && transitiveb r) repaired = true) by reflexivity.
  rewrite forallb_forall in tests. apply tests, andb_prop in member as [[sound total]%andb_prop whole].
  auto using respects_rolesb_sound, comparableb_sound, transitiveb_sound.
Qed.

Theorem repaired_terminate : forall relation, In relation repaired -> always_terminates relation.
Proof.
  intros relation member roles S inert. destruct (repaired_meet_conditions relation member roles) as (? & ? & ?).
  now apply termination.
Qed.

Theorem naive_fails_condition_1 roles : ~ comparable (standard naive roles).
Proof. intros total. now destruct (total GR DN DR eq_refl eq_refl). Qed.

Fixpoint sublists {A} (items : list A) : list (list A) :=
  match items with
  | [] => [[]]
  | item :: rest => map (cons item) (sublists rest) ++ sublists rest
  end.

(** Among the sub-relations of [naive], condition 1 is enough. *)
Theorem condition_1_suffices : forall relation,
  In relation (sublists naive) -> comparableb relation = true -> always_terminates relation.
Proof.
  assert (tests : forallb (fun r => if comparableb r then respects_rolesb r && locally_transitiveb r else true) (sublists naive) = true)
    by now vm_compute.
  rewrite forallb_forall in tests. intros relation member%tests total roles S [_ inert].
  rewrite total in member. apply andb_prop in member as [sound ordered].
  apply ordered_termination; auto using respects_rolesb_sound, comparableb_sound, locally_transitiveb_sound.
Qed.
