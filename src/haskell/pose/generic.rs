//! The `Rep` that `deriving Generic` declares. Its metadata names the package and says what the optimiser did, so each
//! piece of that is an unknown type. A coercion does not look at them, since they are phantom.

use super::Poser;
use crate::source::Span;
use crate::syntax::ast::{Ast, Expr};
use crate::syntax::front_end::Checked;
use crate::types::{Constructor, Sort, Ty, TyConDef};

/// The families for which the libraries list no instances.
pub(super) const FAMILIES: [&str; 2] = ["GHC.Generics.Rep", "GHC.Generics.Rep1"];

/// Makes the libraries declare what a `Rep` is built of, if the source mentions one.
pub(crate) fn mention_generics(ast: &mut Ast) {
    let family = ast.names.get(FAMILIES[0]).map(Expr::Con);
    if ast.exprs.iter().any(|&(expr, _)| Some(expr) == family) {
        for name in ["M1", "D", "C", "S", "K1", "R", "U1", "V1", ":+:", ":*:", "Meta"] {
            ast.named(Expr::Con, &format!("GHC.Generics.{name}"), Span::NONE);
        }
    }
}

impl Poser<'_> {
    /// The right side of `Rep t`.
    pub(super) fn generic(&mut self, call: Ty) -> Checked<Ty> {
        self.types().head_con(call).filter(|&con| self.is_built_in(con, &["Rep"])).ok_or_else(|| self.not_known())?;
        let ty = self.types().args(call)[0];
        let def =
            self.types().head_def(ty).filter(|_| self.has_constructors(ty)).cloned().ok_or_else(|| self.not_known())?;
        let rows =
            def.constructors.iter().map(|constructor| self.row(ty, constructor)).collect::<Checked<Vec<Ty>>>()?;
        let sum = self.balanced(&rows, "V1", ":+:")?;
        self.with_metadata("D", sum)
    }

    fn row(&mut self, ty: Ty, constructor: &Constructor) -> Checked<Ty> {
        let mut cells = Vec::new();
        for index in 0..constructor.fields.len() {
            let field = self
                .field_of(ty, constructor, index)
                .filter(|&field| self.types_mut().kind_of(field) == Some(Ty::TYPE));
            let parts = [self.generics("R", &[])?, field.ok_or_else(|| self.not_known())?];
            let cell = self.generics("K1", &parts)?;
            cells.push(self.with_metadata("S", cell)?);
        }
        let product = self.balanced(&cells, "U1", ":*:")?;
        self.with_metadata("C", product)
    }

    /// As GHC groups them: the smaller half first.
    fn balanced(&mut self, parts: &[Ty], empty: &str, operator: &str) -> Checked<Ty> {
        match *parts {
            [] => self.generics(empty, &[]),
            [only] => Ok(only),
            _ => {
                let (left, right) = parts.split_at(parts.len() / 2);
                let halves = [self.balanced(left, empty, operator)?, self.balanced(right, empty, operator)?];
                self.generics(operator, &halves)
            }
        }
    }

    fn with_metadata(&mut self, tag: &str, inner: Ty) -> Checked<Ty> {
        let (name, kind) = (self.types_mut().symbol("metadata"), self.generics("Meta", &[])?);
        let unknown = TyConDef { span: self.span, ..TyConDef::new(name, Sort::Unknown, kind) };
        let unknown = self.types_mut().declare(unknown);
        let parts = [self.generics(tag, &[])?, self.types()[unknown].ty, inner];
        self.generics("M1", &parts)
    }

    /// A type of `GHC.Generics`, at the kind `Type`.
    fn generics(&mut self, name: &str, arguments: &[Ty]) -> Checked<Ty> {
        let con = self.types().names.get(&format!("GHC.Generics.{name}")).and_then(|key| self.kinds.tycon(key));
        let def = &self.types()[con.ok_or_else(|| self.not_known())?];
        let (head, all) = (def.ty, [&vec![Ty::TYPE; def.invisible], arguments].concat());
        Ok(self.types_mut().apps(head, &all))
    }
}
