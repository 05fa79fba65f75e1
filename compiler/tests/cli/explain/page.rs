//! The report in a real browser.

use super::browser::Browser;
use super::{AWKWARD, awkward};
use crate::support::{Scratch, data, paper, repository};

fn open(browser: &mut Browser, scratch: &Scratch, args: &[&str]) {
    let name = format!("{}.html", args[0].rsplit('/').next().unwrap());
    scratch.mal(&[&["report", "-o", &name], args].concat()).exits(0);
    browser.open(&scratch.path(&name));
}

/// Searches the decisions for `term`, steps through a chart, and shows the first entries of every list.
fn explore(browser: &mut Browser, term: &str) {
    browser.write("#decisions input", term);
    assert!(browser.count("#decisions .row") > 0);
    assert!(browser.text("#decisions .detail").contains(term));
    browser.write("#decisions input", "no such thing");
    assert_eq!(browser.count("#decisions .row"), 0);
    browser.write("#decisions input", " ");

    let made = |browser: &mut Browser| browser.text("#chart .count").split(' ').nth(1).unwrap().to_owned();
    browser.click("#chart [aria-label=Forward]");
    assert_eq!(made(browser), "2");
    ["ArrowRight", "ArrowRight", "ArrowLeft"].into_iter().for_each(|key| browser.press(key));
    assert_eq!(made(browser), "3");
    assert_eq!((browser.count("#chart .matrix td.new"), browser.count("#chart .edge .badge")), (1, 1));
    for strategy in 0..browser.count("#chart [aria-label=Strategy] option") {
        browser.eval(&format!(
            "{{ const it = document.querySelector('[aria-label=Strategy]'); it.selectedIndex = {strategy};
                it.dispatchEvent(new Event('change')) }}"
        ));
        browser.press("End");
        assert!(browser.count("#chart .arcs :is(.whole, .partial)") > 0);
        browser.press("Home");
        assert_eq!((made(browser).as_str(), browser.count("#chart .arcs :is(.whole, .partial)")), ("0", 0));
    }

    browser.eval("document.querySelectorAll('.row:nth-child(-n + 30)').forEach((row) => row.click())");
    for width in [360, 1280] {
        browser.resize(width);
        assert_eq!(
            browser.eval("document.documentElement.scrollWidth <= innerWidth"),
            true,
            "at {width} pixels"
        );
    }
    let complaints = browser.complaints();
    assert!(complaints.is_empty(), "{complaints:#?}");
}

#[test]
#[ignore = "needs Chromium"]
fn the_reports_of_the_examples_work_in_a_browser() {
    let (mut browser, scratch) = (Browser::start(), paper());
    open(&mut browser, &scratch, &["paper.cfg", "--corpus", "corpus.txt"]);
    assert!(browser.text("#summary .tiles").contains("0.120"));
    browser.click("#summary .attention a");
    assert!(browser.text("#rules .detail").contains("no chosen parse uses it"));
    explore(&mut browser, "\"v\"");

    scratch.write("script.lua", "local x = 1 + 2 * y\nprint(x)\n");
    open(&mut browser, &scratch, &[&repository("examples/lua/lua.mal"), "script.lua"]);
    assert!(browser.text("#sentences .tree").contains("functioncall"));
    assert_eq!(browser.count("#decisions .reading.wins"), browser.count("#decisions .readings"));
    assert!(browser.text("#decisions .copyable").contains('⟦'));
    explore(&mut browser, "\"and\"");

    let (lexicon, corpus) =
        (repository("examples/ccg/src/questions.ccg"), repository("examples/ccg/corpus.txt"));
    open(&mut browser, &scratch, &[&lexicon, "--corpus", &corpus]);
    assert!(browser.count("#categorial .step") > 2);
    assert!(browser.text("#categorial .padded").contains("fpfc>"));
    explore(&mut browser, "\"that\"");
}

#[test]
#[ignore = "needs Chromium"]
fn words_stay_text_in_a_browser() {
    let (mut browser, scratch) = (Browser::start(), awkward());
    open(&mut browser, &scratch, &["awkward.cfg", "--corpus", "awkward.txt"]);
    let words =
        "[...document.querySelectorAll('#sentences .tree .w')].map((word) => word.textContent).join(' ')";
    assert_eq!(browser.eval(words), AWKWARD);
    assert!(browser.text("#rules .railroad").contains("</script>"));
    assert_eq!((browser.count("script"), browser.count("i")), (2, 0));
    assert!(browser.complaints().is_empty());

    // The browser's complaints do reach the test.
    scratch.write("faulty.html", "<img src=missing.png><script>missing()</script>");
    browser.open(&scratch.path("faulty.html"));
    let complaints = browser.complaints();
    for method in ["Network.requestWillBeSent", "Runtime.exceptionThrown"] {
        assert!(complaints.iter().any(|event| event["method"] == method), "{complaints:?}");
    }
}

#[test]
#[ignore = "needs Chromium and MAL_DATA"]
fn the_atis_report_is_small_and_draws_only_what_is_in_view() {
    let (mut browser, scratch) = (Browser::start(), Scratch::new());
    open(
        &mut browser,
        &scratch,
        &[&data("grammars/atis.cfg"), "--corpus", &data("atis/train.txt"), &data("atis/dev.txt")],
    );
    assert!(scratch.read("atis.cfg.html").len() < 10_000_000);
    assert!(browser.count("*") < 20_000);
    assert!(browser.text("#sentences .status").contains("left out"));
    explore(&mut browser, "flight");
}
