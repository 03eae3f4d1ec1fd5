//! Kinds that depend on source which was not read. They never get a default.
//!
//! In `newtype T a = T (Elsewhere a)`, the kind of `a` is whatever `Elsewhere` says. `T` then takes
//! that kind as an invisible parameter, named [`Symbol::UNREAD`]. Where nothing fixes its value, it
//! becomes a constant that equals only itself and is apart from nothing.

use crate::source::{Diagnostic, Span, Topic};
use crate::syntax::ast::KindRules;
use crate::syntax::front_end::{Doubted, FrontEnd};
use crate::types::{Flags, Symbol, Ty, Types, unqualified};
use rustc_hash::FxHashSet;

pub(super) struct Unread {
    /// The rules for the source from each offset on, in order.
    kind_rules: Vec<(u32, KindRules)>,
    /// The types that unread declarations mention.
    used: FxHashSet<Symbol>,
    /// The kinds in doubt, each with its constant if it has one.
    kinds: Vec<(Ty, Option<Ty>)>,
    /// Was an unknown type met?
    met_unknown: bool,
}

impl Unread {
    pub fn new(kind_rules: Vec<(u32, KindRules)>, used: Vec<Symbol>) -> Self {
        Unread { kind_rules, used: used.into_iter().collect(), kinds: Vec::new(), met_unknown: false }
    }
}

impl FrontEnd for Unread {
    fn kind_rules(&self, at: Span) -> KindRules {
        let after = self.kind_rules.partition_point(|&(start, _)| start <= at.start);
        after.checked_sub(1).map_or_else(KindRules::default, |index| self.kind_rules[index].1)
    }

    fn unknown_type(&self, name: &str, at: Span) -> Diagnostic {
        Diagnostic::new(at, format!("unknown type `{}`", unqualified(name)))
            .about(Topic::UnknownType)
            .help("it is taken to equal only itself, and to be nominal in every argument")
    }

    fn meet_unknown(&mut self) {
        self.met_unknown = true;
    }

    fn doubt(&mut self, kind: Ty, constant: Option<Ty>) {
        self.kinds.push((kind, constant));
    }

    fn doubted(&self, types: &mut Types) -> Doubted {
        let mut doubted = Doubted::default();
        for &(kind, constant) in &self.kinds {
            let kind = types.zonk(kind);
            for var in types.subterms(&[kind], Flags::FLEXIBLE).filter(|&ty| types.is_var(ty)) {
                let known = doubted.entry(var).or_insert(None);
                *known = known.or(constant.filter(|_| var == kind));
            }
        }
        doubted
    }

    /// An unread declaration that mentions this type, as the type mentions it, is of its group.
    fn may_join_group(&self, key: Symbol) -> bool {
        self.met_unknown && self.used.contains(&key)
    }

    fn forget_constants(&mut self) {
        self.kinds.iter_mut().for_each(|(_, constant)| *constant = None);
    }

    fn forget_doubts(&mut self) {
        self.kinds.clear();
        self.met_unknown = false;
    }
}
