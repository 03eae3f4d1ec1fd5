//! A generated problem, and smaller versions of it.

use super::library::{ALL_DECLS, ALL_VARIABLES, BINDERS, Decl, decl, variable};
use super::ty::{Name, Ty};
use crate::{EqRel, Problem};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equality {
    pub rel: EqRel,
    pub sides: [Ty; 2],
}

/// It binds those of [`BINDERS`] that it mentions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub is_given: bool,
    pub premises: Vec<Equality>,
    pub conclusion: Equality,
}

#[derive(Clone, Debug)]
pub struct Puzzle {
    /// The equations of all families and newtypes.
    pub axioms: Vec<[Ty; 2]>,
    pub constraints: Vec<Constraint>,
    /// For the random choices of a property.
    pub seed: u64,
}

/// The free variables of these types and of their kinds, each after those of its own kind.
fn variables<'a>(types: impl Iterator<Item = &'a Ty>) -> Vec<Name> {
    let mut free: Vec<Name> = types.flat_map(Ty::free_variables).collect();
    free.extend(free.clone().into_iter().filter_map(variable).flat_map(|found| found.kind.free_variables()));
    ALL_VARIABLES.iter().map(|known| known.name).filter(|name| free.contains(name)).collect()
}

/// The variables that the left side of an equation binds.
pub fn pattern_variables(lhs: &Ty) -> Vec<Name> {
    variables([lhs].into_iter())
}

impl Constraint {
    pub fn equalities(&self) -> impl Iterator<Item = &Equality> {
        self.premises.iter().chain([&self.conclusion])
    }

    pub fn types(&self) -> impl Iterator<Item = &Ty> {
        self.equalities().flat_map(|equality| &equality.sides)
    }

    pub fn binders(&self) -> Vec<Name> {
        variables(self.types()).into_iter().filter(|name| BINDERS.contains(name)).collect()
    }

    pub fn is_quantified(&self) -> bool {
        !self.premises.is_empty() || !self.binders().is_empty()
    }

    fn smaller(&self) -> Vec<Constraint> {
        let mut all: Vec<Constraint> =
            shorter(&self.premises).map(|premises| Constraint { premises, ..self.clone() }).collect();
        let Equality { rel, sides: [lhs, rhs] } = &self.conclusion;
        let parts = lhs.places().into_iter().zip(rhs.places()).skip(1).map(|(x, y)| [x.clone(), y.clone()]);
        let left = smaller_types(lhs).into_iter().map(|lhs| [lhs, rhs.clone()]);
        let right = smaller_types(rhs).into_iter().map(|rhs| [lhs.clone(), rhs]);
        let with = |sides| Constraint { conclusion: Equality { rel: *rel, sides }, ..self.clone() };
        all.extend(parts.chain(left).chain(right).map(with));
        all
    }
}

fn shorter<T: Clone>(all: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..all.len()).map(|i| [&all[..i], &all[i + 1..]].concat())
}

fn smaller_types(ty: &Ty) -> Vec<Ty> {
    let mut all = Vec::new();
    for (place, part) in ty.places().into_iter().enumerate() {
        let constants = ["Int", "'True", "Maybe", "0"].map(Ty::leaf);
        let candidates = constants.iter().chain(part.places().into_iter().skip(1));
        all.extend(candidates.filter(|&new| new != part && new.kind() == part.kind()).map(|new| ty.with(place, new)));
    }
    all
}

impl Puzzle {
    pub fn types(&self) -> impl Iterator<Item = &Ty> {
        self.constraints.iter().flat_map(Constraint::types)
    }

    /// With the binders of its quantified constraints.
    pub fn variables(&self) -> Vec<Name> {
        variables(self.types())
    }

    pub fn equations(&self, name: Name) -> impl Iterator<Item = &[Ty; 2]> {
        self.axioms.iter().filter(move |[lhs, _]| lhs.head == name)
    }

    /// The declarations that the constraints can reach.
    pub fn used(&self) -> Vec<&'static Decl> {
        let (mut pending, mut seen) = (Vec::new(), Vec::new());
        self.types().for_each(|ty| ty.visit(&mut |part| pending.push(part.head)));
        while let Some(name) = pending.pop() {
            if seen.contains(&name) {
                continue;
            }
            seen.push(name);
            let mut see = |ty: &Ty| ty.visit(&mut |part| pending.push(part.head));
            if let Some(Decl { header, result, .. }) = decl(name) {
                [header, result].into_iter().chain(self.equations(name).flatten()).for_each(see);
            } else if let Some((kind, _)) = Ty::leaf(name).head_kind() {
                see(&kind);
            }
        }
        ALL_DECLS.iter().filter(|decl| seen.contains(&decl.header.head)).collect()
    }

    /// The role at which equal types have equal kinds. A family that matches `f a` sees the kind
    /// of `a`, and so tells `'True` from its cast to a newtype of `Bool`. So can a quantified Given.
    pub fn kind_role(&self, asked: EqRel) -> EqRel {
        let applies_variable = |[lhs, _]: &[Ty; 2]| lhs.any(&|part| part.has_variable_head() && !part.is_variable());
        let sees_kinds = self.used().iter().any(|decl| self.equations(decl.header.head).any(applies_variable));
        let is_function = |binder: Name| Ty::leaf(binder).kind().is_some_and(|kind| kind.as_arrow().is_some());
        let applies_binder = |given: &Constraint| given.is_given && given.binders().into_iter().any(is_function);
        if sees_kinds || self.constraints.iter().any(applies_binder) { EqRel::Nominal } else { asked }
    }

    pub fn problem(&self) -> Result<Problem, crate::Error> {
        Ok(crate::parse("puzzle", &self.to_string())?.remove(0))
    }

    pub fn smaller(&self) -> Vec<Puzzle> {
        let mut all: Vec<Puzzle> =
            shorter(&self.constraints).map(|constraints| Puzzle { constraints, ..self.clone() }).collect();
        let mut change = |edit: &dyn Fn(&mut Puzzle)| {
            all.push(self.clone());
            edit(all.last_mut().unwrap());
        };
        for (i, constraint) in self.constraints.iter().enumerate() {
            constraint.smaller().iter().for_each(|new| change(&|puzzle| puzzle.constraints[i] = new.clone()));
        }
        for decl in self.used() {
            for (i, [_, rhs]) in self.axioms.iter().enumerate().filter(|(_, [lhs, _])| lhs.head == decl.header.head) {
                if decl.is_family() {
                    change(&|puzzle| drop(puzzle.axioms.remove(i)));
                }
                if decl.equations.is_empty() {
                    smaller_types(rhs).iter().for_each(|new| change(&|puzzle| puzzle.axioms[i][1] = new.clone()));
                }
            }
        }
        all
    }
}
