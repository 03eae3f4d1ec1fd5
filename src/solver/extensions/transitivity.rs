//! A last resort for a stuck Wanted: a path through everything that the Givens were found to imply.
//!
//! With a recursive newtype or `a ~R [a]` about, the two sides of a goal can be unrolled out of
//! step for ever, although some Given once said just what is needed.

use crate::evidence::{Co, Coercions};
use crate::solver::constraint::{Id, Origin};
use crate::solver::derivation::Derivation;
use crate::solver::inert::InertSet;
use crate::types::{Equality, FlavourRole, Ty, Types};
use rustc_hash::{FxHashMap, FxHashSet};

/// A union-find whose edges are coercions, which is why it is not ena's.
#[derive(Clone, Debug, Default)]
struct Classes {
    parents: FxHashMap<Ty, (Ty, Co)>,
    sizes: FxHashMap<Ty, u32>,
    /// Each Given that made a root a child, with that root.
    trail: Vec<(Id, Ty)>,
    /// The Givens before this constraint are in.
    next: u32,
}

impl Classes {
    fn root(&self, ty: Ty) -> Ty {
        std::iter::successors(Some(ty), |ty| Some(self.parents.get(ty)?.0)).last().unwrap_or(ty)
    }

    fn size(&self, root: Ty) -> u32 {
        self.sizes.get(&root).copied().unwrap_or(1)
    }

    fn to_root(&self, coercions: &mut Coercions, ty: Ty) -> Co {
        let edges = std::iter::successors(self.parents.get(&ty), |(parent, _)| self.parents.get(parent));
        edges.fold(Co::NONE, |co, &(_, edge)| coercions.trans(co, edge))
    }

    fn join(&mut self, derivation: &mut Derivation, given: Id) {
        let (Equality { lhs, rhs, .. }, co) = (derivation[given].equality, derivation[given].evidence);
        let (left, right, coercions) = (self.root(lhs), self.root(rhs), derivation.coercions_mut());
        if left == right {
            return;
        }
        let (up_left, up_right) = (self.to_root(coercions, lhs), self.to_root(coercions, rhs));
        let (down, across) = (coercions.sym(up_left), coercions.trans(co, up_right));
        let co = coercions.trans(down, across);
        let (child, root, co) =
            if self.size(left) < self.size(right) { (left, right, co) } else { (right, left, coercions.sym(co)) };
        self.parents.insert(child, (root, co));
        self.sizes.insert(root, self.size(left) + self.size(right));
        self.trail.push((given, child));
    }

    fn prove(&self, coercions: &mut Coercions, Equality { lhs, rhs, .. }: Equality) -> Option<Co> {
        (lhs != rhs && self.root(lhs) == self.root(rhs)).then(|| {
            let (up, other) = (self.to_root(coercions, lhs), self.to_root(coercions, rhs));
            let down = coercions.sym(other);
            coercions.trans(up, down)
        })
    }
}

/// For each flavour of Wanted, the classes of the Givens that can rewrite it.
#[derive(Clone, Debug, Default)]
pub(super) struct Connections(FxHashMap<FlavourRole, Classes>);

impl Connections {
    /// Proves each unsolved Wanted under `wanteds`, or a Wanted that it came from, whose sides the
    /// Givens connect.
    pub fn prove(&mut self, types: &mut Types, derivation: &mut Derivation, inert: &InertSet, wanteds: &[Id]) {
        let mut seen = FxHashSet::default();
        for leaf in derivation.unsolved_under(wanteds, derivation.in_scope(derivation.first_local())) {
            let goals: Vec<Id> = derivation.ancestry(leaf).take_while(|&id| seen.insert(id)).collect();
            for id in goals {
                let (goal, hole) = (derivation[id].equality, derivation[id].evidence);
                if !goal.flavour.is_wanted() {
                    break;
                }
                let classes = self.classes(types, derivation, inert, goal.flavour);
                if let Some(co) = classes.prove(derivation.coercions_mut(), goal) {
                    derivation.coercions_mut().refill(hole, co);
                }
                if derivation[id].origin() == Origin::Retry {
                    break;
                }
            }
        }
    }

    fn classes(
        &mut self,
        types: &mut Types,
        derivation: &mut Derivation,
        inert: &InertSet,
        at: FlavourRole,
    ) -> &Classes {
        let classes = self.0.entry(at).or_default();
        let serves = |flavour: FlavourRole| flavour.is_given() && inert.can_rewrite(flavour, at);
        let new: Vec<Id> =
            derivation.in_scope(Id(classes.next)).filter(|&id| serves(derivation[id].equality.flavour)).collect();
        types.work.add(new.len() as u64);
        new.into_iter().for_each(|given| classes.join(derivation, given));
        classes.next = derivation.next_id().0;
        classes
    }

    /// Drops the Givens from `first` on, whose scope is closing.
    pub fn forget_from(&mut self, first: Id) {
        for classes in self.0.values_mut() {
            while let Some((_, child)) = classes.trail.pop_if(|(given, _)| *given >= first) {
                let (root, _) = classes.parents.remove(&child).expect("it was made a child");
                classes.sizes.insert(root, classes.size(root) - classes.size(child));
            }
        }
    }
}
