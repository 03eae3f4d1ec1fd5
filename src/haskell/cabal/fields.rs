//! The syntax that `.cabal` and `cabal.project` files share: fields and sections, laid out or in braces.

use crate::source::{Diagnostic, Error, Sources, Span, normalise};
use std::path::Path;

pub(super) type Parsed<T> = Result<T, Diagnostic>;

/// How deep sections, conditions and imports may nest.
pub(super) const MAX_DEPTH: usize = 100;

/// A field or a section.
#[derive(Clone, Debug)]
pub(super) struct Node {
    /// In lower case.
    pub name: String,
    /// A field's value, or a section's arguments.
    pub text: String,
    /// `None` for a field.
    pub body: Option<Vec<Node>>,
    pub span: Span,
}

/// Gives a file's nodes to `interpret`, and puts any error in its place.
pub(super) fn read<T>(path: &Path, interpret: impl FnOnce(&[Node]) -> Parsed<T>) -> Result<T, Error> {
    let (text, mut sources) = (crate::files::read(path)?, Sources::default());
    let text = normalise(&text);
    let base = sources.add(&crate::files::name(path), &text);
    parse(&text, base).and_then(|nodes| interpret(&nodes)).map_err(|error| sources.error(&error))
}

pub(super) fn parse(text: &str, base: u32) -> Parsed<Vec<Node>> {
    let mut cursor = Cursor { text, base, at: 0, indent: 0, starts_line: true };
    let nodes = cursor.nodes(None, 0)?;
    if cursor.rest().is_empty() { Ok(nodes) } else { Err(cursor.error("this `}` closes nothing")) }
}

/// The value of the last field of this name.
pub(super) fn field<'a>(nodes: &'a [Node], name: &str) -> Option<&'a str> {
    nodes.iter().rfind(|node| node.name == name && node.body.is_none()).map(|node| node.text.trim())
}

impl Node {
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.span, message)
    }

    /// Its words and quoted strings. A comma separates them too, except in options and inside braces.
    pub fn words(&self) -> Parsed<Vec<String>> {
        let is_list = !self.name.ends_with("-options");
        let separates = |c: char| c.is_whitespace() || c == ',' && is_list;
        let (mut words, mut characters) = (Vec::new(), self.text.chars().peekable());
        while let Some(first) = characters.find(|&c| !separates(c)) {
            let mut word = String::new();
            if first == '"' {
                loop {
                    match characters.next() {
                        Some('"') => break,
                        Some('\\') => word.extend(characters.next()),
                        None | Some('\n') => return Err(self.error("a string in this field is never closed")),
                        Some(c) => word.push(c),
                    }
                }
            } else {
                let (mut next, mut in_braces) = (Some(first), false);
                while let Some(c) = next {
                    word.push(c);
                    in_braces = c == '{' || in_braces && c != '}';
                    next = characters.next_if(|&c| !separates(c) || c == ',' && in_braces);
                }
            }
            words.push(word);
        }
        Ok(words)
    }
}

/// Splits at each `separator` outside brackets.
pub(super) fn split<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in text.char_indices() {
        depth += i32::from(matches!(c, '(' | '{')) - i32::from(matches!(c, ')' | '}'));
        if depth == 0 && at >= start && text[at..].starts_with(separator) {
            parts.push(text[start..at].trim());
            start = at + separator.len();
        }
    }
    parts.push(text[start..].trim());
    parts
}

struct Cursor<'a> {
    text: &'a str,
    base: u32,
    at: usize,
    /// That of the line, and whether only blanks are before the cursor on it.
    indent: usize,
    starts_line: bool,
}

impl<'a> Cursor<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn error(&self, message: &str) -> Diagnostic {
        Diagnostic::new(Span::new(self.base, self.at..self.at), message)
    }

    fn take(&mut self, part: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !part(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        self.starts_line &= taken.trim().is_empty();
        taken
    }

    fn eat(&mut self, mark: char) -> bool {
        let is_next = self.rest().starts_with(mark);
        self.at += usize::from(is_next);
        self.starts_line &= !is_next;
        is_next
    }

    fn blanks(&mut self) -> usize {
        self.take(|c| c.is_whitespace() && c != '\n').chars().count()
    }

    /// Goes to the next character that is neither blank nor in a comment.
    fn skip(&mut self) {
        loop {
            self.indent += usize::from(self.starts_line) * self.blanks();
            if self.rest().starts_with("--") {
                self.take(|c| c != '\n');
            }
            if !self.eat('\n') {
                return;
            }
            (self.indent, self.starts_line) = (0, true);
        }
    }

    /// Does the next thing belong to what began at this indentation?
    fn continues(&mut self, outer: Option<usize>) -> bool {
        self.skip();
        !self.rest().is_empty() && (!self.starts_line || outer.is_none_or(|outer| self.indent > outer))
    }

    fn nodes(&mut self, outer: Option<usize>, depth: usize) -> Parsed<Vec<Node>> {
        let mut nodes = Vec::new();
        while self.continues(outer) && !self.rest().starts_with('}') {
            let (start, indent, is_laid_out) = (self.at, self.indent, self.starts_line);
            let name = self.take(|c| c.is_alphanumeric() || "-_.'".contains(c)).to_lowercase();
            if name.is_empty() || depth == MAX_DEPTH {
                return Err(self.error(if name.is_empty() {
                    "expected a field or a section"
                } else {
                    "this nests too deep"
                }));
            }
            let span = Span::new(self.base, start..self.at);
            self.blanks();
            let (text, body) = match self.eat(':') {
                true => (self.value(is_laid_out.then_some(indent))?, None),
                false => (self.arguments(), Some(self.body(indent, depth)?)),
            };
            nodes.push(Node { name, text, body, span });
        }
        Ok(nodes)
    }

    /// Only a whole line of a value can be a comment. A field that does not start its line ends at a brace.
    fn value(&mut self, indent: Option<usize>) -> Parsed<String> {
        self.blanks();
        if self.rest().starts_with('\n') && !self.continues(indent) {
            return Ok(String::new());
        }
        let (in_braces, mut text) = (self.eat('{'), String::new());
        let ends_at_brace = in_braces || indent.is_none();
        loop {
            text.extend([self.take(|c| c != '\n' && !(ends_at_brace && c == '}')), "\n"]);
            let goes_on = self.continues(indent.filter(|_| !in_braces));
            if in_braces && self.eat('}') || !in_braces && (ends_at_brace || !goes_on) {
                return Ok(text);
            } else if !goes_on {
                return Err(self.error("expected `}`"));
            }
        }
    }

    fn arguments(&mut self) -> String {
        let (rest, mut depth) = (self.rest(), 0);
        let ends = |&(at, c): &(usize, char)| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            let starts_comment = rest[at..].starts_with("--") && !rest[..at].ends_with(char::is_alphanumeric);
            c == '\n' || starts_comment || depth == 0 && matches!(c, '{' | '}')
        };
        let end = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
        self.at += end;
        rest[..end].trim().trim_matches('"').to_owned()
    }

    fn body(&mut self, indent: usize, depth: usize) -> Parsed<Vec<Node>> {
        self.skip();
        let unclosed = self.error("this `{` is never closed");
        if !self.eat('{') {
            return self.nodes(Some(indent), depth + 1);
        }
        let nodes = self.nodes(None, depth + 1)?;
        if self.eat('}') { Ok(nodes) } else { Err(unclosed) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(nodes: &[Node]) -> String {
        let show = |node: &Node| match &node.body {
            Some(body) => format!("{} {}[{}]", node.name, node.text, shown(body)),
            None => format!("{}={}", node.name, node.words().unwrap().join("|")),
        };
        Vec::from_iter(nodes.iter().map(show)).join(" ")
    }

    #[test]
    fn layout_and_braces_say_the_same() {
        for text in [
            "Library a -- why\n  X: 1,\n-- no\n\n     \"2 3\"\n  if flag(b)\n    y : 4\n  else\n    z:\n      5\n",
            "library a {\nx:\n { 1\n \"2 3\" }\nif flag(b) { y: 4 } else {\n  z: 5\n}\n}",
            "library \"a\"\n{\n\tx: 1 \"2 3\"\n\tif flag(b)\n\t\ty: 4\n\telse { z: 5 }\n}\n",
        ] {
            assert_eq!(shown(&parse(text, 1).unwrap()), "library a[x=1|2 3 if flag(b)[y=4] else [z=5]]", "{text}");
        }
        assert_eq!(
            shown(&parse("cpp-options: -DA=1,2 \"-DB=\\\"b c\\\"\"", 1).unwrap()),
            "cpp-options=-DA=1,2|-DB=\"b c\""
        );
        for text in ["library {", "}", "x: {", ": x", &"a {".repeat(10_000)] {
            assert!(parse(text, 1).is_err(), "{text:.20}");
        }
    }
}
