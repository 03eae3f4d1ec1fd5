//! Where Haskell's own tokens differ from a problem file's.

use super::{Kind, continues_name, quoted, run, starts_name};

bitflags::bitflags! {
    /// The language being read, and the extensions that change its tokens. Empty for a problem file.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Dialect: u16 {
        const HASKELL = 1;
        const MAGIC_HASH = 1 << 1;
        const UNBOXED_TUPLES = 1 << 2;
        const QUASI_QUOTES = 1 << 3;
        const TEMPLATE_HASKELL = 1 << 4;
        const LINEAR_TYPES = 1 << 5;
        const IMPLICIT_PARAMS = 1 << 6;
        /// With both of these, it is not known what `*` means.
        const STAR_IS_TYPE = 1 << 7;
        const STAR_IS_OPERATOR = 1 << 8;
        /// The table of library types, which may say `type primitive`.
        const LIBRARY = 1 << 9;
    }
}

fn is_symbol(c: char) -> bool {
    match c.is_ascii() {
        true => super::is_symbol(c),
        false => !continues_name(c) && !super::is_space(c),
    }
}

/// `--|` and `-->` are operators.
pub(super) fn starts_comment(text: &str) -> bool {
    text.starts_with("--") && !text.trim_start_matches('-').starts_with(is_symbol)
}

/// The token at offset `at`, which starts with `first`.
pub(super) fn classify(whole: &str, at: usize, first: char, dialect: Dialect) -> (Kind, usize) {
    let text = &whole[at..];
    let unboxed = dialect.contains(Dialect::UNBOXED_TUPLES);
    match first {
        '(' if unboxed && text.starts_with("(#") => (Kind::OpenUnboxed, 2),
        '#' if unboxed && text.starts_with("#)") => (Kind::CloseUnboxed, 2),
        '[' if is_quasi_quote(text, dialect) => {
            (Kind::Bad("a quasi-quote is not expanded"), text.find("|]").map_or(text.len(), |end| end + 2))
        }
        '?' if dialect.contains(Dialect::IMPLICIT_PARAMS) && text[1..].starts_with(starts_name) => {
            (Kind::Flexible, 1 + run(&text[1..], continues_name))
        }
        '\'' if text[1..].starts_with('\'') => (Kind::Punctuation(b'\''), 1),
        '"' => quoted(text, '"').map_or((Kind::Bad("this string is never closed"), 1), |end| (Kind::Literal, end)),
        _ if starts_name(first) => name(text, dialect),
        _ if is_symbol(first) => {
            let follows_operand =
                whole[..at].ends_with(|c| continues_name(c) || ")]}\"".contains(c)) && !whole[..at].ends_with("-}");
            operator(text, follows_operand, dialect)
        }
        _ => super::classify(text, first),
    }
}

fn is_quasi_quote(text: &str, dialect: Dialect) -> bool {
    let (quoter, rest) = text[1..].split_at(run(&text[1..], |c| continues_name(c) || c == '.'));
    let is_bracket = dialect.contains(Dialect::TEMPLATE_HASKELL) && matches!(quoter, "d" | "e" | "p" | "t");
    let is_variable =
        quoter.rsplit('.').next().is_some_and(|name| name.starts_with(|c: char| c.is_lowercase() || c == '_'));
    dialect.contains(Dialect::QUASI_QUOTES) && rest.starts_with('|') && is_variable && !is_bracket
}

/// A name or an operator, with its qualifier.
fn name(text: &str, dialect: Dialect) -> (Kind, usize) {
    let (mut start, mut end) = (0, run(text, continues_name));
    while let Some(rest) = text[end..].strip_prefix('.').filter(|_| text[start..].starts_with(char::is_uppercase)) {
        match rest.chars().next() {
            Some(c) if starts_name(c) => (start, end) = (end + 1, end + 1 + run(rest, continues_name)),
            Some(c) if is_symbol(c) => return (Kind::Operator, end + 1 + run(rest, is_symbol)),
            _ => break,
        }
    }
    if dialect.contains(Dialect::MAGIC_HASH) {
        end += run(&text[end..], |c| c == '#');
    }
    let kind = match &text[..end] {
        _ if text[start..].starts_with(char::is_uppercase) => Kind::Con,
        "forall" => Kind::Forall,
        "where" | "deriving" => Kind::Keyword,
        _ => Kind::Var,
    };
    (kind, end)
}

fn operator(text: &str, follows_operand: bool, dialect: Dialect) -> (Kind, usize) {
    if let Some(rest) = text.strip_prefix('∀') {
        return (Kind::Forall, text.len() - rest.len());
    }
    let (operator, rest) = text.split_at(run(text, is_symbol));
    // As in GHC, `!`, `~`, `@`, `$` and `%` are special only as prefixes.
    let is_prefix = !follows_operand && rest.starts_with(|c| continues_name(c) || "([\"".contains(c));
    let is_linear = dialect.contains(Dialect::LINEAR_TYPES);
    let kind = match operator {
        "->" | "→" => Kind::Arrow,
        "=>" | "⇒" => Kind::Implies,
        "::" | "∷" => Kind::DoubleColon,
        "=" | "|" | "." => Kind::Punctuation(text.as_bytes()[0]),
        "!" | "~" if is_prefix => Kind::Punctuation(b'!'),
        "@" if is_prefix => Kind::Punctuation(b'@'),
        "$" | "$$" if is_prefix && dialect.contains(Dialect::TEMPLATE_HASKELL) => Kind::Bad("a splice is not expanded"),
        "⊸" if is_linear => Kind::LinearArrow,
        "%" if is_linear && (is_prefix || !follows_operand && rest.starts_with('\'')) => Kind::Punctuation(b'%'),
        "*" | "★" if dialect.contains(Dialect::STAR_IS_TYPE | Dialect::STAR_IS_OPERATOR) => {
            Kind::Bad("it is not known whether `StarIsType` is on")
        }
        "*" | "★" if dialect.contains(Dialect::STAR_IS_TYPE) => Kind::Star,
        _ => Kind::Operator,
    };
    (kind, operator.len())
}
