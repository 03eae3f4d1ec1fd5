//! A module's top-level items. Each is parsed alone, so that one error costs one declaration and
//! function bodies cost nothing.

use crate::syntax::{block_comment, column};
use std::ops::Range;

/// As many bytes of white space, with the same lines.
pub(super) fn blank(text: &str) -> impl Iterator<Item = char> {
    text.bytes().map(|byte| if matches!(byte, b'\n' | b'\t') { char::from(byte) } else { ' ' })
}

fn in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'')
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !in_name(c)).filter(|word| !word.is_empty())
}

/// The text without comments, pragmas and quasi-quotes, and the extensions that it turns on.
pub(super) fn strip(text: &str) -> (String, Vec<String>) {
    let (mut out, mut extensions) = (String::with_capacity(text.len()), Vec::<String>::new());
    let is_symbol = |c: char| "!#$%&*+./<=>?@\\^|-~:".contains(c);
    while let Some(first) = text[out.len()..].chars().next() {
        let rest = &text[out.len()..];
        let run = |part: &dyn Fn(char) -> bool| rest.find(|c| !part(c)).unwrap_or(rest.len());
        let quotes = |rest: &str| {
            let opens = rest[1..].trim_start_matches(|c| in_name(c) || c == '.').starts_with('|');
            opens && extensions.iter().any(|extension| extension == "QuasiQuotes")
        };
        let (length, keep) = match first {
            '{' if rest.starts_with("{-") => (block_comment(rest).unwrap_or(rest.len()), false),
            '[' if quotes(rest) => (rest.find("|]").map_or(rest.len(), |end| end + 2), false),
            '"' => (string(rest), true),
            '\'' if rest.starts_with("'\"'") => (3, true),
            '\'' if rest.starts_with("'\\\"'") => (4, true),
            _ if is_symbol(first) && run(&is_symbol) == run(&|c| c == '-') && rest.starts_with("--") => {
                (run(&|c| c != '\n'), false)
            }
            _ if is_symbol(first) => (run(&is_symbol), true),
            _ if first.is_alphanumeric() => (run(&in_name), true),
            _ => (first.len_utf8(), true),
        };
        let token = &rest[..length];
        if keep {
            out.push_str(token);
            continue;
        }
        let mut pragma = words(token).skip_while(|_| !token.starts_with("{-#"));
        if pragma.next().is_some_and(|word| word.eq_ignore_ascii_case("language")) {
            extensions.extend(pragma.map(str::to_owned));
        }
        // A quasi-quote may be a type, so it must not vanish.
        let marker = if first == '[' { "$" } else { "" };
        out.extend(marker.chars().chain(blank(&token[marker.len()..])));
    }
    (out, extensions)
}

/// The length of a string literal. One that is not closed ends with its line.
fn string(text: &str) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, c)) = characters.next() {
        match c {
            '"' => return at + 1,
            '\n' => return at,
            '\\' if characters.next().is_some_and(|(_, c)| c.is_whitespace()) => {
                characters.find(|&(_, c)| c == '\\');
            }
            _ => {}
        }
    }
    text.len()
}

/// The header if there is one, and then each import and declaration.
pub(super) fn items(text: &str) -> Vec<Range<usize>> {
    let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let header =
        words(text).next().filter(|&word| word == "module").and_then(|_| words(text).find(|&word| word == "where"));
    let body = &text[header.map_or(0, |keyword| offset(keyword) + keyword.len())..];
    if body.trim_start().starts_with('{') {
        return Vec::from_iter(Some(0..text.len()));
    }
    let margin = column(text, offset(body.trim_start()));
    let starts_item = |line: &&str| !line.trim().is_empty() && column(text, offset(line.trim_start())) <= margin;
    let starts: Vec<usize> =
        header.map(|_| 0).into_iter().chain(body.lines().filter(starts_item).map(offset)).collect();
    starts.iter().zip(starts.iter().skip(1).chain([&text.len()])).map(|(&start, &end)| start..end).collect()
}
