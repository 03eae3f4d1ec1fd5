//! The C preprocessor, as GHC runs it: `cpp -traditional`.
//!
//! A condition that cannot be decided is taken both ways, so a file has several possible outputs.
//! The reader relies only on what they all have.

mod condition;
mod macros;
mod packages;
mod platform;
#[cfg(test)]
mod tests;

use super::Version;
use super::cabal::Dependency;
use super::extensions::Flag;
use crate::files;
use crate::source::{Origin, normalise};
use macros::{COMMENT, Macros, Quotes, Unexpandable};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How many outputs one file may have.
pub(super) const MAX_OUTPUTS: usize = 512;
/// How many bytes may be read and expanded, for all the outputs of one file together.
pub(super) const MAX_BYTES: usize = 128 << 20;
/// As in GCC.
const MAX_INCLUDE_DEPTH: usize = 200;

/// One way that preprocessing may go.
#[derive(Debug, Default)]
pub(super) struct Output {
    pub text: String,
    /// Where each line of it comes from.
    pub origins: Vec<Origin>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Trouble {
    Undecided,
    MissingHeader,
    /// The real preprocessor would stop here.
    Invalid,
}

#[derive(Debug, Default)]
pub(super) struct Preprocessed {
    /// Empty if none is valid, or there are too many.
    pub outputs: Vec<Output>,
    /// Each with its line and where that is.
    pub troubles: indexmap::IndexSet<(Trouble, String, Origin)>,
}

/// Each flag for the preprocessor as one word, also where it is written as `-D NAME` or `-optP-include -optPfile`.
fn joined(flags: &[Flag]) -> Vec<Flag> {
    let mut words = flags
        .iter()
        .map(|flag| (flag.text.trim_start_matches("-optP"), flag.certain))
        .filter(|(word, _)| !word.is_empty());
    let next = || {
        let (word, certain) = words.next()?;
        let argument = ["-D", "-U", "-I", "-include", "-imacros"].contains(&word).then(|| words.next()).flatten();
        Some(Flag { text: [word, argument.map_or("", |(text, _)| text)].concat(), certain })
    };
    std::iter::from_fn(next).collect()
}

/// Heeds the flags `-D`, `-U`, `-I`, `-include` and `-imacros`.
pub(super) fn preprocess(
    text: &str,
    path: &Path,
    version: Version,
    flags: &[Flag],
    dependencies: Option<&[Dependency]>,
) -> Preprocessed {
    let (mut found, mut choices, mut budget) = (Preprocessed::default(), Vec::new(), MAX_BYTES);
    let flags = joined(flags);
    let flags = Vec::from_iter(flags.iter().map(|flag| (&*flag.text, flag.certain)));
    let folders: Vec<PathBuf> =
        flags.iter().filter_map(|(flag, _)| flag.strip_prefix("-I").map(PathBuf::from)).collect();
    let (mut headers, mut predefined) = (FxHashMap::default(), platform::predefined(version));
    packages::define(&mut predefined, version, dependencies);
    for _ in 0..MAX_OUTPUTS {
        let mut run = Run {
            macros: predefined.clone(),
            version,
            folders: &folders,
            headers: &mut headers,
            once: Vec::new(),
            choices: &mut choices,
            decided: FxHashMap::default(),
            budget: &mut budget,
            output: Output::default(),
            found: &mut found,
        };
        run.define(&flags, text);
        let (outcome, output) = (run.include_first(&flags, path).and_then(|()| run.file(text, path, 0)), run.output);
        found.outputs.extend(outcome.is_ok().then_some(output));
        // The choices count up like a binary number.
        while choices.pop_if(|taken| *taken).is_some() {}
        match choices.last_mut() {
            _ if budget == 0 => break,
            Some(last) => *last = true,
            None => return found,
        }
    }
    Preprocessed { outputs: Vec::new(), ..found }
}

fn forced_header(flag: &str) -> Option<&str> {
    flag.strip_prefix("-include").or_else(|| flag.strip_prefix("-imacros"))
}

struct Run<'a> {
    macros: Macros,
    version: Version,
    folders: &'a [PathBuf],
    headers: &'a mut FxHashMap<PathBuf, Option<Arc<str>>>,
    /// The headers that said `#pragma once`.
    once: Vec<PathBuf>,
    /// How each undecided condition goes in this run, in the order met.
    choices: &'a mut Vec<bool>,
    decided: FxHashMap<String, bool>,
    budget: &'a mut usize,
    output: Output,
    found: &'a mut Preprocessed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Taken,
    /// No branch has been taken yet.
    Waiting,
    Done,
}

impl Run<'_> {
    fn define(&mut self, flags: &[(&str, bool)], text: &str) {
        for &(flag, certain) in flags {
            let (Some(("-D" | "-U", definition)), is_defined) = (flag.split_at_checked(2), flag.starts_with("-D"))
            else {
                continue;
            };
            // A header may use it too, but most files have none.
            let matters = text.contains(macros::name(definition).0)
                || text.contains("include")
                || flags.iter().any(|(flag, _)| forced_header(flag).is_some());
            match certain || matters && self.choose(flag) {
                true if is_defined => self.macros.define_by_flag(definition),
                true => self.macros.set(definition, None),
                false => {}
            }
        }
    }

    fn include_first(&mut self, flags: &[(&str, bool)], path: &Path) -> Result<(), Unexpandable> {
        for &(flag, certain) in flags {
            if let Some(header) = forced_header(flag).filter(|_| certain || self.choose(flag)) {
                self.include(&format!("\"{header}\""), path, 0, (flag, &(files::name(path).into(), 1)))?;
            }
        }
        Ok(())
    }

    /// The same question gets the same answer throughout one run.
    fn choose(&mut self, question: &str) -> bool {
        let (question, next) = (question.replace(char::is_whitespace, ""), self.decided.len());
        *self.decided.entry(question).or_insert_with(|| {
            self.choices.extend((next == self.choices.len()).then_some(false));
            self.choices[next]
        })
    }

    fn file(&mut self, text: &str, path: &Path, depth: usize) -> Result<(), Unexpandable> {
        *self.budget = self.budget.saturating_sub(text.len() + 1);
        let (name, mut lines): (Arc<str>, _) = (files::name(path).into(), Lines { rest: text, number: 1 }.peekable());
        let mut open: Vec<(Branch, String, Origin)> = Vec::new();
        while let Some((line, number)) = lines.next() {
            let (origin, is_active) =
                ((Arc::clone(&name), number), open.last().is_none_or(|(branch, ..)| *branch == Branch::Taken));
            let (word, rest) =
                macros::name(line.strip_prefix('#').unwrap_or_default().trim_start_matches([' ', '\t', COMMENT]));
            let (rest, here) = (rest.trim_start_matches([' ', '\t', COMMENT]), (line.as_str(), &origin));
            let outcome = match (word, open.last().map(|(branch, ..)| *branch)) {
                _ if *self.budget == 0 || depth > MAX_INCLUDE_DEPTH => Err(Unexpandable),
                ("if" | "ifdef" | "ifndef", _) => {
                    let branch = if is_active { self.branch(word, rest, here) } else { Ok(Branch::Done) };
                    branch.map(|branch| open.push((branch, line.clone(), origin.clone())))
                }
                ("elif" | "else", Some(earlier)) => {
                    let branch =
                        if earlier == Branch::Waiting { self.branch(word, rest, here) } else { Ok(Branch::Done) };
                    branch.map(|branch| open.iter_mut().rev().take(1).for_each(|last| last.0 = branch))
                }
                ("endif" | "elif" | "else", _) => open.pop().map(drop).ok_or(Unexpandable),
                _ if !is_active => Ok(()),
                ("error", _) => Err(Unexpandable),
                ("include", _) => self.include(rest, path, depth, here),
                ("define" | "undef" | "pragma" | "line" | "warning" | "ident", _) => {
                    self.note(word, rest, path);
                    Ok(())
                }
                _ => {
                    let mut more = |opening: bool| {
                        lines.next_if(|(next, _)| !opening || next.trim_start().starts_with('(')).map(|(next, _)| next)
                    };
                    self.macros.expand(&line, false, self.budget, &mut more).map(|expanded| {
                        self.output.text.extend([expanded.as_str(), "\n"]);
                        self.output.origins.push(origin.clone());
                    })
                }
            };
            outcome.inspect_err(|_| self.report(Trouble::Invalid, here))?;
        }
        let Some((_, line, origin)) = open.first() else { return Ok(()) };
        self.report(Trouble::Invalid, (line, origin));
        Err(Unexpandable)
    }

    fn report(&mut self, trouble: Trouble, (line, origin): (&str, &Origin)) {
        self.found.troubles.insert((trouble, line.replace(COMMENT, ""), origin.clone()));
    }

    fn note(&mut self, directive: &str, rest: &str, path: &Path) {
        match (directive, macros::name(rest).0) {
            ("define", _) => self.macros.define(rest),
            ("undef", name) => self.macros.set(name, None),
            ("pragma", "once") => self.once.push(path.to_owned()),
            _ => {}
        }
    }

    fn branch(&mut self, directive: &str, rest: &str, here: (&str, &Origin)) -> Result<Branch, Unexpandable> {
        let condition = match directive {
            "else" => return Ok(Branch::Taken),
            "ifdef" | "ifndef" => format!("defined({})", macros::name(rest).0),
            _ => rest.to_owned(),
        };
        let expanded = self.macros.expand(&condition, true, self.budget, &mut |_| None)?;
        let holds = condition::value(&expanded).map(|value| value != 0).unwrap_or_else(|| {
            self.report(Trouble::Undecided, here);
            self.choose(&expanded)
        });
        Ok(if holds != (directive == "ifndef") { Branch::Taken } else { Branch::Waiting })
    }

    /// Looks beside the file and in the `-I` folders, then among GHC's headers, then in the folders
    /// above and their `include` folders, where packages keep theirs.
    fn include(&mut self, rest: &str, from: &Path, depth: usize, here: (&str, &Origin)) -> Result<(), Unexpandable> {
        let written = if rest.starts_with(['"', '<']) {
            rest.to_owned()
        } else {
            self.macros.expand(rest, false, self.budget, &mut |_| None)?
        };
        let name = written.split(['"', '<', '>']).nth(1).ok_or(Unexpandable)?;
        let named = from.parent().into_iter().chain(self.folders.iter().map(PathBuf::as_path));
        let mut found = named.map(|folder| folder.join(name)).find(|place| place.is_file());
        if found.is_none() {
            if platform::include(&mut self.macros, self.version, name) {
                return Ok(());
            }
            let from = std::path::absolute(from).unwrap_or_default();
            let mut places =
                from.ancestors().skip(1).flat_map(|folder| [folder.join(name), folder.join("include").join(name)]);
            found = places.find(|place| place.is_file());
        }
        let mut read = |path: &PathBuf| {
            self.headers.entry(path.clone()).or_insert_with(|| Some(normalise(&files::read(path).ok()?).into())).clone()
        };
        match found.and_then(|path| Some((read(&path)?, path))) {
            Some((_, path)) if self.once.contains(&path) => Ok(()),
            Some((text, path)) => self.file(&text, &path, depth + 1),
            None => {
                self.report(Trouble::MissingHeader, here);
                self.macros.doubt(&[""]);
                Ok(())
            }
        }
    }
}

/// Lines with their numbers, joined after a backslash, and with a mark for each C comment.
struct Lines<'a> {
    rest: &'a str,
    number: usize,
}

impl Iterator for Lines<'_> {
    type Item = (String, usize);

    fn next(&mut self) -> Option<Self::Item> {
        let (mut line, first, mut quotes) =
            ((!self.rest.is_empty()).then(String::new)?, self.number, Quotes::default());
        while let Some(c) = self.rest.chars().next() {
            let continued =
                self.rest.strip_prefix('\\').and_then(|rest| rest.trim_start_matches([' ', '\t']).strip_prefix('\n'));
            let after = match (continued, self.rest.strip_prefix("/*").filter(|_| !quotes.is_open())) {
                (Some(after), _) => after,
                (_, Some(comment)) => {
                    line.push(COMMENT);
                    comment.split_once("*/").map_or("", |(_, after)| after)
                }
                _ => {
                    quotes.after(c);
                    line.extend((c != '\n').then_some(c));
                    &self.rest[c.len_utf8()..]
                }
            };
            self.number += self.rest[..self.rest.len() - after.len()].matches('\n').count();
            self.rest = after;
            if c == '\n' {
                break;
            }
        }
        Some((line, first))
    }
}
