(** The solver's loop for flat problems over data types and variables, as a program that Coq runs.

    It follows [solver/driver] and [solver/canonical], and has no fuel. *)

From Rolesolve Require Export Constraints.

Definition KICK_OUTS := 3.

Inductive outcome :=
| Done
| Refuted
| Fill (a : nat) (value : ty)
| AddRule (a : nat) (t : ty)
| Split (whole : equality) (parts : list equality)
| Follow (from to : equality)
| Park (e : equality) (as_link : bool).

Section Solver.
  Variables (st : strategy) (roles : nat -> nat -> role).
  Notation Y := (standard (rewrites st) roles).
  Notation can := (has (rewrites st)).

  Record state := State {
    unfilled : list nat;
    rules : list (rule Y);
    links : classes;
    irreducibles : list irreducible;
    work : list constraint;
    (** The work item, its goals from the next on, and its table. *)
    item : option constraint;
    goals : list goal;
    visited : visits;
    (** The height above which this item follows no link. *)
    ceiling : nat;
    failed : list six
  }.

  (** What the code decides by heuristics. The theorems hold whatever is chosen. *)
  Record choices := Choices {
    schedule : list constraint -> list constraint;
    prefers_right : state -> equality -> bool;
    ceiling_for : state -> nat
  }.
  Variable choose : choices.

  Definition rewrites_something f := existsb (can f) all.

  (** ** The canonicaliser *)

  Section Canonicaliser.
    Variables (s : state) (g : goal).
    Notation f := (flav g).

    (** Puts a side that passes the test on the left, if there is one. *)
    Definition orient (test : ty -> bool) e :=
      if test (right e) && (negb (test (left e)) || prefers_right choose s e) then Some (swapped e)
      else if test (left e) then Some e else None.

    Definition variable_side (test : nat -> bool) e :=
      match orient (fun t => match t with Var a => test a | _ => false end) e with
      | Some (Equality _ (Var a) t) => Some (a, t)
      | _ => None
      end.

    Definition passes_occurs_check a t := is_absent (rules s) (links s) f t a.

    Definition link_from t :=
      let starts prefix (i : irreducible) := is_link i && can (flav i) f && ty_beq (left i) prefix in
      hd_error (flat_map (fun prefix => filter (starts prefix) (irreducibles s)) (prefixes t)).

    Definition has_twin e := existsb (fun i : irreducible =>
      same_sides i e && (six_beq (flav i) f || can (flav i) f)) (irreducibles s).

    (** A goal that went in a circle is left as it is, so that it is known again. *)
    Definition park (is_blocked : bool) e :=
      let normal := if is_blocked then e else both (normalise (rules s) f) e in
      let is_free t := is_neutral t && if link_from t then false else true in
      if has_twin e || is_trivial normal || has_twin normal then Done
      else match (if negb (six_is_nominal f) && rewrites_something f then orient is_free normal else None) with
           | Some link => Park link true
           | None => Park normal false
           end.

    (** A goal that is finished is shared. One that is its own ancestor is let through once. *)
    Definition split e parts (when_circular : outcome) :=
      let count := times e (splits (visited s)) in
      if times e (splits (ancestors g)) <? count then Done else if count <? 2 then Split e parts else when_circular.

    Fixpoint arguments (t u : ty) :=
      match t, u with
      | App t x, App u y =>
          arguments t u ++ match @at_role Y f (next_role Y t) with Some f' => [Equality f' x y] | None => [] end
      | _, _ => []
      end.

    Definition decompose e when_circular :=
      if ty_beq (head (left e)) (head (right e)) && (length (args (left e)) =? length (args (right e)))
      then split e (arguments (left e) (right e)) when_circular else Refuted.

    Definition are_rigid e := negb (is_neutral (left e) || is_neutral (right e)).

    (** No finite types meet a nominal equality that is its own proper subgoal. *)
    Definition nominal_goal e :=
      let is_flexible a := negb (is_given f) && existsb (Nat.eqb a) (unfilled s) in
      match variable_side is_flexible e, variable_side (fun _ => true) e with
      | Some (a, t), _ => if passes_occurs_check a t then Fill a t else Refuted
      | None, Some (a, t) =>
          if passes_occurs_check a t then if rewrites_something f then AddRule a t else park false e else Refuted
      | None, None =>
          if are_rigid e then decompose e Refuted
          else match left e, right e with
               | App t x, App u y => split e [Equality f t u; Equality f x y] Refuted
               | _, _ => Refuted
               end
      end.

    Definition rewrite_neutral t :=
      match t with App _ _ => if is_neutral t then normalise (rules s) f t else t | _ => t end.

    Definition after_link e :=
      let by_left (i : irreducible) := Equality f (replace_prefix (left i) (right i) (left e)) (right e) in
      let by_right (i : irreducible) := Equality f (left e) (replace_prefix (left i) (right i) (right e)) in
      match link_from (left e), link_from (right e) with
      | Some i, Some j => Some (if ty_beq (right j) (left e) then by_right j else by_left i)
      | Some i, None => Some (by_left i)
      | None, Some j => Some (by_right j)
      | None, None => None
      end.

    Definition follow_link e (otherwise : bool -> equality -> outcome) :=
      let e := both rewrite_neutral e in
      let count := times e (follows (visited s)) in
      if is_trivial e then Done
      else match after_link e with
           | None => otherwise false e
           | Some next =>
               if ceiling s <? max (height (left e)) (height (right e)) then otherwise true e
               else if times e (follows (ancestors g)) <? count then Done
               else if count <? 1 then Follow e next else otherwise true e
           end.

    Definition try_rule e (otherwise : outcome) :=
      match variable_side (fun _ => true) e with
      | Some (a, t) => if rewrites_something f && passes_occurs_check a t then AddRule a t else otherwise
      | None => otherwise
      end.

    Definition representational_goal e :=
      if are_rigid e then decompose e (park true e)
      else if is_given f then try_rule e (follow_link e park)
      else follow_link e (fun is_blocked e => try_rule e (park is_blocked e)).

    Definition canonicalise :=
      let e := both (rewrite_head (rules s) f) g in
      if existsb (six_beq f) (forbidden st) || is_trivial e then Done
      else if six_is_nominal f then nominal_goal e else representational_goal e.
  End Canonicaliser.

  (** ** Entering the inert set *)

  Definition copies_of (c : constraint) :=
    let is_due '(from, to) := six_beq from (flav c) &&
      negb (is_copy c && negb (rewrites_something from) && (standing to =? standing from)) in
    map (fun edge => Constraint (Equality (snd edge) (left c) (right c)) (revisits c) true) (filter is_due (copies st)).

  Definition shadows_of (c : constraint) :=
    if has_shadows st && is_wanted (flav c) && negb (is_copy c)
    then [Constraint (Equality (as_derived (flav c)) (left c) (right c)) (revisits c) false] else [].

  Definition after_entering c (kicked_out : list constraint) (s : state) := copies_of c ++ kicked_out ++ work s ++ shadows_of c.

  Definition as_constraint (r : rule Y) := fresh (Equality (fl r) (Var (lhs r)) (rhs r)).

  Definition rule_stays (s : state) (new r : rule Y) :=
    let others := filter (fun r => negb (lhs r =? lhs new)) (rules s) in
    let is_on_cycle := negb (never_reaches others (fl r) (rhs new) (lhs r) || never_reaches others (fl r) (rhs r) (lhs new)) in
    negb (can (fl new) (fl r) &&
          ((lhs r =? lhs new) || may_loop (rules s) (links s) (rhs new) (lhs new) && negb (six_beq (fl r) (fl new)) && is_on_cycle)).

  Definition unless {A} (test : A -> bool) := filter (fun x => negb (test x)).

  Definition add_rule (s : state) (c : constraint) (rest : list goal) (new : rule Y) :=
    let stays (i : irreducible) := negb (rewrites_in new (flav i) (left i) || rewrites_in new (flav i) (right i)) in
    let kicked_out := map as_constraint (unless (rule_stays s new) (rules s)) ++ map stuck (unless stays (irreducibles s)) in
    State (unfilled s) (new :: filter (rule_stays s new) (rules s)) (join_all (lhs new) (rhs new) (links s))
      (filter stays (irreducibles s))
      (after_entering (Constraint (as_constraint new) (revisits c) (is_copy c)) kicked_out s)
      (item s) rest (visited s) (ceiling s) (failed s).

  (** The code looks a variable's value up when it meets it. Here the value replaces it at once. *)
  Definition fill (s : state) (rest : list goal) a value :=
    let stays (e : equality) := negb (mentions a (left e) || mentions a (right e)) in
    let rule_stays r := stays (as_constraint r) in
    let is_kept (i : irreducible) := stays i in
    let kicked_out := map as_constraint (unless rule_stays (rules s)) ++ map stuck (unless is_kept (irreducibles s)) in
    let filled := both (substitute a value) in
    State (remove Nat.eq_dec a (unfilled s)) (filter rule_stays (rules s)) (links s) (filter is_kept (irreducibles s))
      (map (fun c : constraint => Constraint (filled c) (revisits c) (is_copy c)) (kicked_out ++ work s))
      (item s) (map (fun g : goal => Goal (filled g) (ancestors g)) rest) (visited s) (ceiling s) (failed s).

  (** A new irreducible equality kicks out its weaker twins, and those that could follow it as a link. *)
  Definition evicts (new old : irreducible) :=
    let starts t := is_neutral t && existsb (ty_beq (left new)) (prefixes t) in
    can (flav new) (flav old) &&
    (same_sides new old || is_link new && (starts (left old) || negb (is_link old) && starts (right old))) &&
    implb (can (flav old) (flav new)) (revisits old <? KICK_OUTS).

  Definition revisited (new old : irreducible) :=
    Constraint old (if can (flav old) (flav new) then 1 + revisits old else revisits old) (is_copy old).

  Definition add_irreducible (s : state) (rest : list goal) (new : irreducible) :=
    State (unfilled s) (rules s) (links s) (new :: unless (evicts new) (irreducibles s))
      (after_entering new (map (revisited new) (filter (evicts new) (irreducibles s))) s)
      (item s) rest (visited s) (ceiling s) (failed s).

  (** ** The loop *)

  Definition go_on (s : state) goals visited failed :=
    State (unfilled s) (rules s) (links s) (irreducibles s) (work s) (item s) goals visited (ceiling s) failed.

  Definition with_split e (v : visits) := Visits (e :: splits v) (follows v).
  Definition with_follow e (v : visits) := Visits (splits v) (e :: follows v).

  Definition carry_out (s : state) (c : constraint) (g : goal) (rest : list goal) (result : outcome) :=
    match result with
    | Done => go_on s rest (visited s) (failed s)
    | Refuted => go_on s rest (visited s) (flav g :: failed s)
    | Fill a value => fill s rest a value
    | AddRule a t => add_rule s c rest (Rule Y (flav g) a t)
    | Split whole parts =>
        go_on s (map (fun e => Goal e (with_split whole (ancestors g))) parts ++ rest) (with_split whole (visited s)) (failed s)
    | Follow from to => go_on s (Goal to (with_follow from (ancestors g)) :: rest) (with_follow from (visited s)) (failed s)
    | Park e as_link => add_irreducible s rest (Irreducible (Constraint e (revisits c) (is_copy c)) as_link)
    end.

  Definition no_visits := Visits [] [].

  Definition with_item (s : state) work item goals :=
    State (unfilled s) (rules s) (links s) (irreducibles s) work item goals no_visits (ceiling_for choose s) (failed s).

  (** [None] when there is nothing left to do. *)
  Definition next (s : state) : option state :=
    match item s, goals s, schedule choose (work s) with
    | Some c, g :: rest, _ => Some (carry_out s c g rest (canonicalise s g))
    | Some _, [], _ => Some (with_item s (work s) None [])
    | None, _, c :: rest => Some (with_item s rest (Some c) [Goal c no_visits])
    | None, _, [] => None
    end.

  Definition start (flexible : list nat) (inputs : list equality) :=
    State flexible [] [] [] (map fresh inputs) None [] no_visits 0 [].

  (** The state after this many steps, or the last one. *)
  Fixpoint run (steps : nat) (s : state) :=
    match steps with
    | 0 => s
    | S steps => match next s with Some later => run steps later | None => s end
    end.
End Solver.

Arguments unfilled {_ _}.
Arguments rules {_ _}.
Arguments links {_ _}.
Arguments irreducibles {_ _}.
Arguments work {_ _}.
Arguments item {_ _}.
Arguments goals {_ _}.
Arguments visited {_ _}.
Arguments ceiling {_ _}.
Arguments failed {_ _}.
