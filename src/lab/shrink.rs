//! Smaller versions of a case. Each keeps every subterm's kind, and is smaller by some measure.

use super::case::{Body, Case, Constraint, Decl};
use super::generate::{Features, Generator};
use super::term::{Kind, Term};
use crate::types::{Flavour, FlavourRole};
use quickcheck::{Arbitrary, Gen};

impl Arbitrary for Case {
    fn arbitrary(random: &mut Gen) -> Self {
        let [families, kinds, implications] = [(); 3].map(|()| bool::arbitrary(random));
        let features = Features { families, kinds, implications, beyond_haskell: true };
        let mut generator = Generator::new(random, features);
        Case { constraints: generator.constraints(), decls: generator.into_decls() }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let constraints = &self.constraints;
        let without = |i: usize| [&constraints[..i], &constraints[i + 1..]].concat();
        let mut smaller: Vec<Vec<Constraint>> = (0..constraints.len()).map(without).collect();
        for (i, constraint) in constraints.iter().enumerate() {
            let [lhs, rhs] = &constraint.sides;
            // Using an equality up, by substituting it into the others.
            for (variable, value) in
                [(lhs, rhs), (rhs, lhs)].into_iter().filter(|(v, t)| v.is_variable() && v.kind == t.kind)
            {
                let substitute = |c: &Constraint| Constraint {
                    sides: c.sides.each_ref().map(|side| side.substitute(&[(variable.head, value.clone())])),
                    ..*c
                };
                smaller.push(without(i).iter().map(substitute).collect());
            }
            smaller.extend(variants(constraints, i, constraint_variants(constraint)));
        }
        let mut cases: Vec<Case> =
            smaller.into_iter().map(|constraints| Case { constraints, decls: self.decls.clone() }).collect();
        for (i, decl) in self.decls.iter().enumerate().filter(|(_, decl)| self.used().contains(decl)) {
            let bodies = body_variants(&decl.body).into_iter().map(|body| Decl { body, ..decl.clone() }).collect();
            cases
                .extend(variants(&self.decls, i, bodies).map(|decls| Case { decls, constraints: constraints.clone() }));
        }
        Box::new(cases.into_iter())
    }
}

/// The first smaller case that is still `interesting`, again and again.
#[cfg(all(test, feature = "cli"))]
pub(super) fn minimise<T: Arbitrary>(mut case: T, interesting: impl Fn(&T) -> bool) -> T {
    while let Some(smaller) = case.shrink().find(&interesting) {
        case = smaller;
    }
    case
}

fn variants<T: Clone>(all: &[T], index: usize, replacements: Vec<T>) -> impl Iterator<Item = Vec<T>> {
    replacements.into_iter().map(move |new| [&all[..index], &[new], &all[index + 1..]].concat())
}

fn constraint_variants(constraint: &Constraint) -> Vec<Constraint> {
    let &Constraint { flavour, sides: [ref lhs, ref rhs], block } = constraint;
    let with = |flavour, lhs: &Term, rhs: &Term| Constraint { flavour, sides: [lhs.clone(), rhs.clone()], block };
    let outer = block.len().checked_sub(1).map(|length| Constraint { block: &block[..length], ..constraint.clone() });
    let mut smaller = Vec::from_iter(outer);
    for (left, right) in lhs.args.iter().zip(&rhs.args) {
        smaller.extend([flavour, flavour.nominal()].map(|flavour| with(flavour, left, right)));
    }
    smaller.extend(term_variants(lhs).iter().map(|lhs| with(flavour, lhs, rhs)));
    smaller.extend(term_variants(rhs).iter().map(|rhs| with(flavour, lhs, rhs)));
    // A Wanted that matters only through its shadow is clearer as that shadow.
    let derived = Constraint { flavour: FlavourRole::new(Flavour::Derived, flavour.rel), ..constraint.clone() };
    smaller.extend(flavour.is_wanted().then_some(derived));
    smaller
}

pub(super) fn term_variants(term: &Term) -> Vec<Term> {
    let mut smaller = Vec::new();
    for (index, part) in term.subterms().into_iter().enumerate() {
        let inner: Vec<Term> =
            part.subterms()[1..].iter().filter(|inner| inner.kind == part.kind).map(|&inner| inner.clone()).collect();
        let listed = inner
            .iter()
            .filter(|_| part.kind == Kind::Type && part.head != "[]")
            .map(|inner| Term::new("[]", [inner.clone()]));
        let constant = match part.kind {
            Kind::Type => Some(Term::int()),
            Kind::Arrow => Some(Term::leaf("[]", Kind::Arrow)),
            Kind::Promoted => Some(Term::leaf("'Nothing", Kind::Promoted)),
            Kind::Variable(_) => None,
        };
        let replacements = constant.into_iter().chain(inner.iter().cloned()).chain(listed);
        smaller.extend(replacements.filter(|new| new != part).map(|new| term.with(index, &new)));
    }
    smaller
}

fn body_variants(body: &Body) -> Vec<Body> {
    match body.clone() {
        Body::Data { fields, first_role } => {
            let smaller = (0..fields.len()).flat_map(|i| variants(&fields, i, term_variants(&fields[i])));
            let plain = first_role.map(|_| Body::Data { fields: fields.clone(), first_role: None });
            smaller.map(|fields| Body::Data { fields, first_role }).chain(plain).collect()
        }
        Body::Newtype { rhs, hidden } => {
            let visible = hidden.then(|| Body::Newtype { rhs: rhs.clone(), hidden: false });
            term_variants(&rhs).into_iter().map(|rhs| Body::Newtype { rhs, hidden }).chain(visible).collect()
        }
        Body::Family { equations, closed, injective } => {
            let fewer = (0..equations.len()).map(|i| [&equations[..i], &equations[i + 1..]].concat());
            fewer.map(|equations| Body::Family { equations, closed, injective }).collect()
        }
    }
}
