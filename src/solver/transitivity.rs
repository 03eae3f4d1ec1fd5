//! A last resort for a stuck Wanted: a path through everything that the Givens were found to imply.
//!
//! With a recursive newtype or `a ~R [a]` about, the two sides of a goal can be unrolled out of
//! step for ever, although some Given once said just what is needed.

use super::{Blocked, Id, Origin, Solver, Status};
use crate::evidence::{Co, Coercions};
use crate::types::{Equality, FlavourRole, Ty};
use rustc_hash::{FxHashMap, FxHashSet};

/// A union-find whose edges are coercions.
#[derive(Default)]
struct Classes {
    parents: FxHashMap<Ty, (Ty, Co)>,
    sizes: FxHashMap<Ty, u32>,
}

impl Classes {
    fn root(&self, ty: Ty) -> Ty {
        std::iter::successors(Some(ty), |ty| Some(self.parents.get(ty)?.0)).last().unwrap_or(ty)
    }

    fn to_root(&self, coercions: &mut Coercions, ty: Ty) -> Co {
        let edges = std::iter::successors(self.parents.get(&ty), |(parent, _)| self.parents.get(parent));
        edges.fold(Co::NONE, |co, &(_, edge)| coercions.trans(co, edge))
    }

    fn join(&mut self, coercions: &mut Coercions, Equality { lhs, rhs, .. }: Equality, co: Co) {
        let (left, right) = (self.root(lhs), self.root(rhs));
        if left == right {
            return;
        }
        let (up_left, up_right) = (self.to_root(coercions, lhs), self.to_root(coercions, rhs));
        let (down, across) = (coercions.sym(up_left), coercions.trans(co, up_right));
        let co = coercions.trans(down, across);
        let [left_size, right_size] = [left, right].map(|root| self.sizes.get(&root).copied().unwrap_or(1));
        let (child, root, co) =
            if left_size < right_size { (left, right, co) } else { (right, left, coercions.sym(co)) };
        self.parents.insert(child, (root, co));
        self.sizes.insert(root, left_size + right_size);
    }

    fn prove(&self, coercions: &mut Coercions, Equality { lhs, rhs, .. }: Equality) -> Option<Co> {
        (lhs != rhs && self.root(lhs) == self.root(rhs)).then(|| {
            let (up, other) = (self.to_root(coercions, lhs), self.to_root(coercions, rhs));
            let down = coercions.sym(other);
            coercions.trans(up, down)
        })
    }
}

impl Solver<'_> {
    /// Proves each unsolved Wanted, or a Wanted that it came from, whose sides the Givens connect.
    pub(super) fn connect_by_givens(&mut self) {
        // Givens that all became rules were used to the full, unless the Wanted went in a circle.
        let falls_short = |id| match self[id].status {
            Status::Link(why) | Status::Parked(why) => {
                self[id].equality.flavour.is_given() || matches!(why, Blocked::Repeat | Blocked::Growth)
            }
            _ => false,
        };
        if !self.ids().any(falls_short) {
            return;
        }
        let (mut classes, mut seen) = (FxHashMap::default(), FxHashSet::default());
        for leaf in self.unsolved_under(self.wanteds()) {
            let goals: Vec<Id> = self.ancestry(leaf).take_while(|&id| seen.insert(id)).collect();
            for id in goals {
                let goal = self[id].equality;
                if !goal.flavour.is_wanted() {
                    break;
                }
                let classes = classes.entry(goal.flavour).or_insert_with(|| self.classes(goal.flavour));
                if let Some(co) = classes.prove(&mut self.coercions, goal) {
                    self.coercions.refill(self[id].evidence, co);
                }
                if self[id].origin == Origin::Retry {
                    break;
                }
            }
        }
    }

    fn classes(&mut self, at: FlavourRole) -> Classes {
        let mut classes = Classes::default();
        for id in self.ids() {
            let (given, evidence) = (self[id].equality, self[id].evidence);
            if given.flavour.is_given() && self.can_rewrite(given.flavour, at) {
                self.types.work += 1;
                classes.join(&mut self.coercions, given, evidence);
            }
        }
        classes
    }
}
