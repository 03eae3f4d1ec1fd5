//! Diatchki's normal form: a substitution, and distinct family equations that cannot reduce.
//!
//! It is the solver's inert set when every equation is a nominal Given and every call is named.

use super::driver::Driver;
use super::work_list::WorkList;
use super::{Id, Options};
use crate::types::{Equality, EqualityRef, Flags, FlavourRole, Problem, Ty, TypeRef, Types, VarSort, Visit, deep};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::fmt;

/// Whether a set of equations has a normal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Consistency {
    /// No contradiction was found.
    Consistent,
    /// Two different constructors are equated, or a type with a part of itself.
    Inconsistent,
    /// Reduction did not end within the fuel.
    Limit,
}

impl fmt::Display for Consistency {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(["consistent", "inconsistent", "limit"][*self as usize])
    }
}

/// Normalises a problem's equations, whatever their flavours. Every variable may be substituted.
///
/// ```
/// let text = "type family F a\n[G] a ~ [b]\n[G] F a ~ b";
/// let problem = rolesolve::parse("example.eq", text)?.remove(0);
/// let mut normalizer = rolesolve::Normalizer::new(&problem, &Default::default());
/// while normalizer.step() {}
/// let form = normalizer.normal_form();
/// assert_eq!(form.stuck().next().unwrap().lhs().to_string(), "F [b]");
/// # Ok::<(), rolesolve::Error>(())
/// ```
pub struct Normalizer<'a> {
    driver: Driver<'a>,
}

/// One step in this many takes the oldest equation, which finds a contradiction even beside a
/// family that never stops.
const FAIRNESS: u64 = 8;

/// The equations taken in so far, in normal form.
#[derive(Debug)]
pub struct NormalForm {
    verdict: Consistency,
    types: Types,
    substitution: Vec<(Ty, Ty)>,
    stuck: Vec<Equality>,
    contradiction: Option<Equality>,
}

impl<'a> Normalizer<'a> {
    /// Of the options, only the fuel applies. A set of equations has no scopes, so only those outside
    /// every implication are taken, and no quantified Given: see [`Problem::is_flat`].
    pub fn new(problem: &'a Problem, options: &Options) -> Self {
        let mut driver = Driver::idle(Cow::Borrowed(problem), &Options { fuel: options.fuel, ..Options::default() });
        *driver.context().work = WorkList::with_depth_limit(u32::MAX);
        for (id, input) in problem
            .inputs
            .iter_enumerated()
            .filter(|&(id, input)| input.block == crate::types::BlockId::ROOT && problem.quantifier(id).is_none())
        {
            driver.add_flattened(id, Equality { flavour: FlavourRole::GN, ..input.equality });
        }
        Normalizer { driver }
    }

    /// Takes in one equation. Returns false once the result is final.
    pub fn step(&mut self) -> bool {
        let cx = self.driver.context();
        if cx.derivation.stats().steps.is_multiple_of(FAIRNESS) {
            cx.work.hurry_last_given();
        }
        cx.derivation.failures().is_empty() && self.driver.step()
    }

    /// The state now, which is the answer once [`step`](Self::step) has returned false.
    pub fn normal_form(&mut self) -> NormalForm {
        let (has_halted, mut cx) = (self.driver.has_halted(), self.driver.context());
        let contradiction = cx.derivation.failures().first().map(|failure| cx.equality(failure.id));
        let verdict = match contradiction {
            Some(_) => Consistency::Inconsistent,
            None if has_halted => Consistency::Limit,
            None => Consistency::Consistent,
        };
        let (mut substitution, mut stuck) = (Vec::new(), Vec::new());
        if verdict == Consistency::Consistent {
            let (work, variables) = (cx.types.work.get(), cx.problem.variables.clone());
            cx.fuel.start_answer(cx.types);
            let values = variables.into_iter().map(|var| (var, cx.normal_form(var, FlavourRole::GN)));
            substitution.extend(values.filter(|&(var, value)| var != value));
            let inert: Vec<Id> = cx.derivation.ids().filter(|&id| cx.derivation[id].status.is_inert()).collect();
            stuck.extend(inert.into_iter().map(|id| cx.equality(id)).filter(|equality| !cx.types.is_var(equality.lhs)));
            stuck.iter_mut().for_each(|equality| equality.rhs = cx.normal_form(equality.rhs, FlavourRole::GN));
            cx.types.work.set(work);
        }
        let mut types = cx.types.clone();
        let mut calls = Calls::new(&types, &stuck);
        substitution.iter_mut().for_each(|(_, value)| *value = calls.expand(&mut types, *value));
        for equality in &mut stuck {
            [equality.lhs, equality.rhs] = [equality.lhs, equality.rhs].map(|side| calls.expand(&mut types, side));
        }
        NormalForm { verdict, types, substitution, stuck, contradiction }
    }
}

impl fmt::Debug for Normalizer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Normalizer").field("problem", self.driver.parts().0).finish_non_exhaustive()
    }
}

/// Spells each name as a stuck call that equals it. A name that occurs in that call is left to
/// the printer, which spells it as the call it first stood for.
struct Calls {
    stuck: FxHashMap<Ty, Ty>,
    spelled: FxHashMap<Ty, Ty>,
}

impl Calls {
    fn new(types: &Types, stuck: &[Equality]) -> Self {
        let named = stuck.iter().rev().filter(|equality| types.var_sort(equality.rhs) == Some(VarSort::Name));
        Calls { stuck: named.map(|equality| (equality.rhs, equality.lhs)).collect(), spelled: FxHashMap::default() }
    }

    fn expand(&mut self, types: &mut Types, root: Ty) -> Ty {
        let expanded = types.map(root, Flags::NAME, |types, ty, _| match self.stuck.remove(&ty) {
            Some(call) => {
                let call = deep(|| self.expand(types, call));
                self.spelled.insert(ty, call);
                Visit::Replace(call)
            }
            None => self.spelled.get(&ty).map_or(Visit::Descend, |&known| Visit::Replace(known)),
        });
        self.spelled.insert(root, expanded);
        expanded
    }
}

impl NormalForm {
    /// Unless this is [`Consistency::Consistent`], there are no equations to read.
    pub fn verdict(&self) -> Consistency {
        self.verdict
    }

    /// Each of the problem's variables that is replaced, with its value.
    pub fn substitution(&self) -> impl Iterator<Item = (&str, TypeRef<'_>)> {
        let types = &self.types;
        self.substitution
            .iter()
            .filter_map(|&(var, value)| Some((&types.names[types.var(var)?.name], TypeRef::new(types, value))))
    }

    /// One equation for each distinct irreducible call. A call that equals nothing else has
    /// itself on the right.
    pub fn stuck(&self) -> impl Iterator<Item = EqualityRef<'_>> {
        self.stuck.iter().map(|&equality| EqualityRef::new(&self.types, equality))
    }

    /// The consequence that cannot hold, if the equations are inconsistent.
    pub fn contradiction(&self) -> Option<EqualityRef<'_>> {
        self.contradiction.map(|equality| EqualityRef::new(&self.types, equality))
    }
}
