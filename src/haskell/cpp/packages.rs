//! The macros that give the versions of packages.

use super::macros::{Macro, Macros};
use crate::haskell::Version;
use crate::haskell::cabal::{Dependency, numbers};

/// The packages that come with GHC, and their version in each known one.
const SHIPPED: [(&str, [&str; 3]); 34] = [
    ("Cabal", ["3.4.1.0", "3.10.3.0", "3.12.1.0"]),
    ("array", ["0.5.4.0", "0.5.6.0", "0.5.8.0"]),
    ("base", ["4.15.1.0", "4.18.2.1", "4.20.2.0"]),
    ("binary", ["0.8.8.0", "0.8.9.1", "0.8.9.3"]),
    ("bytestring", ["0.10.12.1", "0.11.5.3", "0.12.2.0"]),
    ("containers", ["0.6.4.1", "0.6.7", "0.7"]),
    ("deepseq", ["1.4.5.0", "1.4.8.1", "1.5.0.0"]),
    ("directory", ["1.3.6.2", "1.3.8.5", "1.3.8.5"]),
    ("exceptions", ["0.10.4", "0.10.7", "0.10.9"]),
    ("filepath", ["1.4.2.1", "1.4.300.1", "1.5.4.0"]),
    ("ghc", ["9.0.2", "9.6.6", "9.10.3"]),
    ("ghc-bignum", ["1.1", "1.3", "1.3"]),
    ("ghc-boot", ["9.0.2", "9.6.6", "9.10.3"]),
    ("ghc-boot-th", ["9.0.2", "9.6.6", "9.10.3"]),
    ("ghc-compact", ["0.1.0.0", "0.1.0.0", "0.1.0.0"]),
    ("ghc-heap", ["9.0.2", "9.6.6", "9.10.3"]),
    ("ghc-prim", ["0.7.0", "0.10.0", "0.12.0"]),
    ("ghci", ["9.0.2", "9.6.6", "9.10.3"]),
    ("haskeline", ["0.8.2", "0.8.2.1", "0.8.2.1"]),
    ("hpc", ["0.6.1.0", "0.6.2.0", "0.7.0.2"]),
    ("integer-gmp", ["1.1", "1.1", "1.1"]),
    ("mtl", ["2.2.2", "2.3.1", "2.3.1"]),
    ("parsec", ["3.1.14.0", "3.1.16.1", "3.1.18.0"]),
    ("pretty", ["1.1.3.6", "1.1.3.6", "1.1.3.6"]),
    ("process", ["1.6.13.2", "1.6.19.0", "1.6.26.1"]),
    ("rts", ["1.0.2", "1.0.2", "1.0.2"]),
    ("stm", ["2.5.0.0", "2.5.1.0", "2.5.3.1"]),
    ("template-haskell", ["2.17.0.0", "2.20.0.0", "2.22.0.0"]),
    ("terminfo", ["0.4.1.5", "0.4.1.6", "0.4.1.7"]),
    ("text", ["1.2.5.0", "2.0.2", "2.1.3"]),
    ("time", ["1.9.3", "1.12.2", "1.12.2"]),
    ("transformers", ["0.5.6.2", "0.6.1.0", "0.6.1.1"]),
    ("unix", ["2.7.2.2", "2.8.4.0", "2.8.7.0"]),
    ("xhtml", ["3000.2.2.1", "3000.2.2.1", "3000.2.2.1"]),
];

/// The least version that a package may have, and the greatest if that is known.
type Bounds = (Vec<u32>, Option<Vec<u32>>);

fn shipped(package: &str, ghc: Version) -> Option<Bounds> {
    let (_, versions) = SHIPPED.iter().find(|(name, _)| *name == package)?;
    let of = |index: usize| numbers(versions.get(index)?);
    let Version([major, minor, _]) = ghc;
    // These two go up by one with each series, from GHC 8.0 on.
    let series = matches!(major, 8 | 9).then(|| 6 * (major - 8) + minor / 2);
    let family = |first: u32, second: u32| (vec![first, second], Some(vec![first, second, u32::MAX]));
    let older = Version::KNOWN.iter().filter(|&&known| known < ghc).count();
    Some(match (package, series) {
        _ if versions[0] == Version::KNOWN[0].to_string() => (ghc.0.into(), Some(ghc.0.into())),
        ("base", Some(series)) if ghc != ghc.nearest() => family(4, 9 + series),
        ("template-haskell", Some(series)) if ghc != ghc.nearest() => family(2, 11 + series),
        _ if ghc.is_supported() => (of(ghc.model())?, of(ghc.model())),
        _ => (older.checked_sub(1).and_then(of).unwrap_or_default(), of(older)),
    })
}

/// Cabal takes the package that comes with GHC, unless the range rules that out and it can be built anew.
fn bounds(dependency: &Dependency, ghc: Version) -> Bounds {
    let is_fixed = ["base", "ghc", "ghc-prim", "template-haskell"].contains(&&*dependency.package);
    match (&dependency.local_version, shipped(&dependency.package, ghc)) {
        (Some(version), _) => (version.clone(), Some(version.clone())),
        (_, Some(bounds)) if is_fixed => bounds,
        (_, Some((low, high))) if [&low].into_iter().chain(&high).all(|end| dependency.range.contains(end)) => {
            (low, high)
        }
        _ => (dependency.range.least(), None),
    }
}

/// Under Cabal, only the `dependencies` have macros.
pub(super) fn define(macros: &mut Macros, ghc: Version, dependencies: Option<&[Dependency]>) {
    let names =
        |package: &str| ["MIN_VERSION_", "VERSION_"].map(|prefix| prefix.to_owned() + &package.replace('-', "_"));
    let set = |macros: &mut Macros, package: &str, (low, high): Bounds| {
        let [test, text] = names(package);
        let exact = Vec::from_iter(low.iter().map(u32::to_string)).join(".");
        let (is_exact, between) = (high.as_ref() == Some(&low), Macro::Between(low, high));
        // A macro that takes arguments is defined, and is left as it is where it has none.
        macros.set(&text, Some(if is_exact { Macro::Object(format!("\"{exact}\"")) } else { between.clone() }));
        macros.set(&test, Some(between));
    };
    let Some(dependencies) = dependencies else {
        // GHC hides its own API.
        let exposed = SHIPPED.iter().filter(|(name, _)| *name != "ghc");
        exposed.for_each(|(name, _)| shipped(name, ghc).into_iter().for_each(|bounds| set(macros, name, bounds)));
        return macros.doubt(&["MIN_VERSION_", "VERSION_"]);
    };
    for dependency in dependencies {
        match dependency.certain {
            true => set(macros, &dependency.package, bounds(dependency, ghc)),
            false => macros.unknown_prefixes.extend(names(&dependency.package).map(Into::into)),
        }
    }
}
