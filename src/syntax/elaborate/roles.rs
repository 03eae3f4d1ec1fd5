//! Role annotations, and what becomes of roles that rest on something unread.

use super::alternatives::Merged;
use super::{Checked, Elaborator};
use crate::source::Diagnostic;
use crate::syntax::ast::{Declarations, Name, RoleDecl};
use crate::types::{Annotation, Flags, Forced, Role, Sort, TyCon, infer_roles};
use rustc_hash::{FxHashMap, FxHashSet};

impl Elaborator {
    pub(super) fn assign_roles(
        &mut self,
        declared: &[TyCon],
        merged: &[Merged],
        declarations: &Declarations,
    ) -> Checked<()> {
        let mut annotations = FxHashMap::default();
        for decl in &declarations.roles {
            let outcome = self.annotate(decl, &mut annotations);
            self.tolerate(outcome, "the annotation is not used")?;
        }
        for &(key, span) in &declarations.unread_roles {
            // A type has one annotation at most, so one that was read is the one.
            if let Some(con) = self.tycon(key).filter(|&con| self.types[con].sort != Sort::Class) {
                let roles = vec![Some(Role::Nominal); self.types[con].arity() - self.types[con].invisible];
                annotations.entry(con).or_insert(Annotation { roles, forced: Forced::Unread, span });
            }
        }
        let has_roles = |&con: &TyCon| matches!(self.types[con].sort, Sort::Data | Sort::Newtype | Sort::Class);
        let mut cons: Vec<TyCon> = declared.iter().copied().filter(has_roles).collect();
        for Merged { con, alternatives } in merged {
            cons.extend(alternatives);
            if let Some(annotation) = annotations.get(con).cloned() {
                annotations.extend(alternatives.iter().map(|&alternative| (alternative, annotation.clone())));
            }
        }
        for error in infer_roles(&mut self.types, &cons, &annotations) {
            self.tolerate::<()>(Err(error), "the stricter role is used")?;
        }
        merged.iter().for_each(|merged| self.compare_alternatives(merged));
        if self.strictness == super::Strictness::Lenient {
            self.mark_guesses(&cons);
        }
        Ok(())
    }

    fn annotate(&mut self, decl: &RoleDecl, annotations: &mut FxHashMap<TyCon, Annotation>) -> Checked<()> {
        let may_annotate = |&con: &TyCon| {
            let def = &self.types[con];
            def.builtin == self.in_prelude && !def.sort.is_family() && def.sort != Sort::DataFamily
        };
        let con = self.tycon(decl.name.key).filter(may_annotate);
        let con = con.ok_or_else(|| self.not_declared(decl.name, "a data type, newtype or class declared here"))?;
        let (def, mut roles) = (&self.types[con], decl.roles.clone());
        let (visible, mut outcome) = (def.arity() - def.invisible, Ok(()));
        if roles.len() != visible {
            let message =
                format!("wrong arity: `{}` needs {visible} roles, but is given {}", self.types.name(con), roles.len());
            outcome = Err(Diagnostic::new(decl.span, message).also(def.span, "declared here"));
            // Whatever was meant, it was no more permissive than this.
            roles = vec![Some(Role::Nominal); visible];
        }
        match annotations.insert(con, Annotation { roles, forced: Forced::Annotation, span: decl.span }) {
            Some(first) => {
                annotations.insert(con, Annotation { roles: vec![Some(Role::Nominal); visible], ..first });
                Err(self.twice("role annotation", decl.name, Name { span: first.span, ..decl.name }))
            }
            None => outcome,
        }
    }

    /// Makes abstract each data type that may have an unread annotation, or passes a parameter to something unread, directly or not.
    fn mark_guesses(&mut self, cons: &[TyCon]) {
        let mut users: FxHashMap<TyCon, Vec<TyCon>> = FxHashMap::default();
        for &con in cons {
            let fields = self.types[con].constructors.iter().flat_map(|constructor| &constructor.fields);
            let fields: Vec<_> = fields.map(|field| field.ty).chain(self.types[con].context.iter().copied()).collect();
            for used in self.types.subterms(&fields, Flags::PARAM).filter_map(|ty| self.types.head_con(ty)) {
                users.entry(used).or_default().push(con);
            }
        }
        let unread = |&con: &TyCon| {
            let def = &self.types[con];
            matches!(def.sort, Sort::Unknown | Sort::Abstract)
                || def.reasons.iter().flatten().any(|why| why.forced == Forced::Unread)
        };
        let (mut pending, mut seen) = (self.types.tycons().filter(unread).collect::<Vec<_>>(), FxHashSet::default());
        while let Some(con) = pending.pop() {
            pending.extend(users.remove(&con).into_iter().flatten().filter(|&user| seen.insert(user)));
            self.types[con].rests_on_unread = true;
            if self.types[con].sort == Sort::Data {
                self.types[con].sort = Sort::Abstract;
            }
        }
    }
}
