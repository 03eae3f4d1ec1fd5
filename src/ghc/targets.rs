//! From the paths on the command line to what GHC is given.

use crate::files;
use crate::haskell::{Library, module_name};
use crate::source::Error;
use indexmap::IndexMap;
use std::path::{Path, PathBuf};

/// Modules that GHC checks together.
#[derive(Default)]
pub(crate) struct Batch {
    pub files: Vec<PathBuf>,
    pub flags: Vec<String>,
    /// What GHC cannot be given, each with the reason.
    pub skipped: Vec<String>,
}

const EXTENSIONS: [&str; 2] = ["hs", "lhs"];

pub(crate) fn batches(paths: &[PathBuf], version: &[u32]) -> Result<Vec<Batch>, Error> {
    // Files share a batch if they share a source root. One that is not where its name says is alone.
    let (mut packages, mut loose) = (Vec::new(), IndexMap::<(PathBuf, Option<PathBuf>), Batch>::new());
    for path in paths {
        if let Some(library) = Library::in_folder(path, version) {
            packages.push(package(path, &library)?);
            continue;
        }
        for file in files::source_files(std::slice::from_ref(path), &crate::haskell::EXTENSIONS)? {
            let (root, is_in_place) = source_root(&file)?;
            let batch = loose.entry((root.clone(), (!is_in_place).then(|| file.clone()))).or_insert_with(|| {
                let library = Library::around(&file, version).map(|library| flags_of(&library));
                Batch {
                    flags: [format!("-i{}", root.display())].into_iter().chain(library.into_iter().flatten()).collect(),
                    ..Batch::default()
                }
            });
            match file.extension().and_then(|extension| extension.to_str()) {
                Some("hs" | "lhs") => batch.files.push(file),
                _ => batch.skipped.push(format!("{}: GHC takes only .hs and .lhs files", file.display())),
            }
        }
    }
    Ok(packages.into_iter().chain(loose.into_values()).collect())
}

fn flags_of(library: &Library) -> Vec<String> {
    let is_relevant = |flag: &&String| {
        ["-X", "-D", "-U", "-I", "-cpp", "-freduction", "-fconstraint", "-fplugin"]
            .iter()
            .any(|start| flag.starts_with(start))
    };
    let folders = library.source_folders.iter().map(|folder| format!("-i{}", folder.display()));
    folders.chain(library.flags.iter().filter(is_relevant).cloned()).collect()
}

fn package(folder: &Path, library: &Library) -> Result<Batch, Error> {
    let (mut batch, absolute) =
        (Batch { flags: flags_of(library), ..Batch::default() }, folder.canonicalize().unwrap_or_default());
    for module in &library.modules {
        let stems = library.source_folders.iter().map(|source| source.join(module.replace('.', "/")));
        match stems
            .flat_map(|stem| EXTENSIONS.map(|extension| stem.with_extension(extension)))
            .find(|file| file.is_file())
        {
            // Positions are reported under the path that the user gave.
            Some(file) => {
                batch.files.push(file.strip_prefix(&absolute).map_or(file.clone(), |inside| folder.join(inside)))
            }
            None => batch.skipped.push(format!("the module {module} has no .hs or .lhs file")),
        }
    }
    match batch.files.is_empty() {
        true => Err(Error::plain(format!("the library of the package in {} has no modules", folder.display()))),
        false => Ok(batch),
    }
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
