(** The two rewriters that the solver calls, as total functions: one for heads, one for whole types.
    Each has a fixed amount of fuel, and under the invariant that is always enough. *)

From Rolesolve Require Export Rewriter.

Fixpoint head (t : ty) := match t with App f _ => head f | _ => t end.
Fixpoint args (t : ty) := match t with App f x => args f ++ [x] | _ => [] end.
Fixpoint with_head (h t : ty) := match t with App f x => App (with_head h f) x | _ => h end.
Fixpoint height (t : ty) := match t with App f x => 1 + max (height f) (height x) | _ => 0 end.

(** The highest number of a variable or constructor. *)
Fixpoint top (t : ty) := match t with App f x => max (top f) (top x) | Var n | Con n => n end.

Lemma head_with_head h t : head (with_head h t) = head h.
Proof. now induction t. Qed.

Lemma args_with_head h t : args (with_head h t) = args h ++ args t.
Proof. induction t as [| | t IH]; simpl; now rewrite ?IH, ?app_nil_r, ?app_assoc. Qed.

Lemma height_with_head h t : height (with_head h t) <= height h + height t.
Proof. induction t; simpl; lia. Qed.

Lemma top_with_head h t : top (with_head h t) <= max (top h) (top t).
Proof. induction t; simpl; lia. Qed.

Lemma args_are_parts t x : In x (args t) -> height x <= height t /\ top x <= top t.
Proof. induction t as [| | t IH u _]; simpl; try easy. intros [inside%IH | [<- | []]]%in_app_or; lia. Qed.

Lemma forget_record Y t : forget_roles (record_roles Y t) = t.
Proof. induction t; simpl; congruence. Qed.

Section Rewriters.
  Context {Y : system} (S : list (rule Y)).
  Implicit Types (f : flavour Y) (t : ty).

  Definition head_rule f t := match head t with Var a => rule_for S f a | _ => None end.

  Fixpoint rewrite_head_with (fuel : nat) f t :=
    match fuel, head_rule f t with
    | Datatypes.S fuel, Some r => rewrite_head_with fuel f (with_head (rhs r) t)
    | _, _ => t
    end.

  Definition rewrite_head := rewrite_head_with (length S).

  Definition tallest_rule := list_max (map (fun r => height (rhs r)) S).
  Definition enough_fuel t := 1 + height t + 2 * (length S * (1 + tallest_rule)).

  Definition normalise f t := match rewrite S (enough_fuel t) f t with Some u => forget_roles u | None => t end.

  Lemma head_rule_usable f t r : head_rule f t = Some r -> usable S f r /\ head t = Var (lhs r).
  Proof. unfold head_rule. destruct (head t); try easy. now intros [ok <-]%rule_for_usable. Qed.

  (** What every use of a rule at the head keeps, head rewriting keeps. *)
  Lemma rewrite_head_keeps (P : ty -> Prop) f :
    (forall r t, usable S f r -> head t = Var (lhs r) -> P t -> P (with_head (rhs r) t)) ->
    forall t, P t -> P (rewrite_head f t).
  Proof.
    intros kept. unfold rewrite_head. induction (length S) as [| fuel IH]; simpl; intros t holds; [easy |].
    destruct (head_rule f t) eqn:found; [apply head_rule_usable in found as []; auto | easy].
  Qed.

  Lemma rewrite_head_of_normal f t : head_rule f t = None -> rewrite_head f t = t.
  Proof. unfold rewrite_head. destruct (length S); simpl; [easy | now intros ->]. Qed.

  Lemma rule_height r : In r S -> height (rhs r) <= tallest_rule.
  Proof.
    intros member. pose proof (proj1 (list_max_le _ tallest_rule) (le_n _)) as each.
    rewrite Forall_forall in each. now apply each, (in_map (fun r => height (rhs r))).
  Qed.

  Lemma rewrite_head_height f t : height (rewrite_head f t) <= height t + length S * tallest_rule.
  Proof.
    unfold rewrite_head. revert t. induction (length S) as [| fuel IH]; simpl; intros t; [lia |].
    destruct (head_rule f t) as [r |] eqn:found; [| lia]. apply head_rule_usable in found as [[low%rule_height _] _].
    specialize (IH (with_head (rhs r) t)). pose proof (height_with_head (rhs r) t). lia.
  Qed.

  Theorem rewrite_head_follows_step f t :
    exists u, steps S f (record_roles Y t) u /\ forget_roles u = rewrite_head f t.
  Proof.
    apply rewrite_head_keeps; [| exists (record_roles Y t); split; [apply rt_refl | apply forget_record]].
    intros r ? ok at_head (u & so_far & <-).
    enough (exists v, step S f u v /\ forget_roles v = with_head (rhs r) (forget_roles u)) as (v & one & same).
    { exists v. split; [eapply rt_trans; [exact so_far | now apply rt_step] | exact same]. }
    clear so_far. induction u as [a | | position u IH x _]; simpl in *; [injection at_head as -> | easy |].
    - eauto using by_rule, forget_record.
    - destruct (IH at_head) as (v & one & <-). exists (TApp position v x). auto using in_function.
  Qed.

  Lemma normalise_application f t u a : normalise f (App t u) <> Var a.
  Proof.
    unfold normalise, enough_fuel. generalize (height (App t u) + 2 * (length S * (1 + tallest_rule))).
    rewrite <- Nat.add_assoc. intros _. cbn [Nat.add rewrite]. destruct (rewrite S _ f t); [| easy].
    destruct (at_role f _); [now destruct (rewrite S _ _ u) | easy].
  Qed.

  Section Symbols.
    Variable n : nat.
    Hypothesis rules_below : forall r, In r S -> top (rhs r) < n.

    Lemma rewrite_head_top f t : top t < n -> top (rewrite_head f t) < n.
    Proof.
      apply (rewrite_head_keeps (fun t => top t < n)). intros r u [low%rules_below _] _.
      pose proof (top_with_head (rhs r) u). lia.
    Qed.

    Lemma rewrite_top fuel : forall f t u, top t < n -> rewrite S fuel f t = Some u -> top (forget_roles u) < n.
    Proof.
      induction fuel as [| fuel IH]; intros f [a | c | t x] u; simpl; try easy; intros low.
      - destruct (rule_for S f a) eqn:found; [| now intros [= <-]].
        apply rule_for_usable in found as [[] _]. eauto.
      - now intros [= <-].
      - destruct (rewrite S fuel f t) eqn:function; [apply IH in function; [| lia] | easy].
        destruct (at_role f _) as [f' |].
        + destruct (rewrite S fuel f' x) eqn:argument; [apply IH in argument; [| lia] | easy]. intros [= <-]. simpl. lia.
        + intros [= <-]. simpl. rewrite forget_record. lia.
    Qed.

    Lemma normalise_top f t : top t < n -> top (normalise f t) < n.
    Proof. unfold normalise. destruct (rewrite S _ f t) eqn:result; eauto using rewrite_top. Qed.
  End Symbols.

  Hypotheses (sound : respects_roles Y) (inert : acyclic S) (no_ring : forall f, ringless f).

  (** [unmet] has every rule that rewriting the variable [b] can come to. *)
  Let lists f (unmet : list (rule Y)) b := forall r, usable S f r -> leads (usable S f) f b (lhs r) -> In r unmet.

  Lemma strike_off f unmet r : usable S f r -> lists f unmet (lhs r) ->
    exists rest, length unmet = 1 + length rest /\ forall b, In b (exposed f (rhs r)) -> lists f rest b.
  Proof.
    intros ok covers. destruct (in_split r unmet (covers r ok (stay _ _ _))) as (front & back & ->).
    exists (front ++ back). split; [rewrite !app_length; simpl; lia |]. intros b inside later later_ok path.
    apply in_or_app. destruct (in_app_or _ _ _ (covers later later_ok (hop _ _ r b _ ok inside path))) as [| [<- |]]; auto.
    now destruct (no_cycle S sound inert f r b).
  Qed.

  Lemma head_is_exposed f t a : head t = Var a -> In a (exposed f t).
  Proof. induction t; simpl; try easy; [intros [= ->] |]; auto using in_or_app. Qed.

  (** No rule is used twice, so the fuel is enough. *)
  Theorem rewrite_head_is_normal f t : head_rule f (rewrite_head f t) = None.
  Proof.
    enough (ends : forall fuel unmet t, length unmet = fuel -> (forall a, head t = Var a -> lists f unmet a) ->
      head_rule f (rewrite_head_with fuel f t) = None) by (apply (ends _ S); [easy | now intros a _ r []]).
    clear t. induction fuel as [| fuel IH]; intros unmet t size covers; simpl;
      destruct (head_rule f t) as [r |] eqn:found; try easy; apply head_rule_usable in found as [ok at_head];
      destruct (strike_off f unmet r ok (covers _ at_head)) as (rest & shorter & covered); [lia |].
    apply (IH rest); [lia |]. intros a. rewrite head_with_head. auto using head_is_exposed.
  Qed.

  Lemma fuel_at_one_flavour f spare :
    (is_nominal f = false -> forall t fuel, height t + spare < fuel -> rewrite S fuel (nominal f) t <> None) ->
    forall t fuel, height t + length S * (1 + tallest_rule) + spare < fuel -> rewrite S fuel f t <> None.
  Proof.
    intros below.
    enough (ends : forall fuel unmet t, (forall a, In a (exposed f t) -> lists f unmet a) ->
      height t + length unmet * (1 + tallest_rule) + spare < fuel -> rewrite S fuel f t <> None).
    { intros t fuel. apply ends. now intros a _ r []. }
    induction fuel as [| fuel IH]; intros unmet [a | c | t u] covers more; try easy; cbn [rewrite height exposed] in *.
    - destruct (rule_for S f a) as [r |] eqn:found; [| easy]. apply rule_for_usable in found as [ok <-].
      destruct (strike_off f unmet r ok) as (rest & shorter & covered); [auto using in_eq |].
      apply (IH rest); [exact covered |]. pose proof (rule_height r (proj1 ok)). rewrite shorter in more. lia.
    - assert (function : rewrite S fuel f t <> None) by (apply (IH unmet); [auto using in_or_app | lia]).
      assert (argument : forall f', at_role f (next_role Y t) = Some f' -> rewrite S fuel f' u <> None).
      { unfold at_role, keeps in *. destruct (is_nominal f), (next_role Y t); intros f' [= <-];
          first [apply below; [reflexivity | lia] | apply (IH unmet); [auto using in_or_app | lia]]. }
      destruct (rewrite S fuel f t); [| easy]. destruct (at_role f _) as [f' |]; [| easy].
      specialize (argument f' eq_refl). now destruct (rewrite S fuel f' u).
  Qed.

  Theorem normalise_is_normal f t :
    exists u, steps S f (record_roles Y t) u /\ is_normal S f u /\ forget_roles u = normalise f t.
  Proof.
    unfold normalise. destruct (rewrite S (enough_fuel t) f t) as [u |] eqn:result.
    - exists u. now apply rewrite_follows_step in result.
    - exfalso. revert result. apply (fuel_at_one_flavour f (length S * (1 + tallest_rule))); [| unfold enough_fuel; lia].
      intros _ u fuel more. apply (fuel_at_one_flavour _ 0); [now rewrite nominal_is_nominal | lia].
  Qed.
End Rewriters.
