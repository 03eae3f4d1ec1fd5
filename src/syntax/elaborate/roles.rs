//! Role annotations, and the roles that are inferred under them.

use super::{Checked, Elaborator, Mode};
use crate::source::Diagnostic;
use crate::syntax::ast::{Name, RoleDecl};
use crate::types::{Annotation, Forced, Role, Sort, TyCon, infer_roles};
use rustc_hash::FxHashMap;

pub(crate) type Annotations = FxHashMap<TyCon, Annotation>;

impl Elaborator {
    pub(super) fn annotations(&mut self, decls: &[RoleDecl]) -> Checked<Annotations> {
        let mut annotations = Annotations::default();
        for decl in decls {
            let outcome = self.annotate(decl, &mut annotations);
            self.tolerate(outcome, "the annotation is not used")?;
        }
        Ok(annotations)
    }

    pub(super) fn assign_roles(&mut self, declared: &[TyCon], annotations: &Annotations) -> Checked<()> {
        let has_roles = |&con: &TyCon| matches!(self.types[con].sort, Sort::Data | Sort::Newtype | Sort::Class);
        let cons: Vec<TyCon> = declared.iter().copied().filter(has_roles).collect();
        for error in infer_roles(&mut self.types, &cons, annotations) {
            self.tolerate::<()>(Err(error), "the stricter role is used")?;
        }
        Ok(())
    }

    fn annotate(&mut self, decl: &RoleDecl, annotations: &mut Annotations) -> Checked<()> {
        let may_annotate = |&con: &TyCon| {
            let def = &self.types[con];
            def.builtin == (self.mode == Mode::Prelude) && !def.sort.is_family() && def.sort != Sort::DataFamily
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
}
