(** An executable rewriter. It follows [step] to a normal form, and enough fuel always exists. *)

From Rolesolve Require Export Termination.

Section Rewriter.
  Context {Y : system} (S : list (rule Y)).

  Definition rule_for (f : flavour Y) (a : nat) := find (fun r => (lhs r =? a) && can (fl r) f) S.

  Fixpoint rewrite (fuel : nat) (f : flavour Y) (t : ty) : option term :=
    match fuel, t with
    | 0, _ => None
    | Datatypes.S fuel, Var a => match rule_for f a with Some r => rewrite fuel f (rhs r) | None => Some (TVar a) end
    | _, Con c => Some (TCon c)
    | Datatypes.S fuel, App t u =>
        match rewrite fuel f t, match at_role f (next_role Y t) with
                                | Some f' => rewrite fuel f' u
                                | None => Some (record_roles Y u)
                                end with
        | Some t', Some u' => Some (TApp (next_role Y t) t' u')
        | _, _ => None
        end
    end.

  Definition steps f := clos_refl_trans term (step S f).
  Definition is_normal f t := forall t', ~ step S f t t'.

  Lemma rule_for_usable f a r : rule_for f a = Some r -> usable S f r /\ lhs r = a.
  Proof. intros [member [same%Nat.eqb_eq edge]%andb_prop]%find_some. now repeat split. Qed.

  Lemma steps_inside f f' (around : term -> term) t t' :
    (forall u u', step S f' u u' -> step S f (around u) (around u')) -> steps f' t t' -> steps f (around t) (around t').
  Proof. intros lift. unfold steps. induction 1; eauto using clos_refl_trans. Qed.

  Theorem rewrite_follows_step fuel : forall f t result,
    rewrite fuel f t = Some result -> steps f (record_roles Y t) result /\ is_normal f result.
  Proof.
    induction fuel as [| fuel IH]; intros f [a | c | t u] result; simpl; try easy.
    - destruct (rule_for f a) as [r |] eqn:found.
      + apply rule_for_usable in found as [ok <-]. intros [rest done]%IH.
        split; [eapply rt_trans; [apply rt_step, by_rule, ok | exact rest] | exact done].
      + intros [= <-]. split; [apply rt_refl |]. intros later. inversion 1 as [? r [member edge] | |]; subst.
        apply (find_none _ _ found) in member. now rewrite Nat.eqb_refl, edge in member.
    - intros [= <-]. split; [apply rt_refl | intros later; inversion 1].
    - destruct (rewrite fuel f t) as [t' |] eqn:function; [| easy]. apply IH in function as [t_steps t_done].
      apply (steps_inside f f (fun v => TApp (next_role Y t) v (record_roles Y u))) in t_steps; [| intros; now apply in_function].
      destruct (at_role f (next_role Y t)) as [f' |] eqn:where_.
      + destruct (rewrite fuel f' u) as [u' |] eqn:argument; [| easy]. apply IH in argument as [u_steps u_done].
        intros [= <-]. split.
        * eapply rt_trans; [exact t_steps |]. apply (steps_inside f f' (TApp _ t')); [| exact u_steps].
          intros. now apply (in_argument S f f').
        * intros later. inversion 1; subst; [eapply t_done | apply (u_done u'0)]; eauto; congruence.
      + intros [= <-]. split; [exact t_steps |]. intros later. inversion 1; subst; [eapply t_done; eauto | congruence].
  Qed.

  Theorem rewrite_is_total :
    respects_roles Y -> comparable Y -> transitive Y -> invariant S ->
    forall f t, exists enough, forall fuel, enough < fuel -> rewrite fuel f t <> None.
  Proof.
    intros sound total whole%transitive_is_local [_ inert] f t.
    apply (rewriter_induction S sound inert (fun f t => exists enough, forall fuel, enough < fuel -> rewrite fuel f t <> None));
      auto using ordered_is_ringless; clear f t.
    - intros f a IH. destruct (rule_for f a) as [r |] eqn:found.
      + destruct (rule_for_usable _ _ _ found) as [ok same]. destruct (IH r ok same) as [enough works].
        exists (1 + enough). intros [| fuel] more; [lia |]. simpl. rewrite found. apply works. lia.
      + exists 0. intros [| fuel] more; [lia |]. simpl. now rewrite found.
    - intros f c. exists 0. intros [| fuel] more; [lia | easy].
    - intros f t u [for_t t_works] IHu. destruct (at_role f (next_role Y t)) as [f' |] eqn:where_.
      + destruct (IHu f' eq_refl) as [for_u u_works]. exists (1 + for_t + for_u). intros [| fuel] more; [lia |].
        simpl. rewrite where_. specialize (t_works fuel ltac:(lia)). specialize (u_works fuel ltac:(lia)).
        destruct (rewrite fuel f t), (rewrite fuel f' u); easy.
      + exists (1 + for_t). intros [| fuel] more; [lia |]. simpl. rewrite where_.
        specialize (t_works fuel ltac:(lia)). destruct (rewrite fuel f t); easy.
  Qed.
End Rewriter.
