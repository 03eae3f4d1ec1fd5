//! Types from text: the library's, and those that the solver prints.

use super::library::hidden;
use super::ty::{ARROW, CAST, FORALL, Name, Ty, UNKNOWN, intern};
use crate::TypeRef;

/// Kind arguments are written like any other.
pub fn parse(text: &str) -> Ty {
    let mut reader = Reader(text);
    let ty = reader.ty();
    assert!(reader.peek().is_empty(), "cannot read `{text}`");
    ty
}

/// What is not printed is unknown: the kind arguments, and all of a very large type.
pub fn read(ty: TypeRef) -> Ty {
    let text = ty.to_string();
    if text.len() > 400 { Ty::leaf(UNKNOWN) } else { with_unknown_kinds(parse(&text)) }
}

fn with_unknown_kinds(Ty { head, args }: Ty) -> Ty {
    // A bare `P` or `(->)` is printed alike whether it has its invisible arguments or not.
    if args.is_empty() && (hidden(head) > 0 || head == ARROW) {
        return Ty::leaf(UNKNOWN);
    }
    Ty::new(head, vec![Ty::leaf(UNKNOWN); hidden(head)]).applied(args.into_iter().map(with_unknown_kinds))
}

struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn peek(&self) -> &'a str {
        let text = self.0.trim_start();
        let sign = [ARROW, "(,)", "[]", "(", ")", "[", "]", ",", "."].into_iter().find(|sign| text.starts_with(sign));
        sign.or(text.split([' ', '(', ')', '[', ']', ',', '.']).next()).unwrap_or_default()
    }

    fn next(&mut self) -> Name {
        let token = self.peek();
        self.0 = &self.0.trim_start()[token.len()..];
        intern(token)
    }

    fn eat(&mut self, token: &str) -> bool {
        self.peek() == token && self.next() == token
    }

    fn ty(&mut self) -> Ty {
        if self.eat("forall") {
            let is_annotated = self.eat("(");
            let variable = Ty::leaf(self.next());
            let kind = if self.eat("::") { self.ty() } else { Ty::leaf("Type") };
            assert!(self.eat(")") == is_annotated && self.eat("."), "cannot read `{}`", self.0);
            return Ty::new(FORALL, [variable, kind, self.ty()]);
        }
        let mut ty = self.atom();
        while !["", ")", "]", ",", "->", "|>"].contains(&self.peek()) {
            ty.args.push(self.atom());
        }
        match [("->", ARROW), ("|>", CAST)].into_iter().find(|(sign, _)| self.eat(sign)) {
            Some((_, head)) => Ty::new(head, [ty, self.ty()]),
            None => ty,
        }
    }

    fn atom(&mut self) -> Ty {
        let (ty, close) = match self.next() {
            "(" => {
                let first = self.ty();
                (if self.eat(",") { Ty::new("(,)", [first, self.ty()]) } else { first }, ")")
            }
            "[" => (Ty::new("[]", [self.ty()]), "]"),
            name => return Ty::leaf(name),
        };
        assert!(self.eat(close), "cannot read `{}`", self.0);
        ty
    }
}
