//! Reading and writing the user's files.

use crate::source::Error;
use crate::syntax::{MAX_INPUT, decode};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

/// The path as messages show it.
pub(crate) fn name(path: &Path) -> String {
    if path == Path::new("-") { "stdin".to_owned() } else { path.display().to_string() }
}

pub(crate) fn has_extension(path: &Path, any_of: &[&str]) -> bool {
    path.extension().is_some_and(|extension| any_of.iter().any(|known| extension == *known))
}

/// `-` is standard input.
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
    decode(&name(path), bytes)
}

/// Replaces the file whole or not at all.
pub(crate) fn write(path: &Path, text: &str) -> Result<(), Error> {
    let attempt = || -> io::Result<()> {
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return std::fs::write(path, text);
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let folder = target.parent().unwrap_or(Path::new("."));
        let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        draft.write_all(text.as_bytes())?;
        existing.map_or(Ok(()), |existing| draft.as_file().set_permissions(existing.permissions()))?;
        draft.persist(&target).map(drop).map_err(|error| error.error)
    };
    attempt().map_err(|error| Error::plain(format!("cannot write {}: {}", path.display(), error.kind())))
}
