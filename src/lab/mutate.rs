//! Small random changes to a problem. They mostly reuse its own types, since constraints interact
//! only through what they share.

use super::case::{BLOCKS, Batch, Body, Case, Constraint};
use super::generate::{BATCH, Features, Generator};
use super::term::{Kind, Term};
use crate::types::FlavourRole;
use quickcheck::Gen;

struct Mutator<'a> {
    dice: Generator<'a>,
    features: Features,
    /// The constructors and families that take one type.
    wrappers: Vec<&'static str>,
    families: Vec<&'static str>,
    constraints: Vec<Constraint>,
}

/// Each is a few changes away from `case`.
pub(super) fn mutants(random: &mut Gen, features: Features, case: Case) -> Batch {
    let terms = case.constraints.iter().flat_map(|c| &c.sides).flat_map(Term::subterms);
    let mut variables: Vec<Term> = terms.filter(|term| term.is_variable()).cloned().collect();
    variables.extend(["a", "b", "?x", "?y"].map(|name| Term::leaf(name, Kind::Type)));
    variables.push(Term::leaf("f", Kind::Arrow));
    let unary = case.decls.iter().filter(|decl| matches!(&decl.params[..], [param] if param.kind == Kind::Type));
    let families: Vec<_> =
        unary.clone().filter(|decl| matches!(decl.body, Body::Family { .. })).map(|decl| decl.name).collect();
    let wrappers = unary.map(|decl| decl.name).chain(["[]", "[]", "f"]).collect();
    let features = Features { families: !families.is_empty(), ..features };
    let dice = Generator::within(random, features, case.decls, variables);
    let mut mutator = Mutator { dice, features, wrappers, families, constraints: Vec::new() };
    let mutant = |_| {
        mutator.constraints.clone_from(&case.constraints);
        for _ in 0..mutator.dice.pick(&[1, 1, 2, 2, 3, 4]) {
            mutator.change();
        }
        std::mem::take(&mut mutator.constraints)
    };
    let problems = (0..BATCH).map(mutant).collect();
    Batch { decls: mutator.dice.into_decls(), problems }
}

impl Mutator<'_> {
    fn flavour(&mut self) -> FlavourRole {
        let mut flavours = FlavourRole::ALL.to_vec();
        flavours.retain(|flavour| self.features.beyond_haskell || flavour.is_given() || flavour.is_wanted());
        self.dice.pick(&flavours)
    }

    /// One of the problem's own types, or now and then a new one.
    fn term(&mut self, kind: Kind) -> Term {
        let terms = self.constraints.iter().flat_map(|c| &c.sides).flat_map(Term::subterms);
        let own: Vec<&Term> = terms.filter(|term| term.kind == kind).collect();
        if own.is_empty() || self.dice.one_in(3) {
            let depth = self.dice.below(3) / 2;
            return self.dice.term(kind, depth);
        }
        self.dice.pick(&own).clone()
    }

    /// Both under one of these heads.
    fn wrapped(&mut self, heads: &[&'static str], sides: [Term; 2]) -> [Term; 2] {
        let head = self.dice.pick(heads);
        sides.map(|side| if side.kind == Kind::Type { Term::new(head, [side]) } else { side })
    }

    /// With one part replaced or wrapped.
    fn altered(&mut self, mut sides: [Term; 2]) -> [Term; 2] {
        let side = &mut sides[self.dice.below(2)];
        let index = self.dice.below(side.subterms().len());
        let part = side.subterms()[index].clone();
        let new = match part.kind == Kind::Type && self.dice.one_in(3) {
            true => Term::new(self.dice.pick(&self.wrappers), [part]),
            false => self.term(part.kind),
        };
        *side = side.with(index, &new);
        sides
    }

    fn change(&mut self) {
        let (at, place) = (self.dice.below(self.constraints.len()), self.dice.below(self.constraints.len() + 1));
        let Constraint { sides: [lhs, rhs], block, .. } = self.constraints[at].clone();
        let (flavour, wanted) = (self.flavour(), self.dice.pick(&[FlavourRole::WN, FlavourRole::WR]));
        let mut added = None;
        match self.dice.below(16) {
            0 => self.constraints[at].flavour = flavour,
            1 => self.constraints[at].sides.reverse(),
            2 => self.constraints.swap(at, place.saturating_sub(1)),
            3 if self.constraints.len() > 1 => drop(self.constraints.remove(at)),
            4 if self.features.implications => self.constraints[at].block = self.dice.pick(&["", BLOCKS[0].0]),
            5 => self.constraints[at].sides = self.wrapped(&self.wrappers.clone(), [lhs, rhs]),
            6 | 7 => added = Some((flavour, self.altered([lhs, rhs]))),
            8 => added = Some((flavour, [self.term(Kind::Type), self.term(Kind::Type)])),
            // The same equality in two steps.
            9 => {
                let middle = self.term(lhs.kind);
                self.constraints[at].sides = [middle.clone(), lhs];
                added = Some((flavour, [middle, rhs]));
            }
            // A goal that follows from the others, or nearly does.
            10 | 11 => {
                let goal = self.dice.goal(wanted.flavour, &self.constraints);
                added = Some((goal.flavour, goal.sides));
            }
            // A goal that tests whether two types were found equal, and cannot itself make them so.
            12 | 13 if !self.families.is_empty() => {
                let sides = [self.term(Kind::Type), self.term(Kind::Type)];
                added = Some((wanted, self.wrapped(&self.families.clone(), sides)));
            }
            _ => self.constraints[at].sides = self.altered([lhs, rhs]),
        }
        if let Some((flavour, sides)) = added {
            self.constraints.insert(place, Constraint { flavour, sides, block });
        }
    }
}
