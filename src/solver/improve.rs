//! Improvement: what an inert constraint suggests. It yields copies and Deriveds, never evidence.

use super::constraint::{Id, Marks, Origin};
use super::context::Context;
use super::levels::Levels;
use super::partners::{Partners, Shelf};
use super::work_list::Priority;
use crate::strategy::Habit;
use crate::types::{
    Args, Equality, Equation, Fit, Flags, Flavour, FlavourRole, Matcher, Node, Reading, Ty, TyCon, Types, VarSort,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// What one scope has suggested so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Improver {
    done: FxHashSet<(Ty, Ty, Origin)>,
    /// The first thing that a Derived which cannot rewrite equated each call with.
    results: FxHashMap<Ty, Ty>,
    pub partners: Partners,
}

/// Does `id` say anything that others could use? One under a `forall` or after a guess does not.
fn is_informative(cx: &Context, id: Id) -> bool {
    !cx.equality(id).has(cx.types, Flags::SKOLEM) && !cx.derivation[id].marks.contains(Marks::GUESS)
}

/// Where Wanteds have shadows, those do the improving.
fn has_shadow(cx: &Context, id: Id) -> bool {
    cx.equality(id).flavour.is_wanted() && !cx.strategy.deriveds_as_wanteds
}

/// The Derived twin of an inert Wanted: it can do the rewriting that the Wanted may not.
pub(super) fn shadow(cx: &mut Context, id: Id) -> Option<Id> {
    if !has_shadow(cx, id) || cx.derivation[id].marks.contains(Marks::SHADOWED) {
        return None;
    }
    cx.derivation.add_marks(id, Marks::SHADOWED);
    Some(cx.derivation.derived_child(id, Origin::Shadow, cx.equality(id)))
}

fn copy(cx: &mut Context, id: Id, equality: Equality) {
    let derivation = &mut *cx.derivation;
    derivation.stats_mut().copies += 1;
    let copy = match equality.flavour.flavour {
        Flavour::Given => derivation.child(id, Origin::Copy, equality, derivation[id].evidence),
        Flavour::Derived => derivation.derived_child(id, Origin::Copy, equality),
        Flavour::Wanted => {
            let hole = derivation.coercions_mut().hole();
            let copy = derivation.child(id, Origin::Copy, equality, hole);
            derivation.add_marks(copy, Marks::OPTIONAL | Marks::SHADOWED);
            copy
        }
    };
    cx.enqueue(copy);
}

/// A representational copy can decompose into nominal equalities again. Those that become rules are
/// finitely many, but nothing bounds the others.
fn could_come_back(cx: &Context, id: Id, weaker: FlavourRole) -> bool {
    let derivation = &*cx.derivation;
    let is_wanted = weaker.flavour == Flavour::Derived && cx.strategy.deriveds_as_wanteds;
    cx.equality(id).flavour.flavour == (if is_wanted { Flavour::Wanted } else { weaker.flavour })
        && !cx.inert.may_rewrite_with(cx.types, &derivation[id])
        && derivation.ancestry(id).any(|step| derivation[step].origin() == Origin::Copy)
}

/// Where Wanteds rewrite, a Given defines each name, and a Given suggests nothing. So `%1 ~ 2` must
/// speak for the call in `[W] (?n + 1) + 1 ~ 3`.
fn named_call(cx: &Context, id: Id, ty: Ty) -> Option<Ty> {
    let is_name = cx.equality(id).flavour.is_wanted() && cx.types.var_sort(ty) == Some(VarSort::Name);
    is_name.then(|| cx.types.unfold(ty))?.filter(|&call| cx.types.is_injective_call(call))
}

impl Improver {
    /// Queues the copies, the shadow and the improvements of a newly inert constraint.
    pub fn after_entering(&mut self, cx: &mut Context, id: Id) {
        let equality @ Equality { flavour, lhs, rhs } = cx.equality(id);
        if !is_informative(cx, id) {
            return;
        }
        while let Some((given, call, result)) = self.partners.next_stirred() {
            if cx.derivation[given].status.is_inert() {
                self.invert(cx, given, call, result);
            }
        }
        for &(_, weaker) in cx.strategy.copies.iter().filter(|(from, _)| *from == flavour) {
            if !could_come_back(cx, id, weaker) {
                copy(cx, id, Equality { flavour: weaker, ..equality });
            }
        }
        if has_shadow(cx, id) {
            if !cx.derivation[id].marks.contains(Marks::SHADOWED) {
                cx.work.push_last(Priority::Improvement, id);
            }
            return;
        }
        if flavour == FlavourRole::WR && cx.strategy.has(Habit::ImproveByEquations) && cx.types.is_injective_call(lhs) {
            self.invert(cx, id, lhs, rhs);
        }
        for (call, result) in [(lhs, rhs), (rhs, lhs)].into_iter().filter(|_| flavour.is_nominal()) {
            if cx.types.is_call(call) && !flavour.is_given() && !cx.inert.can_rewrite(flavour, flavour) {
                self.equate_results(cx, id, call, result);
            }
            if cx.types.is_injective_call(call) {
                self.partners.enter(cx, id, cx.types.head(call));
                self.invert(cx, id, call, result);
            } else if let Some(named) = named_call(cx, id, call) {
                self.invert(cx, id, named, result);
            }
        }
    }

    /// `F ?x ~N F b` suggests `?x ~N b`. After rewriting, any Given's call that equals `F b` would
    /// do as well, and its argument is `b` only without evidence.
    #[inline]
    pub fn invert_as_written(&mut self, cx: &mut Context, id: Id) {
        let equality @ Equality { flavour, lhs, rhs } = cx.equality(id);
        let applies = flavour.is_nominal() && !flavour.is_given() && cx.types.is_injective_call(lhs);
        if applies
            && equality.has(cx.types, Flags::FLEXIBLE)
            && is_informative(cx, id)
            && self.done.insert((lhs, rhs, Origin::Input))
        {
            equate_arguments(cx, id, [lhs, rhs], rhs);
        }
    }

    /// A family is a function: `F xs ~ s` and `F xs ~ t` suggest `s ~ t`, even where neither may
    /// rewrite the other.
    fn equate_results(&mut self, cx: &mut Context, id: Id, call: Ty, result: Ty) {
        let earlier = *self.results.entry(call).or_insert(result);
        if earlier != result && self.done.insert((earlier, result, Origin::Functionality)) {
            suggest(cx, id, Origin::Functionality, earlier, result);
        }
    }

    /// `F xs ~ t` and `F ys ~ t` suggest `xᵢ ~ yᵢ` where `F` is injective. The second may be
    /// inert, or an equation of the family.
    fn invert(&mut self, cx: &mut Context, id: Id, call: Ty, result: Ty) {
        let (flavour, family) = (cx.equality(id).flavour, cx.types.head(call));
        let by_calls = flavour.is_nominal() || cx.strategy.has(Habit::ImproveByCalls);
        for at in [FlavourRole::DN, FlavourRole::WN].into_iter().filter(|_| by_calls) {
            for (other, other_call) in self.calls_equal_to(cx, id, Shelf { family, givens: false, at }, result) {
                equate_arguments(cx, if flavour.is_given() { other } else { id }, [call, other_call], result);
            }
        }
        // Two Givens suggest nothing, since neither has a variable to fill.
        if !flavour.is_given() {
            let result = cx.normal_form(result, flavour);
            let givens = self.calls_equal_to(cx, id, Shelf { family, givens: true, at: flavour }, result);
            // Where a Given has this result too, it may stand for an equation that is not declared.
            let is_unrivalled = givens.is_empty();
            let sure = givens.into_iter().filter(|_| by_calls).map(|(_, call)| call);
            let sure = sure.chain(flavour.is_nominal().then_some(result));
            let mut others: Vec<(Ty, bool)> = sure.map(|other| (other, true)).collect();
            if let Some(con) = cx.types.head_con(call).filter(|_| self.done.insert((call, result, Origin::Injectivity)))
            {
                match cx.types[con].operation {
                    Some(_) => cx
                        .types
                        .invert(call, result)
                        .into_iter()
                        .for_each(|(operand, value)| _ = suggest(cx, id, Origin::Injectivity, operand, value)),
                    None => others.extend(
                        instances_giving(cx, con, result)
                            .into_iter()
                            .map(|(other, is_sure)| (other, is_sure && is_unrivalled)),
                    ),
                }
            }
            for (other, is_sure) in others {
                match is_sure {
                    true => equate_arguments(cx, id, [call, other], result),
                    false => self.guess(cx, id, Origin::Injectivity, cx.types.injective_pairs(call, other)),
                }
            }
        }
    }

    /// A call of the same family as `call` that is `ty`, or that a Given equates with it.
    pub fn call_equal_to(&mut self, cx: &mut Context, id: Id, call: Ty, ty: Ty) -> Option<Ty> {
        let shelf = Shelf { family: cx.types.head(call), givens: true, at: cx.equality(id).flavour };
        let is_one = cx.types.is_call(ty) && cx.types.head(ty) == shelf.family;
        is_one.then_some(ty).or_else(|| Some(self.calls_equal_to(cx, id, shelf, ty).first()?.1))
    }

    /// Suggests the arguments at which `call` would reduce to `result`.
    pub fn guess_by_equations(&mut self, cx: &mut Context, id: Id, call: Ty, result: Ty) {
        let is_new = self.done.insert((call, result, Origin::Retry));
        let Some(con) = cx.types.head_con(call).filter(|_| is_new) else { return };
        let result = cx.normal_form(result, cx.equality(id).flavour);
        let mut pairs = Vec::new();
        match cx.types[con].operation {
            Some(_) => pairs.extend(cx.types.invert(call, result)),
            None => {
                for (other, _) in instances_giving(cx, con, result) {
                    pairs.extend(cx.types.injective_pairs(call, other));
                }
            }
        }
        self.guess(cx, id, Origin::Injectivity, pairs);
    }

    /// Suggests that the types of each pair are equal, though they need not be.
    pub fn guess(&mut self, cx: &mut Context, id: Id, origin: Origin, pairs: impl IntoIterator<Item = (Ty, Ty)>) {
        for (lhs, rhs) in pairs {
            if lhs != rhs && self.done.insert((lhs, rhs, Origin::Retry)) && cx.may_improve(id) {
                let guess = suggest(cx, id, origin, lhs, rhs);
                cx.derivation.add_marks(guess, Marks::GUESS);
            }
        }
    }

    fn calls_equal_to(&mut self, cx: &mut Context, id: Id, shelf: Shelf, result: Ty) -> Vec<(Id, Ty)> {
        let mut calls = self.partners.equal_to(cx, shelf, result);
        calls.retain(|&(other, _)| other != id && is_informative(cx, other) && !has_shadow(cx, other));
        calls
    }
}

/// The left sides of the equations whose right side `result` is an instance of, and whether each is sure to
/// be the only one. `P Int = [G Int]` is not, since `P Bool = [G Bool]` may be declared later.
fn instances_giving(cx: &mut Context, con: TyCon, result: Ty) -> Vec<(Ty, bool)> {
    let calls = cx.types.candidates_giving(con, result, Fit::Matches).into_iter().filter_map(|index| {
        let equation = &std::sync::Arc::clone(&cx.types[con].equations[index as usize]);
        let values = match_result(cx.types, cx.levels, equation, result)?;
        let args: Args = equation.patterns.iter().map(|&p| cx.types.instantiate(p, &values)).collect();
        // A branch that an earlier one shadows at these arguments does not give this result.
        let fires = cx.types.blocking_branch(con, index, &args).is_none();
        let is_source = fires && (!cx.types.has(equation.rhs, Flags::FAMILY) || is_only_source(cx, con, index, result));
        is_source.then(|| (cx.types.apps(cx.types[con].ty, &args), has_general_calls(cx.types, equation.rhs)))
    });
    calls.collect()
}

/// Is each injective argument of a call a variable that occurs nowhere else? Beside `Q [a] = (a, H a)`
/// there is still room for `Q Bool = (Int, H Bool)`.
fn has_general_calls(types: &Types, rhs: Ty) -> bool {
    let calls = || types.subterms(&[rhs], Flags::FAMILY).filter(|&part| types.is_call(part));
    let args: FxHashSet<Ty> = calls().flat_map(|call| types.injective_pairs(call, call)).map(|pair| pair.0).collect();
    let mut uses = types.subterms(&[rhs], Flags::PARAM).flat_map(|part| types.children(part));
    let mut seen = FxHashSet::default();
    args.is_empty()
        || args.iter().all(|&arg| matches!(types.node(arg), Node::Param(_)))
            && uses.all(|part| seen.insert(part) || !args.iter().any(|&arg| types.mentions(part, arg)))
}

/// A call in a right side matches anything, so it does not tell these equations apart until it is reduced:
///
/// ```text
/// type instance P Int = [G Int]
/// type instance P Bool = [G Bool]
/// [W] P ?x ~ [Char]
/// ```
fn is_only_source(cx: &mut Context, con: TyCon, index: u32, result: Ty) -> bool {
    let equation = |types: &Types, at: u32| std::sync::Arc::clone(&types[con].equations[at as usize]);
    let may_give = |cx: &mut Context, at: u32, is_reduced: bool| {
        let Equation { binders, rhs, .. } = &*equation(cx.types, at);
        let generic = cx.types.skolems_for(binders);
        let rhs = cx.types.instantiate(*rhs, &generic);
        let rhs = if is_reduced { cx.normal_form(rhs, FlavourRole::GN) } else { rhs };
        let [rhs, result] = [rhs, result].map(|side| cx.types.zonk(side));
        cx.types.may_be_equal(rhs, result)
    };
    let mut rivals = cx.types.candidates_giving(con, result, Fit::Unifies);
    let own = equation(cx.types, index);
    rivals.retain(|&mut other| equation(cx.types, other).patterns != own.patterns && may_give(cx, other, false));
    rivals.into_iter().all(|other| !may_give(cx, other, true))
}

/// What the result leaves open becomes a fresh variable.
fn match_result(types: &mut Types, levels: &mut Levels, equation: &Equation, result: Ty) -> Option<Args> {
    let found = Matcher::new(types, &equation.binders, &[equation.rhs], Reading::Result)
        .charged(types)
        .values(types, &[result])?;
    let mut values = Args::new();
    for (value, binder) in found.into_iter().zip(&equation.binders) {
        let kind = types.instantiate(binder.kind, &values);
        values.push(value.unwrap_or_else(|| levels.fresh(types, kind)));
    }
    Some(values)
}

fn equate_arguments(cx: &mut Context, id: Id, [call, other]: [Ty; 2], result: Ty) {
    for (lhs, rhs) in cx.types.improving_pairs(call, other, result).into_iter().filter(|(lhs, rhs)| lhs != rhs) {
        suggest(cx, id, Origin::Injectivity, lhs, rhs);
    }
}

fn suggest(cx: &mut Context, id: Id, origin: Origin, lhs: Ty, rhs: Ty) -> Id {
    let flavour = cx.equality(id).flavour.nominal();
    let derived = cx.derivation.derived_child(id, origin, Equality { flavour, lhs, rhs });
    cx.derivation.deepen(derived);
    cx.defer(Priority::Improvement, derived);
    derived
}
