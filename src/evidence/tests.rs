//! Valid evidence is accepted, and each way of corrupting it is refused.

use super::Coercion::*;
use super::{Checker, Co, Coercion, Coercions, Instance, Refusal};
use crate::kernel::Kinds;
use crate::solver::{Driver, Options, solve};
use crate::types::{EqRel, Equality, FlavourRole, InputId, Role, Ty, TyCon, Types, VarSort};
use crate::{Problem, Verdict};
use std::sync::Arc;

const DECLARATIONS: &str = "
newtype Age = MkAge Int
newtype Id a = Id a
newtype Secret a = Secret a
hide Secret
data Map k v = Map k v
type role Map nominal representational
type family F a
type family Same a b where
  Same a a = Bool
  Same a b = Char
";

/// A problem whose last constraint is the goal, with coercions built by hand.
struct Bench {
    problem: Problem,
    types: Types,
    coercions: Coercions,
    kind_role: EqRel,
}

impl Bench {
    fn new(constraints: &str) -> Self {
        Bench::of(&format!("{DECLARATIONS}{}", constraints.replace("; ", "\n")))
    }

    fn of(text: &str) -> Self {
        let problem = crate::parse("test", text).unwrap().remove(0);
        Bench {
            types: problem.types.clone(),
            problem,
            coercions: Coercions::default(),
            kind_role: EqRel::Representational,
        }
    }

    fn goal(&self) -> Equality {
        self.problem.inputs.last().unwrap().equality
    }

    fn add(&mut self, coercion: Coercion) -> Co {
        self.coercions.add(coercion)
    }

    fn check_as(&mut self, coercion: Coercion, goal: Equality) -> Result<(), Refusal> {
        let co = self.add(coercion);
        Checker::new(&mut self.types, &self.coercions, self.problem.statement(), self.kind_role).check(co, goal)
    }

    fn check(&mut self, coercion: Coercion) -> Result<(), Refusal> {
        self.check_as(coercion, self.goal())
    }

    fn check_nominal(&mut self, coercion: Coercion) -> Result<(), Refusal> {
        self.check_as(coercion, Equality { flavour: FlavourRole::WN, ..self.goal() })
    }

    fn con(&self, name: &str) -> TyCon {
        self.types.tycons().filter(|&con| self.types.name(con) == name).last().unwrap()
    }

    /// `rule` applied to the first constraint.
    fn on_given(constraints: &str, rule: impl Fn(Co) -> Coercion) -> Result<(), Refusal> {
        let mut bench = Bench::new(constraints);
        let given = bench.add(Given(InputId(0)));
        bench.check(rule(given))
    }

    /// The goal's left side, reduced by an equation.
    fn by_axiom(goal: &str, index: u32) -> Result<(), Refusal> {
        let mut bench = Bench::new(goal);
        bench.check(Axiom(bench.goal().lhs, index, None))
    }
}

#[test]
fn a_representational_coercion_proves_nothing_nominal() {
    let mut bench = Bench::new("[W/R] Age ~ Int");
    let axiom = Axiom(bench.goal().lhs, 0, None);
    assert_eq!((bench.check(axiom), bench.check_nominal(axiom)), (Ok(()), Err(Refusal::Role)));
    assert_eq!(bench.check(Phantom(bench.goal().lhs, bench.goal().rhs)), Err(Refusal::Role));
}

#[test]
fn a_wrong_hint_changes_nothing() {
    for goal in ["[W/R] Id [Int] ~ [Bool]", "[W/R] Age ~ Bool", "[W/N] Same Int Int ~ Char"] {
        let mut bench = Bench::new(goal);
        let Equality { lhs, rhs, .. } = bench.goal();
        assert_eq!(bench.check(Axiom(lhs, 0, Some(rhs))), Err(Refusal::Mismatch), "{goal}");
    }
    let mut bench = Bench::new("[W/R] Age ~ Int");
    assert_eq!(bench.check(Axiom(bench.goal().lhs, 0, Some(Ty::TYPE))), Ok(()));
}

#[test]
fn congruence_respects_roles() {
    for (head, expected) in [
        ("Maybe", Ok(())),
        ("Map Int", Ok(())),
        ("Map", Err(Refusal::Role)),
        ("F", Err(Refusal::Role)),
        ("f", Err(Refusal::Role)),
    ] {
        let mut bench = Bench::new(&format!("[G/R] a ~ b; [W/R] {head} a ~ {head} b"));
        let function = bench.types.children(bench.goal().lhs).next().unwrap();
        let (function, given) = (bench.add(Refl(function)), bench.add(Given(InputId(0))));
        assert_eq!(bench.check(App(function, given)), expected, "{head}");
    }
}

#[test]
fn an_axiom_must_apply() {
    assert_eq!(Bench::by_axiom("[W/N] Same Int Int ~ Bool", 0), Ok(()));
    assert_eq!(Bench::by_axiom("[W/N] Same Int Bool ~ Bool", 0), Err(Refusal::Axiom));
    assert_eq!(Bench::by_axiom("[W/R] Age ~ Int", 1), Err(Refusal::Axiom));
    assert_eq!(Bench::by_axiom("[W/R] Age ~ Bool", 0), Err(Refusal::Mismatch));
    assert_eq!(Bench::by_axiom("[W/R] Id ~ []", 0), Err(Refusal::Axiom));
    assert_eq!(Bench::by_axiom("[W/R] Secret Int ~ Int", 0), Err(Refusal::Hidden));
}

#[test]
fn a_branch_must_be_apart_from_earlier_ones() {
    assert_eq!(Bench::by_axiom("[W/N] Same Int Bool ~ Char", 1), Ok(()));
    for arguments in ["Int Int", "a b", "a [a]", "(F Int) Bool"] {
        assert_eq!(
            Bench::by_axiom(&format!("[W/N] Same {arguments} ~ Char"), 1),
            Err(Refusal::NotApart),
            "{arguments}"
        );
    }
}

#[test]
fn a_branch_of_a_large_family_must_be_apart_too() {
    let branches: String = (0..12).map(|i| format!("  Big {i} [Int] = Bool; ")).collect();
    let family = format!("type family Big (n :: Nat) a where; {branches}  Big n (Maybe a) = Bool;   Big n a = Char; ");
    let check = |arguments: &str| Bench::by_axiom(&format!("{family}[W/N] Big {arguments} ~ Char"), 13);
    assert_eq!(["12 [a]", "n [Bool]", "3 Int"].map(check), [Ok(()); 3]);
    assert_eq!(["3 [a]", "n [Int]", "11 (f Int)", "12 a", "3 (F Int)"].map(check), [Err(Refusal::NotApart); 5]);
}

#[test]
fn a_given_and_a_rigid_variable_hold_only_in_their_block() {
    let mut bench = Bench::new("implication b where;   [G/N] a ~ Int;   [W/N] b ~ b; [W/N] a ~ Int");
    let [given, inner, outer] = [0, 1, 2].map(|i| bench.problem.inputs[InputId(i)].equality);
    let (inside, outside) = (bench.problem.inputs[InputId(1)].block, bench.problem.inputs[InputId(2)].block);
    let (by_given, by_variable) = (bench.add(Given(InputId(0))), bench.add(Refl(inner.lhs)));
    let mut checker = Checker::new(&mut bench.types, &bench.coercions, bench.problem.statement(), bench.kind_role);
    assert_eq!([checker.check_in(inside, by_given, given), checker.check_in(inside, by_variable, inner)], [Ok(()); 2]);
    assert!(checker.check(by_given, outer).is_ok() && checker.check_in(outside, by_given, outer).is_err());
    assert!(checker.check_in(outside, by_variable, inner).is_err());
}

#[test]
fn direction_matters() {
    assert_eq!(Bench::on_given("[G/N] a ~ b; [W/N] b ~ a", Sym), Ok(()));
    assert_eq!(Bench::on_given("[G/N] a ~ b; [W/N] a ~ b", Sym), Err(Refusal::Mismatch));
    assert_eq!(Bench::on_given("[G/N] a ~ b; [W/N] a ~ b", |given| Trans(given, given)), Err(Refusal::Mismatch));
}

#[test]
fn decomposition_needs_the_right_index_and_an_injective_head() {
    let nth = |constraints, index| Bench::on_given(constraints, |given| Nth(index, given));
    assert_eq!(nth("[G/R] Map a c ~ Map b d; [W/N] a ~ b", 0), Ok(()));
    assert_eq!(nth("[G/R] Map a c ~ Map b d; [W/N] a ~ b", 1), Err(Refusal::Mismatch));
    assert_eq!(nth("[G/R] Map a c ~ Map b d; [W/N] c ~ d", 1), Err(Refusal::Role));
    assert_eq!(nth("[G/R] Map a c ~ Map b d; [W/N] a ~ b", 2), Err(Refusal::Decomposition));
    assert_eq!(nth("[G/R] Secret a ~ Secret b; [W/R] a ~ b", 0), Err(Refusal::Decomposition));
    assert_eq!(nth("[G/N] F a ~ F b; [W/N] a ~ b", 0), Err(Refusal::Decomposition));
    assert_eq!(Bench::on_given("[G/N] f a ~ g b; [W/N] a ~ b", Right), Ok(()));
    assert_eq!(Bench::on_given("[G/R] f a ~ g b; [W/R] a ~ b", Right), Err(Refusal::Role));
    assert_eq!(Bench::on_given("[G/N] F a ~ F b; [W/N] a ~ b", Right), Err(Refusal::Decomposition));
}

#[test]
fn only_a_given_is_a_leaf() {
    let mut bench = Bench::new("[G/N] a ~ b; [D/N] a ~ b; [W/N] a ~ b");
    let outcomes = [Given(InputId(0)), Given(InputId(1)), Given(InputId(2)), Given(InputId(3)), Absent, Hole(None)]
        .map(|leaf| bench.check(leaf));
    let no = Err(Refusal::NotEvidence);
    assert_eq!(outcomes, [Ok(()), no, no, no, no, Err(Refusal::Unsolved)]);
    let hole = bench.coercions.hole();
    bench.coercions.fill(hole, hole);
    assert_eq!(bench.check(Hole(Some(hole))), Err(Refusal::Circular));
}

#[test]
fn a_definition_is_of_a_flexible_variable_and_finite() {
    let define = |goal: &str| {
        let mut bench = Bench::new(goal);
        let Equality { lhs, rhs, .. } = bench.goal();
        bench.types.var_mut(lhs).definition = Some(rhs);
        bench.check(Definition(lhs))
    };
    assert_eq!(define("[W/N] ?x ~ [a]"), Ok(()));
    assert_eq!(define("[W/N] b ~ [a]"), Err(Refusal::Definition));
    assert_eq!(define("[W/N] ?x ~ [?x]"), Err(Refusal::Definition));
    assert_eq!(define("[W/N] (?x :: Type) ~~ Maybe"), Err(Refusal::Kind));
}

#[test]
fn a_kind_coercion_is_nominal_only_if_kind_equalities_are() {
    let mut bench = Bench::new("[G/N] (t :: j) ~~ (s :: k); [W/R] j ~ k");
    let kind = Kind(bench.add(Given(InputId(0))));
    assert_eq!((bench.check(kind), bench.check_nominal(kind)), (Ok(()), Err(Refusal::Role)));
    bench.kind_role = EqRel::Nominal;
    assert_eq!(bench.check_nominal(kind), Ok(()));
}

#[test]
fn an_ill_kinded_axiom_gives_no_kind_equality() {
    let mut bench = Bench::new("[W/R] Id Int ~~ (s :: k); [W/R] Type ~ k");
    let sides = bench.problem.inputs[InputId(0)].equality;
    let redex = bench.types.app(bench.types.head(sides.lhs), sides.rhs);
    let (refl, axiom) = (bench.add(Refl(redex)), bench.add(Axiom(redex, 0, None)));
    let padded = bench.add(Trans(refl, axiom));
    assert_eq!([bench.check(Kind(axiom)), bench.check(Kind(padded))], [Err(Refusal::Kind); 2]);
}

#[test]
fn a_cast_needs_its_kind_coercion() {
    let mut bench = Bench::new("[G/R] j ~ k; [W/N] (t :: j) ~~ (s :: k)");
    let (goal, given, wrong) = (bench.goal(), bench.add(Given(InputId(0))), bench.add(Refl(Ty::TYPE)));
    let kind = bench.types.kind_of(goal.rhs).unwrap();
    let cast = bench.types.cast(goal.lhs, crate::types::Cast { kind, witness: given.0 });
    let goal = Equality { rhs: cast, ..goal };
    assert_eq!([given, wrong].map(|kinds| bench.check_as(Coherence(cast, kinds), goal)), [Ok(()), Err(Refusal::Kind)]);
    bench.kind_role = EqRel::Nominal;
    assert_eq!(bench.check_as(Coherence(cast, given), goal), Err(Refusal::Role));
}

#[test]
fn only_a_skolem_is_generalised() {
    let mut bench = Bench::new("[G/N] a ~ Int; [W/N] (forall x. x) ~ (forall (x :: Type). Int)");
    let (variable, given) = (bench.problem.inputs[InputId(0)].equality.lhs, bench.add(Given(InputId(0))));
    assert_eq!(bench.check(Forall(variable, given)), Err(Refusal::Definition));
}

#[test]
fn a_quantified_given_is_used_only_at_well_kinded_monotypes() {
    let at = |name: &str| {
        let mut bench = Bench::new("[G] forall (f :: Type -> Type). (f Int ~ v); [W] Maybe Int ~ v");
        bench.kind_role = EqRel::Nominal;
        let argument = bench.types[bench.con(name)].ty;
        let co = bench.coercions.instance(Instance { given: InputId(0), arguments: vec![argument], premises: vec![] });
        bench.check(Hole(Some(co)))
    };
    assert_eq!(
        ["Maybe", "F", "Int", "Map"].map(at),
        [Ok(()), Err(Refusal::Kind), Err(Refusal::Kind), Err(Refusal::Kind)]
    );
}

#[test]
fn an_ill_kinded_application_is_not_taken_apart() {
    let right_of = |argument: &str| {
        let mut bench = Bench::new("[W/N] Int ~ Int");
        let [f, x] = ["Maybe", argument].map(|name| bench.add(Refl(bench.types[bench.con(name)].ty)));
        let application = bench.add(App(f, x));
        bench.check(Right(application))
    };
    assert_eq!(["Int", "Maybe"].map(right_of), [Ok(()), Err(Refusal::Kind)]);
}

#[test]
fn a_family_that_matches_kinds_reduces_only_if_casts_are_nominal() {
    let mut bench = Bench::new("type family Kd a; type instance Kd (f (a :: Type)) = Int; [W/N] Kd [Int] ~ Int");
    let axiom = Axiom(bench.goal().lhs, 0, None);
    assert_eq!(bench.check(axiom), Err(Refusal::Role));
    bench.kind_role = EqRel::Nominal;
    assert_eq!(bench.check(axiom), Ok(()));
}

#[test]
fn a_variable_is_not_defined_through_a_kind() {
    let mut bench = Bench::new("[W/N] ?k ~ ?f (?x :: ?k)");
    let Equality { lhs, rhs, .. } = bench.goal();
    bench.types.var_mut(lhs).definition = Some(rhs);
    assert_eq!(bench.check(Definition(lhs)), Err(Refusal::Definition));
}

#[test]
fn branches_that_differ_in_type_and_constraint_disagree() {
    let check =
        |first: &str| Bench::by_axiom(&format!("type family G a where;   {first};   G a = a; [W/N] G b ~ b"), 1);
    assert_eq!(["G Type = Type", "G Constraint = Type"].map(check), [Ok(()), Err(Refusal::NotApart)]);
}

#[test]
fn nothing_is_accepted_under_an_invalid_declaration() {
    let after = |spoil: fn(&mut Bench)| {
        let mut bench = Bench::new("type instance F Int = Bool; type instance F Char = Int; [W/N] Int ~ Int");
        spoil(&mut bench);
        bench.check(Refl(bench.goal().lhs))
    };
    fn edit_second(bench: &mut Bench, pattern: &str, rhs: &str) {
        let (family, [pattern, rhs]) = (bench.con("F"), [pattern, rhs].map(|name| bench.types[bench.con(name)].ty));
        let equation = Arc::make_mut(&mut bench.types[family].equations[1]);
        (equation.patterns, equation.rhs) = (vec![pattern], rhs);
    }
    fn set_role(bench: &mut Bench, name: &str, role: Role) {
        let con = bench.con(name);
        bench.types[con].roles = vec![role];
    }
    assert_eq!([after(|b| edit_second(b, "Int", "Bool")), after(|b| set_role(b, "Id", Role::Nominal))], [Ok(()); 2]);
    let outcomes = [
        after(|b| edit_second(b, "Int", "Char")),
        after(|b| edit_second(b, "Char", "Maybe")),
        after(|b| edit_second(b, "Char", "F")),
        after(|b| edit_second(b, "Maybe", "Int")),
        after(|b| set_role(b, "Id", Role::Phantom)),
        after(|b| set_role(b, "F", Role::Representational)),
    ];
    assert_eq!(outcomes, [Err(Refusal::Declaration); 6]);
}

#[test]
fn binders_of_different_kinds_need_a_nominal_equality() {
    let check = |role: char| {
        let mut bench = Bench::new(&format!("[G/{role}] j ~ k; [W/N] (forall (x :: j). Int) ~ (forall (x :: k). Int)"));
        let skolem = bench.types.fresh(VarSort::Skolem, bench.problem.inputs[InputId(0)].equality.lhs);
        let (kinds, body) = (bench.add(Given(InputId(0))), bench.add(Refl(bench.types[bench.con("Int")].ty)));
        [bench.check(Rebind(skolem, kinds, body)), bench.check(Forall(skolem, body))]
    };
    assert_eq!(check('N'), [Ok(()), Err(Refusal::Mismatch)]);
    assert_eq!(check('R')[0], Err(Refusal::Role));
}

#[test]
fn a_skolem_is_not_generalised_in_the_kind_of_a_free_one() {
    let mut bench = Bench::new("[W/N] Int ~ Int");
    let kind = bench.types.fresh(VarSort::Skolem, Ty::TYPE);
    let (inner, proxy) = (bench.types.fresh(VarSort::Skolem, kind), bench.types[bench.con("Proxy")].ty);
    let body = bench.types.apps(proxy, &[kind, inner]);
    let body = bench.add(Refl(body));
    let closed = bench.add(Forall(inner, body));
    // Each proves something other than the goal, if anything.
    assert_eq!(
        [bench.check(Forall(kind, closed)), bench.check(Forall(kind, body))],
        [Err(Refusal::Mismatch), Err(Refusal::Scope)]
    );
}

#[test]
fn a_bound_variable_in_a_kind_is_apart_from_nothing() {
    let converts = |kind: &str| {
        let mut bench = Bench::new(&format!("[W/N] (forall (k :: Type). {kind}) ~ (forall (k :: Type). Char)"));
        let Equality { lhs, rhs, .. } = bench.goal();
        Kinds::default().convert(&mut bench.types, lhs, rhs)
    };
    assert_eq!(["Same [k] Int", "Same k Int"].map(converts), [Ok(()), Err(Refusal::Kind)]);
}

#[test]
fn a_declarations_parameter_is_not_taken_for_an_equations() {
    let converts = |first: &str| {
        let family = "type family G a b where;   G a Int = Int;   G a b = Char; ";
        let mut bench = Bench::new(&format!("{family}[G] forall x. (G Bool {first} ~ Char)"));
        let (Equality { lhs, rhs, .. }, mut kinds) = (bench.goal(), Kinds::default());
        kinds.bind(&mut bench.types, &bench.problem.quantifiers[&InputId(0)].binders).unwrap();
        kinds.convert(&mut bench.types, lhs, rhs)
    };
    assert_eq!(["[x]", "x"].map(converts), [Ok(()), Err(Refusal::Kind)]);
}

#[test]
fn the_kind_of_a_forall_is_not_guessed() {
    let text = "explicit kinds\ndata 'IntRep :: RuntimeRep\ntype family K :: Type where\n  K = TYPE 'IntRep
data U :: TYPE 'IntRep\ntype family C :: K where\n  C = U\n[W] C ~ U\n[W] 'LiftedRep ~ 'IntRep";
    let mut bench = Bench::of(text);
    let skolem = bench.types.fresh(VarSort::Skolem, Ty::TYPE);
    let axiom = bench.add(Axiom(bench.problem.inputs[InputId(0)].equality.lhs, 0, None));
    let both = bench.add(Forall(skolem, axiom));
    let kinds = bench.add(Kind(both));
    bench.kind_role = EqRel::Nominal;
    assert_eq!(bench.check(Nth(0, kinds)), Err(Refusal::Kind));
}

#[test]
fn a_given_that_matches_kinds_is_used_only_if_casts_are_nominal() {
    let mut bench = Bench::new("[G] forall (f :: Type -> Type). (F (f Int) ~ v); [W] F (Maybe Int) ~ v");
    let arguments = vec![bench.types[bench.con("Maybe")].ty];
    let instance = bench.coercions.instance(Instance { given: InputId(0), arguments, premises: vec![] });
    assert_eq!(bench.check(Hole(Some(instance))), Err(Refusal::Role));
    bench.kind_role = EqRel::Nominal;
    assert_eq!(bench.check(Hole(Some(instance))), Ok(()));
}

#[test]
fn a_context_does_not_vouch_for_the_argument_of_another_head() {
    let mut bench = Bench::new("newtype N a = N (Eq Int => a); [W] Eq Bool ~ Eq Bool; [W] Type ~ Constraint");
    let (head, class) = (bench.types[bench.con("N")].ty, bench.problem.inputs[InputId(0)].equality.lhs);
    let applied = bench.types.app(head, Ty::TYPE);
    let [applied, axiom, class] = [Refl(applied), Axiom(head, 0, None), Refl(class)].map(|co| bench.add(co));
    let head = bench.add(Left(applied));
    let unwrapped = bench.add(Trans(head, axiom));
    let whole = bench.add(App(unwrapped, class));
    bench.kind_role = EqRel::Nominal;
    assert_eq!(bench.check(Kind(whole)), Err(Refusal::Kind));
}

#[test]
fn a_later_fill_does_not_change_what_kind_proves() {
    let mut bench = Bench::new("data Two (a :: j) (b :: k); [W/N] ?j ~ Bool; [W/N] (Two :: ?j -> Type -> Type) ~ f");
    let (fill, both) = (bench.problem.inputs[InputId(0)].equality, bench.goal().lhs);
    let (kind, refl) = (bench.types.kind_of(both).unwrap(), bench.add(Refl(both)));
    bench.types.var_mut(fill.lhs).definition = Some(fill.rhs);
    assert_eq!(bench.check_as(Kind(refl), Equality { flavour: FlavourRole::WR, lhs: kind, rhs: kind }), Ok(()));
}

#[test]
fn any_one_corruption_of_the_solvers_evidence_spoils_the_verdict() {
    let problem = Bench::new(
        "[G/R] Map a c ~ Map b d; [D/N] a ~ Int; [W/R] (Map a Age, Same a b, [c]) ~ Id (Map b Int, Bool, [d])",
    )
    .problem;
    let valid = solve(&problem, &Options::default());
    assert_eq!(valid.verdict(), Verdict::Solved);
    let (mut pending, mut tried) = (vec![valid.run.derivation.proof(InputId(2))], 0);
    while let Some(co) = pending.pop() {
        let original = valid.run.derivation.coercions()[co];
        pending.extend(valid.run.derivation.coercions().premises(co));
        let corrupted = match original {
            Given(_) => Given(InputId(1)),
            Hole(_) => Hole(None),
            Sym(inner) => Hole(Some(inner)),
            Axiom(redex, index, hint) => Axiom(redex, index + 1, hint),
            Nth(index, inner) => Nth(1 - index, inner),
            _ => continue,
        };
        let mut solver = Driver::new(&problem, &Options::default());
        solver.run();
        solver.coercions_mut().arena.nodes[co] = corrupted;
        assert_eq!(solver.finish().verdict(), Verdict::Stuck, "{original:?}");
        tried += 1;
    }
    assert!(tried > 15);
}
