//! Modules of other packages that are documented to re-export one of base's. Without them, a module that
//! imports `Prelude.Compat` would not even know `Int`.

pub(super) struct Facade<'a> {
    pub packages: &'static [&'static str],
    pub original: &'a str,
    /// Which of the original's names it has. It may have others of its own.
    pub has: fn(&str) -> bool,
}

pub(super) fn facade(module: &str) -> Option<Facade<'_>> {
    Some(match module {
        "GHC.Generics.Generically" => {
            Facade { packages: &["generically"], original: "GHC.Generics", has: |name| name.starts_with("Generically") }
        }
        "Generics.Linear" => Facade {
            packages: &["linear-generics"],
            original: "GHC.Generics",
            has: |name| !matches!(name, "Generic" | "Generic1" | "Rec1" | ":.:"),
        },
        _ => Facade {
            packages: &["base-compat", "base-compat-batteries"],
            original: module.strip_suffix(".Compat")?,
            has: |_| true,
        },
    })
}
