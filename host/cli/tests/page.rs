//! The page of `nrgrid show`, in headless Chromium.

mod support;

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::process::Command;
use support::{EXAMPLE, ROOT, Ran, nrgrid};

/// Uses the page as a person would, and leaves what it saw in an element.
const USER: &str = r#"<script>
const seen = {};
const text = (id) => document.getElementById(id).textContent;
const grid = document.getElementById("grid");
function pointAt(share, symbol) {
  const box = grid.getBoundingClientRect();
  const [x, y] = [64 + share * (box.width - 64), 20 + (symbol + 0.5) * (box.height - 20) / 14];
  const colour = [...grid.getContext("2d").getImageData(x, y, 1, 1).data];
  grid.dispatchEvent(new PointerEvent("pointermove", { clientX: box.left + x, clientY: box.top + y }));
  return { reason: text("reason"), colour };
}
seen.heading = text("files");
seen.elements = document.querySelectorAll("img, b").length;
seen.first = text("legend");
document.getElementById("next").click();
seen.ssb = pointAt(20.5 / 52, 9);
window.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" }));
seen.table = [...document.querySelectorAll("td")].map((cell) => cell.textContent);
for (let i = 0; i < 6; i++) document.getElementById("in").click();
seen.single = pointAt(0.5 / 24, 4);
seen.beside = pointAt(1.5 / 24, 4);
document.body.innerHTML = "<pre id=seen></pre>";
document.getElementById("seen").textContent = JSON.stringify(seen).replaceAll("<", "\\u003c").replaceAll(">", "\\u003e");
</script>"#;

#[test]
fn it_steps_zooms_and_names_what_took_an_re() {
    let folder = tempfile::tempdir().unwrap();
    let name = "<!--<script><b>x<img>.json";
    let (rrc, page) = (folder.path().join(name), folder.path().join("page.html"));
    fs::copy(format!("{ROOT}/host/cli/example/rrc.json"), &rrc).unwrap();
    let inputs = EXAMPLE.replace("host/cli/example/rrc.json", rrc.to_str().unwrap());
    assert_eq!(nrgrid(&format!("show {inputs} --html {}", page.display()), "").status, 0);
    let html = fs::read_to_string(&page).unwrap();
    assert!(!html.contains("http") && !html.contains("src="), "the page needs nothing else");
    fs::write(&page, html + USER).unwrap();

    let mut browser = Command::new("chromium");
    browser.args(
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
            .split(' '),
    );
    browser.args("--disable-component-update --disable-sync --window-size=1200,800 --timeout=60000 --dump-dom".split(' '));
    // It does not start as root with its sandbox.
    browser.args((fs::metadata(&page).unwrap().uid() == 0).then_some("--no-sandbox"));
    let output = browser
        .arg(format!("--user-data-dir={}/profile", folder.path().display()))
        .arg(&page)
        .output()
        .unwrap();
    let dom = String::from_utf8_lossy(&output.stdout);
    let out = dom
        .split(['<', '>'])
        .find(|part| part.starts_with("{\"heading\""))
        .unwrap_or_else(|| panic!("the script did not finish: {dom:.2000}"));
    let seen = &Ran { status: 0, out: out.into(), errors: String::new() }.lines()[0];

    let has = |value: &serde_json::Value, part: &str| {
        assert!(value.as_str().unwrap().contains(part), "{value} lacks {part}")
    };
    has(&seen["heading"], name);
    assert_eq!(seen["elements"], 0);
    has(&seen["first"], "LTE CRS: 800 REs, 10.7%");
    has(&seen["ssb"]["reason"], "CRB 20, symbol 9");
    has(&seen["ssb"]["reason"], "grant 1, SSB: ");
    assert_eq!(
        (&seen["ssb"]["colour"], &seen["table"][1], &seen["table"][10]),
        (&serde_json::json!([0xdd, 0xcc, 0x77, 255]), &"0.2".into(), &"48168".into())
    );
    has(
        &seen["single"]["reason"],
        "CRB 25, symbol 4, subcarrier 0\ngrant 2, LTE CRS: RateMatchPatternLTE-CRS",
    );
    has(&seen["single"]["reason"], "(TS 38.214 5.1.4.2)");
    has(&seen["beside"]["reason"], "subcarrier 1\ngrant 2, data");
}
