//! Checks the declarations of all the modules, where some differ under CPP and some were not read.

mod alternatives;
mod multiplicity;
mod roles;
mod unread;
mod visibility;

pub(super) use visibility::Visibility;

use crate::source::{Error, Span};
use crate::syntax::ast::{Body, Decl, Declarations, ExprId, KindRules};
use crate::syntax::front_end::{Declarer, KindChecker};
use crate::syntax::{Elaborator, Program};
use crate::types::{Symbol, TyCon};
use alternatives::Alternatives;
use rustc_hash::FxHashMap;
use unread::Unread;

/// A class method's name, and its signature if that was read.
pub(super) type Method = (Symbol, Option<ExprId>);
pub(super) type Methods = FxHashMap<TyCon, Vec<Method>>;

/// What Haskell source says beside its declarations, and a problem file cannot.
#[derive(Debug, Default)]
pub(super) struct Extras {
    /// The rules for the source from each offset on, in order.
    pub kind_rules: Vec<(u32, KindRules)>,
    /// Each with the key of its class.
    pub methods: Vec<(Symbol, Method)>,
    /// What a type is in each outcome of CPP, if those differ. Of its own declaration only the name counts.
    pub alternatives: FxHashMap<Symbol, Vec<Decl>>,
    /// Types that a declaration which was not read mentions, and so may decide the kinds of.
    pub used_by_unread: Vec<Symbol>,
    /// Types that may have a role annotation at this place, which was not read.
    pub unread_roles: Vec<(Symbol, Span)>,
}

impl Extras {
    pub fn append(&mut self, other: Extras) {
        self.kind_rules.extend(other.kind_rules);
        self.methods.extend(other.methods);
        self.alternatives.extend(other.alternatives);
        self.used_by_unread.extend(other.used_by_unread);
        self.unread_roles.extend(other.unread_roles);
    }
}

pub(super) fn elaborate(
    mut program: Program,
    extras: Extras,
    add_instances: impl FnOnce(KindChecker),
) -> Result<(Elaborator, Methods), Error> {
    let multiplicities = multiplicity::Multiplicities::spell(&mut program);
    let unread = Unread::new(extras.kind_rules, extras.used_by_unread);
    let elaborator = Elaborator::for_front_end(program, unread, |mut declarer, declarations| {
        show_natural(&mut declarer, declarations);
        let (groups, signatures) = declarer.order(declarations)?;
        let (alternatives, mut merged) =
            (Alternatives { of: &extras.alternatives, signatures: &signatures }, Vec::new());
        for group in groups {
            merged.extend(alternatives.declare(&mut declarer, group)?);
        }
        let declared = declarer.equations(declarations)?;
        roles::assign(&mut declarer, declared, &declarations.roles, &extras.unread_roles, &merged)?;
        multiplicities.restrain(&mut declarer);
        add_instances(declarer.kinds());
        Ok(())
    })?;
    let mut methods = Methods::default();
    for (class, method) in extras.methods {
        elaborator.tycon(class).into_iter().for_each(|class| methods.entry(class).or_default().push(method));
    }
    Ok((elaborator, methods))
}

/// From GHC 9.2 on the library makes `Natural` the kind of numbers. If it is in use, messages call it that.
fn show_natural(declarer: &mut Declarer, declarations: &Declarations) {
    let [natural, nat] = ["GHC.Num.Natural.Natural", "Nat"].map(|key| declarer.types().names.get(key));
    let synonym =
        declarations.types.iter().find(|decl| Some(decl.name.key) == natural && matches!(decl.body, Body::Synonym(_)));
    if let Some((synonym, nat)) = synonym.zip(nat.and_then(|key| declarer.tycon(key))) {
        declarer.types()[nat].name = synonym.name.shown;
    }
}
