//! The text of one problem: its lines, its names, and its types with their sharing.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::fmt::{Arguments, Write};

/// A type of more words than this gets a name. A long word counts as several.
const LONG: u32 = 40;
/// A step names its types sooner, since the next step is likely to have them too.
const LONG_IN_A_STEP: u32 = 3;

const RESERVED: [&str; 9] = ["TYPE", "LiftedRep", "FUN", "=>", "Constraint", "Type", "->", "forall", "::"];

/// A type as the certificate has it. Two are identical exactly when their ids are.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Term(u32);

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Word(String),
    App(Term, Term),
    Forall(Term, Term),
    /// A variable, and what the substitution makes of its kind.
    Kinded(Term, Term),
}

#[derive(Clone, Copy)]
enum Spelling {
    Words(u32),
    Named(u32),
}

pub(super) struct Page {
    pub text: String,
    pub indent: usize,
    terms: IndexMap<Shape, Spelling, FxBuildHasher>,
    lets: u32,
    /// How often each name was asked for.
    uses: FxHashMap<String, u32>,
}

impl Page {
    pub fn new() -> Self {
        let uses = RESERVED.into_iter().map(|word| (word.to_owned(), 1)).collect();
        Page { text: String::new(), indent: 0, terms: IndexMap::default(), lets: 0, uses }
    }

    pub fn line(&mut self, line: Arguments) {
        // Indenting further would make the text quadratic in the depth.
        _ = writeln!(self.text, "{:1$}{line}", "", 2 * self.indent.min(12));
    }

    pub fn word(&mut self, word: impl Into<String>) -> Term {
        self.term(Shape::Word(word.into()))
    }

    /// A word like `name` that means nothing else yet.
    pub fn fresh(&mut self, name: &str) -> Term {
        let plain = |c: char| match c {
            '(' => "{".to_owned(),
            ')' => "}".to_owned(),
            _ if c != '"' && c.is_ascii_graphic() => c.to_string(),
            _ => format!("\\{};", u32::from(c)),
        };
        let is_special = name.is_empty() || name.starts_with(|c: char| c.is_ascii_digit() || "@$".contains(c));
        let mut word = String::from(if is_special { "_" } else { "" });
        word.extend(name.chars().map(plain));
        while let count @ 2.. = *self.uses.entry(word.clone()).and_modify(|count| *count += 1).or_insert(1) {
            word = format!("{word}#{count}");
        }
        self.word(word)
    }

    fn words(&self, term: Term) -> u32 {
        match self.terms[term.0 as usize] {
            Spelling::Words(count) => count,
            Spelling::Named(_) => 1,
        }
    }

    pub fn term(&mut self, shape: Shape) -> Term {
        let words = match shape {
            Shape::Word(ref word) => 1 + (word.len() / 32) as u32,
            // Naming `f x` in `f x y` would hide the head.
            Shape::App(f, x) if self.words(f) < 2 * LONG => self.words(f) + self.shortened(x, LONG),
            Shape::App(a, b) | Shape::Forall(a, b) | Shape::Kinded(a, b) => {
                self.shortened(a, LONG) + self.shortened(b, LONG)
            }
        };
        let entry = self.terms.entry(shape);
        let term = Term(entry.index() as u32);
        entry.or_insert(Spelling::Words(words));
        term
    }

    fn shortened(&mut self, term: Term, limit: u32) -> u32 {
        if self.words(term) > limit {
            self.lets += 1;
            let (name, text) = (self.lets, self.show(term));
            self.line(format_args!("let ${name} = {text}"));
            self.terms[term.0 as usize] = Spelling::Named(name);
        }
        self.words(term)
    }

    pub fn show_briefly(&mut self, term: Term) -> String {
        self.shortened(term, LONG_IN_A_STEP);
        self.show(term)
    }

    pub fn show(&self, term: Term) -> String {
        let mut out = String::new();
        self.write(&mut out, term, false);
        out
    }

    fn write(&self, out: &mut String, term: Term, is_head: bool) {
        let (opening, a, b) = match self.terms.get_index(term.0 as usize).expect("this page made it") {
            (_, Spelling::Named(name)) => return write!(out, "${name}").unwrap_or_default(),
            (Shape::Word(word), _) => return out.push_str(word),
            (&Shape::App(f, x), _) => (if is_head { "" } else { "(" }, f, x),
            (&Shape::Forall(kind, body), _) => ("(forall ", kind, body),
            (&Shape::Kinded(variable, kind), _) => ("(:: ", variable, kind),
        };
        out.push_str(opening);
        self.write(out, a, opening.len() < 2);
        out.push(' ');
        self.write(out, b, false);
        out.extend((!opening.is_empty()).then_some(')'));
    }
}
