//! Source texts, places in them, and errors that point at those places.

pub(crate) use crate::kernel::Span;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

/// A place as editors follow it. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Position {
    pub file: String,
    pub line: usize,
    pub column: usize,
}

impl std::fmt::Display for Position {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// A file's name, and a line of it.
pub(crate) type Origin = (std::sync::Arc<str>, usize);

#[derive(Clone, Debug)]
struct File {
    name: String,
    text: String,
    base: u32,
    /// Where each line came from, if the text is a preprocessor's output.
    origins: Vec<Origin>,
    /// The offset of each line feed, found when first needed.
    breaks: OnceLock<Vec<usize>>,
}

impl File {
    /// The file and the line that the text at `offset` was written in.
    fn origin(&self, offset: usize) -> (&str, usize) {
        let breaks = self.breaks.get_or_init(|| self.text.match_indices('\n').map(|(at, _)| at).collect());
        let index = breaks.partition_point(|&at| at < offset);
        self.origins.get(index).or(self.origins.last()).map_or((&self.name, index + 1), |(name, line)| (name, *line))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: Vec<File>,
}

impl Sources {
    /// Returns the offset at which the file's spans start.
    pub fn add(&mut self, name: &str, text: &str) -> u32 {
        self.add_preprocessed(name, text, Vec::new())
    }

    pub fn add_preprocessed(&mut self, name: &str, text: &str, origins: Vec<Origin>) -> u32 {
        let base = self.end();
        self.files.push(File { name: name.to_owned(), text: text.to_owned(), base, origins, breaks: OnceLock::new() });
        base
    }

    /// The offset that the next file gets.
    pub fn end(&self) -> u32 {
        self.files.last().map_or(1, |last| last.base + last.text.len() as u32 + 1)
    }

    fn locate(&self, span: Span) -> Option<(&File, Range<usize>)> {
        let after = self.files.partition_point(|file| file.base <= span.start);
        let file = &self.files[after.checked_sub(1)?];
        let offset = |at: u32| (at.saturating_sub(file.base) as usize).min(file.text.len());
        let range = offset(span.start)..offset(span.end);
        file.text.get(range.clone()).map(|_| (file, range))
    }

    /// `file:line`, unless the file is built in, and so has a name in angle brackets.
    pub fn place(&self, span: Span) -> Option<String> {
        self.locate(span)
            .filter(|(file, _)| !file.name.starts_with('<'))
            .map(|(file, range)| file.origin(range.start))
            .map(|(name, line)| format!("{name}:{line}"))
    }

    /// As in GHC, a tab goes on to the next multiple of 8.
    pub fn position(&self, span: Span) -> Option<Position> {
        let (file, range) = self.locate(span)?;
        let ((name, line), before) = (file.origin(range.start), file.text[..range.start].rsplit('\n').next()?);
        let column = before.chars().fold(0, |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 });
        Some(Position { file: name.to_owned(), line, column: column + 1 })
    }

    pub fn error(&self, diagnostic: &Diagnostic) -> Error {
        let first = diagnostic.0.labels.first().and_then(|(span, _)| self.locate(*span));
        Error {
            message: diagnostic.0.message.clone(),
            line: first.map(|(file, range)| file.origin(range.start).1),
            rendered: self.render(Level::ERROR, diagnostic),
        }
    }

    pub fn warning(&self, diagnostic: &Diagnostic) -> String {
        self.render(Level::WARNING, diagnostic)
    }

    fn render(&self, level: Level<'static>, Diagnostic(diagnostic): &Diagnostic) -> String {
        let mut group = Group::with_title(level.primary_title(&diagnostic.message));
        for (i, (span, label)) in diagnostic.labels.iter().enumerate() {
            let Some((file, range)) = self.locate(*span) else { continue };
            // Only the span's first line is shown.
            let start = file.text[..range.start].rfind('\n').map_or(0, |at| at + 1);
            let line = file.text[start..].split('\n').next().unwrap_or("");
            let marked = range.start - start..(range.end - start).min(line.len());
            let kind = if i == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let (name, number) = file.origin(start);
            let snippet = Snippet::source(line).path(name).line_start(number);
            let label = Some(label).filter(|label| !label.is_empty());
            group = group.element(snippet.fold(false).annotation(kind.span(marked).label(label)));
        }
        if let Some(help) = &diagnostic.help {
            group = group.element(Level::HELP.message(help));
        }
        Renderer::plain().render(&[group])
    }
}

/// A message about places, before the sources are at hand to show them. It is boxed to keep
/// the parser's and the elaborator's results small.
#[derive(Clone, Debug)]
pub(crate) struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug)]
struct Parts {
    message: String,
    labels: Vec<(Span, String)>,
    help: Option<String>,
    topic: Topic,
}

/// What a warning is about, which decides whether it bears on an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Topic {
    Other,
    /// Its span is that of the unknown type's constructor.
    UnknownType,
    IllegalRole,
}

impl Diagnostic {
    #[cold]
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Diagnostic(Box::new(Parts {
            message: message.into(),
            labels: vec![(span, String::new())],
            help: None,
            topic: Topic::Other,
        }))
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn span(&self) -> Span {
        self.0.labels[0].0
    }

    pub fn about(mut self, topic: Topic) -> Self {
        self.0.topic = topic;
        self
    }

    pub fn topic(&self) -> Topic {
        self.0.topic
    }

    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.0.labels[0].1 = label.into();
        self
    }

    pub fn also(mut self, span: Span, label: impl Into<String>) -> Self {
        self.0.labels.push((span, label.into()));
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Suggests the candidate nearest to `name`, if one is near.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let lower = name.to_lowercase();
        let near = candidates.into_iter().filter(|c| name.len() < 100 && c.len().abs_diff(name.len()) < 8);
        match near.map(|c| (strsim::osa_distance(&lower, &c.to_lowercase()), c)).min() {
            Some((distance, nearest)) if distance <= name.len().div_ceil(3) && distance < name.len() => {
                self.help(format!("did you mean `{nearest}`?"))
            }
            _ => self,
        }
    }
}

/// Bad input. Its `Display` form shows the file, the line, the source and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{rendered}")]
pub struct Error {
    message: String,
    line: Option<usize>,
    rendered: String,
}

impl Error {
    pub(crate) fn plain(message: impl Into<String>) -> Self {
        Sources::default().error(&Diagnostic::new(Span::NONE, message))
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line that the error is on, from 1, if it came from text.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

/// A file's name without its folder and extension.
pub(crate) fn stem(file_name: &str) -> &str {
    std::path::Path::new(file_name).file_stem().and_then(|stem| stem.to_str()).unwrap_or(file_name)
}

/// Without byte-order marks or a final Ctrl-Z, and with every line ending a line feed.
pub(crate) fn normalise(text: &str) -> Cow<'_, str> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    match text.contains('\r') {
        true => Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n")),
        false => Cow::Borrowed(text),
    }
}

/// The largest input, in bytes.
pub(crate) const MAX_INPUT: usize = 64 << 20;

pub(crate) fn check_size(file_name: &str, bytes: usize) -> Result<(), Error> {
    match bytes > MAX_INPUT {
        true => Err(Error::plain(format!("{file_name} is over the input size limit of {} MiB", MAX_INPUT >> 20))),
        false => Ok(()),
    }
}
