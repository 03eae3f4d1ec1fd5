//! From a file to the texts that GHC might compile: literate Haskell, and the preprocessor.

use super::Version;
use super::cabal::Build;
use super::cpp::{self, Output, Trouble};
use super::extensions::{Extensions, first_version, pragmas};
use super::layout::Lexed;
use crate::files;
use crate::source::{Diagnostic, Sources, Span, normalise};
use std::path::Path;

/// One text that the file may be.
pub(super) struct Variant {
    pub text: String,
    /// Its offset among the sources.
    pub base: u32,
    pub extensions: Extensions,
}

pub(super) struct Variants {
    pub all: Vec<Variant>,
    /// An `#include` that was not found, which may hold anything.
    pub missing_header: Option<Span>,
    /// The first line, if there are no variants since the file cannot be preprocessed.
    pub unread: Option<Span>,
}

pub(super) fn variants(
    path: &Path,
    text: &str,
    version: Version,
    build: &Build,
    sources: &mut Sources,
    warnings: &mut Vec<Diagnostic>,
) -> Variants {
    let mut text = normalise(text).replace('\u{a0}', " ");
    if files::has_extension(path, &["lhs", "lhs-boot"]) {
        let is_markdown = build.flags.iter().any(|flag| flag.certain && flag.text.ends_with("markdown-unlit"));
        text = if is_markdown { unfence(&text) } else { unlit(&text) };
    }
    let with_pragmas = |text: &str| [&build.flags[..], &pragmas(text)].concat();
    let (name, first_flags) = (files::name(path), with_pragmas(&text));
    let extensions = Extensions::from_flags(version, &first_flags);
    let uses_cpp = extensions.get("CPP") == Some(true) || files::has_extension(path, &["hsc"]);
    let mut line_alone =
        |line: &str, origin| Span::new(sources.add_preprocessed(&name, line, vec![origin]), 0..line.len());
    // Without CPP such a module would be invalid, so its build must turn CPP on.
    let directive = if uses_cpp { None } else { first_directive(&text, &extensions) };
    if let Some((number, line)) = directive.filter(|_| extensions.get("CPP") == Some(false)) {
        let warning =
            Diagnostic::new(line_alone(line, (name.as_str().into(), number)), "this directive needs the extension CPP");
        warnings.push(warning.help("it is taken to be on; -X CPP says so"));
    }
    let (mut outputs, mut missing_header, mut unread) = (Vec::new(), None, None);
    if uses_cpp || directive.is_some() || extensions.may_have("CPP") {
        let found = cpp::preprocess(&text, path, version, &first_flags, build.dependencies.as_deref());
        for (trouble, line, origin) in found.troubles {
            let span = line_alone(&line, origin);
            missing_header = missing_header.or((trouble == Trouble::MissingHeader).then_some(span));
            warnings.extend(warning(trouble, span).filter(|_| trouble != Trouble::Invalid || found.outputs.is_empty()));
        }
        if found.outputs.is_empty() {
            let limits = format!(
                "the limits are {} outcomes of undecided conditions and {} MiB",
                cpp::MAX_OUTPUTS,
                cpp::MAX_BYTES >> 20
            );
            let span = line_alone(text.lines().next().unwrap_or_default(), (name.as_str().into(), 1));
            unread = Some(span);
            warnings.push(
                Diagnostic::new(span, "this file cannot be preprocessed, so nothing in it is known").help(limits),
            );
        }
        outputs = found.outputs;
    }
    if !uses_cpp && directive.is_none() {
        for flag in pragmas(&text) {
            let extension = flag.text.trim_start_matches("-X");
            let Some(first) = first_version(extension).filter(|&first| version < first) else { continue };
            let (number, line) = (1..).zip(text.lines()).find(|(_, line)| line.contains(extension)).unwrap_or_default();
            let span = line_alone(line, (name.as_str().into(), number));
            let warning = Diagnostic::new(span, format!("GHC {} does not have {extension}", version.series()));
            warnings.push(warning.help(format!("it is read all the same; --ghc-version {} has it", first.series())));
        }
        outputs.push(Output { text, origins: Vec::new() });
    }
    let variant = |Output { text, origins }| Variant {
        base: sources.add_preprocessed(&name, &text, origins),
        extensions: Extensions::from_flags(version, &with_pragmas(&text)),
        text,
    };
    Variants { all: outputs.into_iter().map(variant).collect(), missing_header, unread }
}

fn warning(trouble: Trouble, span: Span) -> Option<Diagnostic> {
    Some(match trouble {
        Trouble::Undecided => Diagnostic::new(span, "cannot decide this condition")
            .help("only what holds either way is relied on; -D NAME=VALUE defines a macro"),
        Trouble::MissingHeader => Diagnostic::new(span, "cannot find this header")
            .help("it may define any macro and annotate any role; -I FOLDER says where to look"),
        Trouble::Invalid => Diagnostic::new(span, "the preprocessor stops here"),
    })
}

/// The number and text of the first line that is a directive and is in no comment, string or quasi-quote.
fn first_directive<'a>(text: &'a str, extensions: &Extensions) -> Option<(usize, &'a str)> {
    let lexed = text.contains('#').then(|| Lexed::new(text, 0, 0..text.len(), extensions.dialect()))?;
    let all = lexed.whole();
    let is_directive = |&i: &usize| {
        all.word(i) == "#"
            && matches!(all.word(i + 1), "if" | "ifdef" | "ifndef" | "define" | "include")
            && all.column(i) == 0
    };
    let start = all.slice((0..all.len()).find(is_directive)?..).span().start as usize;
    Some((1 + text[..start].matches('\n').count(), text[start..].lines().next()?))
}

/// The code of a literate file, on the lines where it was.
fn unlit(text: &str) -> String {
    let mut in_code = false;
    let code = text.lines().map(|line| {
        let was_code = in_code;
        in_code = if in_code { !line.starts_with("\\end{code}") } else { line.starts_with("\\begin{code}") };
        match line.strip_prefix('>') {
            _ if was_code && in_code || line.starts_with('#') => format!("{line}\n"),
            Some(rest) => format!(" {rest}\n"),
            None => "\n".to_owned(),
        }
    });
    code.collect()
}

/// The same for Markdown, of which `markdown-unlit` takes the blocks marked `haskell` and not `ignore`.
fn unfence(text: &str) -> String {
    // The open block's fence and indentation, and whether it is code.
    let mut block: Option<(&str, usize, bool)> = None;
    let code = text.lines().map(|line| {
        let bare = line.trim_start_matches(' ');
        let indent = line.len() - bare.len();
        let fence = ["```", "~~~"].into_iter().find(|fence| bare.starts_with(fence));
        let has = |class| bare.split(|c: char| c.is_whitespace() || "`~{}.".contains(c)).any(|word| word == class);
        match block {
            Some((open, ..)) if fence == Some(open) => block = None,
            Some((_, outer, true)) => return format!("{}\n", &line[indent.min(outer)..]),
            Some(_) => {}
            None => block = fence.map(|fence| (fence, indent, has("haskell") && !has("ignore"))),
        }
        "\n".to_owned()
    });
    code.collect()
}

/// The name in the first `module` header outside a comment, without running CPP.
pub(crate) fn module_name(path: &Path, text: &str) -> Option<String> {
    let text = crate::source::normalise(text);
    let code = |line: &'_ str| {
        line.strip_prefix('>').filter(|_| crate::files::has_extension(path, &["lhs"])).unwrap_or(line).to_owned() + "\n"
    };
    let text: String = text.lines().map(code).collect();
    let lexed = super::layout::Lexed::new(&text, 0, 0..text.len(), crate::syntax::lexer::Dialect::HASKELL);
    let whole = lexed.whole();
    let is_header = |&at: &usize| whole.word(at) == "module" && whole.kind(at + 1) == crate::syntax::lexer::Kind::Con;
    (0..whole.len()).find(is_header).map(|at| whole.word(at + 1).to_owned())
}
