//! Classes: what their methods say about kinds, and what an associated family shares with them.

use super::header::Header;
use super::kinds::{Leftover, Telescope};
use super::names::Binding;
use super::{Checked, Elaborator};
use crate::syntax::ast::{Expr, ExprId, Param};
use crate::types::{Symbol, Ty};

impl Elaborator {
    /// A method that cannot be read may decide any parameter's kind.
    pub(super) fn sketch_methods(&mut self, header: &Header, methods: &[Option<ExprId>]) {
        for &method in methods {
            self.enter(header);
            self.locals.binding = Binding::Open;
            if method.is_none_or(|ty| self.check_open(ty).is_err()) {
                self.doubt_header(header);
            }
            self.locals.leave();
        }
    }

    /// Notes which parameters of each associated family are its class's.
    pub(super) fn associate(&mut self, headers: &[Header]) {
        for family in headers {
            let Some(class) = family.decl.class.and_then(|key| headers.iter().find(|h| h.decl.name.key == key)) else {
                continue;
            };
            if let Some((con, class_con)) = self.tycon(family.decl.name.key).zip(self.tycon(class.decl.name.key)) {
                let shared =
                    (0..).zip(&family.telescope).filter_map(|(i, var)| Some((i, class.telescope.get_index_of(var)?)));
                self.globals.associated.insert(con, (class_con, shared.collect()));
            }
        }
    }

    /// Takes `forall`s and contexts off the front of a type, and binds the variables.
    pub(super) fn split_sigma(&mut self, mut id: ExprId) -> Checked<(Vec<ExprId>, ExprId)> {
        let mut context = Vec::new();
        loop {
            id = match (self.ast[id], self.ast.binary(id)) {
                // An inner binder that hides a name must not capture it in the context so far.
                (Expr::Forall(name, kind, body), _) if context.is_empty() => {
                    self.bind_param(&Param { name, kind, span: self.ast.span(id) }, None)?;
                    body
                }
                (_, Some((Symbol::CONTEXT, constraint, body))) => {
                    context.push(constraint);
                    body
                }
                _ => return Ok((context, id)),
            };
        }
    }

    /// Binds the variables of `context => C t` with their final kinds, and gives `C t`.
    pub(super) fn instance_head(&mut self, id: ExprId) -> Checked<Ty> {
        let (context, head) = self.split_sigma(id)?;
        let mut types = super::all(context.iter().map(|&constraint| self.check(constraint, self.constraint)))?;
        let head = self.check(head, self.constraint)?;
        types.push(head);
        let span = self.ast.span(id);
        types.into_iter().for_each(|ty| self.generalise(ty, &mut Telescope::default(), Leftover::Constant(span)));
        Ok(head)
    }

    /// An associated instance is at the arguments of its class's, the invisible ones too.
    pub(super) fn agree_with_class(&mut self, lhs: Ty, head: Ty) -> bool {
        let Some((class, shared)) = self.types.head_con(lhs).and_then(|con| self.globals.associated.get(&con)).cloned()
        else {
            return true;
        };
        let (own, theirs) = (self.types.args(lhs), self.types.args(head));
        self.types.head_con(head) == Some(class)
            && shared.into_iter().all(|(i, j)| own.get(i).zip(theirs.get(j)).is_none_or(|(&a, &b)| self.unify(a, b)))
    }
}
