//! Literals are equal by value. Types are compared by name, so each value gets one spelling.

use crate::source::{Diagnostic, Span};
use crate::types::Literal;
use num_bigint::BigUint;

/// Changing a number's base is quadratic in its length.
const MAX_DIGITS: usize = 10_000;

/// The names of the characters from 0 to 32.
const CONTROLS: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR", "SO", "SI", "DLE",
    "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS", "US", "SP",
];

/// The one spelling of the number, string or character `text`.
pub(crate) fn canonical(text: &str, span: Span) -> Result<String, Diagnostic> {
    let spelling = match text.chars().next() {
        Some(quote @ ('"' | '\'')) => match characters(&text[1..text.len() - 1]) {
            Some(codes) if quote == '"' => Ok(Literal::Text(codes).spelling()),
            Some(codes) if codes.len() == 1 => Ok(Literal::Character(codes).spelling()),
            Some(_) => Err("this is not one character".to_owned()),
            None => Err("this has an escape that Haskell does not have".to_owned()),
        },
        _ => number(text),
    };
    spelling.map_err(|message| Diagnostic::new(span, message))
}

fn number(text: &str) -> Result<String, String> {
    let digits = text.replace('_', "").to_lowercase();
    if digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(Some(digits.trim_start_matches('0')).filter(|n| !n.is_empty()).unwrap_or("0").to_owned());
    }
    let value = match digits.split_at_checked(2) {
        _ if digits.len() > MAX_DIGITS => return Err(format!("this number is past the limit of {MAX_DIGITS} digits")),
        Some(("0x", digits)) => BigUint::parse_bytes(digits.as_bytes(), 16),
        Some(("0o", digits)) => BigUint::parse_bytes(digits.as_bytes(), 8),
        Some(("0b", digits)) => BigUint::parse_bytes(digits.as_bytes(), 2),
        _ => None,
    };
    value.map(|value| value.to_string()).ok_or_else(|| "this is not a number".to_owned())
}

/// Code points, since a Haskell string may hold a lone surrogate.
fn characters(mut text: &str) -> Option<Vec<u32>> {
    let mut codes = Vec::new();
    while let Some((plain, rest)) = text.split_once('\\') {
        codes.extend(plain.chars().map(u32::from));
        text = if rest.starts_with(char::is_whitespace) {
            rest.trim_start().strip_prefix('\\')?
        } else if let Some(rest) = rest.strip_prefix('&') {
            rest
        } else {
            let (code, rest) = escape(rest)?;
            codes.push(code);
            rest
        };
    }
    codes.extend(text.chars().map(u32::from));
    Some(codes)
}

/// The character that `text`, which follows a backslash, starts with, and the text after it.
fn escape(text: &str) -> Option<(u32, &str)> {
    let numeric = |start: usize, radix: u32| {
        let digits = &text[start..];
        let (digits, rest) = digits.split_at(digits.find(|c: char| !c.is_digit(radix)).unwrap_or(digits.len()));
        Some((u32::from_str_radix(digits, radix).ok().filter(|&code| code <= u32::from(char::MAX))?, rest))
    };
    match *text.as_bytes() {
        [b'0'..=b'9', ..] => numeric(0, 10),
        [b'x' | b'X', ..] => numeric(1, 16),
        [b'o' | b'O', ..] => numeric(1, 8),
        [b'^', control @ b'@'..=b'_', ..] => Some((u32::from(control - b'@'), &text[2..])),
        [itself @ (b'\\' | b'"' | b'\''), ..] => Some((itself.into(), &text[1..])),
        // `SOH` stands before `SO`, so the longer name wins.
        _ => {
            let names = (0..).zip(CONTROLS).chain((7..).zip(["a", "b", "t", "n", "v", "f", "r"]));
            names.chain([(127, "DEL")]).find_map(|(code, name)| Some((code, text.strip_prefix(name)?)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_value_agree() {
        let groups: &[&[&str]] = &[
            &["\"a\"", r#""\97""#, r#""\x61""#, r#""\o141""#, r#""\&a\  \""#],
            &[r#""\1""#, r#""\SOH""#, r#""\^A""#],
            &[r#""\14H""#, r#""\SO\&H""#],
            &[r#""\10\&1""#, r#""\n1""#, r#""\LF\49""#],
            &["\"é\"", r#""\233""#],
            &[r"'\''", r"'\39'"],
            &["255", "0xF_F", "0o377", "0b1111_1111", "0_255"],
            &["340282366920938463463374607431768211456", "0x100000000000000000000000000000000"],
        ];
        for group in groups {
            group.iter().for_each(|text| assert_eq!(canonical(text, Span::NONE).unwrap(), group[0]));
        }
        for bad in [r#""\q""#, r#""\1114112""#, "'ab'", "0xg", "1e3"] {
            assert!(canonical(bad, Span::NONE).is_err(), "{bad}");
        }
    }
}
