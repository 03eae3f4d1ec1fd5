//! Validation of the declarations: kinds, the form of equations, their compatibility, and roles.

use super::fact::{Refusal, require};
use super::kinds::Kinds;
use super::{Binder, Equation, Flags, Node, Operation, Role, Sort, Ty, TyCon, Types};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// Comparing equations in pairs may take this much work in all, and this much more for each equation.
const OVERLAP_WORK: u64 = 30_000_000;
const OVERLAP_WORK_EACH: u64 = 300;

/// What is wrong with a declaration. A number is that of an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Kind,
    Role,
    Equation(usize),
    /// The earlier and the later overlap, and disagree there.
    Conflict(usize, usize),
    /// There are too many overlaps to tell.
    Overlaps,
    /// Its kinds take too long to check.
    Limit,
}

/// The flaw of each invalid declaration. The store remembers success until a declaration changes.
pub(crate) fn validate(types: &mut Types) -> Vec<(TyCon, Flaw)> {
    let (mut kinds, mut budget, all) = (Kinds::default(), OVERLAP_WORK, types.tycons());
    let (count, unchecked) = (all.len(), all.skip(types.validated));
    let flaws = Vec::from_iter(
        unchecked.filter_map(|con| Some((con, declaration(types, &mut kinds, &mut budget, con).err()?))),
    );
    if flaws.is_empty() {
        types.validated = count;
    }
    flaws
}

fn declaration(types: &mut Types, kinds: &mut Kinds, budget: &mut u64, con: TyCon) -> Result<(), Flaw> {
    let unless_long = |flaw| move |refusal| if refusal == Refusal::Limit { Flaw::Limit } else { flaw };
    signature(types, kinds, con).map_err(unless_long(Flaw::Kind))?;
    let sort = types[con].sort;
    let equation = |types: &Types, index: usize| Arc::clone(&types[con].equations[index]);
    for index in 0..types[con].equations.len() {
        well_formed(types, kinds, con, &equation(types, index)).map_err(unless_long(Flaw::Equation(index)))?;
    }
    for later in (1..types[con].equations.len()).take_while(|_| sort != Sort::ClosedFamily) {
        let (this, limit) = (equation(types, later), types.work.get() + std::mem::take(budget) + OVERLAP_WORK_EACH);
        for earlier in kinds.conversion.axioms.suspects(types, con, &this.patterns, later) {
            let agrees = types.are_compatible(&equation(types, earlier), &this);
            *budget = limit.checked_sub(types.work.get()).ok_or(Flaw::Overlaps)?;
            agrees.then_some(()).ok_or(Flaw::Conflict(earlier, later))?;
        }
        *budget = limit.saturating_sub(types.work.get());
    }
    has_safe_roles(types, con).then_some(()).ok_or(Flaw::Role)
}

fn signature(types: &mut Types, kinds: &mut Kinds, con: TyCon) -> Result<(), Refusal> {
    let (def, is_family) = (&types[con], types[con].sort.is_family());
    let (kind, operation) = (def.kind, def.operation);
    // The store has cached what the constructor was when it was declared.
    let is_as_cached =
        types.is_unsaturated(def.ty) == (is_family && def.arity() > 0) && types.has(def.ty, Flags::FAMILY) == is_family;
    require(is_as_cached && !types.has(kind, Flags::VAR | Flags::PARAM | Flags::CAST), Refusal::Declaration)?;
    kinds.kind(types, kind)?;
    let Some(operation) = operation else { return Ok(()) };
    // An operation's result is of the kind of its first argument, or else is one of those it names.
    let (params, head) = (types[con].params.clone(), types[con].ty);
    let args = types.skolems_for(&params);
    let call = types.apps(head, &args);
    let expected = kinds.whole(types, call)?;
    let results = if let Operation::Compare(results) = &operation { &results[..] } else { &args[..args.len().min(1)] };
    results.iter().try_for_each(|&result| kinds.whole(types, result).and_then(|kind| kinds.fits(types, kind, expected)))
}

fn well_formed(types: &mut Types, kinds: &mut Kinds, con: TyCon, equation: &Equation) -> Result<(), Refusal> {
    let Equation { binders, patterns, rhs, matches_kinds, .. } = equation;
    let lhs = types.apps(types[con].ty, patterns);
    let has_shape = match types[con].sort {
        Sort::OpenFamily | Sort::ClosedFamily => types.is_call(lhs),
        Sort::Newtype | Sort::DataFamily => true,
        _ => false,
    };
    let is_pattern = |&pattern: &Ty| !types.has(pattern, Flags::FAMILY | Flags::POLY | Flags::VAR | Flags::CAST);
    require(has_shape && patterns.iter().all(is_pattern), Refusal::Declaration)?;
    require(!types.has(*rhs, Flags::VAR | Flags::CAST), Refusal::Declaration)?;
    require(*matches_kinds || !types.hides_kinds(binders, patterns), Refusal::Declaration)?;
    require(!*matches_kinds || types[con].sort != Sort::Newtype, Refusal::Declaration)?;
    kinds.bind(types, binders)?;
    let (left, right) = (kinds.whole(types, lhs)?, kinds.whole(types, *rhs)?);
    kinds.fits(types, left, right)
}

impl Types {
    /// Must matching look at kinds? It must for `f a`, which fixes no kind for `a`, and for a binder
    /// that occurs only in another's kind.
    pub fn hides_kinds(&self, binders: &[Binder], patterns: &[Ty]) -> bool {
        let (mut parts, mut found) = (self.subterms(patterns, Flags::PARAM), 0);
        let is_param = |ty| matches!(self.node(ty), Node::Param(_));
        let applies_variable = parts.any(|part| {
            found += usize::from(is_param(part));
            !is_param(part) && is_param(self.head(part))
        });
        applies_variable || found < binders.len()
    }
}

fn has_safe_roles(types: &Types, con: TyCon) -> bool {
    let def = &types[con];
    if def.roles.iter().all(|&role| role == Role::Nominal) {
        return true;
    }
    let is_fixed = |index| def.role(index) == Role::Nominal;
    let of_params = |fields: &[Ty]| {
        let kinds = def.params.iter().map(|param| (param.kind, Role::Nominal));
        respects(types, &def.roles, kinds.chain(fields.iter().map(|&ty| (ty, Role::Representational))).collect())
    };
    // `T results` has these fields. A parameter that is not nominal must be a variable of its own.
    let of_row = |binders: &[Binder], results: &[Ty], fields: &mut dyn Iterator<Item = Ty>| {
        let mut roles = vec![Role::Nominal; binders.len()];
        let mut uses: Vec<(Ty, Role)> = binders.iter().map(|binder| (binder.kind, Role::Nominal)).collect();
        for (index, &result) in results.iter().enumerate() {
            match types.node(result) {
                _ if is_fixed(index) => uses.push((result, Role::Nominal)),
                Node::Param(i) if roles.get(i as usize) == Some(&Role::Nominal) => roles[i as usize] = def.role(index),
                _ => return false,
            }
        }
        uses.extend(fields.map(|field| (field, Role::Representational)));
        (results.len()..def.roles.len()).all(is_fixed) && respects(types, &roles, uses)
    };
    !def.sort.is_family()
        && types.dependent_arguments(def.kind).all(is_fixed)
        && of_params(&def.context)
        && def.constructors.iter().all(|c| of_row(&c.binders, &c.results, &mut c.fields.iter().map(|field| field.ty)))
        && def.equations.iter().all(|e| of_row(&e.binders, &e.patterns, &mut [e.rhs].into_iter()))
}

/// Is each parameter's role at least as strict as every position that it has in these uses?
fn respects(types: &Types, roles: &[Role], mut uses: Vec<(Ty, Role)>) -> bool {
    let mut seen = FxHashSet::default();
    while let Some((ty, at)) = uses.pop() {
        match types.node(ty) {
            _ if at == Role::Phantom || !types.has(ty, Flags::PARAM) => {}
            Node::Param(i) if roles.get(i as usize).is_some_and(|&role| role > at) => return false,
            _ if types.height(ty) > 4 && !seen.insert((ty, at)) => {}
            Node::App(f, x) if at == Role::Representational => uses.extend([(f, at), (x, types.next_role(f))]),
            Node::Forall(kind, body) => uses.extend([(kind, Role::Nominal), (body, at)]),
            _ => uses.extend(types.children(ty).map(|child| (child, at))),
        }
    }
    true
}
