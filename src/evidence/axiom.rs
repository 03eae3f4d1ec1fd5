//! The checker's rule for axioms.
//!
//! Matching, eta reduction, compatibility and apartness are written again here on purpose:
//! a fault in the solver's versions must not be able to vouch for itself.

use super::fact::{Fact, Kinded, Refusal, require};
use super::sieve::{FEW, Sieve};
use crate::small_map::SmallMap;
use crate::types::{Args, Equation, Flags, Node, Role, Scope, Sort, Ty, TyCon, Types, VarSort, Visit};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::Arc;

pub(super) struct Axioms<'a> {
    scope: &'a Scope,
    /// Is any `kind` coercion about? If not, an instance's kinds cannot matter.
    track_kinds: bool,
    sieve: Sieve,
    /// Whether an earlier and a later branch of a family disagree.
    rivals: FxHashMap<(TyCon, usize, usize), bool>,
}

impl<'a> Axioms<'a> {
    pub fn new(scope: &'a Scope, track_kinds: bool) -> Self {
        Axioms { scope, track_kinds, sieve: Sieve::default(), rivals: FxHashMap::default() }
    }

    /// A closed family's branch may be used only where each earlier one is apart or agrees.
    fn is_unshadowed(&mut self, types: &mut Types, con: TyCon, index: usize, args: &[Ty]) -> bool {
        let suspects = (index > FEW).then(|| self.sieve.suspects(types, con, args));
        let mut gives_way = |earlier: usize| {
            let disagrees = *self.rivals.entry((con, earlier, index)).or_insert_with(|| {
                let [earlier, later] = [earlier, index].map(|i| Arc::clone(&types[con].equations[i]));
                disagree(&earlier, &later, types)
            });
            !disagrees || unify(types, &types[con].equations[earlier].patterns, args).is_none()
        };
        match suspects {
            Some(suspects) => suspects.into_iter().filter(|&earlier| earlier < index).all(gives_way),
            None => (0..index).all(&mut gives_way),
        }
    }

    pub fn apply(&mut self, types: &mut Types, redex: Ty, index: usize) -> Result<Fact, Refusal> {
        let con = types.head_con(redex).ok_or(Refusal::Axiom)?;
        if let Some(operation) =
            types[con].operation.filter(|_| index == types[con].equations.len() && types.is_call(redex))
        {
            let rhs = super::arithmetic::result(types, operation, &types.args(redex)).ok_or(Refusal::Axiom)?;
            return Ok(Fact { lhs: redex, rhs, role: Role::Nominal, kinded: Kinded::EITHER_WAY });
        }
        let equation = Arc::clone(types[con].equations.get(index).ok_or(Refusal::Axiom)?);
        let (args, sort) = (types.args(redex), types[con].sort);
        let missing = equation.patterns.len().checked_sub(args.len()).ok_or(Refusal::Axiom)?;
        require(missing == 0 || !sort.is_family(), Refusal::Axiom)?;
        require(!self.scope.hides(con, index as u32), Refusal::Hidden)?;
        require(sort != Sort::ClosedFamily || self.is_unshadowed(types, con, index, &args), Refusal::NotApart)?;
        let rhs = drop_arguments(types, &equation, missing).ok_or(Refusal::Axiom)?;
        let (values, well_kinded) = match self.track_kinds || equation.matches_kinds {
            true => bind(types, &equation, &args, true).map(|values| (values, true)),
            false => None,
        }
        .or_else(|| bind(types, &equation, &args, false).map(|values| (values, !self.track_kinds)))
        .filter(|&(_, well_kinded)| well_kinded || !equation.matches_kinds)
        .ok_or(Refusal::Axiom)?;
        let role = if sort.is_family() { Role::Nominal } else { Role::Representational };
        let kinded = if well_kinded { Kinded::EITHER_WAY } else { Kinded::FROM_LEFT };
        Ok(Fact { lhs: redex, rhs: types.instantiate(rhs, &values), role, kinded })
    }
}

/// The right side without its last `count` arguments, which must be the last patterns, be
/// variables, and occur nowhere else.
fn drop_arguments(types: &Types, equation: &Equation, count: usize) -> Option<Ty> {
    let mut rhs = equation.rhs;
    let mut patterns = &equation.patterns[..];
    for _ in 0..count {
        let (f, x) = types.split_app(rhs)?;
        let (&last, before) = patterns.split_last()?;
        let elsewhere = before.iter().chain([&f]).any(|&ty| types.mentions(ty, x));
        if x != last || !matches!(types.node(x), Node::Param(_)) || elsewhere {
            return None;
        }
        (rhs, patterns) = (f, before);
    }
    Some(rhs)
}

/// The binders' values that make the patterns `args`.
fn bind(types: &mut Types, equation: &Equation, args: &[Ty], with_kinds: bool) -> Option<Args> {
    let mut found: SmallVec<[Option<Ty>; 6]> = SmallVec::from_elem(None, equation.binders.len());
    let mut pending: SmallVec<[(Ty, Ty); 8]> = SmallVec::new();
    // What each large part of a pattern stands for.
    let mut images = FxHashMap::default();
    let mut arguments = equation.patterns.iter().copied().zip(args.iter().copied());
    while let Some((pattern, ty)) = pending.pop().or_else(|| arguments.next()) {
        let earlier = match types.node(pattern) {
            Node::Param(i) => found[i as usize].replace(ty),
            Node::App(..) if types.has(pattern, Flags::PARAM) => {
                (types.height(pattern) > 8).then(|| images.insert(pattern, ty)).flatten()
            }
            _ => Some(pattern),
        };
        match (earlier, types.node(pattern)) {
            (Some(earlier), _) if earlier != ty => return None,
            (None, Node::Param(i)) if with_kinds => {
                pending.push((equation.binders[i as usize].kind, types.kind_of(ty)?))
            }
            (None, Node::App(f, x)) => {
                let (g, y) = types.split_app(ty)?;
                pending.push((f, g));
                pending.push((x, y));
            }
            _ => {}
        }
    }
    Some(found.iter().map(|value| value.unwrap_or(Ty::TYPE)).collect())
}

/// Merges classes of subterms, with no occurs check. Variables and family calls can be anything.
/// `None` if two different constructors meet.
fn unify(types: &Types, left: &[Ty], right: &[Ty]) -> Option<SmallMap<Ty, Ty>> {
    let mut parent = SmallMap::default();
    let mut pending: SmallVec<[(Ty, Ty); 8]> = left.iter().copied().zip(right.iter().copied()).collect();
    let unknown = |ty| types.is_call(ty) || matches!(types.node(ty), Node::Var(_) | Node::Param(_) | Node::Cast(..));
    let ground = |ty| !types.has(ty, Flags::VAR | Flags::PARAM | Flags::FAMILY | Flags::CAST | Flags::CONSTRAINT);
    while let Some((a, b)) = pending.pop() {
        let root = |ty| std::iter::successors(Some(ty), |&ty| parent.get(ty)).last().unwrap_or(ty);
        // `Constraint` is not apart from `Type`.
        let [a, b] = [root(a), root(b)].map(|ty| if ty == Ty::CONSTRAINT { Ty::TYPE } else { ty });
        let (a, b) = if unknown(b) { (b, a) } else { (a, b) };
        match (types.node(a), types.node(b)) {
            _ if a == b => continue,
            _ if unknown(a) => {}
            _ if ground(a) && ground(b) => return None,
            (Node::App(f, x), Node::App(g, y)) | (Node::Forall(f, x), Node::Forall(g, y)) => {
                pending.extend([(f, g), (x, y)]);
            }
            _ => return None,
        }
        parent.insert(a, b);
    }
    Some(parent)
}

/// Do the branches overlap without having identical right sides there?
fn disagree(earlier: &Equation, later: &Equation, types: &mut Types) -> bool {
    let heads = earlier
        .patterns
        .iter()
        .zip(&later.patterns)
        .filter(|(a, b)| ![**a, **b].contains(&Ty::CONSTRAINT))
        .map(|(&a, &b)| (types.head_con(a), types.head_con(b)));
    if heads.into_iter().any(|pair| matches!(pair, (Some(a), Some(b)) if a != b)) {
        return false;
    }
    let fresh: Vec<Ty> = later.binders.iter().map(|_| types.fresh(VarSort::Rigid, Ty::TYPE)).collect();
    let patterns: Vec<Ty> = later.patterns.iter().map(|&p| types.instantiate(p, &fresh)).collect();
    let Some(parent) = unify(types, &earlier.patterns, &patterns) else { return false };
    let mut sides = [earlier.rhs, types.instantiate(later.rhs, &fresh)];
    // A finite unifier is fully applied after one round for each of its bindings.
    for _ in 0..=parent.keys().count() {
        sides = sides.map(|side| {
            types.map(side, Flags::VAR | Flags::PARAM, |types, ty, _| match (types.node(ty), parent.get(ty)) {
                (Node::Var(_) | Node::Param(_), Some(value)) => Visit::Replace(value),
                _ => Visit::Descend,
            })
        });
    }
    sides[0] != sides[1]
}
