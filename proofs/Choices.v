(** The choices that the Rust solver makes. *)

From Rolesolve Require Export Solver.

(** ** The order of the work *)

Section Sorting.
  Context {A : Type} (key : A -> nat).

  Fixpoint insert x items :=
    match items with y :: rest => if key x <=? key y then x :: items else y :: insert x rest | [] => [x] end.

  (** Ties keep their order. *)
  Definition sort_by := fold_right insert [].
End Sorting.

Definition priority (c : constraint) := if is_given (flav c) then 0 else if has_waited c || is_shadow c then 2 else 1.

Definition PROMPT_WAKINGS := 8.

Section Choices.
  Variables (st : strategy) (roles : nat -> nat -> role).
  Implicit Types (s : state st roles) (c : constraint).

  Definition is_same c d := same_serial (number c) (number (noted d)).
  Definition is_entry_of c event := match event with Entered d _ _ _ _ => is_same c d | _ => false end.
  Definition is_rule s c :=
    match find (is_entry_of c) (history s) with Some (Entered _ (AddRule _ _) _ _ _) => true | _ => false end.

  (** The order in which [Keeping] finds what it kicks out. It walks a cycle backwards, one flavour at a time. *)
  Definition as_found s (how : outcome) (kicked_out : list constraint) :=
    let newest_first := sort_by (fun c => position (is_entry_of c) (history s)) kicked_out in
    let is_for a c := is_rule s c && ty_beq (left c) (Var a) in
    let rules_ahead a c :=
      let others := unless (fun r => lhs r =? a) (rules s) in
      length (unless (fun r => never_reaches others (Some (flav c)) (right c) (lhs r)) others) in
    let on_cycle a key c := if is_for a c then 0 else if is_rule s c then 2 + key c else 1 in
    match how with
    | Fill a _ => sort_by (fun c => Nat.b2n (negb (is_for a c))) newest_first
    | AddRule a _ =>
        sort_by (on_cycle a (fun c => position (six_beq (flav c)) all))
          (sort_by (on_cycle a (rules_ahead a)) newest_first)
    | _ => sort_by (fun c => fst (number c)) (sort_by (fun c => snd (number c)) kicked_out)
    end.

  Definition to_the_front s how kicked_out :=
    let is_prompt c := wakings c <=? PROMPT_WAKINGS in
    let found := as_found s how kicked_out in
    rev (filter is_prompt found) ++ work s ++ unless is_prompt found.

  (** An input is among the goals that wait, at the end of their queue. *)
  Definition an_input_is_last s :=
    match rev (filter (fun c => priority c =? 1) (work s)) with c :: _ => fst (number c) =? 0 | [] => false end.

  (** ** Orientation *)

  Section Orientation.
    Variable flexible : list nat.

    Definition is_flexible a := existsb (Nat.eqb a) flexible.

    Definition counts '((a, f) : nat * option six) := if f then true else is_flexible a.

    (** The variables under which a side is filed. In a tall one, each counts once at a flavour. *)
    Definition filed (side : ty) (found : watch) :=
      let distinct := nodup (ltac:(repeat decide equality) : forall x y : nat * option six, {x = y} + {x <> y}) in
      map fst (filter counts (if height side <? 3 then found else distinct found)).

    (** Each variable, as often as [InertSet::weight] says. *)
    Fixpoint weights (past : list event) : list nat :=
      match past with
      | [] => []
      | Entered c how on_left on_right _ :: past =>
          let before := weights past in
          let passed a t := match t with Var b => repeat b (1 + count_occ Nat.eq_dec before a) | _ => [] end in
          match how with
          | Fill a t => passed a t
          | AddRule a t => passed a t ++ filed t on_right
          | _ => filed (left c) on_left ++ filed (right c) on_right
          end ++ before
      | _ :: past => weights past
      end.

    (** The Givens filed under a variable, each with what it waits for: a link or not, that acts on a flavour.
        One that has left stays filed until a rule or a link starts at the variable. *)
    Fixpoint givens_under a (past : list event) : list (constraint * bool * option six) :=
      match past with
      | [] => []
      | Entered c how on_left on_right inert_before :: past =>
          let is_at t := ty_beq t (Var a) in
          let swept by_link := filter (fun '(d, for_link, f) =>
            existsb (is_same d) inert_before &&
            negb (eqb for_link by_link && or_fills (rewrites st) (Some (flav c)) f)) in
          let watching := filter (fun '(b, f) => (b =? a) && counts (b, f)) (on_left ++ on_right) in
          let linkable t :=
            if is_at (head t) && negb (six_is_nominal (flav c)) then [(c, true, Some (flav c))] else [] in
          let new := map (fun '(_, f) => (c, false, f)) watching ++ match how with
            | Park _ as_link => linkable (left c) ++ if as_link then [] else linkable (right c)
            | _ => if is_at (left c) && is_flexible a then [(c, false, None)] else []
            end in
          let old := givens_under a past in
          (if is_given (flav c) then new else []) ++ match how with
            | AddRule _ _ => if is_at (left c) then swept false old else old
            | Park _ true => if is_at (left c) then swept true old else old
            | _ => old
            end
      | _ :: past => givens_under a past
      end.

    (** [Rules::variable_to_fill], [Rules::orient] and [Rules::start_of_link]. *)
    Definition right_is_better (oldest_first : list ty) s e :=
      match left e, right e with
      | Var a, Var b =>
          let weight := count_occ Nat.eq_dec (weights (history s)) in
          let is_lighter := weight b <? weight a in
          let is_free a := if givens_under a (history s) then negb (is_given (flav e)) else false in
          let rank a := 2 * Nat.b2n (is_flexible a) + Nat.b2n (is_free a) in
          let fills := six_is_nominal (flav e) && negb (is_given (flav e)) && is_flexible a && is_flexible b in
          if fills || (rank a =? rank b) then is_lighter else rank a <? rank b
      | t, u =>
          if height t =? height u then position (ty_beq t) oldest_first <? position (ty_beq u) oldest_first
          else height t <? height u
      end.
  End Orientation.

  Definition choices_of_the_code flexible oldest_first ceiling :=
    Choices st roles (sort_by priority) to_the_front (right_is_better flexible oldest_first) an_input_is_last
      (fun _ => ceiling).
End Choices.
