//! Reading what the two runs left. `bridge/Capture.hs` describes the bridge's files.

use super::log::{Log, Objection};
use crate::source::Position;
use rustc_hash::{FxHashMap, FxHashSet};
use std::io;
use std::path::{Component, Path, PathBuf};

pub(super) const PLAIN_LOG: &str = "plain.log";
/// This file is there if the plain run succeeded.
pub(super) const ACCEPTED: &str = "accepted";

/// A stretch of a module's source, or of a file that it includes or names in a `LINE` pragma.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place {
    /// The file's number, the line and the column.
    pub start: [usize; 3],
    end: [usize; 2],
}

impl Place {
    pub fn contains(self, inner: Place) -> bool {
        self.start[0] == inner.start[0] && self.start <= inner.start && inner.start[1..] < self.end[..]
    }

    /// From a constraint's name, such as `at-12-5-12-11` or `at-12-5-12-11-in-1`.
    pub fn named(label: &str) -> Option<Self> {
        let numbers = Vec::from_iter(label.strip_prefix("at-")?.split('-').filter_map(|part| part.parse().ok()));
        let [line, column, last, after, ref file @ ..] = numbers[..] else { return None };
        Some(Place { start: [file.first().copied().unwrap_or(0), line, column], end: [last, after] })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum InstanceSort {
    /// A data family's instance puts one inside a written instance.
    Clause,
    Standalone,
    Written,
}

/// A pattern that brings Givens.
pub(crate) struct Match {
    pub constructor: String,
    /// The innermost binding around it, if that has no signature.
    pub unsigned: Option<(Place, String)>,
}

#[derive(Default)]
pub(crate) struct Module {
    pub name: String,
    pub source: PathBuf,
    /// Its problem file.
    pub text: String,
    /// Is GHC known to accept it?
    pub is_accepted: bool,
    /// An entry for each thing that the problem file leaves out.
    pub omitted: Vec<String>,
    /// For a Wanted, something that its problem leaves out.
    pub lacks: FxHashMap<Place, String>,
    /// The starts of the equalities that GHC's solver left.
    pub unsolved: FxHashSet<[usize; 3]>,
    /// Each occurrence of `coerce`.
    pub uses: Vec<Place>,
    pub instances: Vec<(Place, InstanceSort)>,
    /// The constructors that are out of scope, and that no module exports.
    pub unexported: FxHashSet<String>,
    /// Does it ask for its own type errors to be deferred?
    pub defers: bool,
    pub matches: FxHashMap<Place, Match>,
    files: Vec<String>,
}

impl Module {
    pub fn position(&self, Place { start: [file, line, column], .. }: Place) -> Position {
        Position { file: self.files.get(file).cloned().unwrap_or_default(), line, column }
    }

    /// Has an instance this place in common with something else? All that a splice declares has one place, and so has
    /// what a header declares twice.
    pub fn is_shared(&self, place: Place) -> bool {
        let around = Vec::from_iter(self.instances.iter().filter(|(whole, _)| whole.contains(place)));
        around.iter().any(|&&(whole, sort)| {
            whole == place && (sort == InstanceSort::Clause || self.uses.contains(&place))
                || around.iter().filter(|(other, _)| *other == whole).count() > 1
        })
    }

    fn learn(&mut self, fact: &str, base: &Path) -> Option<()> {
        match fact.split('\t').collect::<Vec<_>>()[..] {
            ["module", name] => self.name = name.to_owned(),
            ["file", file] => self.files.push(under(base, file)),
            ["omitted", what] => self.omitted.push(what.to_owned()),
            ["unsolved", at] => _ = self.unsolved.insert(Place::named(at)?.start),
            ["use", at] => self.uses.push(Place::named(at)?),
            ["clause", at] => self.instances.push((Place::named(at)?, InstanceSort::Clause)),
            ["standalone", at] => self.instances.push((Place::named(at)?, InstanceSort::Standalone)),
            ["instance", at] => self.instances.push((Place::named(at)?, InstanceSort::Written)),
            ["unexported", name] => _ = self.unexported.insert(name.to_owned()),
            ["lacks", at, what] => _ = self.lacks.insert(Place::named(at)?, what.to_owned()),
            ["match", at, constructor, ref binding @ ..] => {
                let unsigned = binding.first_chunk().and_then(|&[at, name]| Some((Place::named(at)?, name.to_owned())));
                self.matches.insert(Place::named(at)?, Match { constructor: constructor.to_owned(), unsigned });
            }
            _ => {}
        }
        Some(())
    }
}

/// A file as the user would name it, where GHC ran in `base`.
fn under(base: &Path, file: &str) -> String {
    PathBuf::from_iter(base.join(file).components().filter(|&part| part != Component::CurDir)).display().to_string()
}

#[derive(Default)]
pub(crate) struct Capture {
    pub modules: Vec<Module>,
    /// The files whose constraints the bridge did not get.
    pub missed: Vec<PathBuf>,
    /// There is one if GHC rejects anything.
    pub objections: Vec<Objection>,
}

impl Capture {
    /// GHC ran in `base`.
    pub(super) fn read(record: &Path, base: &Path) -> io::Result<Self> {
        let read = |path: PathBuf| std::fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let succeeded = record.join(ACCEPTED).exists();
        let Log { reached, mut objections, rest } = Log::new(&read(record.join(PLAIN_LOG))?, succeeded);
        let is_explained = succeeded || !objections.is_empty();
        objections.iter_mut().for_each(|objection| objection.position.file = under(base, &objection.position.file));
        let mut capture = Capture::default();
        let mut sources = Vec::from_iter(record.read_dir()?.flatten().map(|entry| entry.path()));
        sources.retain(|path| crate::files::has_extension(path, &["source"]));
        sources.sort();
        for path in sources {
            let mut module = Module { source: under(base, &read(path.clone())?).into(), ..Module::default() };
            let facts = read(path.with_extension("facts")).unwrap_or_default();
            facts.lines().for_each(|fact| _ = module.learn(fact, base));
            if facts.is_empty() {
                capture.missed.push(module.source);
                continue;
            }
            let is_its =
                |said: &Objection| said.module.as_ref() == Some(&module.name) || said.position.file == module.files[0];
            module.is_accepted =
                is_explained && (succeeded || reached.contains(&module.name)) && !objections.iter().any(is_its);
            module.defers = read(module.source.clone()).is_ok_and(|text| text.contains("-fdefer-type-errors"));
            capture.modules.push(Module { text: read(path.with_extension("eq"))?, ..module });
        }
        capture
            .modules
            .sort_by_key(|module| reached.iter().position(|name| *name == module.name).unwrap_or(usize::MAX));
        let last_words = if rest.is_empty() { "it failed without a message" } else { rest.trim_end() };
        objections.extend((!is_explained).then(|| Objection::nowhere(last_words.to_owned())));
        Ok(Capture { objections, ..capture })
    }

    /// GHC also checks what these files import. That is kept only if it is in one of the folders.
    pub(super) fn keep_only(&mut self, files: &[PathBuf], folders: &[PathBuf]) {
        let real = |path: &PathBuf| path.canonicalize().ok();
        let requested = FxHashSet::from_iter(files.iter().map(real));
        self.modules.retain(|module| {
            let source = real(&module.source);
            requested.contains(&source)
                || source.is_some_and(|source| folders.iter().any(|folder| source.starts_with(folder)))
        });
        let found = FxHashSet::from_iter(self.modules.iter().map(|module| real(&module.source)));
        self.missed = files.iter().filter(|file| !found.contains(&real(file))).cloned().collect();
    }
}
