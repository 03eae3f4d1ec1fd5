//! A data type or newtype that differs between the outcomes of CPP.
//!
//! Each alternative is checked as a type of its own. If all have one kind, the name stands for a
//! further type that has all their constructors. Its roles are then the strictest, so a coercion
//! that they allow exists in every outcome.

use crate::source::Diagnostic;
use crate::syntax::ast::{Decl, Name};
use crate::syntax::front_end::{Checked, Declarer, Group, OPAQUE, Signatures};
use crate::types::{Sort, Symbol, TyCon, Types};
use rustc_hash::FxHashMap;

pub(super) struct Alternatives<'a> {
    /// By the key of the type.
    pub of: &'a FxHashMap<Symbol, Vec<Decl>>,
    pub signatures: &'a Signatures,
}

/// The type that a name stands for, and those that it may really be.
pub(super) struct Merged {
    pub con: TyCon,
    pub alternatives: Vec<TyCon>,
}

impl Alternatives<'_> {
    /// Declares a group, whether or not a member has alternatives.
    pub fn declare(&self, declarer: &mut Declarer, mut group: Group) -> Checked<Option<Merged>> {
        let varies = |decl: &Decl| self.of.contains_key(&decl.name.key);
        if let [decl] = group.members[..]
            && varies(decl)
        {
            let merged = self.merge(declarer, decl.name, group.recursive);
            let merged = declarer.tolerate(merged, OPAQUE)?;
            declarer.name(decl.name.key, merged.as_ref().map(|merged| merged.con));
            return Ok(merged);
        }
        // The kinds of the whole group could differ with it.
        group.members.iter().filter(|decl| varies(decl)).for_each(|decl| declarer.name(decl.name.key, None));
        group.members.retain(|decl| !varies(decl));
        declarer.group(&group, self.signatures).map(|()| None)
    }

    fn merge(&self, declarer: &mut Declarer, name: Name, recursive: bool) -> Checked<Merged> {
        let differs = |what| Diagnostic::new(name.span, format!("{what} differs between the outcomes of CPP"));
        let mut alternatives = Vec::new();
        for alternative in &self.of[&name.key] {
            let con = declarer.provisional(alternative, recursive, self.signatures)?;
            let con = con.filter(|&con| declarer.types()[con].sort != Sort::Abstract);
            alternatives.push(con.ok_or_else(|| differs("this, which is not always understood,"))?);
        }
        let types = declarer.types();
        let mut def = types[alternatives[0]].clone();
        for other in alternatives[1..].iter().map(|&con| &types[con]) {
            if (other.kind, other.invisible, other.arity()) != (def.kind, def.invisible, def.arity()) {
                return Err(differs("the kind of this"));
            }
            def.constructors.extend(other.constructors.iter().cloned());
            def.context.extend(&other.context);
        }
        (def.sort, def.equations) = (Sort::Data, Vec::new());
        Ok(Merged { con: types.declare(def), alternatives })
    }
}

impl Merged {
    /// A Given can be decomposed only if every alternative is a data type with the same roles.
    pub fn compare(&self, types: &mut Types) {
        let agrees = |&other: &TyCon| types[other].sort == Sort::Data && types[other].roles == types[self.con].roles;
        if !self.alternatives.iter().all(agrees) {
            types[self.con].sort = Sort::Abstract;
        }
    }
}
