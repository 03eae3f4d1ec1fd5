//! The lines of a problem: its name, its constraints and its expectations.

use super::types::Tilde;
use super::{Parsed, Parser};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{ConstraintDecl, ProblemDecl};
use crate::syntax::lexer::{self, Kind};
use crate::types::{EqRel, Expectation, Expected, Flavour, FlavourRole, Symbol};

const KEYWORDS: [&str; 7] = ["data", "newtype", "type", "class", "hide", "problem", "expect"];
const HEADINGS: [&str; 2] = ["inert set:", "work item:"];

/// `[G]` or `[G/R]`.
#[derive(Clone, Copy)]
struct Tag {
    flavour: Flavour,
    rel: Option<EqRel>,
    length: usize,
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

    pub(super) fn problem_line(&mut self, problem: &mut ProblemDecl) -> Parsed<()> {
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
                if let Some(heading) = HEADINGS.iter().find(|heading| self.rest().starts_with(**heading)) {
                    self.seek(self.token.start + heading.len());
                    if self.next == Kind::End {
                        return Ok(());
                    }
                }
                let (start, is_bare) = (self.here(), self.next == Kind::Var && !self.line().contains(['~', '∼']));
                problem.constraints.push(self.constraint().map_err(|error| {
                    match is_bare {
                        true => Diagnostic::new(start, "expected a declaration, a constraint, `problem` or `expect`")
                            .suggest(word, KEYWORDS),
                        false => error,
                    }
                })?);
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

    /// The whole text as one constraint.
    pub fn only_constraint(mut self) -> Parsed<ConstraintDecl> {
        let constraint = self.constraint()?;
        self.end_of_item().map(|()| constraint)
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
    fn constraint(&mut self) -> Parsed<ConstraintDecl> {
        let tag = self.tag()?;
        let name = self.constraint_name().unwrap_or(Symbol::ANONYMOUS);
        let first = self.ty(Tilde::Ends)?;
        let (lhs, rhs, heterogeneous, spelled, place) = match (self.next, self.ast.binary(first)) {
            (Kind::Tilde { heterogeneous, rel }, _) => {
                let (_, place) = self.bump();
                (first, self.ty(Tilde::Ends)?, heterogeneous, rel, place)
            }
            (_, Some((con, lhs, rhs))) => match &self.ast.names[con] {
                "Coercible" => (lhs, rhs, false, Some(EqRel::Representational), self.ast.span(first)),
                tilde @ ("~" | "~~") => (lhs, rhs, tilde == "~~", None, self.ast.span(first)),
                _ => return Err(self.expected("`~`")),
            },
            _ => return Err(self.expected("`~`")),
        };
        let tagged = tag.and_then(|(tag, span)| Some((tag.rel?, span)));
        if let Some(((tagged, span), spelled)) = tagged.zip(spelled).filter(|&((a, _), b)| a != b) {
            return Err(Diagnostic::new(place, "conflicting roles in one constraint")
                .label(format!("this is {}", spelled.role()))
                .also(span, format!("but this is {}", tagged.role())));
        }
        let rel = spelled.or(tagged.map(|(rel, _)| rel)).unwrap_or(EqRel::Nominal);
        let flavour = FlavourRole::new(tag.map_or(Flavour::Wanted, |(tag, _)| tag.flavour), rel);
        Ok(ConstraintDecl { name, flavour, heterogeneous, lhs, rhs })
    }
}
