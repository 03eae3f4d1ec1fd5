//! From tree-sitter's nodes to declarations.

use super::Module;
use super::types::{LINEAR, Read, Reader, children, fields};
use crate::source::Diagnostic;
use crate::syntax::ast::{Body, ConDecl, Decl, EquationDecl, Expr, ExprId, FieldDecl, Name, Param, RoleDecl};
use crate::syntax::unqualified;
use crate::types::{Role, Symbol};
use tree_sitter::Node;

/// The first place where the parser lost its way.
pub(super) fn first_error(mut node: Node<'_>) -> Option<Node<'_>> {
    while let Some(child) = node.children(&mut node.walk()).find(Node::has_error) {
        node = child;
    }
    node.has_error().then_some(node)
}

pub(super) struct Collector<'a> {
    pub reader: Reader<'a>,
    pub module: &'a mut Module,
    pub warnings: &'a mut Vec<Diagnostic>,
}

impl Collector<'_> {
    pub fn declaration(&mut self, node: Node) -> Read<()> {
        let text = self.reader.text;
        match (node.kind(), first_error(node)) {
            ("class", _) => self.class(node)?,
            ("instance", _) => self.instance(node),
            (_, Some(error)) => return Err(text.unreadable(error)),
            ("data_type" | "newtype", _) => {
                let constructors = self.constructors(node)?;
                self.declare(
                    node,
                    if node.kind() == "newtype" { Body::Newtype(constructors) } else { Body::Data(constructors) },
                )?;
            }
            ("type_synonym", _) => {
                self.reader.part(node, "type").and_then(|rhs| self.declare(node, Body::Synonym(rhs)))?
            }
            ("type_family", _) => self.family(node)?,
            ("data_family", _) => self.declare(node, Body::DataFamily)?,
            ("type_instance", _) => {
                self.equation(node).map(|equation| self.module.declarations.instances.push(equation))?
            }
            ("data_instance", _) => children(node)
                .into_iter()
                .filter(|n| n.kind() == "newtype")
                .try_for_each(|n| self.newtype_instance(n))?,
            ("kind_signature", _) => {
                let signature = (self.name(text.field(node, "name")?), self.reader.part(node, "kind")?);
                self.module.declarations.signatures.push(signature);
            }
            ("role_annotation", _) => {
                let roles = fields(node, "role").into_iter().map(|role| Role::spelled(text.of(role), text.span(role)));
                let (roles, name) = (roles.collect::<Read<_>>()?, self.name(text.field(node, "type")?));
                self.module.declarations.roles.push(RoleDecl { name, roles, span: text.span(node) });
            }
            _ => {}
        }
        Ok(())
    }

    fn name(&mut self, node: Node) -> Name {
        let shown = self.reader.ast.names.intern(self.reader.text.name(node));
        self.own(Name::plain(shown, self.reader.text.span(node)))
    }

    fn own(&mut self, name: Name) -> Name {
        let names = &mut self.reader.ast.names;
        Name { key: names.intern(&format!("{}.{}", self.module.prefix, &names[name.shown])), ..name }
    }

    fn declare(&mut self, node: Node, body: Body) -> Read<()> {
        let (head, result) = (self.reader.head(node)?, self.reader.optional(node, "kind")?);
        let (name, params) = self.reader.ast.declaration_head(head)?;
        let decl = Decl { name: self.own(name), params, result, body };
        self.module.declarations.types.push(decl);
        Ok(())
    }

    /// The members of a class or an instance. One that cannot be read spoils no other.
    fn members(&mut self, node: Node, mut visit: impl FnMut(&mut Self, Node) -> Read<()>) {
        let members = node.child_by_field_name("declarations").map(children).unwrap_or_default();
        let is_type = |member: &Node| member.kind().starts_with("type_") || member.kind().starts_with("data_");
        let mut errors: Vec<Diagnostic> =
            members.into_iter().filter(is_type).filter_map(|member| visit(self, member).err()).collect();
        errors.extend(first_error(node).filter(|_| errors.is_empty()).map(|error| self.reader.text.unreadable(error)));
        self.warnings.extend(errors.into_iter().map(|error| error.help("associated types here may be left out")));
    }

    /// An associated family is written unqualified even if it is in scope only as its class is.
    fn instance(&mut self, node: Node) {
        let class = node.child_by_field_name("name").map_or("", |name| self.reader.text.name(name));
        let (qualifier, known) =
            (&class[..class.len() - unqualified(class).len()], self.module.declarations.instances.len());
        self.members(node, Self::declaration);
        for instance in &self.module.declarations.instances[known..] {
            let ast = &mut *self.reader.ast;
            let head = ast.spine(instance.lhs).0;
            if let Expr::Con(family) = ast[head] {
                let qualified = format!("{qualifier}{}", &ast.names[family]);
                ast.exprs[head.0 as usize].0 = Expr::Con(ast.names.intern(&qualified));
            }
        }
    }

    fn class(&mut self, node: Node) -> Read<()> {
        self.declare(node, Body::Class)?;
        let Some(class) = self.module.declarations.types.last().cloned() else { return Ok(()) };
        if let Some(Ok(supers)) =
            node.child_by_field_name("context").map(|context| self.reader.part(context, "context"))
        {
            self.module.classes.push((class.name.key, class.params.iter().map(|param| param.name).collect(), supers));
        }
        self.members(node, |this, member| {
            if member.kind() == "type_instance" {
                let warning =
                    Diagnostic::new(this.reader.text.span(member), "an associated type's default is not applied");
                this.warnings.push(warning.help("only the equations that instances spell out are used"));
                return Ok(());
            }
            this.declaration(member)?;
            let (ast, Some(family)) = (&mut *this.reader.ast, this.module.declarations.types.last_mut()) else {
                return Ok(());
            };
            // A class variable's kind depends on the methods, which are not read, so it is left open.
            for Param { name, kind, span } in &mut family.params {
                if let Some(outer) = class.params.iter().find(|outer| outer.name == *name) {
                    *kind = kind.or(outer.kind).or_else(|| Some(ast.add(Expr::Wildcard, *span)));
                }
            }
            this.module.parents.push((family.name.key, ast.names[class.name.shown].to_owned()));
            Ok(())
        });
        Ok(())
    }

    fn family(&mut self, node: Node) -> Read<()> {
        let child = |kind| children(node).into_iter().find(|child| child.kind() == kind);
        let determined = child("type_family_injectivity").map(|claim| fields(claim, "determined")).unwrap_or_default();
        let injective = determined
            .into_iter()
            .map(|variable| self.name(variable))
            .map(|name| Name::plain(name.shown, name.span))
            .collect();
        let closed = node.child_by_field_name("closed_family").map(|block| fields(block, "equation"));
        let is_closed = node.children(&mut node.walk()).any(|token| token.kind() == "where");
        let equations =
            closed.unwrap_or_default().into_iter().map(|equation| self.equation(equation)).collect::<Read<_>>()?;
        let result = child("type_family_result").map(|result| self.reader.part(result, "result")).transpose()?;
        let kind = result.map(|result| self.reader.ast.param(result)).transpose()?.and_then(|result| result.kind);
        self.declare(node, Body::Family { injective, equations: is_closed.then_some(equations) })?;
        if let Some(family) = self.module.declarations.types.last_mut() {
            family.result = family.result.or(kind);
        }
        Ok(())
    }

    fn equation(&mut self, node: Node) -> Read<EquationDecl> {
        let (binders, lhs) = (self.reader.binders(node.child_by_field_name("forall"))?, self.reader.head(node)?);
        let rhs = children(node).pop().ok_or_else(|| self.reader.text.unreadable(node))?;
        Ok(EquationDecl { binders, lhs, rhs: self.reader.ty(rhs)?, constructor: None })
    }

    fn newtype_instance(&mut self, node: Node) -> Read<()> {
        let (lhs, constructors) = (self.reader.head(node)?, self.constructors(node)?);
        let ast = &*self.reader.ast;
        let instance = ast.newtype_instance(lhs, constructors)?;
        if let (Some(constructor), Expr::Con(family)) = (instance.constructor, ast[ast.spine(lhs).0]) {
            self.module.parents.push((constructor.key, unqualified(&ast.names[family]).to_owned()));
        }
        self.module.declarations.instances.push(instance);
        Ok(())
    }

    fn constructors(&mut self, node: Node) -> Read<Vec<ConDecl>> {
        let listed = node.child_by_field_name("constructors").map(children).unwrap_or_default();
        let mut constructors = Vec::new();
        for node in listed.into_iter().chain(node.child_by_field_name("constructor")) {
            let mut binders = self.reader.binders(node.child_by_field_name("forall"))?;
            let context =
                node.child_by_field_name("context").map(|context| self.reader.part(context, "context")).transpose()?;
            let mut all: Vec<FieldDecl> =
                context.iter().flat_map(|&c| self.reader.ast.conjuncts(c)).map(FieldDecl::constraint).collect();
            let (names, result) = self.shape(node, &mut all)?;
            let result = result.map(|ty| self.split_signature(ty, &mut binders, &mut all));
            for name in names {
                constructors.push(ConDecl {
                    name: self.name(name),
                    binders: binders.clone(),
                    fields: all.clone(),
                    result,
                });
            }
        }
        Ok(constructors)
    }

    /// Takes the binders and fields off `forall binders. context => fields -> result`.
    fn split_signature(&self, mut ty: ExprId, binders: &mut Vec<Param>, fields: &mut Vec<FieldDecl>) -> ExprId {
        let ast = &*self.reader.ast;
        loop {
            ty = match (ast[ty], ast.binary(ty)) {
                (Expr::Forall(name, kind, body), _) => {
                    binders.push(Param { name, kind, span: ast.span(ty) });
                    body
                }
                (_, Some((arrow, field, rest))) if matches!(&ast.names[arrow], "->" | "=>" | LINEAR) => {
                    fields.push(FieldDecl { is_constraint: arrow == Symbol::CONTEXT, ..FieldDecl::positional(field) });
                    rest
                }
                _ => return ty,
            };
        }
    }

    /// Adds a constructor's fields. Gives its names and, in GADT syntax, the rest of its type.
    fn shape<'t>(&mut self, node: Node<'t>, out: &mut Vec<FieldDecl>) -> Read<(Vec<Node<'t>>, Option<ExprId>)> {
        let text = self.reader.text;
        let (names, parts, result) = match node.kind() {
            "gadt_constructor" => {
                let (names, ty) = (node.child_by_field_name("names").map(children), text.field(node, "type")?);
                (
                    names.unwrap_or_else(|| fields(node, "name")),
                    fields(ty, "fields"),
                    Some(self.reader.part(ty, "type")?),
                )
            }
            "newtype_constructor" => (fields(node, "name"), fields(node, "field"), None),
            _ => match text.field(node, "constructor")? {
                inner if inner.kind() == "infix" => (
                    fields(inner, "operator"),
                    [fields(inner, "left_operand"), fields(inner, "right_operand")].concat(),
                    None,
                ),
                inner => {
                    (vec![text.field(inner, "name")?], [fields(inner, "field"), fields(inner, "fields")].concat(), None)
                }
            },
        };
        for part in parts {
            if !matches!(part.kind(), "record" | "fields") {
                out.push(FieldDecl::positional(self.reader.ty(part)?));
                continue;
            }
            for field in children(part) {
                let ty = self.reader.part(field, "type")?;
                let labels: Vec<Symbol> =
                    fields(field, "name").into_iter().map(|label| self.name(label).shown).collect();
                out.extend(
                    labels.into_iter().map(|label| FieldDecl { label: Some(label), ..FieldDecl::positional(ty) }),
                );
            }
        }
        Ok((names, result))
    }
}
