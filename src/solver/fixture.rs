//! The solver's parts without the driver, so that each can be tested alone.

use super::constraint::Id;
use super::context::Context;
use super::derivation::Derivation;
use super::fuel::Fuel;
use super::inert::{Ids, InertSet, OccursFilter};
use super::rewriter::{Extent, Halt, Rewriter};
use super::work_list::WorkList;
use crate::types::{FlavourRole, Ty, TypeRef, Types};
use crate::{Options, Problem, Strategy};

const DECLARATIONS: &str = "newtype Age = Age Int\ndata Map k v = Map k v\ntype role Map nominal _\ntype family F a\n";

pub(super) struct Fixture {
    pub types: Types,
    /// It holds the constraints, in order.
    pub derivation: Derivation,
    pub inert: InertSet,
    problem: Problem,
    options: Options,
    fuel: Fuel,
    work: WorkList,
    rewriter: Rewriter,
    filter: OccursFilter,
    levels: super::levels::Levels,
    quantified: super::quantified::QuantifiedGivens,
    extensions: super::extensions::Extensions,
}

impl Fixture {
    pub fn new(constraints: &str) -> Self {
        Self::under("solution3", constraints)
    }

    /// `; ` separates the constraints.
    pub fn under(strategy: &str, constraints: &str) -> Self {
        let problem =
            crate::parse("test", &(DECLARATIONS.to_owned() + &constraints.replace("; ", "\n"))).unwrap().remove(0);
        let options = Options::default().strategy(Strategy::named(strategy).unwrap());
        let mut derivation = Derivation::new(&options, 0);
        for (id, input) in problem.inputs.iter_enumerated() {
            derivation.input(id, input.equality);
        }
        Fixture {
            types: problem.types.clone(),
            inert: InertSet::new(&options.strategy),
            fuel: Fuel::new(&Default::default(), &problem),
            work: WorkList::default(),
            rewriter: Rewriter::new(),
            filter: OccursFilter::default(),
            levels: Default::default(),
            quantified: Default::default(),
            extensions: Default::default(),
            derivation,
            problem,
            options,
        }
    }

    pub fn context(&mut self) -> Context<'_> {
        let Fixture {
            types,
            derivation,
            inert,
            problem,
            options,
            fuel,
            work,
            rewriter,
            filter,
            levels,
            quantified,
            extensions,
        } = self;
        let (strategy, kind_role) = (&options.strategy, options.kind_role);
        Context {
            strategy,
            kind_role,
            problem,
            quantified,
            inert,
            types,
            derivation,
            fuel,
            work,
            rewriter,
            filter,
            levels,
            extensions,
        }
    }

    pub fn sides(&self, id: u32) -> [Ty; 2] {
        self.derivation[Id(id)].equality.sides()
    }

    pub fn add_rule(&mut self, id: u32) -> Ids {
        self.inert.keeping(&mut self.types, &mut self.derivation).add_rule(Id(id), true)
    }

    pub fn rewrite(&mut self, ty: Ty, at: FlavourRole, extent: Extent) -> Result<String, Halt> {
        let rewritten = self.context().rewrite(ty, at, extent)?;
        Ok(TypeRef::new(&self.types, rewritten.ty).to_string())
    }
}

impl super::driver::Driver<'_> {
    /// For the checker's tests, which spoil a finished proof.
    pub fn coercions_mut(&mut self) -> &mut crate::evidence::Coercions {
        self.context().derivation.coercions_mut()
    }
}
