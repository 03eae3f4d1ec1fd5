//! `implication … where`, and the block that indentation sets under it.

use super::{Parsed, Parser};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Line, ProblemDecl};
use crate::syntax::lexer::{self, Kind};

#[derive(Clone, Copy, Debug)]
struct OpenBlock {
    keyword: Span,
    column: usize,
    /// The column of its lines, once it has one.
    body: Option<usize>,
}

/// The blocks that are open in the problem being read.
#[derive(Debug, Default)]
pub(super) struct Indentation(Vec<OpenBlock>);

impl Indentation {
    /// Closes the blocks that a line in this column is outside of.
    pub fn close_to(&mut self, column: usize, problem: &mut ProblemDecl) -> Parsed<()> {
        while let Some(block) = self.0.pop_if(|block| column <= block.column) {
            if block.body.is_none() {
                let error = Diagnostic::new(block.keyword, "this implication has no constraints");
                return Err(error.help("indent them further than `implication`"));
            }
            problem.lines.push(Line::Close);
        }
        Ok(())
    }

    /// Puts a constraint or an implication in its block.
    pub fn place(&mut self, column: usize, span: Span, problem: &mut ProblemDecl) -> Parsed<()> {
        self.close_to(column, problem)?;
        let Some(block) = self.0.last_mut() else { return Ok(()) };
        if *block.body.get_or_insert(column) != column {
            let error = Diagnostic::new(span, "this line is not aligned with the others of its block");
            return Err(error.also(block.keyword, "the block"));
        }
        Ok(())
    }
}

impl Parser<'_> {
    /// Anywhere but at the start of a line that ends in `where`, the word is a name.
    pub(super) fn at_implication(&self) -> bool {
        let rest = || {
            let tokens = std::iter::successors(Some(self.lookahead()), |token| {
                Some(lexer::token(self.text, token.end, self.dialect))
            });
            tokens.take_while(|token| !token.starts_line && token.kind != Kind::End)
        };
        self.word() == "implication" && rest().last().is_some_and(|last| &self.text[last.start..last.end] == "where")
    }

    pub(super) fn implication(
        &mut self,
        column: usize,
        blocks: &mut Indentation,
        problem: &mut ProblemDecl,
    ) -> Parsed<()> {
        let (keyword, mut binders) = (self.bump().1, Vec::new());
        while self.word() != "where" {
            let binder = self.atom()?.ok_or_else(|| self.expected("a type variable or `where`"))?;
            binders.push(self.ast.block_binder(binder)?);
        }
        self.fence = Some(usize::MAX);
        self.bump();
        blocks.0.push(OpenBlock { keyword, column, body: None });
        problem.lines.push(Line::Open(binders.into(), keyword));
        Ok(())
    }
}
