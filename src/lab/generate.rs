//! Random well-kinded declarations and problems.
//!
//! Few variables and many equalities of the form `a ~ t` make cycles across flavours common. Most
//! Wanteds are made by transforming a type along the Givens, so that many hold or nearly do.

use super::case::{BLOCKS, Batch, Body, Constraint, Decl};
use super::term::{Kind, Term};
use crate::types::{EqRel, Flavour, FlavourRole, Role};
use quickcheck::Gen;

pub(super) const BATCH: usize = 40;

/// What problems may contain, beyond Givens and Wanteds over data types and newtypes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Features {
    pub families: bool,
    /// Kind variables, equalities between kinds, and promoted constructors.
    pub kinds: bool,
    /// What Haskell cannot state: Deriveds, flexible variables in Givens, hidden constructors.
    pub beyond_haskell: bool,
    pub implications: bool,
}

pub(super) struct Generator<'a> {
    random: &'a mut Gen,
    features: Features,
    decls: Vec<Decl>,
    variables: Vec<Term>,
}

pub(super) fn seeded(seed: u64) -> Gen {
    Gen::from_size_and_seed(BATCH, seed)
}

pub(super) fn below(random: &mut Gen, bound: usize) -> usize {
    *random.choose(&Vec::from_iter(0..bound)).unwrap_or(&0)
}

/// The randomness of batch number `index` of a seeded series.
pub(super) fn series(seed: u64, index: u64) -> Gen {
    seeded(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(index))
}

pub(super) fn batch(seed: u64, index: u64, features: Features) -> Batch {
    let mut random = series(seed, index);
    let mut generator = Generator::new(&mut random, features);
    let problems = (0..BATCH).map(|_| generator.constraints()).collect();
    Batch { decls: generator.decls, problems }
}

fn star(name: &'static str) -> Term {
    Term::leaf(name, Kind::Type)
}

fn arrow(name: &'static str) -> Term {
    Term::leaf(name, Kind::Arrow)
}

fn list(element: Term) -> Term {
    Term::new("[]", [element])
}

impl<'a> Generator<'a> {
    /// Generates the declarations.
    pub fn new(random: &'a mut Gen, features: Features) -> Self {
        let mut generator = Generator { random, features, decls: Vec::new(), variables: Vec::new() };
        generator.declare();
        generator
    }

    /// Makes parts for a problem that has these declarations and variables.
    pub fn within(random: &'a mut Gen, features: Features, decls: Vec<Decl>, variables: Vec<Term>) -> Self {
        Generator { random, features, decls, variables }
    }

    pub fn into_decls(self) -> Vec<Decl> {
        self.decls
    }

    pub fn below(&mut self, bound: usize) -> usize {
        below(self.random, bound)
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    fn declare(&mut self) {
        let [a, b] = ["a", "b"].map(star);
        let data = |fields: &[Term], nominal: bool| Body::Data {
            fields: fields.to_vec(),
            first_role: nominal.then_some(Role::Nominal),
        };
        let decl = |name, params: &[Term], body| Decl { name, params: params.to_vec(), annotated: false, body };
        let (one, two) = (&[a.clone()][..], &[a.clone(), b.clone()][..]);
        self.decls = vec![
            decl("Map", two, data(two, true)),
            decl("Tag", one, data(&[], false)),
            decl("Id", one, Body::Newtype { rhs: a.clone(), hidden: false }),
            decl("Age", &[], Body::Newtype { rhs: Term::int(), hidden: false }),
        ];
        if self.features.kinds {
            let body = Body::Data { fields: Vec::new(), first_role: Some(Role::Representational) };
            self.decls.push(decl("Row", &[Term::leaf("m", Kind::Promoted)], body));
        }
        let fixed = self.decls.len();
        for name in ["D", "N", "M", "P"] {
            let params = self.pick::<&[Term]>(&[&[], one, one, two, &[arrow("f")], &[arrow("f"), a.clone()]]).to_vec();
            let annotated = !self.one_in(3);
            self.decls.push(Decl { annotated, ..decl(name, &params, data(&[], false)) });
        }
        if self.features.families {
            self.families();
        }
        for index in fixed..fixed + 4 {
            self.variables = self.decls[index].params.clone();
            // Half of the bodies mention only what is declared already.
            let all = self.decls.clone();
            let may_recurse = self.one_in(2);
            self.decls.retain(|other| {
                let position = all.iter().position(|decl| decl.name == other.name);
                position.is_none_or(|at| at < index || at >= fixed + 4 || may_recurse)
            });
            let (mut rhs, other) = (self.term(Kind::Type, 2), self.term(Kind::Type, 1));
            let place = self.below(rhs.subterms().len());
            if may_recurse && rhs.subterms()[place].kind == Kind::Type {
                let (params, growth) = (self.variables.clone(), self.pick(&[0, 0, 0, 1]));
                let args: Vec<Term> = params.iter().map(|param| self.term(param.kind, growth)).collect();
                rhs = rhs.with(place, &Term::new(all[index].name, args));
            }
            self.decls = all;
            self.decls[index].body = match index == fixed {
                true => data(&[rhs, other], self.one_in(4)),
                false => Body::Newtype { rhs, hidden: self.features.beyond_haskell && self.one_in(6) },
            };
        }
    }

    /// Each instance takes its pattern apart, so reduction ends on every finite type.
    fn families(&mut self) {
        let [a, b] = ["a", "b"].map(star);
        let call = |name, arg: &Term| Term::new(name, [arg.clone()]);
        let family = |name, params: &[&Term], equations, closed: bool, injective| {
            let params = params.iter().map(|&param| param.clone()).collect();
            Decl { name, params, annotated: !closed, body: Body::Family { equations, closed, injective } }
        };
        let mut instances = Vec::new();
        for pattern in [Term::int(), star("Age"), list(a.clone()), Term::new("(,)", [a.clone(), b.clone()])] {
            self.variables = pattern.args.iter().flat_map(|part| [part.clone(), call("F", part)]).collect();
            let rhs = self.term(Kind::Type, 1);
            instances.extend((!self.one_in(4)).then(|| [call("F", &pattern), rhs]));
        }
        let both = |name, x: &Term, y: &Term| Term::new(name, [x.clone(), y.clone()]);
        let same = vec![[both("Same", &a, &a), star("Bool")], [both("Same", &a, &b), star("Char")]];
        let inverse =
            vec![[call("Inj", &Term::int()), star("Bool")], [call("Inj", &list(a.clone())), list(call("Inj", &a))]];
        self.decls.extend([
            family("F", &[&a], instances, false, false),
            family("H", &[&a, &b], vec![[both("H", &a, &a), a.clone()]], false, false),
            family("Same", &[&a, &b], same, true, false),
            family("Inj", &[&a], inverse, false, true),
        ]);
    }

    fn variable(&mut self, kind: Kind) -> Option<Term> {
        let fitting: Vec<Term> = self.variables.iter().filter(|variable| variable.kind == kind).cloned().collect();
        (!fitting.is_empty()).then(|| self.pick(&fitting))
    }

    pub fn term(&mut self, kind: Kind, depth: usize) -> Term {
        let wants_variable =
            matches!(kind, Kind::Variable(_)) || if depth == 0 { !self.one_in(5) } else { self.one_in(4) };
        if let Some(variable) = self.variable(kind).filter(|_| wants_variable) {
            return variable;
        }
        if kind == Kind::Promoted {
            return match self.one_in(5) {
                true => Term::leaf("'Nothing", kind),
                false => Term { kind, ..Term::new("'Just", [self.term(Kind::Type, depth.saturating_sub(1))]) },
            };
        }
        let Some(depth) = depth.checked_sub(1) else {
            let constants = if kind == Kind::Type { ["Int", "Bool", "Age"] } else { ["[]", "Maybe", "Id"] };
            return Term::leaf(self.pick(&constants), kind);
        };
        let builtin = [("[]", 1), ("[]", 1), ("Maybe", 1), ("(,)", 2), ("(->)", 2)]
            .map(|(name, arity)| (name, vec![Kind::Type; arity]));
        let mut heads = builtin.to_vec();
        let usable = self.decls.iter().filter(|decl| kind == Kind::Type || !matches!(decl.body, Body::Family { .. }));
        heads.extend(usable.map(|decl| (decl.name, decl.params.iter().map(|param| param.kind).collect())));
        for variable in self.variables.iter().filter(|_| kind == Kind::Type) {
            match variable.kind {
                Kind::Arrow => heads.push((variable.head, vec![Kind::Type])),
                Kind::Variable(_) => heads.push(("Proxy", vec![variable.kind])),
                Kind::Promoted => heads.push(("Row", vec![variable.kind])),
                Kind::Type => {}
            }
        }
        heads.retain_mut(|(_, params)| kind == Kind::Type || params.pop() == Some(Kind::Type));
        let (head, params) = self.pick(&heads);
        Term { head, args: params.into_iter().map(|param| self.term(param, depth)).collect(), kind }
    }

    pub fn constraints(&mut self) -> Vec<Constraint> {
        self.variables = ["a", "b", "c", "d"][..2 + self.below(3)].iter().map(|name| star(name)).collect();
        self.variables.extend(["f", "g"][..below(self.random, 3)].iter().map(|name| arrow(name)));
        if self.features.kinds {
            self.variables.extend([Term::leaf("s", Kind::Variable("j")), Term::leaf("t", Kind::Variable("k"))]);
            self.variables.push(Term::leaf("m", Kind::Promoted));
        }
        let flexible = [star("?x"), star("?y"), arrow("?h")][..self.pick(&[0, 0, 1, 1, 2, 3])].to_vec();
        let mut constraints = Vec::new();
        let (early, count) = (self.features.beyond_haskell && self.one_in(6), self.below(5));
        self.variables.extend(flexible.iter().filter(|_| early).cloned());
        for _ in 0..count {
            constraints.push(self.assumption(Flavour::Given));
        }
        // The goals are made from a hidden value for each flexible variable, so that they agree on it.
        let mut known = constraints.clone();
        for variable in flexible.iter().filter(|_| !early) {
            let depth = self.below(2);
            known.push(Constraint {
                flavour: FlavourRole::GN,
                sides: [variable.clone(), self.term(variable.kind, depth)],
                block: "",
            });
        }
        self.variables.extend(flexible);
        for _ in 0..if self.features.beyond_haskell { self.below(4) } else { 0 } {
            let flavour = self.pick(&[Flavour::Derived, Flavour::Derived, Flavour::Derived, Flavour::Wanted]);
            let assumption = if self.one_in(3) { self.goal(flavour, &known) } else { self.assumption(flavour) };
            known.push(assumption.clone());
            constraints.push(assumption);
        }
        for _ in 0..self.pick(&[1, 1, 2, 3]) {
            constraints.push(self.goal(Flavour::Wanted, &known));
        }
        if self.features.implications {
            constraints.retain(|constraint| !constraint.flavour.is_wanted() || below(self.random, 3) == 0);
            self.nest("", &known, &mut constraints);
        }
        constraints
    }

    /// Adds the implications inside `outer`, whose goals are made from what is `known` there.
    fn nest(&mut self, outer: &str, known: &[Constraint], into: &mut Vec<Constraint>) {
        let (variables, mut leaked) = (self.variables.clone(), Vec::new());
        for (block, [rigid, flexible]) in BLOCKS.into_iter().filter(|(block, _)| block[..block.len() - 1] == *outer) {
            if block != "0" && self.one_in(2) {
                continue;
            }
            self.variables = variables
                .iter()
                .filter(|variable| !variable.head.starts_with('?'))
                .cloned()
                .chain([star(rigid)])
                .collect();
            let givens: Vec<Constraint> =
                (0..self.pick(&[0, 1, 1, 2])).map(|_| self.assumption(Flavour::Given)).collect();
            let value =
                Constraint { flavour: FlavourRole::GN, sides: [star(flexible), self.term(Kind::Type, 1)], block };
            // Now and then a goal needs a sibling's Given, which it must not have.
            let borrowed = if self.one_in(3) { &leaked[..] } else { &[] };
            let known = [known, &givens, &[value], borrowed].concat();
            self.variables = [&variables[..], &[star(rigid), star(flexible)]].concat();
            let mut own = givens.clone();
            own.extend((self.features.beyond_haskell && self.one_in(2)).then(|| self.assumption(Flavour::Derived)));
            own.extend((0..self.pick(&[1, 1, 2])).map(|_| self.goal(Flavour::Wanted, &known)));
            into.extend(own.into_iter().map(|constraint| Constraint { block, ..constraint }));
            self.nest(block, &known, into);
            leaked = givens.into_iter().filter(|given| !given.sides.iter().any(|side| side.mentions(rigid))).collect();
        }
        self.variables = variables;
    }

    fn flavour(&mut self, flavour: Flavour) -> FlavourRole {
        FlavourRole::new(flavour, self.pick(&[EqRel::Nominal, EqRel::Representational]))
    }

    fn assumption(&mut self, flavour: Flavour) -> Constraint {
        let (variables, depth) = (self.variables.clone(), self.pick(&[0, 1, 1, 1, 2]));
        let variable = self.pick(&variables);
        let mut sides = match self.below(8) {
            0..3 if self.features.kinds => self.about_kinds(),
            0..6 => [variable.clone(), self.term(variable.kind, depth)],
            6 => [self.term(Kind::Type, 1), self.term(Kind::Type, depth)],
            _ => {
                let left = self.term(Kind::Type, 1);
                [Term { args: left.args.iter().map(|arg| self.term(arg.kind, depth / 2)).collect(), ..left }, left]
            }
        };
        sides.rotate_left(self.below(4) / 3);
        Constraint { flavour: self.flavour(flavour), sides, block: "" }
    }

    fn about_kinds(&mut self) -> [Term; 2] {
        let kinds = [Kind::Variable("j"), Kind::Variable("k"), Kind::Variable("k"), Kind::Type, Kind::Arrow];
        let (pair, of_kinds) = ([self.pick(&kinds[..2]), self.pick(&kinds)], self.one_in(3));
        pair.map(|kind| match kind {
            _ if !of_kinds => self.term(kind, 0),
            Kind::Variable(name) => star(name),
            Kind::Type => star("Type"),
            Kind::Promoted => Term::new("Maybe", [star("Type")]),
            Kind::Arrow => Term::new("(->)", [star("Type"), star("Type")]),
        })
    }

    pub fn goal(&mut self, flavour: Flavour, known: &[Constraint]) -> Constraint {
        if self.one_in(if self.features.kinds { 2 } else { 8 }) {
            return self.assumption(flavour);
        }
        let (flavour, depth) = (self.flavour(flavour), self.below(3));
        let mut start = self.term(Kind::Type, depth);
        for constraint in known {
            let side = self.pick(&constraint.sides);
            let index = self.below(start.subterms().len());
            if start.subterms()[index].kind == side.kind && !self.one_in(3) {
                start = start.with(index, &side);
            }
        }
        let mut sides = [start.clone(), start];
        for _ in 0..=self.below(5) {
            let side = self.below(2);
            sides[side] = self.transform(&sides[side], flavour.rel, known);
        }
        Constraint { flavour, sides, block: "" }
    }

    /// Changes one subterm to an equal one, heedless of the role of its position.
    fn transform(&mut self, term: &Term, rel: EqRel, known: &[Constraint]) -> Term {
        let rel = if self.one_in(12) { EqRel::Representational } else { rel };
        let mut moves: Vec<(usize, Term)> = Vec::new();
        for (index, part) in term.subterms().into_iter().enumerate() {
            for Constraint { sides: [lhs, rhs], .. } in known.iter().filter(|known| known.flavour.rel <= rel) {
                let directions = [(lhs, rhs), (rhs, lhs)].into_iter().filter(|(from, to)| from.kind == to.kind);
                let applied = directions.filter_map(|(from, to)| {
                    let rest = part.args.strip_prefix(&from.args[..]).filter(|_| part.head == from.head)?;
                    Some(Term { head: to.head, args: [&to.args[..], rest].concat(), kind: part.kind })
                });
                moves.extend(applied.flat_map(|new| [(index, new.clone()), (index, new)]));
            }
            moves.extend(self.by_axiom(part, rel).map(|new| (index, new)));
        }
        let index = self.below(term.subterms().len());
        let part = term.subterms()[index].clone();
        match (part.kind, rel) {
            (Kind::Type, EqRel::Representational) => moves.push((index, Term::new("Id", [part]))),
            (Kind::Type, _) if self.features.families => moves.push((index, Term::new("H", [part.clone(), part]))),
            _ => moves.push((index, part)),
        }
        let (index, new) = self.pick(&moves);
        term.with(index, &new)
    }

    fn by_axiom(&self, term: &Term, rel: EqRel) -> Option<Term> {
        let decl = self.decls.iter().find(|decl| decl.name == term.head && term.kind == Kind::Type)?;
        let apply = |lhs: &Term, rhs: &Term| {
            let mut values = Vec::new();
            lhs.matches(term, &mut values).then(|| rhs.substitute(&values))
        };
        match &decl.body {
            Body::Newtype { rhs, .. } if rel == EqRel::Representational => {
                apply(&Term::new(decl.name, decl.params.clone()), rhs)
            }
            Body::Family { equations, .. } => equations.iter().find_map(|[lhs, rhs]| apply(lhs, rhs)),
            _ => None,
        }
    }
}
