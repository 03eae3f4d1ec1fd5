use crate::{Folder, assert_contains, piped, run};
use std::process::Command;

const HOSTILE: &str = "problem </script><img src=x onerror=alert(1)>\n[W] Proxy \"</script><b>\" ~ a";

#[test]
fn a_page_is_self_contained_and_keeps_text_as_text() {
    let folder = Folder::with(&[]);
    piped(&["solve", "--html", &folder.path("page.html"), "-"], HOSTILE);
    let page = folder.read("page.html");
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(!page.contains("<img") && !page.contains("<link") && !page.contains("src=\""));
}

/// The page's `main` element and title after these keys are pressed.
fn after_keys(folder: &Folder, keys: &[&str]) -> String {
    let presses = format!(
        "<script>for (const key of {keys:?}) document.dispatchEvent(new KeyboardEvent('keydown', {{key}}));</script></body>"
    );
    std::fs::write(folder.path("driven.html"), folder.read("page.html").replace("</body>", &presses)).unwrap();
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    chromium.args(["--disable-component-update", "--disable-sync", "--dump-dom"]);
    // Chromium does not start as root with its sandbox on.
    chromium.args((Command::new("id").arg("-u").output().unwrap().stdout == b"0\n").then_some("--no-sandbox"));
    let output = chromium
        .arg(format!("--user-data-dir={}", folder.path("profile")))
        .arg(format!("file://{}", folder.path("driven.html")))
        .output();
    let dom = String::from_utf8(output.expect("chromium is installed").stdout).unwrap();
    dom.split("<header>").nth(1).unwrap().split("</main>").next().unwrap().to_owned()
}

#[test]
#[ignore = "needs chromium"]
fn the_keyboard_steps_through_a_run() {
    let folder = Folder::with(&[]);
    run(&["solve", "--strategy", "naive", "--html", &folder.path("page.html"), "examples/dr-loop.eq"]).succeeded();
    assert_contains(
        &after_keys(&folder, &[]),
        &["step 0 of 8", r#"<div class="work"><ul><li class="">[G/R] c1 : a ~ [b]</li>"#],
    );
    let rewriting = after_keys(&folder, &["End", "ArrowLeft", "ArrowLeft", "ArrowLeft", "ArrowRight"]);
    assert_contains(
        &rewriting,
        &[
            "step 6 of 8",
            "<b>rewrite</b>",
            "G/R rewrites D/R",
            r#"<g class="used">"#,
            r#"<div class="inert"><ul><li class="">[G/R] c1"#,
        ],
    );
    assert!(!rewriting.contains(r#"class="cycle""#));
    assert_contains(&after_keys(&folder, &["End"]), &[r#"class="cycle""#, "b → [a] by c2 D/N"]);
}

#[test]
#[ignore = "needs chromium"]
fn compare_shows_strategies_side_by_side() {
    let folder = Folder::with(&[]);
    piped(&["compare", "--html", &folder.path("page.html"), "-"], format!("a ~ a\n{HOSTILE}")).succeeded();
    let page = after_keys(&folder, &["n", "End"]);
    assert_eq!(page.matches("<section>").count(), 6);
    assert_contains(&page, &["&lt;/script&gt;&lt;b&gt;", "&lt;img src=x"]);
    assert!(!page.contains("<img"));
}
