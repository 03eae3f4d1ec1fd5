//! A component, as one GHC on this machine would build it without cabal.

use super::package::Purpose;
use super::{Packages, Unit};
use crate::haskell::Version;
use crate::source::Error;
use std::path::{Path, PathBuf};

/// What GHC2021 adds to Haskell 2010 and GHC 9.0 has.
const GHC2021: &str = "Haskell2010 BangPatterns BinaryLiterals ConstrainedClassMethods ConstraintKinds DeriveDataTypeable \
    DeriveFoldable DeriveFunctor DeriveGeneric DeriveLift DeriveTraversable EmptyCase EmptyDataDeriving \
    ExistentialQuantification ExplicitForAll FlexibleContexts FlexibleInstances GADTSyntax GeneralizedNewtypeDeriving \
    HexFloatLiterals ImportQualifiedPost InstanceSigs KindSignatures MultiParamTypeClasses NamedFieldPuns NamedWildCards \
    NumericUnderscores PolyKinds PostfixOperators RankNTypes ScopedTypeVariables StandaloneDeriving \
    StandaloneKindSignatures TupleSections TypeApplications TypeOperators TypeSynonymInstances";

/// What GHC2024 adds to that.
const GHC2024: &str =
    "GHC2021 DataKinds DerivingStrategies DisambiguateRecordFields ExplicitNamespaces GADTs LambdaCase RoleAnnotations";

pub(crate) struct Stanza {
    /// As in `test-suite spec`, unless it is the package's own library.
    pub optional: Option<String>,
    /// With those of the package's libraries that it depends on, whose modules GHC checks again.
    pub flags: Vec<String>,
    pub source_folders: Vec<PathBuf>,
    /// Those libraries' too.
    pub search_path: Vec<PathBuf>,
    pub modules: Vec<String>,
    pub package: String,
}

/// An edition that this GHC lacks is spelled as its extensions.
fn spelled(flag: &str, ghc: Version) -> Vec<String> {
    let extensions = match flag {
        "-XGHC2021" if !ghc.is_from(9, 2) => GHC2021,
        "-XGHC2024" if !ghc.is_from(9, 10) => GHC2024,
        _ => return vec![flag.to_owned()],
    };
    extensions.split_whitespace().flat_map(|extension| spelled(&format!("-X{extension}"), ghc)).collect()
}

/// The modules that hpack would list.
fn modules_under(folder: &Path) -> Vec<String> {
    let files = crate::files::source_files(&[folder.to_owned()], &crate::haskell::EXTENSIONS).unwrap_or_default();
    let names = files
        .iter()
        .filter_map(|file| Some(file.strip_prefix(folder).ok()?.with_extension("").to_str()?.replace('/', ".")));
    names.filter(|name| name != "Setup" && name.split('.').all(|part| part.starts_with(char::is_uppercase))).collect()
}

impl Stanza {
    fn packages(ghc: Version) -> Packages {
        Packages { purpose: Purpose::Compiling, ..Packages::new(ghc) }
    }

    fn new(packages: &mut Packages, unit: Unit) -> Self {
        let (mut needed, mut next) = (vec![unit.clone()], 0);
        while let Some(user) = needed.get(next).cloned() {
            for (_, library) in packages.libraries(&user) {
                needed.extend((library.0.folder == unit.0.folder && !needed.contains(&library)).then_some(library));
            }
            next += 1;
        }
        let folders = |unit: &Unit| Vec::from_iter(unit.folders.iter().map(|(folder, _)| folder.clone()));
        let found =
            folders(&unit).into_iter().filter(|_| unit.exposed.is_none()).flat_map(|folder| modules_under(&folder));
        Stanza {
            optional: (!unit.name.is_empty()).then(|| format!("{} {}", unit.sort, unit.name)),
            flags: needed
                .iter()
                .rev()
                .flat_map(|one| one.flags())
                .flat_map(|flag| spelled(&flag.text, packages.ghc))
                .collect(),
            source_folders: folders(&unit),
            search_path: needed.iter().flat_map(folders).collect(),
            modules: unit.modules().cloned().chain(found).collect(),
            package: unit.0.name.clone(),
        }
    }

    /// Each component of the package that is described in this folder, if one is.
    pub fn all_in(folder: &Path, ghc: Version) -> Result<Vec<Self>, Error> {
        let mut packages = Self::packages(ghc);
        let Some(package) = packages.package(&crate::files::destination(folder))? else { return Ok(Vec::new()) };
        Ok((0..package.components.len()).map(|index| Self::new(&mut packages, Unit(package.clone(), index))).collect())
    }

    /// The component that lists this file or else has it deepest among its sources.
    pub fn around(file: &Path, ghc: Version) -> Result<Option<Self>, Error> {
        let mut packages = Self::packages(ghc);
        Ok(packages.owners(file)?.into_iter().next().map(|unit| Self::new(&mut packages, unit)))
    }
}
