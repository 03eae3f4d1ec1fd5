//! From `.eq` text, or calls to a builder, to kind-checked problems.

pub(crate) mod ast;
mod builder;
mod elaborate;
pub(crate) mod fixity;
pub(crate) mod lexer;
mod literal;
mod parser;

pub use builder::{Builder, Type};
pub(crate) use elaborate::{Elaborator, front_end};
pub(crate) use fixity::Fixities;
pub(crate) use literal::canonical as literal;
pub(crate) use parser::{Parser, Place};

use crate::source::{Diagnostic, Error, Sources, Span, normalise};
use crate::types::Problem;
use ast::{Ast, Declarations, ProblemDecl};

/// Reads the problems of a `.eq` file. `file_name` appears in errors, and its stem names a
/// problem that has no `problem` line. Fails with the file's first error.
pub fn parse(file_name: &str, text: &str) -> Result<Vec<Problem>, Error> {
    Program::default().problems(file_name, text, None, &mut |_| {})?.collect()
}

/// Syntax on its way to the elaborator, starting with the built-in declarations.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub ast: Ast,
    pub sources: Sources,
    pub prelude: Declarations,
    /// How many expressions are the prelude's.
    pub prelude_exprs: usize,
    pub fixities: Fixities,
    pub declarations: Declarations,
}

impl Default for Program {
    fn default() -> Self {
        let (mut ast, mut sources, text) = (Ast::default(), Sources::default(), include_str!("prelude.eq"));
        let parser = Parser::new(&mut ast, text, sources.add("<built in>", text), Some(Fixities::default()));
        let prelude = parser.file("").expect("the prelude parses").declarations;
        let (fixities, declarations) = Default::default();
        Program { prelude_exprs: ast.exprs.len(), ast, sources, prelude, fixities, declarations }
    }
}

impl Program {
    /// Adds the declarations of a `.eq` file, and returns its problems.
    pub fn read(&mut self, file_name: &str, text: &str) -> Result<Vec<ProblemDecl>, Error> {
        crate::source::check_size(file_name, text.len())?;
        let text = normalise(text);
        let parser = Parser::new(&mut self.ast, &text, self.sources.add(file_name, &text), Some(Fixities::default()));
        let file = parser.file(crate::source::stem(file_name)).map_err(|error| self.sources.error(&error))?;
        self.declarations.append(file.declarations);
        self.fixities.0.extend(file.fixities.0);
        Ok(file.problems)
    }

    /// Each problem of a file, or `only` those of one name. One that is ill-formed gives its error.
    pub fn problems(
        mut self,
        file_name: &str,
        text: &str,
        only: Option<&str>,
        warn: &mut dyn FnMut(String),
    ) -> Result<impl ExactSizeIterator<Item = Result<Problem, Error>> + use<>, Error> {
        let mut problems = self.read(file_name, text)?;
        if problems.is_empty() {
            problems.push(ProblemDecl { name: crate::source::stem(file_name).to_owned(), ..ProblemDecl::default() });
        }
        problems.retain(|problem| only.is_none_or(|name| name == problem.name));
        let mut elaborator = Elaborator::new(self)?;
        elaborator.warnings.iter().map(|warning| elaborator.sources.warning(warning)).for_each(warn);
        Ok(problems.into_iter().map(move |problem| elaborator.problem(problem)))
    }
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("this type is past the nesting limit of {}", parser::MAX_NESTING))
}
