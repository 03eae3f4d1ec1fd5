//! A version of GHC, and which of the known ones it is most like.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

/// As in 9.0.2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Version(pub [u32; 3]);

/// The release that a series stands for, where that is not its first.
const RELEASES: [[u32; 3]; 12] = [
    [8, 0, 2],
    [8, 2, 2],
    [8, 4, 4],
    [8, 6, 5],
    [8, 8, 4],
    [8, 10, 7],
    [9, 0, 2],
    [9, 2, 8],
    [9, 4, 8],
    [9, 6, 6],
    [9, 8, 4],
    [9, 10, 3],
];

impl Version {
    /// Those that have a model, a bridge and a built-in library.
    pub const KNOWN: [Version; 3] = [Version([9, 0, 2]), Version([9, 6, 6]), Version([9, 10, 3])];

    pub fn of_series(major: u32, minor: u32) -> Self {
        Version(RELEASES.into_iter().find(|release| release[..2] == [major, minor]).unwrap_or([major, minor, 1]))
    }

    /// That of a program such as `ghc-9.6.6` or `/opt/ghc/9.6.6/bin/ghc`.
    pub fn in_name(program: &Path) -> Option<Self> {
        let parts = program.iter().rev().take(3).filter_map(|part| part.to_str());
        parts.flat_map(|part| part.trim_end_matches(".exe").rsplit('-')).find_map(|word| word.parse().ok())
    }

    /// Is it of this series or a later one?
    pub fn is_from(self, major: u32, minor: u32) -> bool {
        self.0 >= [major, minor, 0]
    }

    /// The index of the nearest of [`Self::KNOWN`].
    pub fn model(self) -> usize {
        usize::from(self.is_from(9, 4)) + usize::from(self.is_from(9, 8))
    }

    pub fn nearest(self) -> Self {
        Self::KNOWN[self.model()]
    }

    /// Is it of a known series?
    pub fn is_supported(self) -> bool {
        self.0[..2] == self.nearest().0[..2]
    }

    /// As in `9.0`.
    pub fn series(self) -> String {
        format!("{}.{}", self.0[0], self.0[1])
    }
}

#[cfg(test)]
impl Version {
    /// A program, where `ghc` is the nearest known version.
    pub(super) fn beside(self, program: &str) -> std::process::Command {
        let Some(suite) = [None, Some("trixie"), Some("sid")][self.model()] else {
            return std::process::Command::new(program);
        };
        let mut command = std::process::Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.ci/in-debian"));
        command.args([suite, program]);
        command
    }
}

impl Default for Version {
    fn default() -> Self {
        Self::KNOWN[0]
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}.{}", self.series(), self.0[2])
    }
}

impl FromStr for Version {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |part: &str| part.parse().ok().filter(|_| part.bytes().all(|byte| byte.is_ascii_digit()));
        // `__GLASGOW_HASKELL__` has two digits for the minor version.
        match text.split('.').map(number).collect::<Option<Vec<u32>>>().as_deref() {
            Some(&[major @ 1..100, minor @ 0..100]) => Ok(Self::of_series(major, minor)),
            Some(&[major @ 1..100, minor @ 0..100, patch] | &[major @ 1..100, minor @ 0..100, patch, _]) => {
                Ok(Version([major, minor, patch]))
            }
            _ => Err("a version of GHC is written as 9.6 or 9.6.6"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_version_has_a_nearest_model() {
        let read = |text: &str| text.parse().map(|v: Version| (v.to_string(), v.model(), v.is_supported())).ok();
        assert_eq!(read("9.0"), Some(("9.0.2".into(), 0, true)));
        assert_eq!(read("9.2.1"), Some(("9.2.1".into(), 0, false)));
        assert_eq!(read("9.4"), Some(("9.4.8".into(), 1, false)));
        assert_eq!(read("9.10.1"), Some(("9.10.1".into(), 2, true)));
        assert_eq!(read("10.0"), Some(("10.0.1".into(), 2, false)));
        assert_eq!(["9", "9.", "9.x", "+9.6", "9.600", ""].map(read), [const { None }; 6]);
    }
}
