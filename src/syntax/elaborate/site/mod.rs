//! The problem that a site poses. No term's type is inferred: a site is checked only where
//! signatures, annotations and classes give its types.

mod deriving;
mod givens;
mod sigma;
mod usage;

use super::problem::Constraints;
use super::{Checked, Elaborator};
use crate::source::Diagnostic;
use crate::syntax::site::{Demand, Site};
use crate::types::{BlockId, Equality, FlavourRole, Input, Problem, Sort, Symbol, Ty, TyConDef};

pub(crate) enum Posed {
    Problem {
        problem: Box<Problem>,
        trust: Trust,
    },
    Unchecked(String),
    /// It needs no coercion after all.
    Nothing,
}

/// When a verdict other than `solved` is reported. Otherwise the site counts as not checked.
#[derive(Clone, Copy)]
pub(crate) enum Trust {
    Always,
    UnlessUnread,
    /// The problem may lack a Given, for this reason.
    OnlySolved(&'static str),
}

/// A site's problem as it grows.
#[derive(Default)]
struct Draft {
    constraints: Constraints,
    context: Vec<Ty>,
    wanteds: Vec<Input>,
    doubt: Option<&'static str>,
}

impl Draft {
    fn want(&mut self, name: Symbol, flavour: FlavourRole, lhs: Ty, rhs: Ty) {
        self.wanteds.push(Input { name, equality: Equality { flavour, lhs, rhs }, block: BlockId::ROOT });
    }
}

impl Elaborator {
    pub fn pose(&mut self, site: &Site) -> Posed {
        let mut doubt = None;
        let outcome = self.in_own_store(&site.name, |this| {
            let mut draft = Draft::default();
            this.begin(site.span);
            match &site.demand {
                Demand::Use(usage) => this.usage(site, usage, &mut draft)?,
                Demand::Deriving(deriving) => this.deriving(site, deriving, &mut draft)?,
            }
            this.finish(site, draft, &mut doubt)
        });
        match (outcome, &site.demand) {
            (Ok(problem), _) if problem.wanteds().next().is_none() => Posed::Nothing,
            (Ok(problem), demand) => {
                let is_plain = matches!(demand, Demand::Use(usage) if usage.is_plain);
                Posed::Problem {
                    problem: Box::new(problem),
                    trust: if is_plain { Trust::Always } else { doubt.map_or(Trust::UnlessUnread, Trust::OnlySolved) },
                }
            }
            (Err(error), Demand::Use(usage)) if usage.is_plain => self.not_understood(site, error),
            (Err(error), _) => Posed::Unchecked(error.message().to_owned()),
        }
    }

    fn finish(&mut self, site: &Site, mut draft: Draft, doubt: &mut Option<&'static str>) -> Checked<Constraints> {
        self.add_givens(&mut draft, site.span);
        *doubt = draft.doubt;
        draft.constraints.inputs.append(&mut draft.wanteds);
        Ok(draft.constraints)
    }

    /// A warning, and a problem that is stuck for that reason.
    fn not_understood(&mut self, site: &Site, error: Diagnostic) -> Posed {
        self.warnings.push(error.help(format!("the type of `{}` is not understood, so it is stuck", site.name)));
        let unread = |this: &mut Self| {
            let (name, mut draft) = (this.types.symbol(&site.name), Draft::default());
            let con = this.types.declare(TyConDef { span: site.span, ..TyConDef::new(name, Sort::Unknown, Ty::TYPE) });
            this.instantiate_coerce(name, this.types[con].ty, &mut draft);
            this.finish(site, draft, &mut None)
        };
        Posed::Problem {
            problem: Box::new(self.in_own_store(&site.name, unread).expect("nothing in it can fail")),
            trust: Trust::Always,
        }
    }
}
