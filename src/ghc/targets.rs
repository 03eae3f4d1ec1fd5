//! From the paths on the command line to what GHC is given.

use crate::files;
use crate::haskell::{Stanza, Version, module_name};
use crate::source::Error;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};

/// Modules that GHC checks together.
#[derive(Default)]
pub(crate) struct Batch {
    pub files: Vec<PathBuf>,
    pub flags: Vec<String>,
    /// A component's source folders, in which it may import modules that it does not list.
    pub(super) folders: Vec<PathBuf>,
    /// What GHC cannot be given, each with the reason.
    pub skipped: Vec<(String, String)>,
    /// The component, if the user did not name its files and its dependencies may well not be installed.
    pub optional: Option<String>,
    /// The name and the text of each module that cabal would generate.
    pub(super) stubs: Vec<(String, String)>,
}

const EXTENSIONS: [&str; 2] = ["hs", "lhs"];

pub(crate) fn batches(paths: &[PathBuf], version: Version) -> Result<Vec<Batch>, Error> {
    // Files share a batch if they share a source root and flags. One that is not where its name says is alone.
    let (mut packages, mut loose, mut seen) = (Vec::new(), IndexMap::new(), FxHashSet::default());
    for path in paths {
        if !Stanza::all_in(path, version)?.is_empty() {
            let described = files::source_files(std::slice::from_ref(path), &["cabal", "yaml"])?;
            for folder in IndexSet::<_>::from_iter(described.iter().filter_map(|file| file.parent())) {
                packages.extend(Stanza::all_in(folder, version)?.iter().map(|stanza| component(folder, stanza)));
            }
            continue;
        }
        for file in files::source_files(std::slice::from_ref(path), &crate::haskell::EXTENSIONS)? {
            let (root, is_in_place) = source_root(&file)?;
            if !seen.insert(files::destination(&file)) {
                continue;
            }
            // Outside a package, GHC looks in the current folder too.
            let outside = || Batch { flags: vec!["-i.".to_owned()], ..Batch::default() };
            let mut new = Stanza::around(&file, version)?.as_ref().map_or_else(outside, settings);
            let key = (files::destination(&root), new.flags.clone(), (!is_in_place).then(|| file.clone()));
            new.flags.insert(0, format!("-i{}", root.display()));
            let batch: &mut Batch = loose.entry(key).or_insert(new);
            match files::has_extension(&file, &EXTENSIONS) {
                true => batch.files.push(file),
                false => batch
                    .skipped
                    .push((files::name(&file), "GHC takes only .hs and .lhs files; --cabal takes more".to_owned())),
            }
        }
    }
    Ok(packages.into_iter().chain(loose.into_values()).collect())
}

fn settings(stanza: &Stanza) -> Batch {
    let is_relevant = |flag: &&String| {
        ["-X", "-D", "-U", "-I", "-cpp", "-freduction", "-fconstraint", "-fplugin"]
            .iter()
            .any(|start| flag.starts_with(start))
    };
    let folders = stanza.search_path.iter().map(|folder| format!("-i{}", folder.display()));
    let flags = folders
        .chain([r#"-DCURRENT_PACKAGE_VERSION="0""#.to_owned()])
        .chain(stanza.flags.iter().filter(is_relevant).cloned())
        .collect();
    let stub = |(prefix, names): (&str, &[(&str, &str)])| {
        let name = format!("{prefix}_{}", stanza.package.replace('-', "_"));
        let values = names
            .iter()
            .chain(&[("version", "Version")])
            .flat_map(|(names, ty)| names.split(' ').map(move |name| (name, ty)));
        let values = String::from_iter(values.map(|(name, ty)| format!("{name} :: {ty}\n{name} = undefined\n")));
        let text = format!(
            "{{-# LANGUAGE NoRebindableSyntax #-}}\nmodule {name} where\nimport Data.Version\nimport Prelude\n{values}"
        );
        (name, text)
    };
    let folders = ("getBinDir getLibDir getDynLibDir getDataDir getLibexecDir getSysconfDir", "IO FilePath");
    let generated = [
        ("Paths", &[folders, ("getDataFileName", "FilePath -> IO FilePath")][..]),
        ("PackageInfo", &[("name synopsis copyright homepage", "String")]),
    ];
    let is_a_name = stanza.package.chars().all(|c| c.is_alphanumeric() || c == '-');
    Batch { flags, stubs: generated.into_iter().filter(|_| is_a_name).map(stub).collect(), ..Batch::default() }
}

fn component(folder: &Path, stanza: &Stanza) -> Batch {
    let (mut batch, absolute) = (settings(stanza), folder.canonicalize().unwrap_or_default());
    batch.folders.clone_from(&stanza.source_folders);
    batch.optional = stanza.optional.as_ref().map(|heading| format!("the {heading} of {}", stanza.package));
    for module in &stanza.modules {
        let stems = stanza.source_folders.iter().map(|source| source.join(module.replace('.', "/")));
        let mut files = stems.flat_map(|stem| EXTENSIONS.map(|extension| stem.with_extension(extension)));
        match files.find(|file| file.is_file()) {
            // Positions are reported under the path that the user gave.
            Some(file) => {
                batch.files.push(file.strip_prefix(&absolute).map_or(file.clone(), |inside| folder.join(inside)))
            }
            None if batch.stubs.iter().any(|(name, _)| name == module) => {}
            None => batch
                .skipped
                .push((format!("the module {module}"), "it has no .hs or .lhs file; --cabal can make one".to_owned())),
        }
    }
    if stanza.modules.is_empty() {
        let component = batch.optional.clone().unwrap_or(format!("the library of {}", stanza.package));
        batch.skipped.push((component, "none of its modules was found in the .cabal file".to_owned()));
    }
    let mut seen = FxHashSet::default();
    batch.files.retain(|file| seen.insert(file.clone()));
    batch
}

/// The folder that the file's imports are under, and whether its path agrees with its name.
fn source_root(file: &Path) -> Result<(PathBuf, bool), Error> {
    let name = module_name(file, &files::read(file)?).unwrap_or_else(|| "Main".to_owned());
    let absolute = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
    let is_in_place = absolute.with_extension("").ends_with(name.replace('.', "/"));
    let depth = if is_in_place { name.split('.').count() } else { 1 };
    let root = file.ancestors().nth(depth).or(absolute.ancestors().nth(depth)).filter(|root| *root != Path::new(""));
    Ok((root.unwrap_or(Path::new(".")).to_owned(), is_in_place))
}
