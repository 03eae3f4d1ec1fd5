//! Haskell's tokens. A problem file adds `?x` and the spellings of `~`.

mod haskell;

pub(crate) use haskell::Dialect;

use crate::types::EqRel;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Var,
    Con,
    Flexible,
    Literal,
    Operator,
    /// `~` or `~~`, with the relation if a suffix such as `R#` spells it out.
    Tilde {
        heterogeneous: bool,
        rel: Option<EqRel>,
    },
    Arrow,
    /// `⊸`.
    LinearArrow,
    /// `(#` and `#)`.
    OpenUnboxed,
    CloseUnboxed,
    Implies,
    DoubleColon,
    Forall,
    Star,
    /// A bracket, a separator, or a reserved one-character operator.
    Punctuation(u8),
    /// `where` or `deriving`.
    Keyword,
    Bad(&'static str),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
    pub starts_line: bool,
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}

#[inline]
fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'' | '′' | '\u{300}'..='\u{36f}')
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

#[inline]
fn is_symbol(c: char) -> bool {
    match c {
        '!' | '#' | '$' | '%' | '&' | '*' | '+' | '.' | '/' | '<' | '=' | '>' | '?' | '@' | '\\' | '^' | '|' | '-'
        | '~' | ':' => true,
        '∀' => false,
        _ => matches!(c, '×' | '÷' | '·' | '\u{2190}'..='\u{2bff}'),
    }
}

/// The length of the longest prefix whose characters are all `part` of a token.
#[inline]
fn run(text: &str, part: impl Fn(char) -> bool) -> usize {
    let ascii = text.bytes().take_while(|&byte| byte.is_ascii() && part(char::from(byte))).count();
    match text.as_bytes().get(ascii) {
        Some(0x80..) => text.find(|c| !part(c)).unwrap_or(text.len()),
        _ => ascii,
    }
}

/// The column of offset `at`, with tab stops every eight.
pub(crate) fn column(text: &str, at: usize) -> usize {
    if at == 0 || text.as_bytes()[at - 1] == b'\n' {
        return 0;
    }
    let line = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
    text[line..at].chars().fold(0, |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 })
}

pub(super) fn starts_comment(text: &str) -> bool {
    text.starts_with("--") && !text.trim_start_matches('-').starts_with('>')
}

/// The length of the nested comment that `text` starts with.
pub(crate) fn block_comment(text: &str) -> Option<usize> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 0usize);
    loop {
        (at, depth) = match bytes.get(at..at + 2)? {
            b"{-" => (at + 2, depth + 1),
            b"-}" if depth == 1 => return Some(at + 2),
            b"-}" => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
}

/// The first token at or after `at`.
pub(crate) fn token(text: &str, mut at: usize, dialect: Dialect) -> Token {
    let is_haskell = dialect.contains(Dialect::HASKELL);
    let mut starts_line = at == 0;
    let (kind, length) = loop {
        while let Some(&byte @ (b' ' | b'\n')) = text.as_bytes().get(at) {
            starts_line |= byte == b'\n';
            at += 1;
        }
        if let Some(found) = (!is_haskell).then(|| common(&text.as_bytes()[at..])).flatten() {
            break found;
        }
        let rest = &text[at..];
        let Some(c) = rest.chars().next() else { break (Kind::End, 0) };
        at += match c {
            '-' if if is_haskell { haskell::starts_comment(rest) } else { starts_comment(rest) } => {
                run(rest, |c| c != '\n')
            }
            '{' if rest.starts_with("{-") => match block_comment(rest) {
                Some(length) => {
                    starts_line |= is_haskell && rest[..length].contains('\n');
                    length
                }
                None => break (Kind::Bad("this comment is never closed"), rest.len()),
            },
            _ if is_space(c) => c.len_utf8(),
            _ if is_haskell => break haskell::classify(text, at, c, dialect),
            _ => break classify(rest, c),
        };
    };
    Token { kind, start: at, end: at + length, starts_line }
}

/// What most of a large problem file is: a bracket, or a name in ASCII that is no keyword and has no qualifier.
#[inline(always)]
fn common(bytes: &[u8]) -> Option<(Kind, usize)> {
    let kind = match *bytes.first()? {
        byte @ (b'(' | b')' | b'[' | b']' | b',') => return Some((Kind::Punctuation(byte), 1)),
        b'a'..=b'z' => Kind::Var,
        b'A'..=b'Z' => Kind::Con,
        _ => return None,
    };
    let end = bytes.iter().position(|byte| !byte.is_ascii_alphanumeric())?;
    let is_whole = matches!(bytes[end], b' ' | b'\n' | b')' | b']' | b',' | b'/');
    (is_whole && !matches!(&bytes[..end], b"forall" | b"where" | b"deriving")).then_some((kind, end))
}

fn classify(text: &str, first: char) -> (Kind, usize) {
    match first {
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '`' => (Kind::Punctuation(first as u8), 1),
        _ if starts_name(first) => name(text, first),
        '0'..='9' => (Kind::Literal, run(text, |c| c.is_ascii_alphanumeric() || c == '_')),
        '"' => quoted(text, '"').map_or((Kind::Bad("this string is never closed"), 1), |end| (Kind::Literal, end)),
        '\'' => {
            let is_character = text[1..].starts_with('\\') || text.chars().nth(2) == Some('\'');
            let end = is_character.then(|| quoted(text, '\'')).flatten();
            end.map_or((Kind::Punctuation(b'\''), 1), |end| (Kind::Literal, end))
        }
        '?' if text[1..].starts_with(continues_name) => (Kind::Flexible, 1 + run(&text[1..], continues_name)),
        '∀' => (Kind::Forall, first.len_utf8()),
        _ if is_symbol(first) => operator(text),
        _ => (Kind::Bad("this character has no meaning here"), first.len_utf8()),
    }
}

/// The length of a literal in quotes. Only a gap, `\ \`, lets it go on past its line.
fn quoted(text: &str, quote: char) -> Option<usize> {
    let mut characters = text.char_indices().skip(1);
    loop {
        match characters.next()? {
            (at, c) if c == quote => return Some(at + 1),
            (_, '\n') => return None,
            (_, '\\') => match characters.next()?.1 {
                '^' => _ = characters.next(),
                c if c.is_whitespace() => {
                    _ = characters.find(|(_, c)| !c.is_whitespace()).filter(|&(_, c)| c == '\\')?
                }
                _ => {}
            },
            _ => {}
        }
    }
}

fn name(text: &str, first: char) -> (Kind, usize) {
    let mut end = run(text, continues_name);
    if first.is_uppercase() {
        while let Some(rest) = text[end..].strip_prefix('.').filter(|rest| rest.starts_with(char::is_uppercase)) {
            end += 1 + run(rest, continues_name);
        }
        return (Kind::Con, end);
    }
    let kind = match &text[..end] {
        "forall" => Kind::Forall,
        "where" | "deriving" => Kind::Keyword,
        _ => Kind::Var,
    };
    (kind, end)
}

fn operator(text: &str) -> (Kind, usize) {
    let mut end = run(text, is_symbol);
    if end > 1 && text[..end].ends_with('?') && text[end..].starts_with(continues_name) {
        end -= 1;
    }
    let kind = match &text[..end] {
        "->" | "→" | "⟶" => Kind::Arrow,
        "=>" | "⇒" => Kind::Implies,
        "::" | "∷" => Kind::DoubleColon,
        "*" | "★" => Kind::Star,
        "=" | "|" | "." | "@" | "!" => Kind::Punctuation(text.as_bytes()[0]),
        "~#" | "∼#" => Kind::Tilde { heterogeneous: false, rel: Some(EqRel::Nominal) },
        "~" | "∼" => return tilde(text, end, false),
        "~~" | "∼∼" => return tilde(text, end, true),
        _ => Kind::Operator,
    };
    (kind, end)
}

fn tilde(text: &str, end: usize, heterogeneous: bool) -> (Kind, usize) {
    let rest = &text[end..];
    let rel = match &rest[..run(rest, continues_name)] {
        "N" => Some(EqRel::Nominal),
        "R" => Some(EqRel::Representational),
        _ => None,
    };
    let suffix = if rel.is_some() { 1 + usize::from(rest[1..].starts_with('#')) } else { 0 };
    (Kind::Tilde { heterogeneous, rel }, end + suffix)
}
