//! What a name's spelling says.

/// 2 for `(,)`, and 0 for `()`.
pub(crate) fn tuple_size(name: &str) -> Option<usize> {
    let commas = name.strip_prefix('(')?.strip_suffix(')')?;
    commas.bytes().all(|b| b == b',').then_some(if commas.is_empty() { 0 } else { commas.len() + 1 })
}

/// `Map` from `Data.Map.Map`, and `:.:` from `G.:.:`.
pub(crate) fn unqualified(mut name: &str) -> &str {
    while let Some((_, rest)) = name.split_once('.').filter(|_| name.starts_with(char::is_uppercase)) {
        name = rest;
    }
    name
}
