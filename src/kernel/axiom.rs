//! The checker's rule for axioms.
//!
//! Matching, eta reduction, compatibility and apartness are written again here on purpose:
//! a fault in the solver's versions must not be able to vouch for itself.

use super::SmallMap;
use super::fact::{Fact, Kinded, Refusal, require};
use super::sieve::{FEW, Sieve};
use super::{Equation, Flags, Node, Role, Scope, Sort, Ty, TyCon, Types, VarSort, Visit};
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
    binding: Binding,
}

impl<'a> Axioms<'a> {
    pub fn new(scope: &'a Scope, track_kinds: bool) -> Self {
        let (sieve, rivals, binding) = Default::default();
        Axioms { scope, track_kinds, sieve, rivals, binding }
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

    pub fn apply(&mut self, types: &mut Types, redex: Ty, index: usize, hint: Option<Ty>) -> Result<Fact, Refusal> {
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
        let has_kinds =
            (self.track_kinds || equation.matches_kinds) && self.binding.bind(types, &equation, &args, true);
        require(
            has_kinds || !equation.matches_kinds && self.binding.bind(types, &equation, &args, false),
            Refusal::Axiom,
        )?;
        let well_kinded = has_kinds || !self.track_kinds;
        let role = if sort.is_family() { Role::Nominal } else { Role::Representational };
        let kinded = if well_kinded { Kinded::EITHER_WAY } else { Kinded::FROM_LEFT };
        let values = &mut self.binding.values;
        values.iter_mut().for_each(|value| _ = value.get_or_insert(Ty::TYPE));
        let rhs = match hint.filter(|&hint| is_instance(types, rhs, values, hint)) {
            Some(confirmed) => confirmed,
            None => types.instantiate(rhs, &Vec::from_iter(values.iter().flatten().copied())),
        };
        Ok(Fact { lhs: redex, rhs, role, kinded })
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

/// True only if `ty` is `pattern` at these values. It looks up no type, and gives up on a large pattern.
fn is_instance(types: &Types, mut pattern: Ty, values: &[Option<Ty>], mut ty: Ty) -> bool {
    loop {
        match (types.node(pattern), types.halves(ty)) {
            _ if !types.has(pattern, Flags::PARAM) => return pattern == ty,
            (Node::Param(i), _) => return values[i as usize] == Some(ty),
            (Node::App(f, x), Some((g, y))) if types.height(pattern) <= 16 && is_instance(types, x, values, y) => {
                (pattern, ty) = (f, g);
            }
            _ => return false,
        }
    }
}

/// The binders' values that make some patterns into some types. Its buffers serve every axiom.
#[derive(Default)]
struct Binding {
    values: Vec<Option<Ty>>,
    pending: Vec<(Ty, Ty)>,
    /// What each large part of a pattern stands for.
    images: FxHashMap<Ty, Ty>,
}

impl Binding {
    fn bind(&mut self, types: &mut Types, equation: &Equation, args: &[Ty], with_kinds: bool) -> bool {
        self.values.clear();
        self.values.resize(equation.binders.len(), None);
        self.pending.clear();
        if !self.images.is_empty() {
            self.images = FxHashMap::default();
        }
        let mut arguments = equation.patterns.iter().copied().zip(args.iter().copied());
        while let Some((mut pattern, mut ty)) = self.pending.pop().or_else(|| arguments.next()) {
            let earlier = loop {
                match types.node(pattern) {
                    Node::Param(i) => break self.values[i as usize].replace(ty),
                    Node::App(f, x) if types.has(pattern, Flags::PARAM) => {
                        if let Some(earlier) =
                            (types.height(pattern) > 8).then(|| self.images.insert(pattern, ty)).flatten()
                        {
                            break Some(earlier);
                        }
                        let Some((g, y)) = types.split_app(ty) else { return false };
                        match types.node(x) {
                            // Most arguments are variables, which need not wait.
                            Node::Param(i) if !with_kinds && *self.values[i as usize].get_or_insert(y) == y => {}
                            _ => self.pending.push((x, y)),
                        }
                        (pattern, ty) = (f, g);
                    }
                    _ => break Some(pattern),
                }
            };
            match (earlier, types.node(pattern)) {
                (Some(earlier), _) if earlier != ty => return false,
                (None, Node::Param(i)) if with_kinds => match types.kind_of(ty) {
                    Some(kind) => self.pending.push((equation.binders[i as usize].kind, kind)),
                    None => return false,
                },
                _ => {}
            }
        }
        true
    }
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
