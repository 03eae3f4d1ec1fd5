//! Checks on a family's equations: compatibility of overlaps, and injectivity claims.

use super::{Equation, Flags, Node, Sort, Ty, TyCon, Types, Unifier};
use crate::source::Diagnostic;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// Refuses conflicting instances and false injectivity claims. Gives up when the store's work passes `limit`.
pub(crate) fn check_family(types: &mut Types, con: TyCon, limit: u64) -> Result<(), Diagnostic> {
    for later in
        (0..types[con].equations.len()).take(if types[con].sort == Sort::ClosedFamily { 0 } else { usize::MAX })
    {
        within(types, con, limit)?;
        refuse_conflicts(types, con, later)?;
    }
    if types[con].injective.is_empty() { Ok(()) } else { check_injectivity(types, con, limit) }
}

fn refuse_conflicts(types: &mut Types, con: TyCon, later: usize) -> Result<(), Diagnostic> {
    let equation = Arc::clone(&types[con].equations[later]);
    for index in types.candidates(con, &equation.patterns).into_iter().take_while(|&i| (i as usize) < later) {
        let other = Arc::clone(&types[con].equations[index as usize]);
        if !compatible(types, &other, &equation) && !differ_in_kind(types, &other, &equation) {
            let message = format!("conflicting instances of `{}`", types.name(con));
            return Err(Diagnostic::new(equation.span, message)
                .label("this instance")
                .also(other.span, "overlaps this one, with a different result"));
        }
    }
    Ok(())
}

fn within(types: &Types, con: TyCon, limit: u64) -> Result<(), Diagnostic> {
    if types.work <= limit {
        return Ok(());
    }
    let message = format!("`{}` is past the limit on comparing a family's equations", types.name(con));
    Err(Diagnostic::new(types[con].span, message).help("too many of them overlap"))
}

/// The patterns and right side of `equation`, with parameters distinct from those of `other`.
fn rename_apart(types: &mut Types, equation: &Equation, other: &Equation) -> (Vec<Ty>, Ty) {
    let fresh: Vec<Ty> = (0..equation.binders.len()).map(|i| types.param(other.binders.len() + i)).collect();
    let patterns = equation.patterns.iter().map(|&p| types.instantiate(p, &fresh)).collect();
    (patterns, types.instantiate(equation.rhs, &fresh))
}

/// Two equations are compatible if they agree wherever both apply.
pub(super) fn compatible(types: &mut Types, first: &Equation, second: &Equation) -> bool {
    let (patterns, rhs) = rename_apart(types, second, first);
    let Some(unifier) = Unifier::unify(types, first.patterns.iter().copied().zip(patterns)) else {
        return true;
    };
    unifier.is_finite(types) && unifier.apply(types, first.rhs) == unifier.apply(types, rhs)
}

/// `F (f (a :: Type))` and `F (f (a :: Bool))` never match the same call.
fn differ_in_kind(types: &mut Types, first: &Equation, second: &Equation) -> bool {
    let [left, right] = [first, second].map(|equation| {
        let mut variables = Vec::new();
        for binder in &equation.binders {
            let kind = types.instantiate(binder.kind, &variables);
            variables.push(types.fresh(super::VarSort::Rigid, kind));
        }
        equation.patterns.iter().map(|&pattern| types.instantiate(pattern, &variables)).collect::<Vec<Ty>>()
    });
    (first.matches_kinds || second.matches_kinds) && Unifier::with_kinds(types, left.into_iter().zip(right)).is_none()
}

fn check_injectivity(types: &mut Types, con: TyCon, limit: u64) -> Result<(), Diagnostic> {
    let equations = types[con].equations.clone();
    let message = format!("`{}` is not injective as it claims", types.name(con));
    let claim = types[con].span;
    let refuse =
        |equation: &Equation, why: &str| Diagnostic::new(equation.span, &message).label(why).also(claim, "the claim");
    for (later, equation) in equations.iter().enumerate() {
        within(types, con, limit)?;
        if let Some(why) = unfit_right_side(types, con, equation) {
            return Err(refuse(equation, &why));
        }
        let alike =
            types.candidates_giving(con, equation.rhs, super::Fit::Unifies).into_iter().map(|index| index as usize);
        for earlier in alike.take_while(|&earlier| earlier <= later) {
            if !collide(types, con, earlier, later) {
                continue;
            }
            let other = &equations[earlier];
            let refusal = refuse(equation, "different arguments can give this result");
            return Err(if earlier == later { refusal } else { refusal.also(other.span, "and this one") });
        }
    }
    Ok(())
}

fn unfit_right_side(types: &Types, con: TyCon, equation: &Equation) -> Option<String> {
    let is_param = |ty| matches!(types.node(ty), Node::Param(_));
    if types.is_call(equation.rhs) {
        return Some("the result is a family call".into());
    }
    let visible = &equation.patterns[types[con].invisible..];
    if is_param(equation.rhs) && !visible.iter().all(|&p| is_param(p)) {
        return Some("the result is a bare variable, but a pattern is not".into());
    }
    let mut determined = FxHashSet::default();
    let mut pending = vec![equation.rhs];
    while let Some(ty) = pending.pop() {
        if !determined.insert(ty) {
        } else if let Node::Param(i) = types.node(ty) {
            pending.push(equation.binders[i as usize].kind);
        } else if types.is_call(ty) {
            pending.extend(types.injective_pairs(ty, ty).into_iter().map(|(arg, _)| arg));
        } else {
            pending.extend(types.children(ty));
        }
    }
    let claimed: Vec<Ty> = types[con].injective.iter().map(|&i| equation.patterns[i]).collect();
    types.subterms(&claimed, Flags::PARAM).find_map(|ty| match types.node(ty) {
        Node::Param(i) if !determined.contains(&ty) => {
            let name = &types.names[equation.binders[i as usize].name];
            Some(format!("the result does not determine `{name}`"))
        }
        _ => None,
    })
}

/// Can the two equations give one result for different injective arguments?
fn collide(types: &mut Types, con: TyCon, earlier: usize, later: usize) -> bool {
    let [first, second] = [earlier, later].map(|i| Arc::clone(&types[con].equations[i]));
    let (patterns, rhs) = rename_apart(types, &second, &first);
    let Some(unifier) = Unifier::pre_unify(types, first.rhs, rhs) else { return false };
    let mut apply =
        |patterns: &[Ty]| -> Option<Vec<Ty>> { patterns.iter().map(|&p| unifier.apply(types, p)).collect() };
    let (Some(left), Some(right)) = (apply(&first.patterns), apply(&patterns)) else { return true };
    if types[con].injective.iter().all(|&i| left[i] == right[i]) {
        return false;
    }
    // In a closed family, arguments that an earlier branch takes never reach this one.
    let mut shadowed = |args: &[Ty], branch: usize| {
        types[con].sort == Sort::ClosedFamily && (0..branch as u32).any(|index| types.matches_open(con, index, args))
    };
    !shadowed(&left, earlier) && !shadowed(&right, later)
}

impl Types {
    /// Matching against arguments that contain parameters themselves.
    fn matches_open(&mut self, con: TyCon, index: u32, args: &[Ty]) -> bool {
        let count = self.subterms(args, Flags::PARAM).fold(0, |count, ty| match self.node(ty) {
            Node::Param(i) => count.max(i + 1),
            _ => count,
        });
        let rigid: Vec<Ty> = (0..count).map(|_| self.fresh(super::VarSort::Rigid, Ty::TYPE)).collect();
        let args: Vec<Ty> = args.iter().map(|&arg| self.instantiate(arg, &rigid)).collect();
        self.matches(con, index, &args).is_some()
    }
}
