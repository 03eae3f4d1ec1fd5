//! What GHC printed, as the modules that it reached and its errors.

use crate::source::Position;
use std::fmt;

/// An error, or a warning that stands for a deferred one.
pub(crate) struct Objection {
    /// The module that it was checking.
    pub module: Option<String>,
    /// Line 0 is nowhere.
    pub position: Position,
    pub text: String,
}

impl Objection {
    pub fn nowhere(text: String) -> Self {
        Objection { module: None, position: Position { file: String::new(), line: 0, column: 0 }, text }
    }

    /// Only the complaint counts, and not its context.
    pub fn is_about_a_coercion(&self) -> bool {
        let ends = ["from the context", "arising from", "\n•", "\n*"].map(|words| self.text.find(words));
        let complaint = &self.text[..ends.into_iter().flatten().min().unwrap_or(self.text.len())];
        complaint.contains("match representation of type")
            || ["Could not deduce", "No instance for"].iter().any(|words| {
                let constraint = complaint.split_once(words).map_or("", |(_, rest)| rest);
                let class = constraint.split(|c: char| !c.is_alphanumeric() && c != '.').find(|word| !word.is_empty());
                class.is_some_and(|class| class.rsplit('.').next() == Some("Coercible"))
            })
    }

    /// Or about something else that a site which fails can explain.
    pub fn is_about_an_equality(&self) -> bool {
        let first = self.text.lines().next().unwrap_or_default();
        let complaint = self.text.split("from the context").next().unwrap_or_default();
        ["Couldn't match", "Occurs check", "Reduction stack", "too many iterations"]
            .iter()
            .any(|words| first.contains(words))
            || first.contains("Could not deduce") && complaint.contains('~')
    }

    /// It does not say of what.
    pub fn is_an_overflow(&self) -> bool {
        self.text.contains("Reduction stack overflow")
    }

    /// A missing package also leaves its version macro and its preprocessor missing.
    pub fn is_about_a_dependency(&self) -> bool {
        // Further down, GHC quotes the user's own code.
        let first = self.text.lines().next().unwrap_or_default().trim_start_matches(['•', '*', ' ']);
        let is_ghcs_own = self.position.line == 0 || first.starts_with('`') || first.starts_with("ghc");
        ["Could not find module", "Could not load module"].iter().any(|words| first.starts_with(words))
            || is_ghcs_own && ["could not execute", "phase `C pre-processor'"].iter().any(|words| first.contains(words))
    }

    pub fn show(&self, severity: &str) -> String {
        let place = if self.position.line == 0 { String::new() } else { format!("{}: ", self.position) };
        format!("{place}{severity}: GHC says:\n    {}", self.text.replace('\n', "\n    "))
    }
}

impl fmt::Display for Objection {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.show("error"))
    }
}

#[derive(Default)]
pub(super) struct Log {
    pub reached: Vec<String>,
    pub objections: Vec<Objection>,
    /// What is neither progress nor a message with a heading, such as a crash.
    pub rest: String,
}

/// The name in `[1 of 2] Compiling M ( M.hs, nothing )`.
pub(super) fn compiling(line: &str) -> Option<&str> {
    line.strip_prefix('[')?.split_once("] Compiling ")?.1.split(' ').next()
}

/// From `M.hs:3:5`, `M.hs:3:5-9` or `M.hs:(3,5)-(4,2)`.
fn position(place: &str) -> Option<Position> {
    let (file, line, column) = match place.strip_suffix(')').and_then(|place| place.rsplit_once(":(")) {
        Some((file, span)) => span.split_once(')')?.0.split_once(',').map(|(line, column)| (file, line, column))?,
        None => place
            .rsplit_once(':')
            .and_then(|(rest, column)| rest.rsplit_once(':').map(|(file, line)| (file, line, column)))?,
    };
    Some(Position { file: file.to_owned(), line: line.parse().ok()?, column: column.split('-').next()?.parse().ok()? })
}

impl Log {
    /// If GHC `succeeded`, what looks like an error was printed by a splice.
    pub fn new(text: &str, succeeded: bool) -> Self {
        // A module can ask for colours itself.
        let mut pieces = text.split("\u{1b}[");
        let first = pieces.next().unwrap_or_default();
        let text = String::from_iter(
            [first].into_iter().chain(pieces.map(|piece| piece.split_once('m').map_or(piece, |(_, rest)| rest))),
        );
        let (mut log, mut lines) = (Log::default(), text.lines().peekable());
        while let Some(line) = lines.next() {
            let heading = [": error:", ": warning:"].into_iter().find_map(|mark| Some((mark, line.split_once(mark)?)));
            if let Some(name) = compiling(line) {
                log.reached.push(name.to_owned());
            } else if let Some((mark, (place, mut first))) = heading {
                let is_error = mark == ": error:" && !succeeded
                    || first.contains("[-Wdeferred-")
                    || first.contains("[-Wtyped-holes");
                while let Some((_, rest)) = first.trim_start().strip_prefix('[').and_then(|tag| tag.split_once(']')) {
                    first = rest;
                }
                let is_flush = first.trim().is_empty() && lines.peek().is_some_and(|next| !next.starts_with(' '));
                let goes_on = |next: &&str| {
                    next.starts_with(' ') || is_flush && compiling(next).is_none() && !next.contains(": error:")
                };
                let more = std::iter::from_fn(|| lines.next_if(goes_on));
                let text = [first.trim()].into_iter().chain(more.map(|line| line.strip_prefix("    ").unwrap_or(line)));
                let mut objection = Objection::nowhere(Vec::from_iter(text).join("\n").trim().to_owned());
                objection.module = log.reached.last().cloned();
                objection.position = position(place).unwrap_or(objection.position);
                log.objections.extend(is_error.then_some(objection));
            } else if !line.trim().is_empty() {
                log.rest.extend([line, "\n"]);
            }
        }
        log
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_have_their_places_and_modules() {
        let log = Log::new(
            "[1 of 2] Compiling A ( a: b/A.hs, nothing )\n\na: b/A.hs:3:5-9: error: [GHC-1] [-Wx]\n    • One\n      two\n\n\
             A.hs:1:1: warning: [-Wtabs]\n    Tab\n[2 of 2] Compiling B ( B.hs, nothing )\n\
             B.hs:(4,2)-(5,1): warning: [-Wdeferred-type-errors] Three\n<no location info>: error: Four\nghc: panic!\n",
            false,
        );
        let shown = log.objections.iter().map(|o| format!("{} {} {}", o.module.as_ref().unwrap(), o.position, o.text));
        assert_eq!(Vec::from_iter(shown), ["A a: b/A.hs:3:5 • One\n  two", "B B.hs:4:2 Three", "B :0:0 Four"]);
        assert_eq!(log.rest, "ghc: panic!\n");
    }
}
