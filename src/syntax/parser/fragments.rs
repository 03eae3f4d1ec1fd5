//! Reading a text that is one piece alone, as the Haskell reader and the command line give it.

use super::{Parsed, Parser, Place};
use crate::syntax::ast::{Body, Decl, Declarations, ExprId, ProblemDecl};
use crate::types::Flavour;

impl Parser<'_> {
    pub fn only_type(mut self) -> Parsed<ExprId> {
        let ty = self.annotated()?;
        self.end_of_item().map(|()| ty)
    }

    /// A `data`, `newtype` or `type` declaration.
    pub fn only_declaration(mut self, place: Place) -> Parsed<Declarations> {
        let mut out = Declarations::default();
        if self.word() == "type" {
            self.type_declaration(place, &mut out)?
        } else {
            self.data(place, &mut out)?
        }
        self.end_of_item().map(|()| out)
    }

    /// The `context => C a b` of a class.
    pub fn only_class_head(mut self) -> Parsed<Decl> {
        let (context, head) = self.context_and_head()?;
        let class = self.ast.declaration_head(head, Body::Class(Vec::new()))?;
        self.end_of_item().map(|()| Decl { context, ..class })
    }

    /// A constraint of this flavour, whatever its tag says.
    pub fn only_constraint(mut self, flavour: Flavour, problem: &mut ProblemDecl) -> Parsed<()> {
        self.constraint(Some(flavour), problem).and_then(|()| self.end_of_item())
    }
}
