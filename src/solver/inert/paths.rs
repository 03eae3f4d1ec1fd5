//! A search for a path from both of its ends, which stops when either has nowhere left to go.
//!
//! It has the edges of every rule that there has been, at any flavour, so it may find too much.

use super::Dense;
use super::lists::{Lists, Outer};
use crate::types::{Flags, Ty, Types};
use rustc_hash::FxHashSet;

/// The parts of `ty` that have variables, its definition and its kind among them.
pub(super) fn parts(types: &Types, ty: Ty) -> impl Iterator<Item = Ty> {
    types.parts(ty).filter(|&part| types.has(part, Flags::VAR | Flags::CAST))
}

#[derive(Clone, Debug)]
pub(super) struct Paths {
    /// The rules and fills that no search has needed yet.
    unread: Vec<(Ty, Ty)>,
    has_parts: Dense<bool>,
    down: Lists<Ty>,
    up: Lists<Ty>,
}

impl Default for Paths {
    fn default() -> Self {
        let [down, up] = [(); 2].map(|()| Lists::new(Outer::Visible));
        Paths { unread: Vec::new(), has_parts: Dense::default(), down, up }
    }
}

/// One end of a search.
struct End<'a> {
    edges: &'a Lists<Ty>,
    pending: Vec<Ty>,
    seen: FxHashSet<Ty>,
    work: u64,
}

impl Paths {
    pub fn add(&mut self, var: Ty, ty: Ty) {
        self.unread.push((var, ty));
    }

    fn connect(&mut self, from: Ty, to: Ty) {
        self.down.push(from, to);
        self.up.push(to, from);
    }

    fn connect_parts(&mut self, types: &Types, ty: Ty) {
        let mut pending = vec![ty];
        while let Some(whole) = pending.pop() {
            if !std::mem::replace(self.has_parts.at(whole), true) {
                for part in parts(types, whole) {
                    self.connect(whole, part);
                    pending.push(part);
                }
            }
        }
    }

    pub fn may_reach(&mut self, types: &mut Types, ty: Ty, var: Ty) -> bool {
        while let Some((var, ty)) = self.unread.pop() {
            self.connect(var, ty);
            self.connect_parts(types, ty);
        }
        self.connect_parts(types, ty);
        let end = |edges, start| End { edges, pending: vec![start], seen: FxHashSet::from_iter([start]), work: 0 };
        let [mut behind, mut ahead] = [end(&self.up, var), end(&self.down, ty)];
        let meet = loop {
            let Some(at) = behind.pending.pop() else { break false };
            if ahead.seen.contains(&at) {
                break true;
            }
            for next in behind.edges.of(at) {
                behind.work += 1;
                behind.pending.extend(behind.seen.insert(next).then_some(next));
            }
            if behind.work > ahead.work && !behind.pending.is_empty() {
                std::mem::swap(&mut behind, &mut ahead);
            }
        };
        types.work.add(behind.work + ahead.work);
        meet
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::fixture::Fixture;

    #[test]
    fn a_path_has_a_direction() {
        let mut parts = Fixture::new("[G] a ~ [b]; [G] b ~ (c, d); [G] e ~ [d]");
        let ([a, list_b], [b, pair], [e, list_d]) = (parts.sides(0), parts.sides(1), parts.sides(2));
        let (types, mut paths) = (&mut parts.types, Paths::default());
        let d = types.args(list_d)[0];
        [(a, list_b), (b, pair), (e, list_d)].into_iter().for_each(|(var, ty)| paths.add(var, ty));
        let found = [(a, d), (list_b, b), (d, d), (pair, a), (a, e)].map(|(ty, var)| paths.may_reach(types, ty, var));
        assert_eq!(found, [true, true, true, false, false]);
    }
}
