//! The check of a family's claim to be injective. The claim only guides unification, so no `solved`
//! rests on it.

use super::{Equation, Flags, Node, Sort, Ty, TyCon, Types, Visit};
use crate::kernel::Unifier;
use crate::source::{Diagnostic, Span};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// Gives up when the store's work passes `limit`.
pub(crate) fn check_injectivity(types: &mut Types, con: TyCon, limit: u64) -> Result<(), Diagnostic> {
    let equations = types[con].equations.clone();
    let message = format!("`{}` is not injective as it claims", types.name(con));
    let claim = types[con].span;
    let refuse =
        |equation: &Equation, why: &str| Diagnostic::new(equation.span, &message).label(why).also(claim, "the claim");
    for (later, equation) in equations.iter().enumerate() {
        if let Some(why) = unfit_right_side(types, con, equation) {
            return Err(refuse(equation, &why));
        }
        let alike =
            types.candidates_giving(con, equation.rhs, super::Fit::Unifies).into_iter().map(|index| index as usize);
        for earlier in alike.take_while(|&earlier| earlier <= later) {
            if types.work.get() > limit {
                return Err(too_many_overlaps(types.name(con), claim));
            }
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

pub(crate) fn too_many_overlaps(family: &str, span: Span) -> Diagnostic {
    let message = format!("`{family}` is past the limit on comparing a family's equations");
    Diagnostic::new(span, message).help("too many of them overlap")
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
        if !types.has(ty, Flags::PARAM) || !determined.insert(ty) {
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
    let second = types.rename_apart(&second, &first);
    let kinds: Vec<Ty> = first.binders.iter().chain(&second.binders).map(|binder| binder.kind).collect();
    let kinds = if kinds.iter().any(|&kind| types.has(kind, Flags::PARAM)) { &kinds[..] } else { &[] };
    let Some(unifier) = pre_unify(types, first.rhs, second.rhs, kinds) else { return false };
    let [Some(left), Some(right)] = [&first.patterns, &second.patterns].map(|patterns| unifier.apply(types, patterns))
    else {
        return true;
    };
    if types[con].injective.iter().all(|&i| left[i] == right[i]) {
        return false;
    }
    // In a closed family, arguments that an earlier branch takes never reach this one.
    let mut shadowed = |args: &[Ty], branch: usize| {
        types[con].sort == Sort::ClosedFamily && (0..branch as u32).any(|index| types.matches_open(con, index, args))
    };
    !shadowed(&left, earlier) && !shadowed(&right, later)
}

/// Unifies two right sides. A call may reduce to anything, but two calls of one injective family are
/// equal only if their injective arguments are.
fn pre_unify(types: &mut Types, left: Ty, right: Ty, kinds: &[Ty]) -> Option<Unifier> {
    let (mut pairs, mut pending, mut seen) = (Vec::new(), vec![(left, right)], FxHashSet::default());
    while let Some((left, right)) = pending.pop() {
        // Each step also fills a large table.
        types.work.add(3);
        match (types.split_app(left), types.split_app(right)) {
            _ if left == right || !seen.insert((left, right)) => {}
            (Some((f, x)), Some((g, y))) => pending.extend([(x, y), (f, g)]),
            _ if types.is_call(left) && types.is_call(right) => pending.extend(types.injective_pairs(left, right)),
            _ => pairs.push((left, right)),
        }
    }
    let mut blank = |ty| {
        types.map(ty, Flags::FAMILY, |types, part, _| match types.is_call(part) {
            true => {
                let kind = types.fresh(super::VarSort::Rigid, Ty::TYPE);
                Visit::Replace(types.fresh(super::VarSort::Rigid, kind))
            }
            false => Visit::Descend,
        })
    };
    let pairs: Vec<(Ty, Ty)> = pairs.into_iter().map(|(left, right)| (blank(left), blank(right))).collect();
    Unifier::new(types, pairs.into_iter(), kinds)
}

impl Types {
    /// False only if no substitution makes them equal, given that each claim of injectivity is true.
    pub fn may_be_equal(&mut self, left: Ty, right: Ty) -> bool {
        pre_unify(self, left, right, &[]).is_some()
    }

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
