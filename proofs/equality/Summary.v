(** What the store caches of each type, so that no check has to walk it. *)

From Rolesolve.equality Require Export Tabulate.
Local Open Scope positive.

(** The places where something is in scope. [None] is everywhere. *)
Definition area := option scope.
Definition inside (place : N) (a : area) : Prop := match a with Some s => within place s | None => True end.
Definition meet (a b : area) : area :=
  match a, b with
  | Some s, Some t => Some {| first := N.max (first s) (first t); last := N.min (last s) (last t) |}
  | None, c | c, None => c
  end.
Definition covers (a : area) (s : scope) : bool :=
  match a with Some t => (first t <=? first s)%N && (last s <=? last t)%N | None => true end.

Lemma inside_meet place a b : inside place (meet a b) -> inside place a /\ inside place b.
Proof. destruct a, b; cbn; unfold within; cbn; try tauto. lia. Qed.

Lemma covers_inside a s place : covers a s = true -> within place s -> inside place a.
Proof. destruct a; cbn; [| easy]. unfold within. rewrite andb_true_iff, !N.leb_le. lia. Qed.

(** Above each variable. *)
Fixpoint fresh (t : ty) : positive :=
  match t with Var x k => Pos.max (Pos.succ x) (fresh k) | App a b | All a b => Pos.max (fresh a) (fresh b) | _ =>
    1 end.

Lemma fresh_absent x t : fresh t <= x -> ~ occurs x t.
Proof. induction t; cbn; rewrite ?Pos.max_lub_iff; intuition lia. Qed.

(** Above each index that the type does not bind. *)
Fixpoint loose (t : ty) : positive :=
  match t with
  | Bound i => Pos.succ i
  | App f x => Pos.max (loose f) (loose x)
  | All k body => Pos.max (loose k) (Pos.pred (loose body))
  | _ => 1
  end.

Lemma loose_open u t : forall depth, loose t <= depth -> open depth u t = t.
Proof.
  induction t; cbn; intros; try (rewrite IHt1, IHt2 by lia); try easy. destruct (Pos.eqb_spec i depth); [lia | easy].
Qed.

Section Summary.
  Context {Σ : signature}.

  Definition area_of (x : positive) : area :=
    match variables x with Rigid s | Flexible s => Some s | Local => None | Quantified => Some {| first := 1; last :=
      0 |} end.

  Fixpoint extent (t : ty) : area :=
    match t with Var x k => meet (area_of x) (extent k) | App a b | All a b => meet (extent a) (extent b) | _ =>
      None end.

  Lemma extent_visible place t : inside place (extent t) -> visible place t.
  Proof.
    intros H y. induction t; cbn in *; try easy; apply inside_meet in H as [A B]; intros [O | O]; try tauto.
    subst y. unfold area_of in A. destruct (variables x); auto. unfold inside, within in A. cbn in A. lia.
  Qed.

  Definition replaceable (x : positive) : bool := match variables x with Flexible _ | Quantified => true | _ =>
    false end.

  Fixpoint movable (t : ty) : bool :=
    match t with Var x k => replaceable x || movable k | App a b | All a b => movable a || movable b | _ => false end.

  Definition taller (a b : option positive) : option positive :=
    match a, b with Some a, Some b => Some (Pos.succ (Pos.max a b)) | _, _ => None end.

  (** Defined for a type that is made of constants alone, none of them a family or [Constraint]. *)
  Fixpoint height (t : ty) : option positive :=
    match t with
    | Con _ => match form_of t with Constant _ => Some 1 | _ => None end
    | App f x => taller (height f) (height x)
    | _ => None
    end.

  Record entry := {
    its_node : node; its_type : ty; its_con : option con; its_roles_left : list role; its_pending : option nat;
    its_family : bool; its_polymorphic : bool; its_movable : bool; its_fresh : positive; its_loose : positive;
    its_height : option positive; its_extent : area;
  }.

  (** The specification of an entry. The store runs it on constants and indices only. *)
  Definition describe (n : node) (t : ty) : entry :=
    {| its_node := n; its_type := t; its_con := head t; its_roles_left := roles_left t; its_pending := pending t;
       its_family := has_family t; its_polymorphic := polymorphic t; its_movable := movable t; its_fresh := fresh t;
       its_loose := loose t; its_height := height t; its_extent := extent t |}.

  Definition describe_var (n : node) (x : positive) (k : entry) : entry :=
    {| its_node := n; its_type := Var x (its_type k); its_con := None; its_roles_left := []; its_pending := None;
       its_family := false; its_polymorphic := false; its_movable := replaceable x || its_movable k;
       its_fresh := Pos.max (Pos.succ x) (its_fresh k); its_loose := 1; its_height := None;
       its_extent := meet (area_of x) (its_extent k) |}.

  Definition describe_app (n : node) (f x : entry) : entry :=
    {| its_node := n; its_type := App (its_type f) (its_type x); its_con := its_con f;
       its_roles_left := tl (its_roles_left f); its_pending := one_less (its_pending f);
       its_family := its_family f || its_family x; its_polymorphic := its_polymorphic f || its_polymorphic x;
       its_movable := its_movable f || its_movable x; its_fresh := Pos.max (its_fresh f) (its_fresh x);
       its_loose := Pos.max (its_loose f) (its_loose x); its_height := taller (its_height f) (its_height x);
       its_extent := meet (its_extent f) (its_extent x) |}.

  Definition describe_all (n : node) (k body : entry) : entry :=
    {| its_node := n; its_type := All (its_type k) (its_type body); its_con := None; its_roles_left := [];
       its_pending := None; its_family := its_family k || its_family body; its_polymorphic := true;
       its_movable := its_movable k || its_movable body; its_fresh := Pos.max (its_fresh k) (its_fresh body);
       its_loose := Pos.max (its_loose k) (Pos.pred (its_loose body)); its_height := None;
       its_extent := meet (its_extent k) (its_extent body) |}.
End Summary.
