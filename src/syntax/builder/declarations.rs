//! The builder's declarations.

use super::{Builder, Type};
use crate::source::{Error, Span};
use crate::syntax::ast::{Body, ConDecl, Decl, EquationDecl, Expr, FieldDecl, Param, RoleDecl};
use crate::types::{Role, Symbol};

impl Builder {
    fn declare(&self, name: &str, params: &[&str], body: Body) {
        let params = params.iter().map(|name| Param { name: self.symbol(name), kind: None, span: Span::NONE });
        let decl = Decl::new(self.name(name), params.collect(), body);
        self.program.borrow_mut().declarations.types.push(decl);
    }

    fn constructor(&self, name: &str, fields: &[Type]) -> ConDecl {
        let fields = fields.iter().map(|&field| FieldDecl::positional(self.own(field))).collect();
        ConDecl { name: self.name(name), binders: Vec::new(), fields, result: None }
    }

    fn equation(&self, (lhs, rhs): (Type, Type)) -> EquationDecl {
        EquationDecl::new(Vec::new(), self.own(lhs), self.own(rhs))
    }

    /// A data type, with the name and fields of each constructor.
    pub fn data(&self, name: &str, params: &[&str], constructors: &[(&str, &[Type])]) {
        let constructors = constructors.iter().map(|(name, fields)| self.constructor(name, fields));
        self.declare(name, params, Body::Data(constructors.collect()));
    }

    /// A newtype, whose constructor has the same name.
    pub fn newtype(&self, name: &str, params: &[&str], representation: Type) {
        self.declare(name, params, Body::Newtype(vec![self.constructor(name, &[representation])]));
    }

    /// An open type family, whose result determines the parameters named in `injective`.
    pub fn open_family(&self, name: &str, params: &[&str], injective: &[&str]) {
        let injective = injective.iter().map(|name| self.name(name)).collect();
        self.declare(name, params, Body::Family { injective, equations: None });
    }

    /// A closed type family, with the two sides of each equation.
    pub fn closed_family(&self, name: &str, params: &[&str], equations: &[(Type, Type)]) {
        let equations = Some(equations.iter().map(|&sides| self.equation(sides)).collect());
        self.declare(name, params, Body::Family { injective: Vec::new(), equations });
    }

    /// `type instance lhs = rhs`.
    pub fn instance(&self, lhs: Type, rhs: Type) {
        let equation = self.equation((lhs, rhs));
        self.program.borrow_mut().declarations.instances.push(equation);
    }

    /// `type role name roles`.
    pub fn roles(&self, name: &str, roles: &[Role]) {
        let roles =
            RoleDecl { name: self.name(name), roles: roles.iter().copied().map(Some).collect(), span: Span::NONE };
        self.program.borrow_mut().declarations.roles.push(roles);
    }

    /// Puts a newtype's constructor out of scope.
    pub fn hide(&self, name: &str) {
        let name = self.name(name);
        self.program.borrow_mut().declarations.hidden.push(name);
    }

    /// `type name :: kind`, which gives a declaration's parameters and result their kinds.
    pub fn kind_signature(&self, name: &str, kind: Type) {
        let signature = (self.name(name), self.own(kind));
        self.program.borrow_mut().declarations.signatures.push(signature);
    }

    /// A data type in GADT syntax. Each constructor has its whole type, with any `forall`s and contexts.
    pub fn gadt(&self, name: &str, params: &[&str], constructors: &[(&str, Type)]) {
        let constructor = |&(name, ty): &(&str, Type)| {
            let (mut decl, mut rest) = (self.constructor(name, &[]), self.own(ty));
            let ast = &self.program.borrow().ast;
            loop {
                rest = match (ast[rest], ast.binary(rest)) {
                    (Expr::Forall(name, kind, body), _) => {
                        decl.binders.push(Param { name, kind, span: Span::NONE });
                        body
                    }
                    (_, Some((arrow @ (Symbol::ARROW | Symbol::CONTEXT), ty, body))) => {
                        decl.fields
                            .push(FieldDecl { is_constraint: arrow == Symbol::CONTEXT, ..FieldDecl::positional(ty) });
                        body
                    }
                    _ => return ConDecl { result: Some(rest), ..decl },
                };
            }
        };
        self.declare(name, params, Body::Data(constructors.iter().map(constructor).collect()));
    }

    /// A closed type family whose result determines the parameters named in `injective`.
    pub fn injective_closed_family(&self, name: &str, params: &[&str], injective: &[&str], equations: &[(Type, Type)]) {
        let equations = Some(equations.iter().map(|&sides| self.equation(sides)).collect());
        self.declare(
            name,
            params,
            Body::Family { injective: injective.iter().map(|name| self.name(name)).collect(), equations },
        );
    }

    /// `data family name params`.
    pub fn data_family(&self, name: &str, params: &[&str]) {
        self.declare(name, params, Body::DataFamily);
    }

    /// `newtype instance lhs = constructor representation`.
    pub fn newtype_instance(&self, lhs: Type, constructor: &str, representation: Type) {
        let equation =
            EquationDecl { constructor: Some(self.name(constructor)), ..self.equation((lhs, representation)) };
        self.program.borrow_mut().declarations.instances.push(equation);
    }

    /// `type name params = rhs`.
    pub fn synonym(&self, name: &str, params: &[&str], rhs: Type) {
        self.declare(name, params, Body::Synonym(self.own(rhs)));
    }

    /// A class, for use in contexts.
    pub fn class(&self, name: &str, params: &[&str]) {
        self.declare(name, params, Body::Class(Vec::new()));
    }

    /// Adds the declarations of a problem file, and none of its problems.
    pub fn declarations(&self, file_name: &str, text: &str) -> Result<(), Error> {
        self.program.borrow_mut().read(file_name, text).map(drop)
    }
}
