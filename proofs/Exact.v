(** Exactly when rewriting terminates, and what follows for strategy files. *)

From Rolesolve Require Export Termination Flavours.
From Coq Require Import Operators_Properties.

Definition always_terminates {Y} (f : flavour Y) :=
  forall S, invariant S -> forall t, terminates (step S f) (record_roles Y t).

Section Ring.
  Context {Y : system} (g : flavour Y).

  Lemma numbered x z : clos_trans_1n _ (cannot g) x z ->
    exists n F, 1 <= n /\ F 0 = x /\ F n = z /\ forall i, i < n -> cannot g (F i) (F (S i)).
  Proof.
    induction 1 as [x z edge | x y z edge _ (n & F & _ & <- & <- & edges)].
    - exists 1, (fun i => match i with 0 => x | _ => z end). do 3 (split; [easy |]). intros [|]; [easy | lia].
    - exists (S n), (fun i => match i with 0 => x | S i => F i end). split; [lia |]. do 2 (split; [easy |]).
      intros [| i] below; [exact edge | apply edges; lia].
  Qed.

  Variables (n : nat) (F : nat -> flavour Y).
  Hypotheses (long : 1 <= n) (closed : F n = F 0) (edges : forall i, i < n -> cannot g (F i) (F (S i))).

  (** The rules go round twice, so that none mentions its own left side. *)
  Let flavour_at i := F (if i <? n then i else i - n).
  Let next i := if S i =? 2 * n then 0 else S i.
  Let rule_at i := Rule Y (flavour_at i) i (Var (next i)).
  Definition ring := map rule_at (seq 0 (2 * n)).

  Lemma in_ring r : In r ring <-> exists i, i < 2 * n /\ r = rule_at i.
  Proof. unfold ring. rewrite in_map_iff. setoid_rewrite in_seq. split; intros (i & ? & ?); exists i; split; auto; lia. Qed.

  Lemma ring_step i : i < 2 * n -> next i < 2 * n /\ next i <> i /\ cannot g (flavour_at i) (flavour_at (next i)).
  Proof.
    intros below. unfold flavour_at, next.
    destruct (Nat.eqb_spec (S i) (2 * n)); (split; [lia | split; [lia |]]).
    - destruct (Nat.ltb_spec i n), (Nat.ltb_spec 0 n); try lia. rewrite <- closed.
      replace n with (S (i - n)) at 2 by lia. apply edges. lia.
    - destruct (Nat.ltb_spec i n), (Nat.ltb_spec (S i) n); try lia; [now apply edges | |].
      + replace (S i - n) with 0 by lia. rewrite <- closed. replace n with (S i) by lia. apply edges. lia.
      + replace (S i - n) with (S (i - n)) by lia. apply edges. lia.
  Qed.

  Lemma ring_is_inert : invariant ring.
  Proof.
    split.
    - unfold ring. generalize 0 at 1. induction (2 * n) as [| count IH] in |- *; intros first; [easy |].
      cbn [seq map left_sides_normal]. rewrite IH, andb_true_r. apply forallb_forall.
      intros r (i & <- & later%in_seq)%in_map_iff. unfold rivals. simpl. destruct (Nat.eqb_spec first i); [lia | easy].
    - intros r (i & below & ->)%in_ring (b & [<- | []] & path). destruct (ring_step i below) as (_ & other & _ & _ & unable).
      simpl in path. inversion path as [| r ? ? [(j & _ & ->)%in_ring edge]]; simpl in *; congruence.
  Qed.

  Lemma ring_loops f (context : term -> term) :
    (forall t u, step ring g t u -> step ring f (context t) (context u)) -> ~ terminates (step ring f) (context (TVar 0)).
  Proof.
    intros lifts. assert (below : 0 < 2 * n) by lia. revert below. generalize 0 at 1 3. intros i below ends.
    remember (context (TVar i)) as t eqn:same. revert i below same. induction ends as [t _ IH]. intros i below ->.
    destruct (ring_step i below) as (next_below & _ & rewrites & _).
    apply (IH (context (TVar (next i)))) with (next i); auto.
    apply lifts, (by_rule ring g (rule_at i)). split; [apply in_ring; eauto | exact rewrites].
  Qed.
End Ring.

(** The conjecture asked only for [ringless f]. A nominal argument is rewritten at another flavour. *)
Theorem exact_criterion Y (f : flavour Y) :
  respects_roles Y -> (always_terminates f <-> ringless f /\ ringless (inner f)).
Proof.
  intros sound. split; [| intros [here below] S [_ inert] t; now apply ringless_termination].
  intros ends. split; intros x (n & F & long & <- & closed & edges)%clos_trans_t1n%numbered.
  - apply (ring_loops f n F long closed edges f (fun t => t)); [easy |].
    exact (ends _ (ring_is_inert f n F long closed edges) (Var 0)).
  - apply (ring_loops (inner f) n F long closed edges f (TApp Nominal (TVar 0))).
    + intros t u. apply in_argument. unfold at_role, inner. now destruct (is_nominal f).
    + exact (ends _ (ring_is_inert _ n F long closed edges) (App (Var 0) (Var 0))).
Qed.

Lemma ringless_is_comparable Y : (forall g : flavour Y, ringless g) -> comparable Y.
Proof.
  intros no_ring f1 f2 g one two. destruct (can f1 f2) eqn:forth, (can f2 f1) eqn:back; auto.
  destruct (no_ring g f1). apply t_trans with f2; now apply t_step.
Qed.

(** If every edge lies within a partial order, condition 1 alone decides. *)
Theorem condition_1_decides Y (below : flavour Y -> flavour Y -> Prop) :
  respects_roles Y -> order _ below -> (forall f g, can f g = true -> below f g) ->
  ((forall f : flavour Y, always_terminates f) <-> comparable Y).
Proof.
  intros sound [_ chains both_ways] within. split.
  - intros ends. apply ringless_is_comparable. intros g. now apply exact_criterion.
  - intros total. enough (no_ring : forall g : flavour Y, ringless g) by (intros f; now apply exact_criterion).
    intros g f ring.
    enough (strict : forall a b, clos_trans _ (cannot g) a b -> below a b /\ a <> b) by now apply (strict f f ring).
    induction 1 as [a b (a_ok & b_ok & unable) | a b c _ [ab differ] _ [bc _]].
    + destruct (total a b g a_ok b_ok); [split; [auto |] |]; congruence.
    + split; [eauto | intros <-; auto].
Qed.

(** The edges that a strategy file may have: down from Given to Wanted to Derived, and from nominal
    to representational. *)
Definition allowed f g :=
  let rank f := match f with GN | GR => 0 | WN | WR => 1 | DN | DR => 2 end in
  (rank f <=? rank g) && implb (six_is_nominal g) (six_is_nominal f).

Theorem condition_1_decides_for_files relation roles :
  (forall f g, has relation f g = true -> allowed f g = true) ->
  ((forall f : flavour (standard relation roles), always_terminates f) <-> comparable (standard relation roles)).
Proof.
  intros accepted. apply (condition_1_decides (standard relation roles) (fun f g => allowed f g = true)); auto.
  - intros f g edge%accepted. now destruct f, g.
  - split; [now intros [] | now intros [] [] [] | now intros [] []].
Qed.

(** Three flavours in a circle meet condition 1, and do not terminate. No file can say this. *)
Definition circle := standard [(GN, GN); (DN, DN); (WN, WN); (GN, DN); (DN, WN); (WN, GN); (GN, GR); (DN, GR); (WN, GR)] (table []).

Theorem circle_is_not_enough : comparable circle /\ respects_roles circle /\ ~ always_terminates (GR : flavour circle).
Proof.
  assert (sound : respects_roles circle) by now apply respects_rolesb_sound.
  split; [now apply comparableb_sound | split; [exact sound |]]. intros [no_ring _]%exact_criterion; [| exact sound].
  apply (no_ring GN). apply t_trans with DN; [| apply t_trans with WN]; now apply t_step.
Qed.

(** Nothing rewrites W/R here, yet rewriting at it need not end. *)
Definition lopsided := standard [(GN, WN)] (table []).

Theorem conjecture_needs_the_inner_flavour :
  ringless (WR : flavour lopsided) /\ ~ always_terminates (WR : flavour lopsided).
Proof.
  split.
  - intros f ring%clos_trans_t1n. inversion ring as [? [edge _] | ? ? [edge _]]; now destruct f.
  - intros [_ no_ring]%exact_criterion; [| now apply respects_rolesb_sound]. apply (no_ring GN). now apply t_step.
Qed.

(** An accepted relation that is not transitive, and terminates. *)
Example intransitive_terminates f :
  @always_terminates (standard [(GN, GN); (GN, GR); (GR, GR); (GR, WR)] (table [])) f.
Proof. revert f. apply condition_1_decides_for_files; [now intros [] [] | now apply comparableb_sound]. Qed.
