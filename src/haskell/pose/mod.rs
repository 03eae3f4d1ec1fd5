//! The problem that a site poses. No term's type is inferred: a site is checked only where
//! signatures, annotations and classes give its types.

mod defaults;
mod derived;
mod foreign;
mod generic;
mod givens;
mod instance;
mod path;
mod sigma;
mod terms;
mod usage;

pub(super) use derived::declare_derived;
pub(super) use generic::mention_generics;

use super::elaborate::Methods;
use super::members::Members;
use super::sites::site::{Demand, Site};
use crate::source::{Diagnostic, Span};
use crate::syntax::Elaborator;
use crate::syntax::front_end::{Constraints, KindChecker};
use crate::types::{BlockId, Equality, FlavourRole, Input, Place, Problem, Setting, Sort, Symbol, Ty, TyConDef, Types};

pub(crate) enum Posed {
    Problem {
        problem: Box<Problem>,
        trust: Trust,
        notes: Vec<String>,
    },
    Unchecked(String),
    /// It needs no coercion after all.
    Nothing,
}

/// When a verdict other than `solved` is reported. Otherwise the site counts as not checked.
#[derive(Clone, Copy)]
pub(crate) enum Trust {
    /// Unless it is stuck, and reaches a family that has derived instances which are not known.
    UnlessDerived,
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
    /// Why it may lack a Given, for all that the source shows.
    doubt: Option<&'static str>,
    /// Why GHC may accept it, though the problem fails and nothing is unread.
    gap: Option<&'static str>,
    /// Is a `Coercible` of its context there as a superclass?
    inherits: bool,
    /// Was it seen to need a coercion, though that may not be posed?
    is_sure_site: bool,
    /// For a failure.
    notes: Vec<String>,
    place: Place,
    nameable: Vec<Ty>,
}

impl Draft {
    fn want(&mut self, name: Symbol, flavour: FlavourRole, lhs: Ty, rhs: Ty) {
        self.wanteds.push(Input { name, equality: Equality { flavour, lhs, rhs }, block: BlockId::ROOT });
    }
}

/// What the sites of one module are posed with.
#[derive(Clone, Copy)]
pub(super) struct Environment<'a> {
    pub methods: &'a Methods,
    pub members: &'a Members,
    /// Does this name stand for a function of the Prelude?
    pub is_preludes: &'a dyn Fn(&str, &Types) -> bool,
}

/// Makes the problem of one site.
struct Poser<'a> {
    kinds: KindChecker<'a>,
    methods: &'a Methods,
    members: &'a Members,
    is_preludes: &'a dyn Fn(&str, &Types) -> bool,
    /// The site's.
    span: Span,
}

impl<'a> Poser<'a> {
    fn new(
        mut kinds: KindChecker<'a>,
        Environment { methods, members, is_preludes }: Environment<'a>,
        span: Span,
    ) -> Self {
        kinds.go_to(span);
        Poser { kinds, methods, members, is_preludes, span }
    }

    fn types(&self) -> &Types {
        &self.kinds.types
    }

    fn types_mut(&mut self) -> &mut Types {
        self.kinds.types_mut()
    }

    /// Adds the Wanteds of `inner`, under its context. That is no help to any others.
    fn nest(&mut self, mut inner: Draft, draft: &mut Draft) {
        self.add_givens(&mut inner, self.span);
        let (outer, has_givens) = (&mut draft.constraints, !inner.constraints.inputs.is_empty());
        let block = if has_givens { outer.blocks.open(self.span) } else { BlockId::ROOT };
        for (index, given) in inner.constraints.inputs.into_iter().enumerate() {
            let quantifier = inner.constraints.quantifiers.remove(&index.into());
            outer.quantifiers.extend(quantifier.map(|quantifier| (outer.inputs.len().into(), quantifier)));
            outer.inputs.push(Input { block, ..given });
        }
        outer.blocks.close();
        draft.wanteds.extend(inner.wanteds.into_iter().map(|wanted| Input { block, ..wanted }));
        (draft.doubt, draft.gap) = (draft.doubt.or(inner.doubt), draft.gap.or(inner.gap));
    }

    fn finish(&mut self, draft: &mut Draft) -> Constraints {
        self.add_givens(draft, self.span);
        draft.constraints.inputs.append(&mut draft.wanteds);
        std::mem::take(&mut draft.constraints)
    }
}

pub(super) fn pose(elaborator: &mut Elaborator, environment: Environment, site: &Site) -> Posed {
    let mut draft = Draft::default();
    let outcome = elaborator.pose(&site.name, |kinds| {
        let mut poser = Poser::new(kinds, environment, site.span);
        match &site.demand {
            Demand::Use(usage) => poser.usage(site, usage, &mut draft)?,
            Demand::Instance(instance) => poser.instance(site, instance, &mut draft)?,
            &Demand::Foreign(ty, callee) => poser.foreign(site, ty, callee, &mut draft)?,
        }
        Ok(poser.finish(&mut draft))
    });
    let is_plain = matches!(&site.demand, Demand::Use(usage) if usage.is_plain);
    match outcome {
        Ok(problem) if problem.wanteds().next().is_none() => Posed::Nothing,
        Ok(problem) => Posed::Problem {
            problem: Box::new(Problem {
                setting: Setting { place: draft.place, nameable: Some(draft.nameable), ..Setting::default() },
                ..problem
            }),
            notes: draft.notes,
            trust: match draft.gap.or(draft.doubt.filter(|_| !is_plain)) {
                Some(why) => Trust::OnlySolved(why),
                _ if is_plain => Trust::UnlessDerived,
                _ => Trust::UnlessUnread,
            },
        },
        Err(error) if is_plain && (draft.doubt.is_some() || error.message() != usage::NOT_WRITTEN) => {
            not_understood(elaborator, environment, site, error)
        }
        Err(_)
            if !draft.is_sure_site
                && matches!(&site.demand, Demand::Instance(instance) if !environment.members.is_sure_site(instance, &elaborator.ast)) =>
        {
            Posed::Nothing
        }
        Err(error) => Posed::Unchecked(error.message().to_owned()),
    }
}

/// A warning, and a problem that is stuck for that reason.
fn not_understood(elaborator: &mut Elaborator, environment: Environment, site: &Site, error: Diagnostic) -> Posed {
    elaborator.warnings.push(error.help(format!("the type of `{}` is not understood, so it is stuck", site.name)));
    let problem = elaborator.pose(&site.name, |kinds| {
        let (mut poser, mut draft) = (Poser::new(kinds, environment, site.span), Draft::default());
        let name = poser.types_mut().symbol(&site.name);
        let con =
            poser.types_mut().declare(TyConDef { span: site.span, ..TyConDef::new(name, Sort::Unknown, Ty::TYPE) });
        poser.instantiate_coerce(name, poser.types()[con].ty, &mut draft);
        Ok(poser.finish(&mut draft))
    });
    Posed::Problem {
        problem: Box::new(problem.expect("nothing in it can fail")),
        trust: Trust::UnlessDerived,
        notes: Vec::new(),
    }
}
