//! Reading and writing the user's files.

use crate::decode::decode;
use crate::source::Error;
use crate::source::MAX_INPUT;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// The path as messages show it.
pub(crate) fn name(path: &Path) -> String {
    if path == Path::new("-") { "stdin".to_owned() } else { path.display().to_string() }
}

pub(crate) fn has_extension(path: &Path, any_of: &[&str]) -> bool {
    path.extension().is_some_and(|extension| any_of.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// Each path that is no folder, and the files with one of the `extensions` in each that is.
pub(crate) fn source_files(paths: &[PathBuf], extensions: &[&str]) -> Result<Vec<PathBuf>, Error> {
    let mut found = Vec::new();
    for path in paths {
        let before = found.len();
        let is_built = |name: &str| name.starts_with('.') || name == "dist-newstyle";
        let walk = walkdir::WalkDir::new(path).sort_by_file_name().into_iter();
        for entry in walk
            .filter_entry(|entry| entry.depth() == 0 || !is_built(&entry.file_name().to_string_lossy()))
            .filter(|_| path.is_dir())
        {
            let file = entry.map_err(|error| Error::plain(error.to_string()))?.into_path();
            found.extend((has_extension(&file, extensions) && file.is_file()).then_some(file));
        }
        found.extend((!path.is_dir()).then(|| path.clone()));
        if found.len() == before {
            return Err(Error::plain(format!("{} has no .{} files", path.display(), extensions.join(" or ."))));
        }
    }
    Ok(found)
}

/// `-` is standard input. A file that has to be read as Latin-1 gets a warning on standard error.
pub(crate) fn read(path: &Path) -> Result<String, Error> {
    let (mut bytes, limit) = (Vec::new(), MAX_INPUT as u64 + 1);
    let outcome = match path == Path::new("-") {
        true => io::stdin().take(limit).read_to_end(&mut bytes),
        false => File::open(path).and_then(|file| {
            bytes.reserve(file.metadata()?.len().min(limit) as usize);
            file.take(limit).read_to_end(&mut bytes)
        }),
    };
    outcome.map_err(|error| Error::plain(format!("cannot read {}: {error}", name(path))))?;
    let (text, stray) = decode(&name(path), bytes)?;
    if let Some(line) = stray {
        let _ = writeln!(
            io::stderr(),
            "warning: {}:{line}: this file is neither UTF-8 nor UTF-16, so it is read as Latin-1",
            name(path)
        );
    }
    Ok(text)
}

/// The file that writing to `path` would make or replace, behind any links.
pub(crate) fn destination(path: &Path) -> PathBuf {
    let in_folder = || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// Replaces the file whole or not at all.
pub(crate) fn write(path: &Path, text: &str) -> Result<(), Error> {
    let attempt = || -> io::Result<()> {
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return std::fs::write(path, text);
        }
        let target = destination(path);
        let folder = target.parent().unwrap_or(Path::new("."));
        let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        draft.write_all(text.as_bytes())?;
        existing.map_or(Ok(()), |existing| draft.as_file().set_permissions(existing.permissions()))?;
        draft.persist(&target).map(drop).map_err(|error| error.error)
    };
    attempt().map_err(|error| Error::plain(format!("cannot write {}: {}", path.display(), error.kind())))
}
