//! What is made of a declaration's equations to match them fast. Each part is made when first needed.

use super::discrimination::{DiscriminationTree, FEW};
use super::template::Template;
use super::{Branches, Equation, Matcher, Reading, TyCon, Types};
use std::any::Any;
use std::sync::{Arc, OnceLock};

pub(super) struct Compiled {
    pub axioms: Box<[Axiom]>,
    /// A large family's equations by their patterns.
    pub patterns: Option<DiscriminationTree>,
    /// And by their results, if it is injective.
    pub results: Option<DiscriminationTree>,
    pub branches: Branches,
    pub matches_kinds: bool,
}

pub(super) struct Axiom {
    pub equation: Arc<Equation>,
    matcher: OnceLock<Matcher>,
    template: OnceLock<Template>,
    /// The earlier branches of a closed family that a call must be apart from. `None` if it overlaps
    /// too many to compare it with each.
    pub rivals: OnceLock<Option<Box<[u32]>>>,
}

impl Axiom {
    #[inline]
    pub fn matcher(&self, types: &Types) -> &Matcher {
        self.matcher.get_or_init(|| {
            let Equation { binders, patterns, matches_kinds, .. } = &*self.equation;
            Matcher::new(types, binders, patterns, if *matches_kinds { Reading::WithKinds } else { Reading::Plain })
        })
    }

    #[inline]
    pub fn template(&self, types: &Types) -> &Template {
        self.template.get_or_init(|| Template::new(types, self.equation.binders.len(), self.equation.rhs))
    }
}

impl Types {
    /// For a caller that goes on to change the store.
    #[inline]
    pub(super) fn compiled(&self, con: TyCon) -> Arc<Compiled> {
        Arc::clone(self.cached(con)).downcast().expect("nothing else is kept there")
    }

    #[inline]
    pub(super) fn compiled_ref(&self, con: TyCon) -> &Compiled {
        self.cached(con).downcast_ref().expect("nothing else is kept there")
    }

    #[inline]
    fn cached(&self, con: TyCon) -> &Arc<dyn Any + Send + Sync> {
        self[con].compiled.get_or_init(|| {
            // The problems of a file share the result, so no one of them pays for it.
            let (work, compiled) = (self.work.get(), self.compile(con));
            self.work.set(work);
            Arc::new(compiled)
        })
    }

    fn compile(&self, con: TyCon) -> Compiled {
        let (equations, is_injective) = (&self[con].equations, !self[con].injective.is_empty());
        let axiom = |equation: &Arc<Equation>| {
            let (matcher, template, rivals) = Default::default();
            Axiom { equation: Arc::clone(equation), matcher, template, rivals }
        };
        let patterns = equations.iter().map(|equation| &equation.patterns[..]);
        let results = equations.iter().map(|equation| std::slice::from_ref(&equation.rhs));
        Compiled {
            axioms: equations.iter().map(axiom).collect(),
            patterns: (equations.len() > FEW).then(|| DiscriminationTree::new(self, patterns)),
            results: (equations.len() > FEW && is_injective).then(|| DiscriminationTree::new(self, results)),
            branches: self.branches_of(con),
            matches_kinds: self.matches_kinds(con),
        }
    }
}
