//! Bindings, with their clauses and guards, and the statements of `do` blocks and comprehensions.

use super::site::{Signature, Step, Term};
use super::tree::{field, fields, parts};
use super::walk::{Local, Walker};
use super::{Signatures, signatures};
use crate::haskell::Found;
use crate::source::Diagnostic;
use tree_sitter::Node;

impl<'a> Walker<'a, '_, '_> {
    pub(super) fn binding(&mut self, node: Node, siblings: &Signatures<'a>) -> Option<()> {
        matches!(node.kind(), "bind" | "function").then_some(())?;
        let Some((name, patterns)) = self.parsed.clause(node) else {
            let pattern = field(node, "pattern")?;
            // `!x = …` is the binding of a variable, and the variables of its signature scope over it.
            (Self::bare(pattern).kind() != "strict").then_some(())?;
            self.within(pattern, |this| this.pattern(pattern, Term::Unknown));
            self.path.push(Step::Inferred);
            if let Some(ty) =
                Some(Self::bare(pattern)).filter(|it| it.kind() == "signature").and_then(|it| field(it, "type"))
            {
                let ty = self.written(self.parsed.tokens(ty), true);
                self.path.push(Step::Annotation(Signature { ty, outermost: Vec::new(), scopes: Some(false) }));
            }
            return self.right_side(node);
        };
        let step = match (siblings.get(name), &self.path[..]) {
            (Some(&(ty, _)), _) if !ty.is_balanced() => {
                let error = Diagnostic::new(ty.span(), "cannot read this signature").label("a bracket is not closed");
                self.reader.module.sites.push(Found::Invalid(error));
                self.settle(node);
                return None;
            }
            (Some(&(ty, is_certain)), _) => Step::Signature(self.signature(ty, is_certain)),
            (None, [Step::Instance { .. }]) => Step::Method(self.reader.ast.names.intern(name)),
            (None, _) => Step::Inferred,
        };
        self.binding = name;
        self.path.push(step);
        self.parameters(&patterns)?;
        // What is left of the left side is the name that it binds.
        let left = parts(node).into_iter().take_while(|part| part.kind() != "match");
        left.for_each(|part| _ = self.settle(part));
        self.right_side(node)
    }

    pub(super) fn parameters(&mut self, patterns: &[Node]) -> Option<()> {
        for &pattern in patterns {
            let parameter = Term::Parameter(self.path.len());
            self.path.extend((pattern.kind() != "type_binder").then_some(Step::Parameter));
            self.pattern(pattern, parameter)?;
        }
        Some(())
    }

    /// The guarded bodies of a clause or an alternative, under its `where`.
    pub(super) fn right_side(&mut self, node: Node) -> Option<()> {
        self.local_bindings(node)?;
        for body in fields(node, "match") {
            self.within(body, |this| {
                this.statements(&field(body, "guards").map(parts).unwrap_or_default())?;
                this.expression(field(body, "expression")?)
            });
        }
        Some(())
    }

    /// Brings the bindings of a `let` or a `where` into scope, and walks each.
    pub(super) fn local_bindings(&mut self, owner: Node) -> Option<()> {
        let declarations = field(owner, "binds").map(parts).unwrap_or_default();
        let mut written = Vec::new();
        for &declaration in &declarations {
            match (declaration.kind(), self.parsed.clause(declaration)) {
                ("signature", _) => {
                    written.push((self.parsed.tokens(declaration), true));
                    self.settle(declaration);
                }
                ("fixity", _) => _ = self.settle(declaration),
                ("bind" | "function", Some((name, _))) => self.locals.push(Local::Named(name, Term::Unknown)),
                ("bind", None) => self.any_pattern(field(declaration, "pattern")?, Term::Unknown, true)?,
                _ => return None,
            }
        }
        let (siblings, steps) = (signatures(written.into_iter()), self.path.len());
        self.locals.extend(siblings.iter().map(|(&name, &(ty, _))| Local::Signed(name, ty, steps)));
        for declaration in declarations {
            self.within(declaration, |this| this.binding(declaration, &siblings));
        }
        Some(())
    }

    /// Guards, qualifiers or the lines of a `do`. What each binds stays in scope.
    pub(super) fn statements(&mut self, statements: &[Node]) -> Option<()> {
        for &statement in statements {
            match statement.kind() {
                "let" => self.local_bindings(statement)?,
                "boolean" | "exp" => self.after(*parts(statement).first()?, |_| vec![Step::Elsewhere]),
                "pattern_guard" | "generator" | "bind" => {
                    let source = field(statement, "expression")?;
                    self.after(source, |_| vec![Step::Elsewhere]);
                    let value =
                        if statement.kind() == "pattern_guard" { self.matched_term(source) } else { Term::Unknown };
                    self.pattern(field(statement, "pattern")?, value)?;
                }
                _ => return None,
            }
        }
        Some(())
    }
}
