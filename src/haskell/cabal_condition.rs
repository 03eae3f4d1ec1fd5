//! The conditions of a `.cabal` file, for a known compiler on this machine.

use rustc_hash::FxHashMap;

/// What a condition may ask about.
pub(super) struct Facts<'a> {
    pub ghc: &'a [u32],
    /// The default of each flag that has one.
    pub flags: FxHashMap<String, bool>,
}

/// Splits at each `separator` outside parentheses.
fn split<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in text.char_indices() {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if depth == 0 && at >= start && text[at..].starts_with(separator) {
            parts.push(&text[start..at]);
            start = at + separator.len();
        }
    }
    parts.push(&text[start..]);
    parts
}

/// `||`, `&&`, `!` and parentheses over what `atom` decides.
fn evaluate(text: &str, atom: &dyn Fn(&str) -> bool) -> bool {
    let factor = |text: &str| {
        let bare = text.trim_start_matches(['!', ' ']).trim_end();
        let inside = bare.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let is_negated = text[..text.len() - text.trim_start_matches(['!', ' ']).len()].matches('!').count() % 2 == 1;
        is_negated != inside.map_or_else(|| atom(bare), |inside| crate::types::deep(|| evaluate(inside, atom)))
    };
    split(text, "||").into_iter().any(|term| split(term, "&&").into_iter().all(factor))
}

impl Facts<'_> {
    /// The condition is in lower case.
    pub fn holds(&self, condition: &str) -> bool {
        evaluate(condition, &|atom| {
            let (test, argument) = atom
                .split_once('(')
                .map_or((atom, ""), |(test, rest)| (test.trim(), rest.strip_suffix(')').unwrap_or(rest).trim()));
            match (test, argument.strip_prefix("ghc").filter(|rest| !rest.starts_with("js"))) {
                ("impl", Some(range)) => evaluate(range, &|bound| self.is_within(bound)),
                ("flag", _) => self.flags.get(argument).copied().unwrap_or(true),
                ("os", _) => argument.replace("darwin", "macos").replace("osx", "macos") == std::env::consts::OS,
                ("arch", _) => argument == std::env::consts::ARCH,
                _ => test == "true",
            }
        })
    }

    fn is_within(&self, bound: &str) -> bool {
        let (operator, version) = bound.split_at(bound.find(|c: char| c.is_ascii_digit()).unwrap_or(bound.len()));
        let numbers: Vec<u32> = version.split('.').map_while(|part| part.trim().parse().ok()).collect();
        match operator.trim() {
            ">=" => *self.ghc >= *numbers,
            ">" => *self.ghc > *numbers,
            "<=" => *self.ghc <= *numbers,
            "<" => *self.ghc < *numbers,
            "==" if version.ends_with('*') => self.ghc.starts_with(&numbers),
            "==" => *self.ghc == *numbers,
            "^>=" => *self.ghc >= *numbers && self.ghc.starts_with(&numbers[..numbers.len().min(2)]),
            _ => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_follow_the_compiler_and_the_flags() {
        let facts = Facts { ghc: &[9, 0, 2], flags: [("debug".to_owned(), false)].into_iter().collect() };
        for condition in [
            "impl(ghc)",
            "impl (ghc >= 8.0 && < 9.2)",
            "!flag(debug) && flag(other)",
            "impl(ghcjs) || impl(ghc == 9.0.*)",
        ] {
            assert!(facts.holds(condition) && !facts.holds(&format!("!({condition})")), "{condition}");
        }
    }
}
