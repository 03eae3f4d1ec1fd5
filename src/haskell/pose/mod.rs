//! The problem that a site poses. No term's type is inferred: a site is checked only where
//! signatures, annotations and classes give its types.

mod deriving;
mod givens;
mod sigma;
mod usage;

use super::elaborate::Methods;
use super::sites::site::{Demand, Site};
use crate::source::{Diagnostic, Span};
use crate::syntax::Elaborator;
use crate::syntax::front_end::{Constraints, KindChecker};
use crate::types::{BlockId, Equality, FlavourRole, Input, Problem, Sort, Symbol, Ty, TyConDef, Types};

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

/// Makes the problem of one site.
struct Poser<'a> {
    kinds: KindChecker<'a>,
    methods: &'a Methods,
    /// The site's.
    span: Span,
}

impl Poser<'_> {
    fn types(&self) -> &Types {
        &self.kinds.types
    }

    fn types_mut(&mut self) -> &mut Types {
        self.kinds.types_mut()
    }

    fn finish(&mut self, draft: &mut Draft) -> Constraints {
        self.add_givens(draft, self.span);
        draft.constraints.inputs.append(&mut draft.wanteds);
        std::mem::take(&mut draft.constraints)
    }
}

pub(super) fn pose(elaborator: &mut Elaborator, methods: &Methods, site: &Site) -> Posed {
    let mut draft = Draft::default();
    let outcome = elaborator.pose(&site.name, |kinds| {
        let mut poser = Poser { kinds, methods, span: site.span };
        poser.kinds.go_to(site.span);
        match &site.demand {
            Demand::Use(usage) => poser.usage(site, usage, &mut draft)?,
            Demand::Deriving(deriving) => poser.deriving(site, deriving, &mut draft)?,
        }
        Ok(poser.finish(&mut draft))
    });
    let is_plain = matches!(&site.demand, Demand::Use(usage) if usage.is_plain);
    match outcome {
        Ok(problem) if problem.wanteds().next().is_none() => Posed::Nothing,
        Ok(problem) => Posed::Problem {
            problem: Box::new(problem),
            trust: if is_plain { Trust::Always } else { draft.doubt.map_or(Trust::UnlessUnread, Trust::OnlySolved) },
        },
        Err(error) if is_plain => not_understood(elaborator, methods, site, error),
        Err(error) => Posed::Unchecked(error.message().to_owned()),
    }
}

/// A warning, and a problem that is stuck for that reason.
fn not_understood(elaborator: &mut Elaborator, methods: &Methods, site: &Site, error: Diagnostic) -> Posed {
    elaborator.warnings.push(error.help(format!("the type of `{}` is not understood, so it is stuck", site.name)));
    let problem = elaborator.pose(&site.name, |kinds| {
        let (mut poser, mut draft) = (Poser { kinds, methods, span: site.span }, Draft::default());
        let name = poser.types_mut().symbol(&site.name);
        let con =
            poser.types_mut().declare(TyConDef { span: site.span, ..TyConDef::new(name, Sort::Unknown, Ty::TYPE) });
        poser.instantiate_coerce(name, poser.types()[con].ty, &mut draft);
        Ok(poser.finish(&mut draft))
    });
    Posed::Problem { problem: Box::new(problem.expect("nothing in it can fail")), trust: Trust::Always }
}
