//! Narrows a family's equations to those that a call is not plainly apart from.
//!
//! The solver's discrimination tree does the same by another method, so that the checker need not
//! trust it. Here a set of branches is split by the constructor at one place after another.

use super::{Ty, TyCon, Types};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::sync::Arc;

/// No more branches than this are cheaper to try than to split.
pub(super) const FEW: usize = 8;
/// How many places of a call are looked at.
const PLACES: usize = 256;

/// An argument, then an argument of that, and so on.
type Place = Vec<usize>;

/// Names a set of branches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct SetId(usize);

/// A set of branches, by their constructor at one place.
#[derive(Clone, Debug, Default)]
struct Split {
    by_head: FxHashMap<TyCon, SetId>,
    /// Those with no constructor there.
    open: Option<SetId>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Sieve {
    sets: Vec<Vec<usize>>,
    whole: FxHashMap<TyCon, SetId>,
    splits: FxHashMap<(SetId, Place), Arc<Split>>,
}

/// The constructor at `place`, if there are only constructors on the way.
fn head_at(types: &Types, args: &[Ty], place: &[usize]) -> Option<TyCon> {
    let as_type = |ty| if ty == Ty::CONSTRAINT { Ty::TYPE } else { ty };
    let descend = |ty, &i: &usize| types.rigid_head(ty).and_then(|_| types.args(ty).get(i).copied().map(as_type));
    types.rigid_head(place[1..].iter().try_fold(as_type(*args.get(place[0])?), descend)?)
}

impl Sieve {
    fn add(&mut self, branches: Vec<usize>) -> SetId {
        self.sets.push(branches);
        SetId(self.sets.len() - 1)
    }

    fn split(&mut self, types: &Types, con: TyCon, key: (SetId, Place)) -> Arc<Split> {
        if let Some(known) = self.splits.get(&key) {
            return Arc::clone(known);
        }
        let mut groups: FxHashMap<Option<TyCon>, Vec<usize>> = FxHashMap::default();
        for &branch in &self.sets[key.0.0] {
            groups.entry(head_at(types, &types[con].equations[branch].patterns, &key.1)).or_default().push(branch);
        }
        let open = groups.remove(&None).map(|branches| self.add(branches));
        let by_head = groups.into_iter().filter_map(|(head, branches)| Some((head?, self.add(branches)))).collect();
        Arc::clone(self.splits.entry(key).or_insert(Arc::new(Split { by_head, open })))
    }

    /// Each branch that is left out has, at some place, another constructor than `args` have.
    pub fn suspects(&mut self, types: &Types, con: TyCon, args: &[Ty]) -> Vec<usize> {
        let whole = match self.whole.get(&con) {
            Some(&set) => set,
            None => self.add((0..types[con].equations.len()).collect()),
        };
        self.whole.insert(con, whole);
        let mut sets = vec![whole];
        let mut places: VecDeque<(Place, Ty)> = args.iter().enumerate().map(|(i, &arg)| (vec![i], arg)).collect();
        for _ in 0..PLACES {
            let is_small = sets.iter().all(|set| self.sets[set.0].len() <= FEW);
            let Some((place, part)) = places.pop_front().filter(|_| !is_small) else { break };
            let Some(head) = head_at(types, args, &place) else { continue };
            for set in std::mem::take(&mut sets) {
                let split = self.split(types, con, (set, place.clone()));
                sets.extend(split.by_head.get(&head).copied().into_iter().chain(split.open));
            }
            places.extend(types.args(part).into_iter().enumerate().map(|(i, arg)| ([&place[..], &[i]].concat(), arg)));
        }
        let suspects: Vec<usize> = sets.iter().flat_map(|set| &self.sets[set.0]).copied().collect();
        types.work.add(suspects.len() as u64);
        suspects
    }
}
