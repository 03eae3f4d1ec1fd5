//! A discrimination tree: finds, among many rows of patterns, the few that may unify with a query.
//!
//! A row is spelled out in prefix order, with a wildcard for each variable and family call, and
//! rows share their common beginnings. So all the patterns of a row narrow the search together.

use super::{Ty, TyCon, Types};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Up to this many rows, trying each is faster than a tree.
pub(super) const FEW: usize = 8;
/// How much of a row is spelled out. Synonyms can make a pattern exponential as a tree.
const SPELLED: usize = 256;

/// A constructor and how many arguments follow it. `None` is the wildcard.
type Letter = Option<(TyCon, usize)>;

/// Row numbers, in order.
pub(crate) type Rows = SmallVec<[u32; FEW]>;

/// How a row must fit a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    /// Only the row's variables stand for anything.
    Matches,
    Unifies,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Query<'a> {
    pub args: &'a [Ty],
    pub fit: Fit,
    /// The search may stop once it has found this many rows.
    pub enough: usize,
}

impl<'a> Query<'a> {
    pub fn all(args: &'a [Ty], fit: Fit) -> Self {
        Query { args, fit, enough: usize::MAX }
    }
}

#[derive(Clone, Debug, Default)]
struct Branch {
    children: SmallVec<[(Letter, u32); 1]>,
    /// Those whose spelling ends here.
    rows: SmallVec<[u32; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) struct DiscriminationTree {
    branches: Vec<Branch>,
    edges: FxHashMap<(u32, Letter), u32>,
}

/// `Constraint` is not apart from `Type`, so they are spelled alike.
fn spell(types: &Types, ty: Ty) -> (Letter, super::Args) {
    let ty = if ty == Ty::CONSTRAINT { Ty::TYPE } else { ty };
    match types.rigid_head(ty) {
        Some(con) => (Some((con, types.arg_count(ty))), types.args(ty)),
        None => (None, super::Args::new()),
    }
}

impl DiscriminationTree {
    pub fn new<'a>(types: &Types, rows: impl Iterator<Item = &'a [Ty]>) -> Self {
        let mut tree = DiscriminationTree { branches: vec![Branch::default()], edges: FxHashMap::default() };
        for (number, row) in (0..).zip(rows) {
            let (mut at, mut pending) = (0, Vec::from_iter(row.iter().rev().copied()));
            for _ in 0..SPELLED {
                let Some((letter, args)) = pending.pop().map(|ty| spell(types, ty)) else { break };
                pending.extend(args.into_iter().rev());
                at = *tree.edges.entry((at, letter)).or_insert_with(|| {
                    let child = tree.branches.len() as u32;
                    tree.branches[at as usize].children.push((letter, child));
                    tree.branches.push(Branch::default());
                    child
                });
            }
            tree.branches[at as usize].rows.push(number);
        }
        tree
    }

    /// Unless it found enough, no row that is left out fits. Also gives how many branches were visited.
    pub fn search(&self, types: &Types, Query { args, fit, enough }: Query) -> (Rows, u64) {
        let pending = args.iter().rev().copied().map(Some).collect();
        let mut search = Search { tree: self, types, fit, enough, pending, found: Rows::new(), visited: 0 };
        search.from(0);
        search.found.sort_unstable();
        (search.found, search.visited)
    }
}

struct Search<'a> {
    tree: &'a DiscriminationTree,
    types: &'a Types,
    fit: Fit,
    enough: usize,
    /// What is left of the query, last first. `None` is a part of one of its variables.
    pending: SmallVec<[Option<Ty>; 16]>,
    found: Rows,
    visited: u64,
}

impl Search<'_> {
    fn from(&mut self, at: u32) {
        let (tree, next) = (self.tree, self.pending.pop());
        let branch = &tree.branches[at as usize];
        self.visited += 1;
        self.found.extend_from_slice(&branch.rows);
        match next.flatten().map(|ty| spell(self.types, ty)) {
            _ if branch.children.is_empty() => {}
            Some((letter, args)) if letter.is_some() || self.fit == Fit::Matches => {
                if let Some(&child) = letter.and(tree.edges.get(&(at, letter))) {
                    self.enter(child, args.into_iter().rev().map(Some));
                }
                if let Some(&child) = tree.edges.get(&(at, None)) {
                    self.from(child);
                }
            }
            _ => {
                for &(letter, child) in &branch.children {
                    if self.found.len() >= self.enough {
                        break;
                    }
                    self.enter(child, std::iter::repeat_n(None, letter.map_or(0, |(_, count)| count)));
                }
            }
        }
        self.pending.extend(next);
    }

    fn enter(&mut self, child: u32, parts: impl Iterator<Item = Option<Ty>>) {
        let before = self.pending.len();
        self.pending.extend(parts);
        self.from(child);
        self.pending.truncate(before);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_patterns_narrow_the_search_and_a_variable_narrows_nothing() {
        let sides = ["(Int, [Int])", "(Int, [Bool])", "(Bool, [Int])", "(a, [Bool])", "(Int, b)", "(Bool, Maybe Int)"];
        let text: String = sides.iter().map(|side| format!("[W/N] {side} ~ {side}\n")).collect();
        let problem = crate::parse("rows", &text).unwrap().remove(0);
        let rows: Vec<[Ty; 1]> = problem.inputs.iter().map(|input| [input.equality.lhs]).collect();
        let tree = DiscriminationTree::new(&problem.types, rows.iter().map(|row| &row[..]));
        let found =
            |fit| Vec::from_iter(rows.iter().map(|row| tree.search(&problem.types, Query::all(row, fit)).0.to_vec()));
        assert_eq!(found(Fit::Matches), [vec![0, 4], vec![1, 3, 4], vec![2], vec![3], vec![4], vec![5]]);
        assert_eq!(found(Fit::Unifies), [vec![0, 4], vec![1, 3, 4], vec![2], vec![1, 3, 4], vec![0, 1, 3, 4], vec![5]]);
    }
}
