//! The parser of problem files and of Haskell's declarations: its cursor, and Haskell's layout.

mod declarations;
mod fragments;
mod implications;
mod problems;
mod types;

use super::ast::{Ast, Declarations, ProblemDecl};
use super::fixity::Fixities;
use super::lexer::{self, Dialect, Kind, Token};
use crate::source::{Diagnostic, Span};

pub(crate) use declarations::Place;
pub(crate) use types::MAX_NESTING;

type Parsed<T> = Result<T, Diagnostic>;

#[derive(Debug, Default)]
pub(super) struct File {
    pub declarations: Declarations,
    pub problems: Vec<ProblemDecl>,
    pub fixities: Fixities,
}

pub(crate) struct Parser<'a> {
    ast: &'a mut Ast,
    /// Without them, operators are left in [`Ast::chains`] until their names are resolved.
    fixities: Option<Fixities>,
    dialect: Dialect,
    text: &'a str,
    base: u32,
    token: Token,
    /// The kind of `token`, or `End` if layout puts it in the next item.
    next: Kind,
    previous_end: usize,
    /// A line that starts at or left of this column is no part of the current item.
    fence: Option<usize>,
    nesting: u32,
}

impl<'a> Parser<'a> {
    /// `base` is the offset of `text` among the sources.
    pub fn new(ast: &'a mut Ast, text: &'a str, base: u32, fixities: Option<Fixities>) -> Self {
        Parser { fixities, ..Self::within(ast, text, base, 0..text.len(), Dialect::empty()) }
    }

    /// Reads only this range of the text.
    pub fn within(ast: &'a mut Ast, text: &'a str, base: u32, range: std::ops::Range<usize>, dialect: Dialect) -> Self {
        let (text, previous_end) = (&text[..range.end], range.start);
        let token = lexer::token(text, range.start, dialect);
        Parser {
            ast,
            fixities: None,
            dialect,
            text,
            base,
            token,
            next: token.kind,
            previous_end,
            fence: None,
            nesting: 0,
        }
    }

    fn is_haskell(&self) -> bool {
        self.dialect.contains(Dialect::HASKELL)
    }

    /// An error in a declaration spoils the whole file; one in a problem, only that problem.
    pub(super) fn file(mut self, default_name: &str) -> Parsed<File> {
        if self.text.contains("infix") {
            self.items(Self::fixity_or_skip)?;
            self.seek(0);
        }
        let (mut file, mut blocks) = (File::default(), implications::Indentation::default());
        let end = |blocks: &mut implications::Indentation, problems: &mut Vec<ProblemDecl>| {
            let Some(problem) = problems.last_mut() else { return };
            if let Err(error) = std::mem::take(blocks).close_to(0, problem) {
                problem.error.get_or_insert(error);
            }
        };
        self.items(|parser| {
            if parser.declaration(&mut file.declarations)? {
                return parser.end_of_item();
            }
            if parser.word() == "problem" || file.problems.is_empty() {
                end(&mut blocks, &mut file.problems);
                file.problems.push(ProblemDecl { name: default_name.to_owned(), ..ProblemDecl::default() });
            }
            let problem = file.problems.last_mut().expect("one was just added");
            if let Err(error) = parser.problem_line(&mut blocks, problem).and_then(|()| parser.end_of_item()) {
                problem.error.get_or_insert(error);
                parser.skip_item();
            }
            Ok(())
        })?;
        end(&mut blocks, &mut file.problems);
        Ok(File { fixities: self.fixities.unwrap_or_default(), ..file })
    }

    fn items(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        while self.token.kind != Kind::End {
            self.start_item(lexer::column(self.text, self.token.start));
            item(self)?;
        }
        Ok(())
    }

    fn start_item(&mut self, column: usize) {
        (self.fence, self.next, self.nesting) = (Some(column), self.token.kind, 0);
    }

    fn skip_item(&mut self) {
        while self.next != Kind::End {
            self.bump();
        }
    }

    fn end_of_item(&mut self) -> Parsed<()> {
        if self.next == Kind::End { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    /// The entries after a `where`, laid out or in braces.
    fn block<T>(&mut self, mut entry: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let (mut entries, outer) = (Vec::new(), self.fence);
        let braces = self.eat_mark(b'{');
        let column = lexer::column(self.text, self.token.start);
        while !matches!(self.next, Kind::End | Kind::Keyword | Kind::Punctuation(b'}')) {
            if self.eat_mark(b';') {
                continue;
            }
            if !braces {
                self.start_item(column);
            }
            entries.push(entry(self)?);
            if !matches!(self.next, Kind::Keyword | Kind::Punctuation(b';' | b'}')) {
                self.end_of_item()?;
            }
            self.fence = outer;
            self.apply_layout();
        }
        if braces {
            self.expect_mark(b'}')?;
        }
        Ok(entries)
    }

    fn seek(&mut self, at: usize) {
        self.previous_end = at;
        self.token = lexer::token(self.text, at, self.dialect);
        self.apply_layout();
    }

    fn apply_layout(&mut self) {
        let outside = |fence| lexer::column(self.text, self.token.start) <= fence || self.always_starts_item();
        self.next = if self.token.starts_line && self.fence.is_some_and(outside) { Kind::End } else { self.token.kind };
    }

    /// Consumes the token, and gives its text and place.
    fn bump(&mut self) -> (&'a str, Span) {
        let taken = (&self.text[self.token.start..self.token.end], self.here());
        self.seek(self.token.end);
        taken
    }

    fn here(&self) -> Span {
        Span::new(self.base, self.token.start..self.token.end)
    }

    /// From `start` to the end of the last token consumed.
    fn since(&self, start: Span) -> Span {
        start.to(Span::new(self.base, self.previous_end..self.previous_end))
    }

    /// The text of the next token, if it belongs to this item.
    fn word(&self) -> &'a str {
        if self.next == Kind::End { "" } else { &self.text[self.token.start..self.token.end] }
    }

    /// Are these the next words, and is the token after them at the start of a line?
    fn is_whole_item(&self, words: &[&str]) -> bool {
        let mut tokens =
            std::iter::successors(Some(self.token), |token| Some(lexer::token(self.text, token.end, self.dialect)));
        let matches =
            words.iter().zip(tokens.by_ref()).all(|(word, token)| self.text[token.start..token.end] == **word);
        matches && tokens.next().is_some_and(|next| next.kind == Kind::End || lexer::column(self.text, next.start) == 0)
    }

    fn lookahead(&self) -> Token {
        lexer::token(self.text, self.token.end, self.dialect)
    }

    #[inline]
    fn eat(&mut self, kind: Kind) -> bool {
        (self.next == kind).then(|| self.bump()).is_some()
    }

    #[inline]
    fn eat_mark(&mut self, mark: u8) -> bool {
        self.eat(Kind::Punctuation(mark))
    }

    fn eat_word(&mut self, word: &str) -> bool {
        (self.word() == word).then(|| self.bump()).is_some()
    }

    fn expect(&mut self, kind: Kind, what: &str) -> Parsed<(&'a str, Span)> {
        if self.next == kind { Ok(self.bump()) } else { Err(self.expected(what)) }
    }

    fn expect_mark(&mut self, mark: u8) -> Parsed<()> {
        if self.eat_mark(mark) { Ok(()) } else { Err(self.expected(&format!("`{}`", mark as char))) }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        match self.next {
            Kind::Bad(why) => Diagnostic::new(self.here(), why),
            Kind::End => {
                let end = Span::new(self.base, self.previous_end..self.previous_end);
                Diagnostic::new(end, format!("expected {what}, but the line ends"))
            }
            _ => Diagnostic::new(self.here(), format!("expected {what}, found `{:.40}`", self.word())),
        }
    }

    fn commas<T>(&mut self, mut element: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut elements = vec![element(self)?];
        while self.eat_mark(b',') {
            elements.push(element(self)?);
        }
        Ok(elements)
    }
}
