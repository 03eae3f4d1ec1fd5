//! What keeps a family's call from reducing: the first equation that may yet match it, and what that waits for.

use super::Failure;
use crate::types::{Flags, Node, Ty, TyCon, Types};
use rustc_hash::FxHashMap;

/// How many stuck calls, one inside the other, are followed.
const DEPTH: usize = 3;

/// An equation that neither matches a call nor is apart from it.
pub(crate) struct Blocker {
    pub call: Ty,
    pub family: TyCon,
    pub equation: usize,
    /// It would match if each part of the call were the type beside it, in which a parameter is the equation's own.
    pub wishes: Vec<(Ty, Ty)>,
}

impl Failure<'_> {
    /// For the stuck call on a side, and then for each stuck call that it waits for.
    pub(crate) fn blockers(self) -> (Types, Vec<Blocker>) {
        let (mut types, mut found) = (self.run().types.clone(), Vec::new());
        let mut calls = self.sides().map(|side| types.zonk(side)).to_vec();
        while let Some(next) = calls.iter().find_map(|&call| blocker(&mut types, call)).filter(|_| found.len() < DEPTH)
        {
            calls = next.wishes.iter().flat_map(|&(part, wish)| [part, wish]).collect();
            found.push(next);
        }
        (types, found)
    }
}

fn blocker(types: &mut Types, call: Ty) -> Option<Blocker> {
    let family = types.head_con(call).filter(|_| types.is_call(call) && !types.has(call, Flags::PARAM))?;
    let (equations, args) = (types[family].equations.clone(), types.args(call));
    let index = match types.why_irreducible(call) {
        Some(branch) => branch as usize,
        None => equations.iter().position(|equation| !types.is_apart(equation, &args))?,
    };
    let mut pending =
        Vec::from_iter(equations[index].patterns.iter().copied().zip(args).skip(types[family].invisible).rev());
    let (mut values, mut wishes) = (FxHashMap::default(), Vec::new());
    while let Some((pattern, part)) = pending.pop().filter(|_| wishes.len() < 4) {
        let pattern = match types.node(pattern) {
            Node::Param(_) => *values.entry(pattern).or_insert(part),
            _ => pattern,
        };
        match (types.split_app(pattern), types.split_app(part)) {
            _ if pattern == part => {}
            (Some((f, x)), Some((g, y))) => pending.extend([(x, y), (f, g)]),
            _ if types.is_atom(part) => wishes.push((part, pattern)),
            _ => wishes.push((pattern, part)),
        }
    }
    wishes.dedup();
    (!wishes.is_empty()).then_some(Blocker { call, family, equation: index, wishes })
}
