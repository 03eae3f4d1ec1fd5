//! From bytes as editors save them to text.

use crate::source::{Error, check_size};

/// Reads UTF-8, or UTF-16 with or without a byte-order mark. Stray bytes count as Latin-1, and
/// the line of the first is given with the text.
pub(crate) fn decode(file_name: &str, bytes: Vec<u8>) -> Result<(String, Option<usize>), Error> {
    check_size(file_name, bytes.len())?;
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
    };
    let mut stray = None;
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            stray = Some(1 + valid.iter().filter(|&&byte| byte == b'\n').count());
            let chunks = error.as_bytes().utf8_chunks();
            chunks.flat_map(|c| c.valid().chars().chain(c.invalid().iter().map(|&b| char::from(b)))).collect()
        }),
    };
    match text.contains('\0') {
        true => Err(Error::plain(format!("{file_name} is a binary file, not text"))),
        false => Ok((text, stray)),
    }
}
