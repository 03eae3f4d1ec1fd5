//! Macros, expanded as text in the manner of `cpp -traditional`.

use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::rc::Rc;

/// Stands where a C comment was. It ends a name, and then vanishes: `a/**/b` pastes.
pub(super) const COMMENT: char = '\u{1}';
/// Stands in a condition for a value that is not known.
pub(super) const UNKNOWN: char = '\u{2}';
/// How deep one macro may be inside itself, as in GCC.
const MAX_RECURSION: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Macro {
    Object(String),
    Function(Vec<String>, String),
    /// A `MIN_VERSION_` macro, for a package whose version is from the first and up to the second, if that is known.
    Between(Vec<u32>, Option<Vec<u32>>),
    /// One that the command line gives a value, whatever its arguments.
    Constant(String),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Macros {
    /// `None` for one that is known not to be defined.
    table: FxHashMap<String, Option<Rc<Macro>>>,
    /// Other names that start so may be macros. After a missing header, this has the empty prefix.
    pub unknown_prefixes: Vec<Cow<'static, str>>,
}

/// The text is not valid, or is too large once expanded.
pub(super) struct Unexpandable;

pub(super) fn in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The leading name or number, and what follows it.
pub(super) fn name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c| !in_name(c)).unwrap_or(text.len()))
}

/// Follows C's quotes, inside which nothing is expanded. They end with their line.
#[derive(Default)]
pub(super) struct Quotes {
    open: Option<char>,
    escaped: bool,
}

impl Quotes {
    /// Takes in a character, and says whether what follows is quoted.
    pub fn after(&mut self, c: char) -> bool {
        match (std::mem::replace(&mut self.escaped, false), c) {
            (false, '\\') => self.escaped = true,
            (false, '"' | '\'') if self.open.is_none_or(|open| open == c) => self.open = self.open.xor(Some(c)),
            _ => {}
        }
        self.is_open()
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }
}

impl Macros {
    pub fn set(&mut self, name: &str, definition: Option<Macro>) {
        self.table.insert(name.to_owned(), definition.map(Rc::new));
    }

    pub fn doubt(&mut self, prefixes: &[&'static str]) {
        self.unknown_prefixes.extend(prefixes.iter().map(|&prefix| prefix.into()));
    }

    /// What follows `#define`.
    pub fn define(&mut self, text: &str) {
        let (name, rest) = name(text);
        let body = |text: &str| text.trim_matches(|c: char| c.is_whitespace() || c == COMMENT).to_owned();
        let definition = match rest.strip_prefix('(').and_then(|rest| rest.split_once(')')) {
            Some((params, rest)) => {
                Macro::Function(params.split(',').map(body).filter(|p| !p.is_empty()).collect(), body(rest))
            }
            None => Macro::Object(body(rest)),
        };
        self.set(name, Some(definition));
    }

    /// What follows `-D`.
    pub fn define_by_flag(&mut self, text: &str) {
        let (head, value) = text.split_once('=').unwrap_or((text, "1"));
        match head.starts_with("MIN_VERSION_") && !head.contains('(') {
            true => self.set(head, Some(Macro::Constant(value.to_owned()))),
            false => self.define(&format!("{head} {value}")),
        }
    }

    pub fn is_defined(&self, name: &str) -> Option<bool> {
        match self.table.get(name) {
            None if self.unknown_prefixes.iter().any(|prefix| name.starts_with(&**prefix)) => None,
            found => Some(found.is_some_and(Option::is_some)),
        }
    }

    /// Expands one line. The arguments of a macro may go on into `more` lines.
    pub fn expand(
        &self,
        line: &str,
        is_condition: bool,
        budget: &mut usize,
        more: &mut dyn FnMut(bool) -> Option<String>,
    ) -> Result<String, Unexpandable> {
        let mut input = Input { rest: line.chars().rev().collect(), more };
        // Each macro being expanded, with the length of the input after it.
        let mut active: Vec<(String, usize)> = Vec::new();
        let (mut out, mut quotes) = (String::new(), Quotes::default());
        while let Some(&c) = input.rest.last() {
            if quotes.is_open() || !in_name(c) {
                quotes.after(c);
                out.extend(input.rest.pop().filter(|&c| c != COMMENT).or(is_condition.then_some(' ')));
                continue;
            }
            active.retain(|&(_, after)| after < input.rest.len());
            let word = input.word();
            let depth = active.iter().filter(|(name, _)| *name == word).count();
            let replacement = match self.table.get(&word).cloned().flatten().as_deref() {
                _ if is_condition && word == "defined" => {
                    out += &self.defined(&mut input)?;
                    continue;
                }
                Some(Macro::Object(_)) if depth > 0 => return Err(Unexpandable),
                Some(Macro::Object(body)) => body.replace(COMMENT, ""),
                Some(_) if depth > MAX_RECURSION => return Err(Unexpandable),
                Some(function) if input.opens_arguments() => {
                    let arguments = input.arguments()?;
                    let Some(value) = self.call(function, &arguments, budget)? else {
                        out += &unknown(&word, &arguments);
                        continue;
                    };
                    value
                }
                None if is_condition && !c.is_ascii_digit() && self.is_defined(&word).is_none() => {
                    out += &unknown(&word, &if input.opens_arguments() { input.arguments()? } else { Vec::new() });
                    continue;
                }
                _ => {
                    quotes.after(c);
                    out += &word;
                    continue;
                }
            };
            *budget = budget.checked_sub(replacement.len() + active.len() + 1).ok_or(Unexpandable)?;
            active.push((word, input.rest.len()));
            // The end of an expansion ends a name too.
            input.rest.extend([COMMENT].into_iter().filter(|_| !is_condition).chain(replacement.chars().rev()));
        }
        Ok(out)
    }

    fn defined(&self, input: &mut Input) -> Result<String, Unexpandable> {
        let name = match input.opens_arguments() {
            true => input.arguments()?.concat().trim().to_owned(),
            false => {
                input.skip_spaces();
                input.word()
            }
        };
        Ok(self
            .is_defined(&name)
            .map_or_else(|| format!("{UNKNOWN}defined({name}){UNKNOWN}"), |is| format!(" {} ", u8::from(is))))
    }

    /// `None` if its value is not known.
    fn call(&self, function: &Macro, arguments: &[String], budget: &mut usize) -> Result<Option<String>, Unexpandable> {
        match function {
            Macro::Object(text) | Macro::Constant(text) => Ok(Some(text.clone())),
            Macro::Between(low, high) => {
                let number =
                    |text: &String| super::condition::value(&self.expand(text, true, budget, &mut |_| None).ok()?);
                let least: Vec<i64> = arguments.iter().map(number).collect::<Option<_>>().ok_or(Unexpandable)?;
                let reaches = |version: &Vec<u32>| {
                    let padded = version.iter().map(|&part| i64::from(part)).chain(std::iter::repeat(0));
                    padded.take(least.len()).ge(least.iter().copied())
                };
                let is_decided = reaches(low) || high.as_ref().is_some_and(|high| !reaches(high));
                Ok(is_decided.then(|| format!("({})", u8::from(reaches(low)))))
            }
            Macro::Function(params, _) if params.len().max(1) != arguments.len() => Err(Unexpandable),
            Macro::Function(params, body) => {
                // Parameters are replaced even inside quotes.
                let (mut out, mut rest) = (String::new(), body.as_str());
                while let Some(c) = rest.chars().next().filter(|_| out.len() <= *budget) {
                    let (word, after) = if in_name(c) { name(rest) } else { rest.split_at(c.len_utf8()) };
                    out += params.iter().position(|param| param == word).map_or(word, |i| &arguments[i]);
                    rest = after;
                }
                Ok(Some(out.replace(COMMENT, "")))
            }
        }
    }
}

/// A call whose value is not known, spelled the same wherever it is made.
fn unknown(name: &str, arguments: &[String]) -> String {
    format!("{UNKNOWN}{name}({}){UNKNOWN}", arguments.join(",")).replace(' ', "")
}

struct Input<'a> {
    /// Backwards, so that an expansion is pushed back cheaply.
    rest: Vec<char>,
    /// The next line; if the argument is true, only one that starts with `(`.
    more: &'a mut dyn FnMut(bool) -> Option<String>,
}

impl Input<'_> {
    fn word(&mut self) -> String {
        std::iter::from_fn(|| self.rest.pop_if(|c| in_name(*c))).collect()
    }

    fn skip_spaces(&mut self) {
        while self.rest.pop_if(|c| c.is_whitespace() || *c == COMMENT).is_some() {}
    }

    fn opens_arguments(&mut self) -> bool {
        match self.rest.iter().rfind(|c| !c.is_whitespace() && **c != COMMENT) {
            Some(&next) => next == '(',
            None => (self.more)(true).map(|line| self.rest = line.chars().rev().collect()).is_some(),
        }
    }

    fn arguments(&mut self) -> Result<Vec<String>, Unexpandable> {
        self.skip_spaces();
        self.rest.pop();
        let (mut arguments, mut current, mut depth, mut quotes) = (Vec::new(), String::new(), 0, Quotes::default());
        loop {
            let Some(c) = self.rest.pop() else {
                self.rest = (self.more)(false).ok_or(Unexpandable)?.chars().rev().chain([' ']).collect();
                continue;
            };
            match c {
                _ if quotes.after(c) => current.push(c),
                ',' | ')' if depth == 0 => {
                    arguments.push(std::mem::take(&mut current));
                    if c == ')' {
                        return Ok(arguments);
                    }
                }
                _ => {
                    depth += i32::from(c == '(') - i32::from(c == ')');
                    current.push(c);
                }
            }
        }
    }
}
