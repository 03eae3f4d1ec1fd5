//! A problem ready to solve, and the verdicts it can get.

use super::{BlockId, Blocks, EqRel, Input, InputId, Quantifier, Scope, Setting, Symbol, Ty, Types};
use crate::kernel::Statement;
use crate::source::{Sources, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;
use std::sync::Arc;
use typed_index_collections::TiVec;

/// Kind-checked constraints with the declarations they may use.
///
/// Make one with [`parse`](crate::parse) or a [`Builder`](crate::Builder).
#[derive(Clone)]
pub struct Problem {
    pub(crate) name: String,
    pub(crate) types: Types,
    pub(crate) inputs: TiVec<InputId, Input>,
    pub(crate) blocks: Blocks,
    /// Of each quantified Given. The input itself is its conclusion.
    pub(crate) quantifiers: FxHashMap<InputId, Quantifier>,
    /// The user's variables, in order of first appearance.
    pub(crate) variables: Vec<Ty>,
    pub(crate) scope: Arc<Scope>,
    /// Was it read with `Constraint` and `Type` as one kind, as it is well-kinded only so?
    pub(crate) merges_constraint: bool,
    /// Was it read with `explicit kinds`, and so without its data types' constructors?
    pub(crate) is_explicit: bool,
    /// How many nodes of syntax its file has. Synonyms can make its types far larger.
    pub(crate) written: u64,
    pub(crate) expectations: Vec<Expectation>,
    pub(crate) sources: Arc<Sources>,
    pub(crate) setting: Setting,
}

impl Problem {
    /// The name after `problem`, or else the file's stem.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each constraint with its name, in the order written. A quantified Given is its conclusion.
    pub fn constraints(&self) -> impl Iterator<Item = (String, super::EqualityRef<'_>)> {
        self.inputs.iter_enumerated().map(|(id, input)| {
            let binders = self.quantifier(id).map_or(&[][..], |quantifier| &quantifier.binders);
            (self.label(id), super::EqualityRef::new(&self.types, input.equality).under(binders))
        })
    }

    /// Has it no implication and no quantified Given?
    pub fn is_flat(&self) -> bool {
        self.blocks.is_flat() && self.quantifiers.is_empty()
    }

    pub(crate) fn statement(&self) -> Statement<'_> {
        Statement { inputs: &self.inputs, blocks: &self.blocks, quantifiers: &self.quantifiers, scope: &self.scope }
    }

    /// The role that kind equalities have. An equation such as `F (f (a :: Bool))` looks at a kind that
    /// a representational cast could change, so they are nominal if the constraints can lead to one.
    /// A quantified Given can be such an equation too.
    pub(crate) fn kind_role(&self, requested: EqRel) -> EqRel {
        let types = &self.types;
        if self.quantifiers.values().any(|quantifier| quantifier.is_higher_kinded(types)) {
            return EqRel::Nominal;
        }
        if requested == EqRel::Nominal || !types.tycons().any(|con| types.matches_kinds(con)) {
            return requested;
        }
        let premises = self.quantifiers.values().flat_map(|quantifier| &quantifier.premises);
        let equalities = self.inputs.iter().map(|input| &input.equality).chain(premises);
        let binders = self.quantifiers.values().flat_map(|quantifier| &quantifier.binders).map(|binder| binder.kind);
        let mut pending: Vec<Ty> = equalities.flat_map(|equality| equality.sides()).chain(binders).collect();
        let mut seen = FxHashSet::default();
        while let Some(ty) = std::iter::from_fn(|| pending.pop()).find(|&ty| seen.insert(ty)) {
            pending.extend(types.parts(ty));
            if let Some(con) = types.head_con(ty).filter(|&con| types[con].ty == ty) {
                if types.matches_kinds(con) {
                    return EqRel::Nominal;
                }
                pending.extend(types[con].equations.iter().map(|equation| equation.rhs).chain([types[con].kind]));
            }
        }
        requested
    }

    /// The same problem without its constraints.
    pub(crate) fn declarations(&self) -> Problem {
        let (inputs, blocks, quantifiers, variables, expectations, setting) = Default::default();
        let (name, types, scope, sources) =
            (self.name.clone(), self.types.clone(), self.scope.clone(), self.sources.clone());
        Problem { name, types, inputs, blocks, quantifiers, variables, scope, expectations, sources, setting, ..*self }
    }

    pub(crate) fn wanteds(&self) -> impl Iterator<Item = InputId> {
        self.inputs.iter_enumerated().filter(|(_, input)| input.equality.flavour.is_wanted()).map(|(id, _)| id)
    }

    /// The name of an input, or its position if it has none.
    pub(crate) fn label(&self, input: InputId) -> String {
        match self.inputs[input].name {
            Symbol::ANONYMOUS => format!("#{}", input.0 + 1),
            name => self.types.names[name].to_owned(),
        }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn rename(&mut self, input: InputId, label: &str) {
        self.inputs[input].name = Arc::make_mut(&mut self.types.names).intern(label);
    }

    #[inline]
    pub(crate) fn quantifier(&self, input: InputId) -> Option<&Quantifier> {
        self.quantifiers.get(&input)
    }

    /// `implication 2 (file.eq:7)`.
    pub(crate) fn block_name(&self, block: BlockId) -> String {
        match self.sources.place(self.blocks[block].span) {
            _ if block == BlockId::ROOT => "the top level".to_owned(),
            Some(place) => format!("implication {} ({place})", block.0),
            None => format!("implication {}", block.0),
        }
    }

    /// The `expect` lines that apply under the strategy of this name. A bare one says what is true, and not what a
    /// compiler finds.
    pub(crate) fn expected(&self, strategy: &str, is_model: bool) -> impl Iterator<Item = Expected> {
        let applies =
            move |e: &&Expectation| e.under.is_empty() && !is_model || e.under.iter().any(|(s, _)| s == strategy);
        self.expectations.iter().filter(applies).map(|e| e.expected).filter(|e| !matches!(e, Expected::Consistent(_)))
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Problem").field("name", &self.name).finish_non_exhaustive()
    }
}

/// How a run ended: the first of these that applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// Rewriting provably never ends.
    Diverges,
    /// The fuel ran out before every Wanted was solved.
    Limit,
    /// The Givens contradict each other.
    Inaccessible,
    /// A Wanted or Derived can never hold.
    Insoluble,
    /// A Wanted is left over.
    Stuck,
    /// Every Wanted has a coercion that the checker accepted.
    Solved,
}

impl Verdict {
    pub(crate) const ALL: [Verdict; 6] =
        [Self::Diverges, Self::Limit, Self::Inaccessible, Self::Insoluble, Self::Stuck, Self::Solved];
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(["diverges", "limit", "inaccessible", "insoluble", "stuck", "solved"][*self as usize])
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Expectation {
    pub expected: Expected,
    /// Strategy names; empty for every strategy.
    pub under: Vec<(String, Span)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expected {
    Exactly(Verdict),
    Unsolved,
    Terminates,
    /// For `normalize` alone.
    Consistent(bool),
}

impl Expected {
    pub fn all() -> impl Iterator<Item = Expected> {
        Verdict::ALL.map(Self::Exactly).into_iter().chain([
            Self::Unsolved,
            Self::Terminates,
            Self::Consistent(true),
            Self::Consistent(false),
        ])
    }

    pub fn is_met_by(self, verdict: Verdict) -> bool {
        match self {
            Expected::Exactly(expected) => verdict == expected,
            Expected::Unsolved => verdict != Verdict::Solved,
            Expected::Terminates => !matches!(verdict, Verdict::Diverges | Verdict::Limit),
            Expected::Consistent(_) => true,
        }
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Expected::Exactly(verdict) => verdict.fmt(f),
            Expected::Unsolved => f.pad("unsolved"),
            Expected::Terminates => f.pad("terminates"),
            Expected::Consistent(consistent) => f.pad(if *consistent { "consistent" } else { "inconsistent" }),
        }
    }
}
