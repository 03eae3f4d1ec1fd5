(** The solver's six flavours, and tests of the conditions for a relation over them. *)

From Rolesolve Require Export Types.

Inductive six := GN | GR | DN | DR | WN | WR.
Scheme Equality for six.

Definition all := [GN; GR; DN; DR; WN; WR].
Definition edges := list (six * six).

Definition six_is_nominal f := match f with GN | DN | WN => true | _ => false end.
Definition six_nominal f := match f with GN | GR => GN | DN | DR => DN | WN | WR => WN end.
Definition has (relation : edges) f g := existsb (fun '(f', g') => six_beq f f' && six_beq g g') relation.

Lemma six_nominal_is_nominal f : six_is_nominal (six_nominal f) = true.
Proof. now destruct f. Qed.

Definition standard (relation : edges) (roles : nat -> nat -> role) : system :=
  Build_system six six_is_nominal six_nominal six_nominal_is_nominal (has relation) roles.

(** Roles from a list for each constructor. *)
Definition table (rows : list (list role)) c i := nth i (nth c rows []) Nominal.

Definition every (test : six -> bool) := forallb test all.

Lemma every_spec test : every test = true -> forall f, test f = true.
Proof. unfold every. rewrite forallb_forall. intros holds f. apply holds. destruct f; simpl; tauto. Qed.

Section Tests.
  Variable relation : edges.
  Let can := has relation.

  Definition respects_rolesb := every (fun f => every (fun g => implb (can f g && six_is_nominal g) (six_is_nominal f))).
  Definition comparableb :=
    every (fun f1 => every (fun f2 => every (fun g => implb (can f1 g && can f2 g) (can f1 f2 || can f2 f1)))).
  Definition transitiveb := every (fun f => every (fun g => every (fun h => implb (can f g && can g h) (can f h)))).
  Definition locally_transitiveb :=
    every (fun f1 => every (fun f2 => if can f1 f2 then every (fun f3 => if can f2 f3 then every (fun g =>
      implb (can f1 g && can f2 g && can f3 g) (can f1 f3)) else true) else true)).

  Variable roles : nat -> nat -> role.

  Tactic Notation "pick" constr(f) "in" hyp(test) :=
    let all := fresh in rename test into all; pose proof (every_spec _ all f) as test; clear all; cbv beta in test.

  Lemma respects_rolesb_sound : respects_rolesb = true -> respects_roles (standard relation roles).
  Proof. intros test f g. simpl. fold can. intros edge is. pick f in test. pick g in test. now rewrite edge, is in test. Qed.

  Lemma comparableb_sound : comparableb = true -> comparable (standard relation roles).
  Proof.
    intros test f1 f2 g. simpl. fold can. intros one two. pick f1 in test. pick f2 in test. pick g in test.
    rewrite one, two in test. now apply orb_prop.
  Qed.

  Lemma transitiveb_sound : transitiveb = true -> transitive (standard relation roles).
  Proof.
    intros test f g h. simpl. fold can. intros one two. pick f in test. pick g in test. pick h in test.
    now rewrite one, two in test.
  Qed.

  Lemma locally_transitiveb_sound : locally_transitiveb = true -> locally_transitive (standard relation roles).
  Proof.
    intros test f1 f2 f3 g. simpl. fold can. intros g1 g2 g3 one two.
    pick f1 in test. pick f2 in test. rewrite one in test. pick f3 in test. rewrite two in test. pick g in test.
    now rewrite g1, g2, g3 in test.
  Qed.
End Tests.
