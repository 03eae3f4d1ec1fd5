(** The solver's loop for flat problems over data types and variables, as a program that Coq runs.

    It follows [solver/driver] and [solver/canonical], and has no fuel. [mutants.toml] quotes its rules. *)

From Coq Require Export Permutation.
From Rolesolve Require Export Constraints.

Definition KICK_OUTS := 3.

Inductive outcome :=
| Done
| Refuted
| Wait (e : equality)
| Fill (a : nat) (value : ty)
| AddRule (a : nat) (t : ty)
| Split (whole : equality) (parts : list equality)
| Follow (from to : equality) (by_wanted : bool)
| Park (e : equality) (as_link : bool).

(** The variables of a type, each with the flavour that rewrites it there. *)
Definition watch := list (nat * option six).

Inductive event :=
| Stepped
| Shadowed (wanted : serial)
| Entered (c : constraint) (how : outcome) (on_left on_right : watch) (inert_before : list constraint).

Section Solver.
  Variables (st : strategy) (roles : nat -> nat -> role).
  Notation Y := (with_fills (rewrites st) roles).
  Notation can := (has (rewrites st)).
  Notation acts_on := (or_fills (rewrites st)).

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
    failed : list six;
    (** An event for each step, newest first. *)
    history : list event
  }.

  (** What the code decides by heuristics. The theorems hold whatever is chosen, if no work is lost. *)
  Record choices := Choices {
    schedule : list constraint -> list constraint;
    (** The work list, with what an outcome has kicked out. *)
    requeue : state -> outcome -> list constraint -> list constraint;
    prefers_right : state -> equality -> bool;
    wanteds_go_first : state -> bool;
    ceiling_for : state -> nat
  }.
  Variable choose : choices.

  Definition keeps_all_work :=
    (forall items, Permutation (schedule choose items) items) /\
    forall s how kicked_out, Permutation (requeue choose s how kicked_out) (kicked_out ++ work s).

  Definition rewrites_something f := existsb (can f) all.

  (** ** Notes *)

  Definition made_now (s : state) place := renumbered (1 + length (history s), place).

  (** A Wanted gets its shadow while it is inert. *)
  Definition up_to_date (s : state) (n : notes) :=
    let is_its e := match e with Shadowed i => same_serial i (number n) | _ => false end in
    marked false (existsb is_its (history s)) false n.

  Definition is_wanted_rule (r : rule Y) := match fl r with Some f => is_wanted f | None => false end.

  (** The notes of a goal that was rewritten or swapped to give [e]. *)
  Definition notes_for (s : state) (g : goal) e :=
    let without_wanteds := normalise (unless is_wanted_rule (rules s)) (Some (flav g)) in
    let normal := both (fun t => without_wanteds (without_wanteds t)) in
    let by_wanted := if existsb is_wanted_rule (rules s) then negb (same_sides (normal g) (normal e)) else false in
    if equality_beq g e then remarks g else made_now s 0 (marked false false by_wanted (remarks g)).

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

    Definition passes_occurs_check a t := is_absent (rules s) (links s) (Some f) t a.

    Definition as_rule e := if rewrites_something f then variable_side (fun _ => true) e else None.

    (** The right side of a rule has values in place of the filled variables. *)
    Definition flattened e :=
      match as_rule e with
      | Some (a, App _ _ as t) =>
          let flat := normalise (rules s) None t in if ty_beq flat t then e else Equality f (Var a) flat
      | _ => e
      end.

    Definition link_from t :=
      let starts prefix (i : irreducible) := is_link i && can (flav i) f && ty_beq (left i) prefix in
      hd_error (flat_map (fun prefix => filter (starts prefix) (irreducibles s)) (prefixes t)).

    Definition has_twin e :=
      let serves (i : irreducible) :=
        if six_beq (flav i) f then same_marks (up_to_date s i) (notes_for s g e) else can (flav i) f in
      existsb serves (filter (fun i : irreducible => same_sides i e) (irreducibles s)).

    (** A goal that went in a circle is left as it is, so that it is known again. *)
    Definition park (is_blocked : bool) e :=
      let normal := if is_blocked then e else both (normalise (rules s) (Some f)) e in
      let is_free t := is_neutral t && if link_from t then false else true in
      if has_twin e || has_twin normal then Done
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
          arguments t u ++
          match @at_role Y (Some f) (next_role Y t) with Some (Some f') => [Equality f' x y] | _ => [] end
      | _, _ => []
      end.

    Definition decompose e when_circular :=
      if ty_beq (head (left e)) (head (right e)) && (length (args (left e)) =? length (args (right e)))
      then split e (arguments (left e) (right e)) when_circular else Refuted.

    Definition are_rigid e := negb (is_neutral (left e) || is_neutral (right e)).

    (** What a Wanted forces on a variable is better than what a Derived suggests. *)
    Definition waits :=
      (negb (is_wanted f) || is_optional (remarks g)) && wanteds_go_first choose s &&
      match item s with Some c => negb (has_waited c) | None => false end.

    (** No finite types meet a nominal equality that is its own proper subgoal. *)
    Definition nominal_goal e :=
      let is_flexible a := negb (is_given f) && existsb (Nat.eqb a) (unfilled s) in
      match variable_side is_flexible e, variable_side (fun _ => true) (flattened e) with
      | Some (a, t), _ => if waits then Wait e else if passes_occurs_check a t then Fill a t else Refuted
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
      match t with App _ _ => if is_neutral t then normalise (rules s) (Some f) t else t | _ => t end.

    Definition after_link e :=
      let by_left (i : irreducible) := (i, Equality f (replace_prefix (left i) (right i) (left e)) (right e)) in
      let by_right (i : irreducible) := (i, Equality f (left e) (replace_prefix (left i) (right i) (right e))) in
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
           | Some (link, next) =>
               if ceiling s <? max (height (left e)) (height (right e)) then otherwise true e
               else if times e (follows (ancestors g)) <? count then Done
               else if count <? 1 then Follow e next (is_wanted (flav link)) else otherwise true e
           end.

    Definition try_rule e (otherwise : equality -> outcome) :=
      match as_rule e with
      | Some (a, t) => if passes_occurs_check a t then AddRule a t else otherwise (Equality f (Var a) t)
      | None => otherwise e
      end.

    Definition representational_goal e :=
      let rule_or_link e := try_rule e (fun e => follow_link e park) in
      if are_rigid e then decompose e (park true e)
      else if is_given f then rule_or_link (flattened e)
      else follow_link e (fun _ e => follow_link (flattened e) (fun _ => rule_or_link)).

    Definition canonicalise :=
      let e := both (rewrite_head (rules s) (Some f)) g in
      if existsb (six_beq f) (forbidden st) || is_trivial e then Done
      else if six_is_nominal f then nominal_goal e else representational_goal e.
  End Canonicaliser.

  (** ** Entering the inert set *)

  Definition copies_of (s : state) (c : constraint) :=
    let is_due '(from, to) := six_beq from (flav c) &&
      negb (is_copy c && negb (rewrites_something from) && (standing to =? standing from)) in
    let copy to := Constraint (Equality to (left c) (right c)) (revisits c) true Ready
      (made_now s (1 + position (six_beq to) all) (marked (is_wanted to) (is_wanted to) false c)) in
    map (fun edge => copy (snd edge)) (filter is_due (rev (copies st))).

  Definition shadows_of (c : constraint) :=
    if has_shadows st && is_wanted (flav c)
    then [part_of c (Equality (as_derived (flav c)) (left c) (right c)) Shadow c] else [].

  Definition after_entering (s : state) (c : constraint) work := copies_of s c ++ work ++ shadows_of c.

  (** Only a fill reaches a phantom position. The fuel counts the values that are looked into. *)
  Fixpoint watched (fuel : nat) (S : list (rule Y)) : option six -> ty -> watch :=
    fix inside f t :=
      match t with
      | Var a => match fuel, rule_for S None a with
                 | Datatypes.S fuel, Some value => watched fuel S f (rhs value)
                 | _, _ => [(a, f)]
                 end
      | Con _ => []
      | App t x => inside f t ++ inside (match @at_role Y f (next_role Y t) with Some f' => f' | None => None end) x
      end.

  Definition watched_in (s : state) := watched (length (rules s)) (rules s).
  Definition sets_off (new : rule Y) : watch -> bool := existsb (fun '(a, f) => (a =? lhs new) && acts_on (fl new) f).

  Definition is_fill (r : rule Y) := if fl r then false else true.
  Definition as_equality (r : rule Y) := Equality (match fl r with Some f => f | None => GN end) (Var (lhs r)) (rhs r).

  (** A rule leaves with the notes that it came with. *)
  Definition as_constraint (s : state) (r : rule Y) :=
    let e := as_equality r in
    let is_its event := match event with Entered c (AddRule _ _) _ _ _ => equality_beq c e | _ => false end in
    let c := match find is_its (history s) with Some (Entered c _ _ _ _) => c | _ => input 0 e end in
    part_of c e Ready c.

  Definition inert (s : state) := map (as_constraint s) (unless is_fill (rules s)) ++ map stuck (irreducibles s).

  Definition rule_stays (S : list (rule Y)) links (new r : rule Y) :=
    let others := filter (fun r => negb (lhs r =? lhs new)) S in
    let is_on_cycle :=
      negb (never_reaches others (fl r) (rhs new) (lhs r) || never_reaches others (fl r) (rhs r) (lhs new)) in
    let is_weaker := negb (acts_on (fl r) (fl new)) in
    negb (acts_on (fl new) (fl r) &&
          ((lhs r =? lhs new) || may_loop S links (rhs new) (lhs new) && is_weaker && is_on_cycle)).

  Definition kicked (c : constraint) := part_of c c Ready (woken c).

  (** Adds a rule or a fill. After either, the work item may wait again. A copy of a fill is trivial. *)
  Definition add_rule (s : state) (c : constraint) (rest : list goal) (how : outcome) (new : rule Y) :=
    let is_filled r := is_fill new && negb (is_fill r) && sets_off new (watched_in s None (rhs r)) in
    let S := unless is_filled (rules s) in
    let stays := rule_stays S (links s) new in
    let leaves (i : irreducible) :=
      sets_off new (watched_in s (Some (flav i)) (left i) ++ watched_in s (Some (flav i)) (right i)) in
    let old_rules := map (as_constraint s) (filter is_filled (rules s) ++ unless stays S) in
    let work := requeue choose s how (map kicked (old_rules ++ map stuck (filter leaves (irreducibles s)))) in
    State (if is_fill new then remove Nat.eq_dec (lhs new) (unfilled s) else unfilled s)
      (new :: filter stays S) (join_all (lhs new) (rhs new) (links s)) (unless leaves (irreducibles s))
      (after_entering s c work)
      (option_map (fun c => part_of c c Ready c) (item s)) rest (visited s) (ceiling s) (failed s)
      (Entered c how [] (watched_in s None (rhs new)) (inert s) :: history s).

  (** A new irreducible equality kicks out its weaker twins, and those that could follow it as a link. *)
  Definition evicts (new old : irreducible) :=
    let starts t := is_neutral t && existsb (ty_beq (left new)) (prefixes t) in
    can (flav new) (flav old) &&
    (same_sides new old || is_link new && (starts (left old) || negb (is_link old) && starts (right old))) &&
    implb (can (flav old) (flav new)) (revisits old <? KICK_OUTS).

  Definition revisited (new old : irreducible) :=
    Constraint old (if can (flav old) (flav new) then 1 + revisits old else revisits old)
      (is_copy old) Ready (woken old).

  Definition add_irreducible (s : state) (rest : list goal) (new : irreducible) :=
    let how := Park new (is_link new) in
    let watch := watched_in s (Some (flav new)) in
    let work := requeue choose s how (map (revisited new) (filter (evicts new) (irreducibles s))) in
    State (unfilled s) (rules s) (links s) (new :: unless (evicts new) (irreducibles s)) (after_entering s new work)
      (item s) rest (visited s) (ceiling s) (failed s)
      (Entered new how (watch (left new)) (watch (right new)) (inert s) :: history s).

  (** ** The loop *)

  Definition go_on (s : state) work goals visited failed :=
    State (unfilled s) (rules s) (links s) (irreducibles s) work (item s) goals visited (ceiling s) failed
      (Stepped :: history s).

  Definition with_split e (v : visits) := Visits (e :: splits v) (follows v).
  Definition with_follow e (v : visits) := Visits (splits v) (e :: follows v).

  Definition carry_out (s : state) (c : constraint) (g : goal) (rest : list goal) (result : outcome) :=
    let as_part e stage := part_of c e stage (notes_for s g e) in
    match result with
    | Done => go_on s (work s) rest (visited s) (failed s)
    | Refuted => go_on s (work s) rest (visited s) (flav g :: failed s)
    | Wait e => go_on s (work s ++ [as_part e Waited]) rest (visited s) (failed s)
    | Fill a t => add_rule s (as_part (Equality (flav g) (Var a) t) Ready) rest result (Rule Y None a t)
    | AddRule a t => add_rule s (as_part (Equality (flav g) (Var a) t) Ready) rest result (Rule Y (Some (flav g)) a t)
    | Split whole parts =>
        let notes := notes_for s g whole in
        let subgoal e := Goal e (made_now s (position (equality_beq e) parts) notes) (with_split whole (ancestors g)) in
        go_on s (work s) (map subgoal parts ++ rest) (with_split whole (visited s)) (failed s)
    | Follow from to by_wanted =>
        let notes := made_now s 0 (marked false false by_wanted (notes_for s g from)) in
        go_on s (work s) (Goal to notes (with_follow from (ancestors g)) :: rest)
          (with_follow from (visited s)) (failed s)
    | Park e as_link => add_irreducible s rest (Irreducible (as_part e Ready) as_link)
    end.

  Definition no_visits := Visits [] [].

  Definition with_item (s : state) work item goals event :=
    State (unfilled s) (rules s) (links s) (irreducibles s) work item goals no_visits (ceiling_for choose s) (failed s)
      (event :: history s).

  Definition lacks_shadow (s : state) (i : serial) :=
    existsb (fun c : constraint => same_serial (number c) i && negb (is_shadowed (up_to_date s c))) (inert s).

  Definition take_up (s : state) (c : constraint) (rest : list constraint) :=
    let notes := if is_shadow c then made_now s 0 (marked false true false c) else up_to_date s c in
    let has_lapsed := if is_shadow c then negb (lacks_shadow s (number c)) else false in
    with_item s rest (Some c) (if has_lapsed then [] else [Goal c notes no_visits])
      (if is_shadow c then Shadowed (number c) else Stepped).

  (** [None] when there is nothing left to do. *)
  Definition next (s : state) : option state :=
    match item s, goals s with
    | Some c, g :: rest => Some (carry_out s c g rest (canonicalise s g))
    | Some _, [] => Some (with_item s (work s) None [] Stepped)
    | None, _ => match schedule choose (work s) with c :: rest => Some (take_up s c rest) | [] => None end
    end.

  Definition start (flexible : list nat) (inputs : list equality) :=
    let work := map (fun '(place, e) => input place e) (combine (seq 0 (length inputs)) inputs) in
    State flexible [] [] [] work None [] no_visits 0 [] [].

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
Arguments history {_ _}.
