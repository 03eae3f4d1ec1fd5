//! The right side of a clause: each `coerce` with the types and arguments written beside it.

use super::clause::Clause;
use super::site::{Argument, BindingType, Demand, Enclosing, Expected, Site, Use};
use super::{Walker, is_coerce};
use crate::haskell::Found;
use crate::haskell::layout::Item;
use crate::syntax::lexer::Kind;
use crate::types::unqualified;

const NOT_WRITTEN: &str = "its types are not all written down";

impl<'a> Walker<'a, '_, '_> {
    pub(super) fn body(&mut self, clause: &Clause<'a>) {
        let (body, mut at) = (clause.body, 0);
        while at < body.len() {
            let is_witness = unqualified(body.word(at)) == "Coercion" && body.word(at - 1) != "@";
            if body.word(at) == "let" {
                at = self.local_block(body, at);
                continue;
            }
            if is_coerce(body.word(at)) || is_witness {
                let found = self.site(clause, at, is_witness);
                let unchecked = || (!is_witness).then(|| Found::Unchecked(body.slice(at..at + 1).span(), NOT_WRITTEN));
                self.reader.module.sites.extend(found.or_else(unchecked));
            }
            at += 1;
        }
    }

    /// Walks the bindings of the `let` at `start`, and gives the place after them.
    fn local_block(&mut self, body: Item<'a>, start: usize) -> usize {
        let (rest, outside) = (body.slice(start + 1..), self.is_under_patterns);
        let (mut depth, mut lets, mut end) = (0, 0, 0);
        while end < rest.len() && depth >= 0 {
            let word = rest.word(end);
            lets += i32::from(word == "let") - i32::from(word == "in");
            depth += i32::from(matches!(word, "(" | "[" | "{")) - i32::from(matches!(word, ")" | "]" | "}"));
            if depth < 0 || lets < 0 || rest.starts_line(end) && rest.column(end) < rest.column(0) {
                break;
            }
            end += 1;
        }
        self.is_under_patterns |= matches_before(body, start);
        self.block(rest.slice(..end));
        self.is_under_patterns = outside;
        start + 1 + end
    }

    fn site(&mut self, clause: &Clause<'a>, at: usize, is_witness: bool) -> Option<Found> {
        let (body, mut types, mut next) = (clause.body, Vec::new(), at + 1);
        while body.word(next) == "@" {
            let ty = body.slice(next + 1..body.end_of_atom(next + 1));
            types.push(if ty.word(0) == "_" { None } else { Some(self.signature_type(ty, true).ok()?) });
            next += 1 + ty.len();
        }
        let (arguments, result) = self.context_of(clause, at, next).unwrap_or((Vec::new(), Expected::Nothing));
        if result == Expected::Nothing && (types.len() < 2 || is_witness) {
            return None;
        }
        let is_top = matches!(self.enclosing[..], [Enclosing::Binding { ty: BindingType::Signature(_), .. }]);
        let passes_on =
            clause.parameters.len() == arguments.len() && matches!(arguments[..], [] | [Argument::Parameter(_)]);
        let usage = Use {
            enclosing: self.enclosing.clone(),
            is_plain: is_top
                && passes_on
                && types.is_empty()
                && result == Expected::Binding
                && !is_witness
                && !self.is_under_patterns,
            is_under_patterns: self.is_under_patterns || matches_before(body, at),
            impredicative: self.reader.module.extensions.get("ImpredicativeTypes") == Some(true),
            is_witness,
            types,
            arguments,
            result,
        };
        let site =
            Site { name: clause.name.to_owned(), span: body.slice(at..at + 1).span(), demand: Demand::Use(usage) };
        Some(Found::Site((!is_witness).then(|| body.word(at).to_owned()), site))
    }

    /// The arguments from `next` on, and what gives the type of the application that starts at `at`.
    fn context_of(&mut self, clause: &Clause<'a>, at: usize, mut next: usize) -> Option<(Vec<Argument>, Expected)> {
        let (body, mut arguments) = (clause.body, Vec::new());
        let is_whole = at == 1 && body.word(0) == "=";
        let end = match body.word(at - 1) {
            "(" => body.end_of_atom(at - 1) - 1,
            _ if is_whole => body.len(),
            _ => return None,
        };
        // `coerce $ x` has one argument.
        next += usize::from(body.word(next) == "$" && body.end_of_atom(next + 1) == end);
        while next < end && body.kind(next) != Kind::DoubleColon {
            let atom = body.slice(next..body.end_of_atom(next));
            arguments.push(self.argument(clause, atom)?);
            next += atom.len();
        }
        let is_all_parenthesised = at == 2 && body.word(0) == "=" && end + 1 == body.len();
        Some(match next < end {
            true => (arguments, Expected::Annotation(self.signature_type(body.slice(next + 1..end), true).ok()?)),
            false if is_whole || is_all_parenthesised => (arguments, Expected::Binding),
            false => return None,
        })
    }

    /// A name counts only if nothing else in the binding could bind it.
    fn argument(&mut self, clause: &Clause<'a>, atom: Item<'a>) -> Option<Argument> {
        let inside = atom.inside("(");
        if let Some((inside, colons)) = inside.and_then(|inside| Some((inside, inside.find(&["::", "∷"])?))) {
            // In `(\x -> x :: T)` the annotation is not of the whole.
            let is_of_whole = inside.find(&["\\", "let", "if", "case", "do", ","]).is_none();
            return self
                .signature_type(inside.slice(colons + 1..), true)
                .ok()
                .filter(|_| is_of_whole)
                .map(Argument::Annotated);
        }
        let name = inside.unwrap_or(atom);
        let name = (name.len() == 1).then(|| name.word(0))?;
        let count = |item: Item| item.words().filter(|&word| word == name || word == "..").count();
        let is_it = |pattern: &Item| pattern.words().filter(|&word| word != "!" && word != "~").eq([name]);
        let is_alone = count(clause.body) + count(clause.locals) == 1;
        match clause.parameters.iter().position(is_it) {
            Some(index) => is_alone.then_some(Argument::Parameter(index)),
            None => {
                let &(ty, is_certain) = self.globals.get(name).filter(|_| count(self.whole) == 1)?;
                self.signature_type(ty, is_certain).ok().map(Argument::Global)
            }
        }
    }
}

/// Is there a lambda, a `case` or a generator before this place?
fn matches_before(body: Item, at: usize) -> bool {
    body.slice(..at).words().any(|word| matches!(word, "\\" | "case" | "<-" | "←" | "let" | "proc"))
}
