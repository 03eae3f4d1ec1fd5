//! The lines of a problem: its name, its constraints and its expectations.

use super::implications::Indentation;
use super::types::Tilde;
use super::{Parsed, Parser};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{ConstraintDecl, Expr, ExprId, Line, Param, ProblemDecl, QuantifierDecl};
use crate::syntax::lexer::{self, Kind};
use crate::types::{EqRel, Expectation, Expected, Flavour, FlavourRole, Symbol};

const KEYWORDS: [&str; 8] = ["data", "newtype", "type", "class", "hide", "problem", "expect", "implication"];
const HEADINGS: [&str; 2] = ["inert set:", "work item:"];

/// `[G]` or `[G/R]`.
#[derive(Clone, Copy)]
struct Tag {
    flavour: Flavour,
    rel: Option<EqRel>,
    length: usize,
}

/// An equality as it is written.
struct Spelled {
    sides: [ExprId; 2],
    heterogeneous: bool,
    rel: Option<EqRel>,
    place: Span,
}

impl Spelled {
    fn decl(&self, name: Symbol, flavour: FlavourRole) -> ConstraintDecl {
        ConstraintDecl { name, flavour, heterogeneous: self.heterogeneous, lhs: self.sides[0], rhs: self.sides[1] }
    }
}

fn tag(text: &str) -> Option<Tag> {
    let inside = text.strip_prefix('[')?;
    let mut letters = inside.char_indices().filter(|(_, c)| *c == '\n' || !c.is_whitespace());
    let flavour = match letters.next()?.1 {
        'G' => Flavour::Given,
        'D' => Flavour::Derived,
        'W' => Flavour::Wanted,
        _ => return None,
    };
    let (rel, (last, closer)) = match letters.next()? {
        (_, '/') => match letters.next()?.1 {
            'N' => (Some(EqRel::Nominal), letters.next()?),
            'R' => (Some(EqRel::Representational), letters.next()?),
            _ => return None,
        },
        other => (None, other),
    };
    (closer == ']').then_some(Tag { flavour, rel, length: last + 2 })
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.token.start..]
    }

    fn line(&self) -> &'a str {
        self.rest().split('\n').next().unwrap_or_default()
    }

    /// These lines need not be aligned with the item before them.
    pub(super) fn always_starts_item(&self) -> bool {
        match self.token.kind {
            _ if self.is_haskell() => false,
            // `[W]` alone could be a list.
            Kind::Punctuation(b'[') => tag(self.rest()).is_some_and(|tag| {
                tag.rel.is_some() || self.line().contains(['~', '∼']) || self.line().contains("Coercible")
            }),
            Kind::Var => {
                matches!(&self.text[self.token.start..self.token.end], "problem" | "expect" | "hide")
                    || HEADINGS.iter().any(|heading| self.rest().starts_with(heading))
            }
            _ => false,
        }
    }

    pub(super) fn problem_line(&mut self, blocks: &mut Indentation, problem: &mut ProblemDecl) -> Parsed<()> {
        match self.word() {
            "problem" => {
                let (keyword, words) = (self.here(), self.raw_words(|c| c.is_whitespace()));
                if words.is_empty() {
                    return Err(Diagnostic::new(keyword, "a problem needs a name"));
                }
                problem.name = words.iter().map(|(word, _)| *word).collect::<Vec<_>>().join(" ");
            }
            "expect" => problem.expectations.push(self.expectation()?),
            word => {
                let column = self.fence.unwrap_or_default();
                blocks.place(column, self.here(), problem)?;
                if self.at_implication() {
                    return self.implication(column, blocks, problem);
                }
                if let Some(heading) = HEADINGS.iter().find(|heading| self.rest().starts_with(**heading)) {
                    self.seek(self.token.start + heading.len());
                    if self.next == Kind::End {
                        return Ok(());
                    }
                }
                let (start, is_bare) = (self.here(), self.next == Kind::Var && !self.line().contains(['~', '∼']));
                self.constraint(None, problem).map_err(|error| match (is_bare, word) {
                    (true, "implication") => Diagnostic::new(start, "the line of an implication must end in `where`"),
                    (true, _) => Diagnostic::new(start, "expected a declaration, a constraint, `problem` or `expect`")
                        .suggest(word, KEYWORDS),
                    (false, _) => error,
                })?;
            }
        }
        Ok(())
    }

    /// Consumes the line, and gives its words after the first. They may contain hyphens.
    fn raw_words(&mut self, separator: fn(char) -> bool) -> Vec<(&'a str, Span)> {
        let (mut at, end) = (self.token.end, self.token.start + self.line().len());
        let mut words = Vec::new();
        loop {
            let rest = self.text[at..end].trim_start_matches(separator);
            at = end - rest.len();
            if rest.is_empty() || lexer::starts_comment(rest) || rest.starts_with("{-") {
                self.fence = Some(usize::MAX);
                self.seek(at);
                return words;
            }
            let word = rest.split(separator).next().unwrap_or(rest);
            words.push((word, Span::new(self.base, at..at + word.len())));
            at += word.len();
        }
    }

    fn expectation(&mut self) -> Parsed<Expectation> {
        let (keyword, words) = (self.here(), self.raw_words(|c| c.is_whitespace() || c == ','));
        let (word, span) = words.first().copied().unwrap_or(("", keyword));
        let expected = Expected::all().find(|expected| expected.to_string() == word).ok_or_else(|| {
            let known: Vec<String> = Expected::all().map(|expected| expected.to_string()).collect();
            let error = Diagnostic::new(span, format!("expected one of {}", known.join(", ")));
            error.suggest(word, known.iter().map(String::as_str))
        })?;
        let under = match words[1..] {
            [] => Vec::new(),
            [("under", _), _, ..] => words[2..].iter().map(|&(name, span)| (name.to_owned(), span)).collect(),
            [(_, span), ..] => {
                return Err(Diagnostic::new(span, "expected `under` and the names of strategies"));
            }
        };
        Ok(Expectation { expected, under })
    }

    fn tag(&mut self) -> Parsed<Option<(Tag, Span)>> {
        let start = self.token.start;
        if let Some(tag) = tag(self.rest()) {
            self.seek(start + tag.length);
            return Ok(Some((tag, Span::new(self.base, start..start + tag.length))));
        }
        // `[X/N] …` and `[X] a ~ b` are bad tags, but `[X] ~ b` is a list.
        let inside = self.line().strip_prefix('[').and_then(|rest| rest.split_once(']'));
        let is_tag = |(inside, after): &(&str, &str)| {
            inside.len() < 8 && (inside.contains('/') || after.trim_start().starts_with(char::is_alphabetic))
        };
        match inside.filter(is_tag) {
            Some((inside, _)) => {
                let span = Span::new(self.base, start..start + inside.len() + 2);
                Err(Diagnostic::new(span, format!("unknown flavour `{inside}`"))
                    .help("the flavour is G, D or W and the role is N or R, as in [G/R]"))
            }
            None => Ok(None),
        }
    }

    /// A word and then `:` or `::`. Like a problem's name, it may have hyphens.
    fn constraint_name(&mut self) -> Option<Symbol> {
        let rest = matches!(self.next, Kind::Var | Kind::Con | Kind::Literal).then(|| self.rest())?;
        let (name, after) =
            rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '\'' | '-' | '.'))?);
        let colon = after
            .trim_start()
            .starts_with([':', '∷'])
            .then(|| lexer::token(self.text, self.token.start + name.len(), self.dialect))?;
        (colon.kind == Kind::DoubleColon || &self.text[colon.start..colon.end] == ":").then(|| {
            self.seek(colon.end);
            self.ast.names.intern(name)
        })
    }

    /// One without a tag is a Wanted.
    pub(super) fn constraint(&mut self, flavour: Option<Flavour>, problem: &mut ProblemDecl) -> Parsed<()> {
        let tag = self.tag()?;
        let name = self.constraint_name().unwrap_or(Symbol::ANONYMOUS);
        let first = self.ty(Tilde::Ends)?;
        let (quantifier, spelled) = match self.next {
            Kind::Tilde { heterogeneous, rel } => {
                let (_, place) = self.bump();
                (None, Spelled { sides: [first, self.ty(Tilde::Ends)?], heterogeneous, rel, place })
            }
            _ => {
                let (quantifier, body) = self.quantifier(first)?;
                (quantifier, self.as_equality(body).ok_or_else(|| self.expected("`~`"))?)
            }
        };
        let tagged = tag.and_then(|(tag, span)| Some((tag.rel?, span)));
        if let Some(((tagged, span), rel)) = tagged.zip(spelled.rel).filter(|&((a, _), b)| a != b) {
            return Err(Diagnostic::new(spelled.place, "conflicting roles in one constraint")
                .label(format!("this is {}", rel.role()))
                .also(span, format!("but this is {}", tagged.role())));
        }
        let rel = spelled.rel.or(tagged.map(|(rel, _)| rel)).unwrap_or(EqRel::Nominal);
        let flavour = flavour.or(tag.map(|(tag, _)| tag.flavour)).unwrap_or(Flavour::Wanted);
        let decl = spelled.decl(name, FlavourRole::new(flavour, rel));
        match quantifier {
            Some(quantifier) => problem.add_quantified(quantifier, decl)?,
            None => crate::kernel::arena::push(&mut problem.lines, Line::Constraint(decl)),
        }
        Ok(())
    }

    fn as_equality(&self, id: ExprId) -> Option<Spelled> {
        let (con, lhs, rhs) = self.ast.binary(id)?;
        let (heterogeneous, rel) = match &self.ast.names[con] {
            "Coercible" | "~R" => (false, Some(EqRel::Representational)),
            "~N" => (false, Some(EqRel::Nominal)),
            tilde @ ("~" | "~~") => (tilde == "~~", None),
            _ => return None,
        };
        Some(Spelled { sides: [lhs, rhs], heterogeneous, rel, place: self.ast.span(id) })
    }

    /// Takes the `forall`s and premises off a constraint that was read as a type.
    fn quantifier(&self, whole: ExprId) -> Parsed<(Option<QuantifierDecl>, ExprId)> {
        let (mut binders, mut premises, mut body) = (Vec::new(), Vec::new(), whole);
        loop {
            body = match (self.ast[body], self.ast.binary(body)) {
                (Expr::Forall(name, kind, rest), _) => {
                    binders.push(Param { name, kind, span: self.ast.span(body) });
                    rest
                }
                (_, Some((Symbol::CONTEXT, premise, rest))) => {
                    let not_equality = || Diagnostic::new(self.ast.span(premise), "a premise must be an equality");
                    let spelled = self.as_equality(premise).ok_or_else(not_equality)?;
                    let flavour = FlavourRole::new(Flavour::Wanted, spelled.rel.unwrap_or(EqRel::Nominal));
                    premises.push(spelled.decl(Symbol::ANONYMOUS, flavour));
                    rest
                }
                _ if body == whole => return Ok((None, body)),
                _ => return Ok((Some(QuantifierDecl { binders, premises, span: self.ast.span(whole) }), body)),
            };
        }
    }
}
