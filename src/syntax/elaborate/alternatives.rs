//! A data type or newtype that differs between the outcomes of CPP.
//!
//! Each alternative is checked as a type of its own. If all have one kind, the name stands for a
//! further type that has all their constructors. Its roles are then the strictest, so a coercion
//! that they allow exists in every outcome.

use super::groups::{Group, Signatures};
use super::{Checked, Elaborator, Entity, OPAQUE};
use crate::source::Diagnostic;
use crate::syntax::ast::Decl;
use crate::types::{Sort, TyCon};

/// The type that a name stands for, and those that it may really be.
pub(super) struct Merged {
    pub con: TyCon,
    pub alternatives: Vec<TyCon>,
}

impl Elaborator {
    pub(super) fn declare_alternatives(&mut self, group: &Group, signatures: &Signatures) -> Checked<Option<Merged>> {
        if let [decl] = group.members[..] {
            let merged = self.merge(decl, group.recursive, signatures);
            self.entities[decl.name.key.index()] = Some(Entity::Unknown);
            let merged = self.tolerate(merged, OPAQUE)?;
            merged.iter().for_each(|merged| self.entities[decl.name.key.index()] = Some(Entity::Con(merged.con)));
            return Ok(merged);
        }
        // The kinds of the whole group could differ with it.
        let mut members = group.members.clone();
        for decl in members.iter().filter(|decl| !decl.alternatives.is_empty()) {
            self.entities[decl.name.key.index()] = Some(Entity::Unknown);
        }
        members.retain(|decl| decl.alternatives.is_empty());
        self.declare_group(&Group { members, ..*group }, signatures).map(|()| None)
    }

    fn merge(&mut self, decl: &Decl, recursive: bool, signatures: &Signatures) -> Checked<Merged> {
        let differs = |what| Diagnostic::new(decl.name.span, format!("{what} differs between the outcomes of CPP"));
        let mut alternatives = Vec::new();
        for alternative in &decl.alternatives {
            self.entities[decl.name.key.index()] = Some(Entity::Pending);
            self.declare_group(&Group { members: smallvec::smallvec![alternative], recursive }, signatures)?;
            alternative
                .constructors()
                .iter()
                .for_each(|constructor| _ = self.constructors.remove(&constructor.name.key));
            let con = self.tycon(decl.name.key).filter(|&con| self.types[con].sort != Sort::Abstract);
            alternatives.push(con.ok_or_else(|| differs("this, which is not always understood,"))?);
        }
        let mut def = self.types[alternatives[0]].clone();
        for other in alternatives[1..].iter().map(|&con| &self.types[con]) {
            if (other.kind, other.invisible, other.arity()) != (def.kind, def.invisible, def.arity()) {
                return Err(differs("the kind of this"));
            }
            def.constructors.extend(other.constructors.iter().cloned());
            def.context.extend(&other.context);
        }
        (def.sort, def.equations) = (Sort::Data, Vec::new());
        Ok(Merged { con: self.types.declare(def), alternatives })
    }

    /// A Given can be decomposed only if every alternative is a data type with the same roles.
    pub(super) fn compare_alternatives(&mut self, Merged { con, alternatives }: &Merged) {
        let agrees =
            |&other: &TyCon| self.types[other].sort == Sort::Data && self.types[other].roles == self.types[*con].roles;
        if !alternatives.iter().all(agrees) {
            self.types[*con].sort = Sort::Abstract;
        }
    }
}
