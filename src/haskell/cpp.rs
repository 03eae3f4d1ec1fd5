//! The C preprocessor's conditionals, as GHC 9.0.2 on 64-bit Linux decides them.
//!
//! Directives and inactive lines become spaces, so that every offset stays as it was.

use crate::source::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

const PREDEFINED: [(&str, &str); 5] = [
    ("__GLASGOW_HASKELL__", "900"),
    ("__GLASGOW_HASKELL_PATCHLEVEL1__", "2"),
    ("WORD_SIZE_IN_BITS", "64"),
    ("linux_HOST_OS", "1"),
    ("x86_64_HOST_ARCH", "1"),
];
const VERSIONS: [(&str, [i64; 4]); 6] = [
    ("GLASGOW_HASKELL", [9, 0, 2, 0]),
    ("base", [4, 15, 1, 0]),
    ("containers", [0, 6, 4, 1]),
    ("deepseq", [1, 4, 5, 0]),
    ("ghc_prim", [0, 7, 0, 0]),
    ("transformers", [0, 5, 6, 2]),
];
/// Bounds on nested includes, and on the parentheses and macros of one condition.
const MAX_INCLUDES: usize = 64;
const MAX_TERMS: usize = 200;

#[derive(Debug, Default)]
pub(super) struct Preprocessor {
    pub macros: FxHashMap<String, String>,
    /// The conditionals that could not be decided, each from its `#if` to its `#endif`.
    pub undecided: Vec<Range<usize>>,
    pub warnings: Vec<Diagnostic>,
    includes: usize,
}

struct Conditional {
    start: usize,
    active: bool,
    /// Is no later branch to be taken?
    done: bool,
    undecided: bool,
}

impl Preprocessor {
    /// Each definition is `NAME` or `NAME=VALUE`.
    pub fn new(definitions: &[String]) -> Self {
        let given = definitions.iter().map(|text| text.split_once('=').unwrap_or((text, "1")));
        let macros = PREDEFINED.into_iter().chain(given).map(|(name, value)| (name.to_owned(), value.to_owned()));
        Preprocessor { macros: macros.collect(), ..Self::default() }
    }

    /// `base` is the offset of `text` among the sources.
    pub fn run(&mut self, text: &str, base: u32, path: Option<&Path>) -> String {
        let (mut out, mut open) = (String::with_capacity(text.len()), Vec::<Conditional>::new());
        while out.len() < text.len() {
            let (start, rest) = (out.len(), &text[out.len()..]);
            let is_directive = rest.starts_with('#') && !rest.starts_with("#-}") && !rest.starts_with("#)");
            let ends = |&(at, _): &(usize, &str)| !is_directive || !rest[..at].ends_with('\\');
            let line = &rest[..rest.match_indices('\n').find(ends).map_or(rest.len(), |(at, _)| at + 1)];
            if is_directive {
                let span = Span::new(base, start..start + line.trim_end().len());
                self.directive(&line[1..].replace("\\\n", " "), start, span, &mut open, path);
            }
            match !is_directive && open.last().is_none_or(|conditional| conditional.active) {
                true => out.push_str(line),
                false => out.extend(super::layout::blank(line)),
            }
        }
        if let Some(unclosed) = open.first() {
            self.warnings.push(Diagnostic::new(
                Span::new(base, unclosed.start..unclosed.start + 1),
                "this `#if` has no `#endif`",
            ));
            self.undecided.push(unclosed.start..text.len());
        }
        out
    }

    fn directive(&mut self, line: &str, start: usize, span: Span, open: &mut Vec<Conditional>, path: Option<&Path>) {
        let (word, rest) = identifier(line.split("/*").next().unwrap_or(line).trim());
        let active = open.last().is_none_or(|conditional| conditional.active);
        if matches!(word, "if" | "ifdef" | "ifndef") {
            open.push(Conditional { start, active: false, done: !active, undecided: false });
        }
        let value = match word {
            "if" | "elif" => Condition { macros: &self.macros, rest, terms: 0 }.whole().map(|value| value != 0),
            "ifdef" | "ifndef" => Some(is_defined(&self.macros, identifier(rest).0) == (word == "ifdef")),
            "else" => Some(true),
            "endif" => {
                return self
                    .undecided
                    .extend(open.pop().filter(|closed| closed.undecided).map(|closed| closed.start..start));
            }
            "define" if active => {
                return drop(self.macros.insert(identifier(rest).0.to_owned(), identifier(rest).1.to_owned()));
            }
            "undef" if active => return drop(self.macros.remove(identifier(rest).0)),
            "include" if active => {
                return self.include(rest.trim_matches(['"', '<', '>']), span, path);
            }
            _ => return,
        };
        let Some(conditional) = open.last_mut() else {
            return self.warnings.push(Diagnostic::new(span, "this has no `#if`"));
        };
        if value.is_none() && !conditional.done {
            conditional.undecided = true;
            let warning = Diagnostic::new(span, "cannot decide this condition");
            self.warnings.push(warning.help("nothing under it is relied on; -D NAME=VALUE defines a macro"));
        }
        conditional.active = !conditional.done && value.unwrap_or(true);
        conditional.done |= conditional.active;
    }

    /// Takes the macros of a header found beside the file or above it, or in an `include` there.
    fn include(&mut self, name: &str, span: Span, from: Option<&Path>) {
        let from = from.and_then(|from| std::path::absolute(from).ok()).unwrap_or_default();
        let mut places =
            from.ancestors().skip(1).flat_map(|folder| [folder.join(name), folder.join("include").join(name)]);
        let found: Option<PathBuf> = places.find(|place| place.is_file()).filter(|_| self.includes < MAX_INCLUDES);
        match found.and_then(|path| Some((crate::files::read(&path).ok()?, path))) {
            Some((text, path)) => {
                self.includes += 1;
                let (undecided, warnings) = (self.undecided.len(), self.warnings.len());
                self.run(&crate::source::normalise(&text), 0, Some(&path));
                self.undecided.truncate(undecided);
                if self.warnings.drain(warnings..).count() > 0 {
                    self.warnings.push(
                        Diagnostic::new(span, format!("cannot follow all of `{name}`"))
                            .help("some of its macros may be wrong"),
                    );
                }
            }
            None if name == "MachDeps.h" => {}
            None => self
                .warnings
                .push(Diagnostic::new(span, format!("cannot find `{name}`")).help("its macros count as undefined")),
        }
    }
}

/// The leading identifier or number, and the rest.
fn identifier(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
    (word, rest.trim_start())
}

fn is_defined(macros: &FxHashMap<String, String>, name: &str) -> bool {
    macros.contains_key(name) || name.starts_with("MIN_VERSION_")
}

/// An integer expression. `None` is a value that is not known.
struct Condition<'a> {
    macros: &'a FxHashMap<String, String>,
    rest: &'a str,
    terms: usize,
}

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 6] = [&["||"], &["&&"], &["==", "!="], &["<=", ">=", "<", ">"], &["+", "-"], &["*"]];

impl<'a> Condition<'a> {
    fn whole(&mut self) -> Option<i64> {
        self.level(0).filter(|_| self.rest.is_empty())
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn word(&mut self) -> &'a str {
        let word;
        (word, self.rest) = identifier(self.rest);
        word
    }

    fn level(&mut self, level: usize) -> Option<i64> {
        let Some(operators) = OPERATORS.get(level) else { return self.term() };
        let mut left = self.level(level + 1);
        while let Some(&operator) = operators.iter().find(|operator| self.eat(operator)) {
            left = match (operator, left, self.level(level + 1)) {
                ("&&", Some(0), _) | ("&&", _, Some(0)) => Some(0),
                ("||", Some(n), _) | ("||", _, Some(n)) if n != 0 => Some(1),
                ("+", Some(a), Some(b)) => a.checked_add(b),
                ("-", Some(a), Some(b)) => a.checked_sub(b),
                ("*", Some(a), Some(b)) => a.checked_mul(b),
                (_, Some(a), Some(b)) => Some(i64::from(match operator {
                    "==" => a == b,
                    "!=" => a != b,
                    "<=" => a <= b,
                    ">=" => a >= b,
                    "<" => a < b,
                    ">" => a > b,
                    _ => operator == "&&",
                })),
                _ => None,
            };
        }
        left
    }

    fn term(&mut self) -> Option<i64> {
        self.terms += 1;
        if self.terms > MAX_TERMS {
            return None;
        } else if self.eat("!") {
            return self.term().map(|value| i64::from(value == 0));
        } else if self.eat("(") {
            let value = self.level(0);
            return self.eat(")").then_some(value)?;
        }
        let word = self.word();
        if word == "defined" {
            let (bracketed, name) = (self.eat("("), self.word());
            return (!bracketed || self.eat(")")).then(|| i64::from(is_defined(self.macros, name)));
        }
        let arguments: Option<Vec<Option<i64>>> = self.eat("(").then(|| {
            std::iter::from_fn(|| (!self.eat(")") && self.terms <= MAX_TERMS).then(|| (self.level(0), self.eat(",")).0))
                .collect()
        });
        match (self.macros.get(word), arguments) {
            (Some(value), _) => {
                let mut inner = Condition { rest: value, ..*self };
                (inner.whole(), self.terms = inner.terms).0
            }
            (None, Some(arguments)) => {
                let (_, version) =
                    VERSIONS.iter().find(|(package, _)| word.strip_prefix("MIN_VERSION_") == Some(package))?;
                Some(i64::from(version[..] >= arguments.into_iter().collect::<Option<Vec<_>>>()?[..]))
            }
            (None, None) if word.starts_with(|c: char| c.is_alphabetic() || c == '_') => Some(0),
            (None, None) => word.parse().ok(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(condition: &str) -> Option<i64> {
        let macros = &Preprocessor::new(&["LOOP=LOOP".to_owned(), "TWO=1+1".to_owned()]).macros;
        Condition { macros, rest: condition, terms: 0 }.whole()
    }

    #[test]
    fn conditions() {
        assert_eq!(value("__GLASGOW_HASKELL__ >= 708 && !defined(TESTING)"), Some(1));
        assert_eq!(value("MIN_VERSION_base (4,15,1)"), Some(1));
        assert_eq!(value("MIN_VERSION_base(4,16,0) || TWO * 2 != 4"), Some(0));
        assert_eq!(value("MIN_VERSION_lens(5,0,0) && UNDEFINED"), Some(0));
        for unknown in ["MIN_VERSION_lens(5,0,0)", "LOOP", "1 ? 2 : 3", "(1", "f(", ""] {
            assert_eq!(value(unknown), None, "{unknown}");
        }
    }

    #[test]
    fn only_the_first_true_branch_stays_and_offsets_do_not_move() {
        let text = "#if 0\na\n#if 1\nb\n#endif\n#elif 1\nc\n#else\nd\n#endif\ne";
        let out = Preprocessor::new(&[]).run(text, 0, None);
        assert_eq!(out.split_whitespace().collect::<Vec<_>>(), ["c", "e"]);
        assert_eq!(out.find('c'), text.find('c'));
    }
}
