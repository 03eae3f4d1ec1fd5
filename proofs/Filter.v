(** The union-find that spares most occurs checks, and the check that it guards. *)

From Rolesolve Require Export Rewriter.

Fixpoint variables (t : ty) := match t with Var a => [a] | Con _ => [] | App f x => variables f ++ variables x end.

(** The links from one root to another, newest first. *)
Definition classes := list (nat * nat).

Fixpoint root (links : classes) (a : nat) :=
  match links with
  | [] => a
  | (child, parent) :: older => let r := root older a in if r =? child then parent else r
  end.

Definition union (a b : nat) (links : classes) : classes := (root links a, root links b) :: links.
Definition joined links a b := root links a = root links b.
Definition join_all (a : nat) (t : ty) (links : classes) := fold_right (union a) links (variables t).
Definition may_reach links (t : ty) (a : nat) := existsb (fun b => root links b =? root links a) (variables t).

Lemma union_joins a b links : joined (union a b links) a b.
Proof. unfold joined. simpl. rewrite Nat.eqb_refl. now destruct (_ =? _). Qed.

Lemma union_keeps a b links x y : joined links x y -> joined (union a b links) x y.
Proof. unfold joined. simpl. now intros ->. Qed.

Section Filter.
  Context {Y : system} (S : list (rule Y)) (links : classes).

  (** Each rule's variables are in one class. More may be, as when a rule has left. *)
  Definition covers := forall r b, In r S -> In b (variables (rhs r)) -> joined links (lhs r) b.

  Definition is_dead_end (t : ty) (a : nat) :=
    match t with Var b => negb (b =? a) && forallb (fun r => negb (lhs r =? b)) S | _ => false end.

  Definition may_loop t a := negb (is_dead_end t a) && may_reach links t a.

  (** The occurs check, which searches only if the filter lets it. *)
  Definition is_absent f t a := if may_loop t a then never_reaches S f t a else true.

  Lemma exposed_variables (f : flavour Y) t : incl (exposed f t) (variables t).
  Proof.
    induction t; simpl; auto using incl_refl. apply incl_app_app; [easy |]. destruct (keeps _ _); auto using incl_nil_l.
  Qed.

  (** No path is missed, at any flavour. *)
  Theorem filter_is_sound f t a : covers -> may_loop t a = false -> ~ reaches (fun r => In r S) f t a.
  Proof.
    intros covered [dead%negb_false_iff | apart]%andb_false_iff (b & here%exposed_variables & path).
    - destruct t as [c | |]; try easy. destruct here as [<- | []]. apply andb_prop in dead as [differs no_rule].
      rewrite forallb_forall in no_rule. destruct path as [| r ? ? member]; [| apply no_rule in member]; now rewrite Nat.eqb_refl in *.
    - assert (same : joined links b a).
      { clear here apart. induction path as [| r ? ? member inside%exposed_variables _ IH]; [easy |].
        unfold joined in *. rewrite <- IH. now apply covered. }
      apply not_true_iff_false in apart. apply apart, existsb_exists. exists b. now rewrite Nat.eqb_eq.
  Qed.

  Corollary is_absent_sound f t a : covers -> is_absent f t a = true -> ~ reaches (usable S f) f t a.
  Proof.
    unfold is_absent. intros covered. destruct (may_loop t a) eqn:test; [apply never_reaches_sound |].
    intros _ path. apply (filter_is_sound f t a covered test). revert path. apply reaches_weaken. now intros r [].
  Qed.
End Filter.

Lemma covers_fewer {Y} (S : list (rule Y)) links stays : covers S links -> covers (filter stays S) links.
Proof. intros covered r b [member _]%filter_In. auto. Qed.

Lemma covers_new {Y} (S : list (rule Y)) links new : covers S links -> covers (new :: S) (join_all (lhs new) (rhs new) links).
Proof.
  unfold join_all. intros covered r b [<- | member] inside.
  - induction (variables (rhs new)); [easy |]. destruct inside as [-> |]; cbn [fold_right]; auto using union_joins, union_keeps.
  - induction (variables (rhs new)); cbn [fold_right]; auto using union_keeps.
Qed.
