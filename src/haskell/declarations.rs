//! A module's type-level declarations: each gets its key, and a class or an instance its members.

use super::layout::Item;
use super::members::DefaultSignature;
use super::read::Reader;
use super::{Associated, InstanceConstructor};
use crate::source::Diagnostic;
use crate::syntax::Place;
use crate::syntax::ast::{Ast, Body, Declarations, Expr, ExprId, Name};
use crate::syntax::fixity::{Associativity, Fixity};
use crate::syntax::lexer::Kind;
use crate::types::{Symbol, unqualified};

/// The names that declarations bind or speak of as their own.
pub(super) fn own_names(declarations: &mut Declarations) -> Vec<&mut Name> {
    let Declarations { types, instances, roles, signatures, .. } = declarations;
    let mut names: Vec<&mut Name> = instances.iter_mut().filter_map(|instance| instance.constructor.as_mut()).collect();
    names.extend(roles.iter_mut().map(|roles| &mut roles.name).chain(signatures.iter_mut().map(|(name, _)| name)));
    for decl in types {
        names.push(&mut decl.name);
        if let Body::Data(constructors) | Body::Newtype(constructors) = &mut decl.body {
            names.extend(constructors.iter_mut().map(|constructor| &mut constructor.name));
        }
    }
    names
}

/// `infixl 6 +, -` as a fixity and its operators.
pub(super) fn fixity(item: Item<'_>) -> (Option<Fixity>, impl Iterator<Item = &str>) {
    let precedence = if item.kind(1) == Kind::Literal { item.word(1).parse().ok() } else { Some(9) };
    (precedence.zip(Associativity::of(item.word(0))), item.type_names())
}

/// The head and the members of a class or an instance.
pub(super) fn head_and_members(item: Item<'_>) -> (Item<'_>, Vec<Item<'_>>) {
    let end = item.find(&["where"]).unwrap_or(item.len());
    (item.slice(1..end), item.slice(end + 1..).block())
}

/// Without its functional dependencies.
pub(super) fn class_head(item: Item<'_>) -> Item<'_> {
    item.slice(1..item.find(&["|", "where"]).unwrap_or(item.len()))
}

fn is_default_equation(member: Item) -> bool {
    member.word(0) == "type" && member.find(&["="]).is_some() && member.find(&["|"]).is_none()
}

/// The constructor at the head of `forall a. context => T a :: k`.
pub(super) fn head_of(ast: &Ast, mut id: ExprId) -> ExprId {
    loop {
        id = match (ast[id], ast.binary(id)) {
            (_, Some((Symbol::CONTEXT, _, body))) => body,
            (
                Expr::Forall(.., inner) | Expr::App(inner, _) | Expr::KindApp(inner, _) | Expr::Annotated(inner, _),
                _,
            ) => inner,
            _ => return id,
        };
    }
}

impl Reader<'_> {
    /// The key of the module's own entity of this name.
    pub fn key(&mut self, name: &str) -> Symbol {
        self.ast.names.intern(&format!("{}.{name}", self.module.prefix))
    }

    pub fn give_keys(&mut self, declarations: &mut Declarations) {
        for name in own_names(declarations) {
            let shown = self.ast.names[name.shown].to_owned();
            name.key = self.key(&shown);
        }
    }

    pub fn add(&mut self, mut declarations: Declarations, class: Option<ExprId>) {
        self.give_keys(&mut declarations);
        for instance in &declarations.instances {
            let family = head_of(self.ast, instance.lhs);
            self.module.associated.extend(class.map(|class| Associated { family, class }));
            self.module.instance_constructors.extend(instance.constructor.map(|name| InstanceConstructor {
                name,
                family,
                class,
            }));
        }
        self.module.declarations.append(declarations);
    }

    pub fn declaration(&mut self, item: Item) -> Result<(), Diagnostic> {
        let declarations = match item.word(0) {
            "class" => self.class(class_head(item), head_and_members(item).1, &[])?,
            _ => item.parser(self.ast).only_declaration(Place::Top)?,
        };
        self.add(declarations, None);
        Ok(())
    }

    pub fn fixity(&mut self, item: Item, is_certain: bool) {
        let (fixity, operators) = fixity(item);
        for operator in operators {
            let key = self.key(operator);
            match fixity.filter(|_| is_certain) {
                Some(fixity) => drop(self.module.fixities.insert(key, fixity)),
                None => drop(self.module.unread_fixities.insert(key)),
            }
        }
    }

    /// Only some outcomes of CPP have the `uncertain` members.
    pub fn class(&mut self, head: Item, members: Vec<Item>, uncertain: &[Item]) -> Result<Declarations, Diagnostic> {
        let mut class = head.parser(self.ast).only_class_head()?;
        let shown = self.ast.names[class.name.shown].to_owned();
        let (key, mut methods) = (self.key(&shown), Vec::new());
        let mut families = Declarations::default();
        for member in members {
            let signature = member.find(&["::", "∷", "=", "|"]).filter(|&at| member.kind(at) == Kind::DoubleColon);
            match member.word(0) {
                "infix" | "infixl" | "infixr" => self.fixity(member, true),
                "type" if is_default_equation(member) => self.default_equation(member, true),
                "type" | "data" => match member.parser(self.ast).only_declaration(Place::Class) {
                    Ok(family) => families.append(family),
                    Err(error) => {
                        self.warnings.push(error.help("the associated type is left out"));
                        self.module.is_partial = true;
                        methods.push(None);
                    }
                },
                _ => {
                    let ty = signature.map(|at| member.slice(at + 1..).parser(self.ast).only_type().ok());
                    methods.extend(ty);
                    self.default_signature(key, member, ty.flatten());
                    let names = super::sites::signature(member).into_iter().flat_map(|(names, _)| names);
                    self.module
                        .extras
                        .methods
                        .extend(names.map(|name| (key, (self.ast.names.intern(name), ty.flatten()))));
                }
            }
        }
        for &member in uncertain {
            if matches!(member.word(0), "infix" | "infixl" | "infixr") {
                self.fixity(member, false);
            }
            if is_default_equation(member) {
                self.default_equation(member, false);
            }
            self.default_signature(key, member, None);
            methods.push(None);
            let names = super::sites::signature(member).into_iter().flat_map(|(names, _)| names);
            self.module.extras.methods.extend(names.map(|name| (key, (self.ast.names.intern(name), None))));
        }
        families.types.iter_mut().for_each(|family| family.class = Some(key));
        class.body = Body::Class(methods);
        families.types.insert(0, class);
        Ok(families)
    }

    fn default_signature(&mut self, class: Symbol, member: Item, ty: Option<ExprId>) {
        let is_default = member.word(0) == "default";
        let says_coercible = member.words().any(|word| unqualified(word) == "Coercible");
        for name in
            super::sites::signature(member.slice(1..)).filter(|_| is_default).into_iter().flat_map(|(names, _)| names)
        {
            let name = self.ast.names.intern(name);
            self.module.members.default_signatures.push(DefaultSignature { class, name, ty, says_coercible });
        }
    }

    fn default_equation(&mut self, member: Item, is_certain: bool) {
        let read = member.parser(self.ast).only_declaration(Place::Instance).ok().filter(|_| is_certain);
        if let Some(family) = member.type_names().next().map(|name| self.key(name)) {
            self.module.members.default_equations.push((family, read.and_then(|mut read| read.instances.pop())));
        }
    }

    /// Only its associated types matter.
    pub fn instance(&mut self, item: Item) {
        let (head, mut members) = head_and_members(item);
        members.retain(|member| matches!(member.word(0), "type" | "newtype"));
        for member in members {
            let read = head.parser(self.ast).only_type().and_then(|head| {
                let mut found = member.parser(self.ast).only_declaration(Place::Instance)?;
                found.instances.iter_mut().for_each(|instance| instance.class_instance = Some(head));
                Ok((found, head))
            });
            match read {
                Ok((found, head)) => self.add(found, Some(head_of(self.ast, head))),
                Err(error) => self.warnings.push(error.help("the instance is not used")),
            }
        }
    }
}
