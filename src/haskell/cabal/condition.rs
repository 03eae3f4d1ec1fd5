//! The conditions and the version ranges of a `.cabal` file.

use super::fields::{MAX_DEPTH, split};
use crate::haskell::Version;
use rustc_hash::FxHashMap;

/// `||`, `&&`, `!` and parentheses.
#[derive(Clone, Debug)]
enum Formula<T> {
    Atom(T),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

impl<T> Formula<T> {
    fn parse(text: &str, depth: usize, atom: &dyn Fn(&str) -> Option<Self>) -> Option<Self> {
        let inner = |text: &str| Self::parse(text.trim(), depth.checked_sub(1)?, atom);
        for (separator, make) in [("||", Self::Any as fn(_) -> _), ("&&", Self::All)] {
            if let parts @ [_, _, ..] = &split(text, separator)[..] {
                return parts.iter().map(|part| inner(part)).collect::<Option<_>>().map(make);
            }
        }
        match (text.strip_prefix('!'), text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'))) {
            (Some(negated), _) => Some(Self::Not(inner(negated)?.into())),
            (_, Some(inside)) => inner(inside),
            _ => atom(text),
        }
    }

    /// `None` if it depends on an atom that is not known.
    fn holds(&self, atom: &dyn Fn(&T) -> Option<bool>) -> Option<bool> {
        let (parts, decisive) = match self {
            Self::Atom(one) => return atom(one),
            Self::Not(inner) => return inner.holds(atom).map(|holds| !holds),
            Self::All(parts) => (parts, false),
            Self::Any(parts) => (parts, true),
        };
        let values = Vec::from_iter(parts.iter().map(|part| part.holds(atom)));
        if values.contains(&Some(decisive)) { Some(decisive) } else { (!values.contains(&None)).then_some(!decisive) }
    }
}

/// As in `4.15.1`.
pub(crate) fn numbers(version: &str) -> Option<Vec<u32>> {
    version.trim().split('.').map(|part| part.parse().ok()).collect()
}

/// From the first version up to the second, without it.
type Interval = (Vec<u32>, Option<Vec<u32>>);

#[derive(Clone, Debug)]
pub(crate) struct Range(Formula<Interval>);

impl Default for Range {
    fn default() -> Self {
        Range(Formula::All(Vec::new()))
    }
}

fn interval(operator: &str, version: &str) -> Option<Interval> {
    // Old versions may have tags, as in `1.0-beta`.
    let version = version.split('-').next()?.trim();
    let (low, is_prefix) = (numbers(version.trim_end_matches(".*"))?, version.ends_with('*'));
    let next = [&low[..], &[0]].concat();
    let after = |length: usize| Some([&next[..length - 1], &[next[length - 1].checked_add(1)?]].concat());
    Some(match operator {
        "==" if is_prefix => (low.clone(), after(low.len())),
        "==" => (low, Some(next)),
        "^>=" => (low, after(2)),
        ">=" => (low, None),
        ">" => (next, None),
        "<=" => (Vec::new(), Some(next)),
        "<" => (Vec::new(), Some(low)),
        _ => return None,
    })
}

impl Range {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let atom = |text: &str| {
            let (operator, versions) = text.split_at(text.find(|c| !"<=>^".contains(c))?);
            let set = versions.trim().strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(versions);
            let intervals = set.split(',').map(|version| interval(operator, version).map(Formula::Atom));
            match text {
                "-any" => Some(Formula::All(Vec::new())),
                "-none" => Some(Formula::Any(Vec::new())),
                _ => intervals.collect::<Option<_>>().map(Formula::Any),
            }
        };
        if text.trim().is_empty() {
            Some(Self::default())
        } else {
            Formula::parse(text.trim(), MAX_DEPTH, &atom).map(Range)
        }
    }

    /// The versions that are in both.
    pub(super) fn narrow(&mut self, other: Range) {
        match &mut self.0 {
            Formula::All(parts) => parts.push(other.0),
            own => *own = Formula::All(vec![own.clone(), other.0]),
        }
    }

    pub fn contains(&self, version: &[u32]) -> bool {
        self.0.holds(&|(low, high)| Some(**low <= *version && high.as_deref().is_none_or(|high| version < high)))
            == Some(true)
    }

    /// No version in it is less.
    pub fn least(&self) -> Vec<u32> {
        fn least(formula: &Formula<Interval>) -> Option<&[u32]> {
            match formula {
                Formula::Atom((low, _)) => Some(low),
                Formula::Not(_) => None,
                Formula::All(parts) => parts.iter().map(least).max()?,
                Formula::Any(parts) => parts.iter().map(least).min()?,
            }
        }
        least(&self.0).unwrap_or_default().to_vec()
    }
}

/// What a condition may ask about.
pub(super) struct Facts {
    pub ghc: Version,
    pub os: &'static str,
    pub arch: &'static str,
    /// Those whose value is known, in lower case.
    pub flags: FxHashMap<String, bool>,
}

impl Facts {
    /// `Err` if it is no condition, and `None` if it depends on a flag that is not known.
    pub fn holds(&self, condition: &str) -> Result<Option<bool>, ()> {
        let atom = |text: &str| {
            let Some((test, argument)) = text.split_once('(') else { return text.parse().ok().map(Some) };
            let argument = argument.strip_suffix(')')?.trim();
            Some(match test.trim() {
                "flag" => self.flags.get(argument).copied(),
                "os" | "arch" => Some([self.os, self.arch].contains(&usual_name(argument))),
                "impl" => {
                    let (name, range) =
                        argument.split_at(argument.find(|c: char| !c.is_alphanumeric()).unwrap_or(argument.len()));
                    Some(Range::parse(range)?.contains(&self.ghc.0) && name == "ghc")
                }
                _ => return None,
            })
        };
        let formula = Formula::parse(condition.to_lowercase().trim(), MAX_DEPTH, &|text| atom(text).map(Formula::Atom));
        Ok(formula.ok_or(())?.holds(&|&value| value))
    }
}

/// Rust's name for a system or an architecture.
fn usual_name(name: &str) -> &str {
    match name {
        "darwin" | "osx" => "macos",
        "mingw32" | "win32" | "cygwin32" => "windows",
        "amd64" => "x86_64",
        "arm64" => "aarch64",
        _ => name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_follow_the_compiler_and_the_flags() {
        let flags = [("debug".to_owned(), false)].into_iter().collect();
        let facts = Facts { ghc: Version::default(), os: "linux", arch: "x86_64", flags };
        for condition in [
            "impl(ghc)",
            "impl (GHC >= 8.0 && < 9.2)",
            "!flag(debug) || flag(other)",
            "impl(ghcjs) || impl(ghc == 9.0.*)",
            "(os(Linux) && True) && (impl(ghc > 9.0) || arch(js))",
            "impl(ghc ^>= { 8.10, 9.0.1 }) && !impl(ghc <= 9.0)",
        ] {
            assert_eq!(
                [condition, &format!("!({condition})")].map(|c| facts.holds(c)),
                [Ok(Some(true)), Ok(Some(false))]
            );
        }
        assert_eq!(facts.holds("flag(other) && true"), Ok(None));
        for condition in ["", "flag(a", "impl(ghc >= x)", "true &&", "nice(day)", &"!".repeat(10_000)] {
            assert_eq!(facts.holds(condition), Err(()), "{condition:.20}");
        }
        assert_eq!(Range::parse(">= 1.2 && < 2 || ^>= 1.1.5").unwrap().least(), [1, 1, 5]);
    }
}
