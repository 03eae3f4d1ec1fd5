//! Haskell's layout: a module as a list of items, and an item's block as one too. Each item is
//! read alone, so that one error costs one declaration and function bodies cost only their tokens.

use crate::source::Span;
use crate::syntax::Parser;
use crate::syntax::ast::Ast;
use crate::syntax::lexer::{self, Dialect, Kind, Token};
use std::ops::{Bound, Range, RangeBounds};

/// A text that is among the sources, and the tokens of part of it.
pub(super) struct Lexed<'a> {
    text: &'a str,
    base: u32,
    dialect: Dialect,
    tokens: Vec<Token>,
}

impl<'a> Lexed<'a> {
    pub fn new(text: &'a str, base: u32, range: Range<usize>, dialect: Dialect) -> Self {
        let (text, mut tokens, mut at) = (&text[..range.end], Vec::new(), range.start);
        loop {
            let token = lexer::token(text, at, dialect);
            let line = &text[token.start..];
            // GHC skips these lines even without CPP.
            let is_marker = ["#!", "# ", "#line ", "#pragma "].iter().any(|start| line.starts_with(start));
            match token.kind {
                Kind::End => return Lexed { text, base, dialect, tokens },
                _ if is_marker && lexer::column(text, token.start) == 0 => {
                    at = token.start + line.find('\n').unwrap_or(line.len())
                }
                _ => {
                    at = token.end;
                    tokens.push(token);
                }
            }
        }
    }

    /// What is inside each pragma that has terms: `RULES` and `ANN`.
    pub fn pragmas(&self) -> Vec<Lexed<'a>> {
        let starts = [0].into_iter().chain(self.tokens.iter().map(|token| token.end));
        let ends = self.tokens.iter().map(|token| token.start).chain([self.text.len()]);
        let mut found = Vec::new();
        for (mut at, end) in starts.zip(ends) {
            while let Some(offset) = self.text[at..end].find(['{', '-']) {
                let rest = &self.text[at + offset..end];
                let length = if rest.starts_with("{-") { lexer::block_comment(rest) } else { rest.find('\n') }
                    .unwrap_or(rest.len());
                let has_terms = rest
                    .strip_prefix("{-#")
                    .and_then(|pragma| pragma.trim_start().split(|c: char| !c.is_alphabetic()).next())
                    .is_some_and(|word| ["RULES", "ANN"].iter().any(|known| word.eq_ignore_ascii_case(known)));
                at += offset + length;
                found.extend(
                    (has_terms && length > 8)
                        .then(|| Lexed::new(self.text, self.base, at - length + 3..at, self.dialect)),
                );
            }
        }
        found
    }

    pub fn whole(&self) -> Item<'_> {
        Item { lexed: self, tokens: &self.tokens }
    }
}

/// Some tokens in a row.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    lexed: &'a Lexed<'a>,
    tokens: &'a [Token],
}

fn nesting(kind: Kind) -> isize {
    match kind {
        Kind::Punctuation(b'(' | b'[' | b'{') | Kind::OpenUnboxed => 1,
        Kind::Punctuation(b')' | b']' | b'}') | Kind::CloseUnboxed => -1,
        _ => 0,
    }
}

impl<'a> Item<'a> {
    pub fn len(self) -> usize {
        self.tokens.len()
    }

    pub fn is_empty(self) -> bool {
        self.tokens.is_empty()
    }

    pub fn kind(self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::End, |token| token.kind)
    }

    /// Empty past the end.
    pub fn word(self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| &self.lexed.text[token.start..token.end])
    }

    pub fn words(self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(move |index| self.word(index))
    }

    /// The words that could name a type.
    pub fn type_names(self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).filter(move |&i| matches!(self.kind(i), Kind::Con | Kind::Operator)).map(move |i| self.word(i))
    }

    pub fn column(self, index: usize) -> usize {
        lexer::column(self.lexed.text, self.tokens[index].start)
    }

    fn range(self) -> Range<usize> {
        self.tokens.first().zip(self.tokens.last()).map_or(0..0, |(first, last)| first.start..last.end)
    }

    /// With its comments and pragmas.
    pub fn text(self) -> &'a str {
        &self.lexed.text[self.range()]
    }

    pub fn span(self) -> Span {
        Span::new(self.lexed.base, self.range())
    }

    /// What lies past the end is left out.
    pub fn slice(self, range: impl RangeBounds<usize>) -> Self {
        let end = if let Bound::Excluded(&end) = range.end_bound() { end.min(self.len()) } else { self.len() };
        let start = if let Bound::Included(&start) = range.start_bound() { start.min(end) } else { 0 };
        Item { tokens: &self.tokens[start..end], ..self }
    }

    /// The tokens that start in this range of its [text](Self::text).
    pub fn between(self, range: Range<usize>) -> Self {
        let before = |offset| self.tokens.partition_point(|token| token.start < self.range().start + offset);
        self.slice(before(range.start)..before(range.end))
    }

    pub fn parser<'p>(self, ast: &'p mut Ast) -> Parser<'p>
    where
        'a: 'p,
    {
        Parser::within(ast, self.lexed.text, self.lexed.base, self.range(), self.lexed.dialect)
    }

    pub fn is_balanced(self) -> bool {
        self.tokens.iter().map(|token| nesting(token.kind)).sum::<isize>() == 0
    }

    /// The places of the tokens that are inside no brackets.
    fn outermost(self) -> impl Iterator<Item = usize> {
        let mut depth = 0;
        (0..self.len()).filter(move |&index| {
            let before = depth;
            depth += nesting(self.kind(index));
            before == 0
        })
    }

    /// Just past the bracket that closes the one at `index`, or past the token there if it is none.
    pub fn end_of_atom(self, index: usize) -> usize {
        index + self.slice(index..).outermost().nth(1).unwrap_or(self.len().saturating_sub(index))
    }

    /// The first of these words outside all brackets.
    pub fn find(self, any_of: &[&str]) -> Option<usize> {
        self.outermost().find(|&index| any_of.contains(&self.word(index)))
    }

    /// The parts between commas, without empty ones.
    pub fn commas(self) -> Vec<Self> {
        let commas: Vec<usize> = self.outermost().filter(|&index| self.word(index) == ",").collect();
        let (starts, ends) =
            ([0].into_iter().chain(commas.iter().map(|at| at + 1)), commas.iter().copied().chain([self.len()]));
        starts.zip(ends).map(|(start, end)| self.slice(start..end)).filter(|part| !part.is_empty()).collect()
    }

    /// What is inside the brackets, if the item is one pair of these.
    pub fn inside(self, opener: &str) -> Option<Self> {
        (self.word(0) == opener && self.is_balanced() && self.outermost().count() == 1)
            .then(|| self.slice(1..self.len() - 1))
    }

    /// The same for two items that differ only in comments and in where they stand.
    pub fn fingerprint(self) -> String {
        let part = |index: usize| {
            format!("{}{} {}\0", u8::from(self.tokens[index].starts_line), self.column(index), self.word(index))
        };
        let has_blocks = self.find(&["where"]).is_some();
        (0..self.len()).map(|index| if has_blocks { part(index) } else { format!("{}\0", self.word(index)) }).collect()
    }

    /// The items of the block that these tokens are.
    pub fn block(self) -> Vec<Self> {
        let (block, margin) = match self.inside("{") {
            Some(inside) => (inside, None),
            None if self.is_empty() => return Vec::new(),
            None => (self, Some(self.column(0))),
        };
        // Braces suspend layout, unless one is never closed.
        let count = |brace| block.words().filter(|&word| word == brace).count();
        let (heeds_braces, mut items, mut start) = (count("{") == count("}"), Vec::new(), 0);
        // Each block that is open inside the item: its column, and whether `let` opened it.
        let (mut depth, mut braces, mut inner) = (0, 0, Vec::<(usize, bool)>::new());
        for (index, token) in block.tokens.iter().enumerate() {
            if token.starts_line {
                let column = block.column(index);
                inner.retain(|&(opened, _)| opened <= column);
                if margin.is_some_and(|margin| column <= margin) && (braces == 0 || !heeds_braces) {
                    items.push(block.slice(start..index));
                    (start, depth, braces, inner) = (index, 0, 0, Vec::new());
                }
            }
            match block.word(index) {
                ";" if depth == 0 && inner.is_empty() => {
                    items.push(block.slice(start..index));
                    start = index + 1;
                }
                "in" if depth == 0 => {
                    inner.truncate(inner.iter().rposition(|&(_, is_let)| is_let).unwrap_or(inner.len()))
                }
                word if depth == 0 && block.opens_block(index) => inner.push((block.column(index + 1), word == "let")),
                word => braces += i32::from(word == "{") - i32::from(word == "}"),
            }
            depth += nesting(token.kind);
        }
        items.push(block.slice(start..));
        items.retain(|item| !item.is_empty());
        items
    }

    fn opens_block(self, index: usize) -> bool {
        let is_keyword = match self.word(index) {
            "where" | "let" | "do" | "mdo" | "of" => true,
            "case" => index > 0 && self.word(index - 1) == "\\",
            _ => false,
        };
        is_keyword && !matches!(self.word(index + 1), "{" | "")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_words(text: &str) -> String {
        let lexed = Lexed::new(text, 0, 0..text.len(), Dialect::HASKELL);
        lexed.whole().block().iter().map(|item| item.word(0)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn semicolons_belong_to_the_innermost_open_block() {
        assert_eq!(first_words("a = 1; b = 2\nc = 3"), "a b c");
        assert_eq!(first_words("a = do x; y\nb = let x = 1; y = 2 in x; c = 3"), "a b c");
        assert_eq!(first_words("class C where { x; y }; a = 1\nclass D where x; y"), "class a class");
        assert_eq!(first_words("{ a = do x\n; b = 1\n;c = 2 }"), "a b c");
        assert_eq!(first_words("data P = P {\nx :: a\n} deriving Show\na = \"x\\\n\\y\" --| z\n{- \n -} b"), "data a");
    }
}
