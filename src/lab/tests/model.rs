//! Ground models, as an oracle that shares nothing with the solver or the checker.
//!
//! Nominal equality is identity once families are reduced; a call that stays is a type of its own.
//! Representational equality is bisimilarity, which includes all that a finite coercion proves.

use super::properties::strategies;
use super::{FAMILIES, KINDS, NESTED, NESTED_FAMILIES, PLAIN, for_all};
use crate::lab::case::{BLOCKS, Body, Case, Constraint, Decl, FUEL};
use crate::lab::generate::{below, seeded};
use crate::lab::term::{Kind, Term};
use crate::{Flavour, FlavourRole, Head, Options, Problem, Role, Solution, TypeRef, Verdict, solve};
use std::collections::HashMap;

type Values = Vec<(&'static str, Term)>;

struct Model<'a> {
    decls: &'a [Decl],
    roles: HashMap<(&'static str, usize), Role>,
}

impl<'a> Model<'a> {
    fn new(decls: &'a [Decl]) -> Self {
        let mut model = Model { decls, roles: HashMap::new() };
        for decl in decls.iter().filter(|decl| !matches!(decl.body, Body::Family { .. })) {
            let first = if let Body::Data { first_role, .. } = decl.body { first_role } else { None };
            model.roles.extend(
                (0..decl.params.len()).map(|i| ((decl.name, i), first.filter(|_| i == 0).unwrap_or(Role::Phantom))),
            );
        }
        model.roles.insert(("Proxy", 0), Role::Phantom);
        loop {
            let before = model.roles.clone();
            for (&(name, i), &role) in &before {
                let Some(decl) = model.decl(name) else { continue };
                let needed = decl
                    .terms()
                    .into_iter()
                    .map(|field| model.demand(field, decl.params[i].head))
                    .fold(role, Role::min);
                model.roles.insert((name, i), needed);
            }
            if model.roles == before {
                return model;
            }
        }
    }

    fn decl(&self, name: &str) -> Option<&'a Decl> {
        self.decls.iter().find(|decl| decl.name == name)
    }

    fn role(&self, term: &Term, index: usize) -> Role {
        let is_builtin = !term.has_variable_head() && self.decl(term.head).is_none();
        self.roles.get(&(term.head, index)).copied().unwrap_or(if is_builtin {
            Role::Representational
        } else {
            Role::Nominal
        })
    }

    fn demand(&self, field: &Term, param: &str) -> Role {
        let through = |(i, arg): (usize, &Term)| match self.role(field, i) {
            Role::Representational => self.demand(arg, param),
            Role::Nominal if arg.mentions(param) => Role::Nominal,
            _ => Role::Phantom,
        };
        field
            .args
            .iter()
            .enumerate()
            .map(through)
            .fold(if field.head == param { Role::Representational } else { Role::Phantom }, Role::min)
    }

    /// `None` here and below means that the types grew too large to tell.
    fn reduce(&self, term: &Term) -> Option<Term> {
        let term = Term {
            args: term.args.iter().map(|arg| self.reduce(arg)).collect::<Option<_>>()?,
            kind: Kind::Type,
            ..*term
        };
        let Some(Body::Family { equations, .. }) = self.decl(term.head).map(|decl| &decl.body) else {
            return (term.subterms().len() < 120).then_some(term);
        };
        let reduct = equations.iter().find_map(|[lhs, rhs]| {
            let mut values = Vec::new();
            lhs.matches(&term, &mut values).then(|| rhs.substitute(&values))
        });
        reduct.map_or(Some(term), |reduct| self.reduce(&reduct))
    }

    fn unwrap(&self, term: &Term) -> Option<Term> {
        let Decl { params, body: Body::Newtype { rhs, .. }, .. } = self.decl(term.head)? else {
            return None;
        };
        Some(rhs.substitute(&params.iter().map(|param| param.head).zip(term.args.iter().cloned()).collect::<Values>()))
    }

    /// Of a term without variables.
    fn kind(&self, term: &Term) -> Kind {
        let arity = match term.head {
            "'Just" | "'Nothing" => return Kind::Promoted,
            "[]" | "Maybe" => 1,
            "(,)" | "(->)" => 2,
            head => self.decl(head).map_or(0, |decl| decl.params.len()),
        };
        if term.args.len() < arity { Kind::Arrow } else { Kind::Type }
    }

    fn coercible(&self, sides: [Term; 2], kind: Kind) -> Option<bool> {
        let (mut pending, mut assumed) = (vec![(sides, kind)], Vec::new());
        while let Some((mut sides, kind)) = pending.pop() {
            if kind == Kind::Arrow {
                let fresh = (0..assumed.len()).fold(Term::new("Fresh", []), |inner, _| Term::new("Tag", [inner]));
                sides
                    .iter_mut()
                    .for_each(|side| side.args.push(Term::new("F", [Term::new("Opaque", [fresh.clone()])])));
            }
            let [left, right] = [self.reduce(&sides[0])?, self.reduce(&sides[1])?];
            let pair = [left.clone(), right.clone()];
            if left == right || assumed.contains(&pair) {
                continue;
            }
            assumed.push(pair);
            match (self.unwrap(&left), self.unwrap(&right)) {
                _ if assumed.len() > 40 => return None,
                (None, None) if left.head != right.head => return Some(false),
                (None, None) => {
                    for (i, (x, y)) in left.args.iter().zip(&right.args).enumerate() {
                        let kind = self.decl(left.head).map_or(Kind::Type, |decl| decl.params[i].kind);
                        match self.role(&left, i) {
                            _ if self.kind(x) != self.kind(y) => return Some(false),
                            Role::Nominal if x != y => return Some(false),
                            Role::Representational => pending.push(([x.clone(), y.clone()], kind)),
                            _ => {}
                        }
                    }
                }
                (l, r) => {
                    // A newtype that unwraps for ever would be bisimilar to everything.
                    let depth = |side: &Term| {
                        std::iter::successors(Some(side.clone()), |t| self.reduce(&self.unwrap(t)?)).take(12).count()
                    };
                    (depth(&left) < 12 && depth(&right) < 12).then_some(())?;
                    pending.push(([l.unwrap_or(left), r.unwrap_or(right)], Kind::Type));
                }
            }
        }
        Some(true)
    }

    fn holds(&self, constraint: &Constraint, values: &Values) -> Option<bool> {
        let sides = constraint.sides.each_ref().map(|side| side.substitute(values));
        match constraint.flavour.is_nominal() {
            true => Some(self.reduce(&sides[0])? == self.reduce(&sides[1])?),
            false if self.kind(&sides[0]) != self.kind(&sides[1]) => Some(false),
            false => self.coercible(sides.clone(), self.kind(&sides[0])),
        }
    }

    /// Whether some model of the Givens was found, and whether a Wanted is false in one.
    fn refute(&self, constraints: &[Constraint]) -> Option<bool> {
        let (givens, mut random) = (constraints.iter().filter(|c| c.flavour.is_given()), seeded(1));
        let subterms: Vec<&Term> = constraints.iter().flat_map(|c| &c.sides).flat_map(Term::subterms).collect();
        let mut found = None;
        for _ in 0..12 {
            // Each kind variable is `Type` or `Type -> Type`.
            let (star, is_arrow) = (Term::new("Type", []), ["j", "k"].map(|name| (name, below(&mut random, 3) == 0)));
            let kind = |is_arrow| if is_arrow { Term::new("(->)", [star.clone(), star.clone()]) } else { star.clone() };
            let mut values: Values = is_arrow.map(|(name, is_arrow)| (name, kind(is_arrow))).into();
            for term in subterms.iter().filter(|term| term.has_variable_head()) {
                let (choice, higher) = (below(&mut random, 4), ["[]", "Maybe", "Id", "Tag"]);
                let plain = Term::new(["Int", "Age", "Bool", "Char"][choice], []);
                let value = match term.kind {
                    Kind::Promoted => Term::new("'Just", [plain]),
                    Kind::Variable(name) if !is_arrow.contains(&(name, true)) => plain,
                    Kind::Type if term.is_variable() => plain,
                    _ => Term::new(higher[choice], []),
                };
                if values.iter().all(|(name, _)| *name != term.head) {
                    values.push((term.head, value));
                }
            }
            // Bend the values towards the Givens.
            for given in givens.clone().cycle().take(3 * constraints.len()) {
                if self.holds(given, &values) != Some(false) {
                    continue;
                }
                let Some(side) = given.sides.iter().position(Term::is_variable) else { continue };
                let value = given.sides[1 - side].substitute(&values);
                let wraps =
                    !given.flavour.is_nominal() && self.kind(&value) == Kind::Type && below(&mut random, 2) == 0;
                let slot = values.iter_mut().find(|(name, _)| *name == given.sides[side].head).unwrap();
                if !["j", "k"].contains(&slot.0) && self.kind(&slot.1) == self.kind(&value) {
                    slot.1 = if wraps { Term::new("Id", [value]) } else { value };
                }
            }
            if givens.clone().all(|given| self.holds(given, &values) == Some(true)) {
                found =
                    Some(constraints.iter().any(|c| c.flavour.is_wanted() && self.holds(c, &values) == Some(false)));
                if found == Some(true) {
                    break;
                }
            }
        }
        found
    }
}

/// `None` if it mentions a variable that the solver made up.
fn term(ty: TypeRef, kind: Kind, case: &Case) -> Option<Term> {
    let (Head::Variable(name) | Head::Constructor(name) | Head::Family(name)) = ty.head() else {
        return None;
    };
    let decl = case.decls.iter().find(|decl| decl.name == name);
    let known = case
        .decls
        .iter()
        .flat_map(Decl::terms)
        .chain(case.constraints.iter().flat_map(|c| &c.sides))
        .flat_map(Term::subterms);
    let head = known
        .map(|term| term.head)
        .find(|head| *head == name || *head == format!("({name})") || *head == format!("'{name}"))?;
    let args = ty
        .arguments()
        .into_iter()
        .enumerate()
        .map(|(i, arg)| term(arg, decl.map_or(Kind::Type, |decl| decl.params[i].kind), case));
    Some(Term { head, args: args.collect::<Option<_>>()?, kind })
}

fn instantiate(case: &Case, solution: &Solution) -> Option<Vec<Constraint>> {
    let value = |(name, ty): (&str, TypeRef)| {
        let (name, kind) = [("?x", Kind::Type), ("?y", Kind::Type), ("?h", Kind::Arrow)]
            .into_iter()
            .chain(BLOCKS.map(|(_, [_, flexible])| (flexible, Kind::Type)))
            .find(|(known, _)| *known == name)?;
        Some((name, term(ty, kind, case)?))
    };
    let values: Values = solution.substitution().map(value).collect::<Option<_>>()?;
    Some(
        case.constraints
            .iter()
            .map(|c| Constraint { sides: c.sides.each_ref().map(|side| side.substitute(&values)), ..*c })
            .collect(),
    )
}

fn solutions(problem: &Problem) -> impl Iterator<Item = Solution<'_>> {
    strategies().into_iter().map(|strategy| solve(problem, &Options::default().strategy(strategy).fuel(FUEL)))
}

#[test]
fn nothing_solved_is_false_in_a_ground_model() {
    for features in [PLAIN, FAMILIES, KINDS] {
        let modelled = for_all(40, features, |case, problem| {
            let solutions = solutions(problem);
            let mut claims: Vec<_> =
                solutions.filter(|s| s.verdict() == Verdict::Solved).filter_map(|s| instantiate(case, &s)).collect();
            claims.dedup();
            let outcomes: Vec<bool> = claims.iter().filter_map(|claim| Model::new(&case.decls).refute(claim)).collect();
            if outcomes.contains(&true) { Err("solved, but false in a model".into()) } else { Ok(!outcomes.is_empty()) }
        });
        assert!(modelled > 50, "{modelled}");
    }
}

#[test]
fn each_solved_implication_holds_in_the_models_of_its_own_givens() {
    for features in [NESTED, NESTED_FAMILIES] {
        let modelled = for_all(40, features, |case, problem| {
            let solved = solutions(problem).filter(|solution| solution.verdict() == Verdict::Solved);
            let mut claims: Vec<_> = solved.filter_map(|solution| instantiate(case, &solution)).collect();
            claims.dedup();
            let mut outcomes = Vec::new();
            for (claim, (block, [rigid, _])) in claims.iter().flat_map(|claim| BLOCKS.map(|block| (claim, block))) {
                let mentions = |c: &Constraint| c.sides.iter().any(|side| side.mentions(rigid));
                if claim
                    .iter()
                    .zip(&case.constraints)
                    .any(|(c, old)| !c.block.starts_with(block) && mentions(c) && !mentions(old))
                {
                    return Err(format!("{rigid} escapes"));
                }
                let counts =
                    |c: &&Constraint| if c.flavour.is_given() { block.starts_with(c.block) } else { c.block == block };
                outcomes
                    .extend(Model::new(&case.decls).refute(&claim.iter().filter(counts).cloned().collect::<Vec<_>>()));
            }
            if outcomes.contains(&true) { Err("solved, but false in a model".into()) } else { Ok(!outcomes.is_empty()) }
        });
        assert!(modelled > 20, "{modelled}");
    }
}

#[test]
fn the_models_refute_many_problems_that_are_not_solved() {
    let refuted = for_all(15, FAMILIES, |case, problem| {
        let unsolved = solve(problem, &Options::default().fuel(FUEL)).verdict() != Verdict::Solved;
        Ok(unsolved && Model::new(&case.decls).refute(&case.constraints) == Some(true))
    });
    assert!(refuted > 60, "{refuted}");
}

/// Is there a model in which all those that `keep` picks hold?
fn has_model(case: &Case, keep: impl Fn(&Constraint) -> bool) -> bool {
    let assume = |c: &Constraint| Constraint { flavour: FlavourRole::new(Flavour::Given, c.flavour.rel), ..c.clone() };
    Model::new(&case.decls)
        .refute(&case.constraints.iter().filter(|c| keep(c)).map(assume).collect::<Vec<_>>())
        .is_some()
}

#[test]
fn what_has_a_model_is_neither_insoluble_nor_inaccessible() {
    for features in [PLAIN, FAMILIES, KINDS] {
        let refuted = for_all(25, features, |case, problem| {
            let verdicts: Vec<Verdict> = solutions(problem).map(|solution| solution.verdict()).collect();
            // A Given with a flexible variable is judged at the value that the other constraints force.
            let is_flexible =
                |c: &Constraint| c.sides.iter().flat_map(Term::subterms).any(|part| part.head.starts_with('?'));
            let all_count = case.constraints.iter().any(|c| c.flavour.is_given() && is_flexible(c));
            if verdicts.contains(&Verdict::Inaccessible) && has_model(case, |c| all_count || c.flavour.is_given()) {
                return Err("inaccessible, but the Givens have a model".into());
            }
            if verdicts.contains(&Verdict::Insoluble) && has_model(case, |_| true) {
                return Err("insoluble, but all of it holds in a model".into());
            }
            Ok(verdicts.contains(&Verdict::Insoluble) || verdicts.contains(&Verdict::Inaccessible))
        });
        assert!(refuted > 100, "{refuted}");
        let satisfied = for_all(10, features, |case, _| Ok(has_model(case, |_| true)));
        assert!(satisfied > 30, "{satisfied}");
    }
}
