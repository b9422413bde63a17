//! The HTML page and the SVG picture in a real browser: `cargo test --test browser`.

mod chromium;
#[allow(dead_code, reason = "the suite uses the rest")]
#[path = "../suite/support/mod.rs"]
mod support;

use chromium::Chromium;
use serde_json::{Value, json};
use support::{Scratch, musaic};

const LOCK: &str = "\
init idle
idle:
waiting: req
busy: req, grant
idle -> idle, waiting
waiting -> waiting [wait]
waiting -> busy [enter]
busy -> idle [leave]
";

struct Tab {
    browser: Chromium,
    folder: Scratch,
}

impl Tab {
    fn new() -> Self {
        Self { browser: Chromium::start(), folder: Scratch::new().with("lock.kripke", LOCK) }
    }

    /// Opens what the command writes to `file`.
    fn show(&mut self, args: &[&str], file: &str) -> &mut Chromium {
        let run = self.folder.musaic(&[args, &["-o", file]].concat());
        assert!(run.status < 2, "{run:?}");
        self.browser.open(&self.folder.path(file));
        &mut self.browser
    }

    fn check(&mut self, model: &str, formula: &str) -> &mut Chromium {
        self.show(&["check", model, "-e", formula], "page.html")
    }
}

fn coloured(page: &mut Chromium) -> Vec<String> {
    let mut names = page.texts(".node.holds .name");
    names.sort();
    names
}

/// Takes the first offer until there is none, and gives the last word.
fn play_out(page: &mut Chromium) -> String {
    for _ in 0..500 {
        if page.texts("#options button").is_empty() {
            page.assert_quiet();
            return page.text("#turn");
        }
        page.press("1");
    }
    panic!("the play does not end");
}

#[test]
fn a_subformula_colours_the_states_that_check_lists_for_it() {
    let mut tab = Tab::new();
    let page = tab.check("lock.kripke", "!EF (req & !AF grant) | (grant <-> <enter>req)");
    let parts = page.texts("#parts code");
    assert!(parts.len() >= 9, "{parts:?}");
    for (index, part) in parts.iter().enumerate() {
        tab.browser.click(&format!("#parts label:nth-child({})", index + 1), "");
        let run = tab.folder.musaic(&["check", "lock.kripke", "-e", part, "--states", "--json"]);
        let mut listed: Vec<String> = serde_json::from_value(run.json()["states"].take()).unwrap();
        listed.sort();
        assert_eq!(coloured(&mut tab.browser), listed, "{part}");
        assert_eq!(&tab.browser.texts(".chosen").concat(), part);
    }
    tab.browser.click(".claim pre span", "AF");
    assert_eq!(tab.browser.text("#key"), "AF grant holds in 1 of the 3 states drawn");
    tab.browser.assert_quiet();
}

#[test]
fn everything_works_by_keyboard() {
    let mut tab = Tab::new();
    let page = tab.check("lock.kripke", "AG (req -> AF grant)");
    assert_eq!(page.text("h1"), "fails: AG (req -> AF grant)");
    page.press("Tab");
    page.press("ArrowDown");
    assert_eq!(coloured(page), ["busy", "idle"]);
    page.press("Tab");
    page.press("Enter");
    assert_eq!(page.texts(".node.current .name"), ["idle"]);
    let first_turn = page.text("#game");
    page.press("Enter");
    assert_eq!(page.texts(".node.current .name"), ["waiting"]);
    page.press("u");
    assert_eq!(page.text("#game"), first_turn);
    page.press("r");
    assert_eq!(page.texts("#options button span"), ["Start in idle"]);

    let width =
        |page: &mut Chromium| page.eval("document.querySelector('svg').clientWidth").as_f64();
    let fitted = width(page);
    page.press("+");
    assert!(width(page) > fitted);
    page.press("0");
    assert_eq!(width(page), fitted);
    page.assert_quiet();
}

#[test]
fn the_doubter_is_told_why_they_lost() {
    let mut tab = Tab::new();
    tab.folder.write("never.ata", "start Q\nQ @1 = <>Q\n");
    for (formula, reason) in [
        ("AG !grant", "You say that grant fails, but grant is true in busy."),
        ("<enter>true", "you need a transition for it to follow, and idle has none."),
        ("mu X. grant | [wait]X & []X", "putting off mu X."),
        ("nu X. <>X", "keeps unfolding nu X. <>X, which may go on for ever"),
        ("!nu X. <>X", "keeps unfolding nu X. <>X, which may go on for ever"),
        ("nu X. mu Y. <leave>X | <!leave>Y", "keeps unfolding nu X."),
        ("nu X. mu Y. [leave]X & [!leave]Y", "putting off mu Y."),
    ] {
        let page = tab.check("lock.kripke", formula);
        if formula.starts_with("mu") {
            page.press("1");
            page.press("2");
        }
        let last_word = play_out(page);
        assert!(
            last_word.starts_with("You lose.") && last_word.contains(reason),
            "{formula}: {last_word}"
        );
    }
    let page = tab.show(&["check", "lock.kripke", "never.ata"], "page.html");
    assert!(play_out(page).ends_with("that of Q. It is odd, so the automaton rejects."));
}

/// Plays at random, and counts the plays that end in no loss, or with a move outside the evidence.
const RANDOM_PLAYS: &str = "{
    let [seed, wrong] = [1, 0];
    for (let play = 0; play < 25; play++) {
        document.getElementById('restart').click();
        for (let offers; (offers = document.querySelectorAll('#options button')).length; ) {
            seed = seed * 48271 % 2147483647;
            offers[seed % offers.length].click();
            wrong += document.querySelectorAll('.node.faded.current').length;
        }
        wrong += document.querySelector('#turn.lost') ? 0 : 1;
    }
    wrong
}";

#[test]
fn every_play_is_lost_inside_the_evidence() {
    let mut tab = Tab::new();
    for model in ["mutex", "mutex-bug"] {
        tab.folder.write(
            "model.kripke",
            musaic(&["model", "convert", &format!("models/{model}.kripke")]).exits(0).stdout,
        );
        for formula in [
            "AG !(crit1 & crit2)",
            "AG (wait1 -> AF crit1)",
            "AG EF crit2",
            "E[!crit1 U crit2 & wait1]",
            "nu X. mu Y. (crit1 & <>X) | <>Y",
        ] {
            let page = tab.check("model.kripke", formula);
            assert_eq!(page.eval(RANDOM_PLAYS), 0, "{formula} on {model}");
            page.assert_quiet();
        }
    }
}

#[test]
fn each_property_has_its_own_parts_and_game() {
    let mut tab = Tab::new();
    let page =
        tab.show(&["check", "lock.kripke", "-e", "EF grant", "-e", "AG EF req"], "page.html");
    assert_eq!(page.texts(".badge"), ["holds", "holds"]);
    page.click(".claim pre span", "req");
    assert_eq!(coloured(page), ["busy", "waiting"]);
    assert!(page.text("#turn").ends_with("try to show that AG EF req fails."));
    assert!(play_out(page).starts_with("You lose."));
}

#[test]
fn a_large_model_shows_its_evidence_and_says_what_is_left_out() {
    let mut tab = Tab::new();
    let chain: String = (0..30_000).map(|s| format!("s{s} -> s{}\n", s + 1)).collect();
    tab.folder.write("chain.kripke", format!("init s0\ns40: goal\n{chain}"));
    let page = tab.check("chain.kripke", "mu X. goal | <>X");
    assert_eq!(page.text(".notes"), "The evidence has 41 of the model's 30001 states.");
    assert!(play_out(page).contains("goal is true in s40"));

    let page = tab.check("chain.kripke", "nu X. <>true & []X");
    assert_eq!(page.texts(".node").len(), 100);
    assert!(page.text(".notes").contains("Only the 100 of 30001 nodes nearest to the start"));
    page.assert_quiet();
}

#[test]
fn names_stay_text() {
    let names =
        ["</script><b>x</b>", "<!--<script>", "<img src=x> &amp; ]]>", "a \"b\" \\ {title}"];
    let model = json!({
        "initial": [names[0]],
        "states": names.map(|name| json!({ "name": name, "props": [names[2]] })),
        "transitions": (0..4).map(|i| json!({ "from": names[i], "to": names[(i + 1) % 4], "action": names[i] })).collect::<Value>(),
    });
    let mut tab = Tab::new();
    tab.folder.write("odd.json", model.to_string());
    let formula = format!("AG {:?} & <{:?}>true", names[2], names[0]);
    for file in ["picture.svg", "page.html"] {
        let page = tab.show(&["check", "odd.json", "-e", &formula], file);
        assert_eq!(page.texts(".node .name"), names, "{file}");
        assert_eq!(page.texts(".label text"), names, "{file}");
        assert!(page.texts("img, parsererror, svg b, svg script").is_empty(), "{file}");
    }
    assert_eq!(tab.browser.text(".claim pre"), formula);
    play_out(&mut tab.browser);
    assert!(tab.browser.text("#log").contains(names[0]));
    assert!(tab.browser.texts("img, b b").is_empty());
}

/// The lowest contrast, by the WCAG's formula, between any text and the paper.
const CONTRAST: &str = "{
    const luminance = (colour) => colour.match(/[0-9.]+/g).slice(0, 3).map((c) => c / 255)
        .map((c) => c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4)
        .reduce((sum, c, index) => sum + c * [0.2126, 0.7152, 0.0722][index], 0.05);
    const paper = luminance(getComputedStyle(document.querySelector('section')).backgroundColor);
    const inks = [...document.querySelectorAll('h1, h2, p, li, code, button, span, b, text')]
        .map((e) => luminance(getComputedStyle(e)[e.tagName === 'text' ? 'fill' : 'color']));
    [paper, Math.min(...inks.map((ink) => Math.max(ink / paper, paper / ink)))]
}";

#[test]
fn text_is_legible_in_light_and_dark_and_on_a_narrow_screen() {
    let mut tab = Tab::new();
    let page = tab.check("lock.kripke", "AG (req -> AF grant)");
    play_out(page);
    for scheme in ["light", "dark"] {
        page.prefer(scheme);
        let [paper, contrast]: [f64; 2] = serde_json::from_value(page.eval(CONTRAST)).unwrap();
        assert_eq!(paper > 0.5, scheme == "light");
        assert!(contrast >= 4.5, "{scheme}: {contrast}");
    }
    page.resize(360, 640);
    assert_eq!(page.eval("document.documentElement.scrollWidth <= innerWidth"), true);
}

/// The text that leaves its box or the picture, and the boxes that overlap.
const CLUTTER: &str = "{
    const box = (e) => e.getBoundingClientRect();
    const within = (a, b) => a.left >= b.left - 1 && a.right <= b.right + 1;
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const spills = [...document.querySelectorAll('text')].filter((text) =>
        !within(box(text), box(text.parentNode.querySelector('rect'))) || !within(box(text), box(document.documentElement)));
    const shapes = [...document.querySelectorAll('.node rect, .label rect')];
    const overlaps = shapes.filter((a) => shapes.some((b) => a !== b && meet(box(a), box(b))));
    [...spills, ...overlaps].map((e) => e.parentNode.textContent)
}";

#[test]
fn nothing_in_a_picture_overlaps() {
    let mut tab = Tab::new();
    let mut random = testkit::Rng::with_seed(5);
    for size in [1, 2, 5, 12, 40] {
        let mut model = format!("init s0\ns0: {}\n", "long_proposition, ".repeat(9) + "p");
        for _ in 0..2 * size {
            let [from, to, action] = [size, size, 9].map(|bound| random.usize(..bound));
            model += &format!("s{from} -> s{to} [{}]\n", "a".repeat(1 + action));
        }
        tab.folder.write("random.kripke", model);
        let picture = tab.show(&["model", "convert", "random.kripke"], "picture.svg");
        assert_eq!(picture.eval(CLUTTER), json!([]), "{size} states");
    }
}

#[test]
fn a_trace_is_a_table_with_its_changes_and_its_loop_marked() {
    let mut tab = Tab::new();
    tab.folder.write(
        "count.smv",
        "MODULE main IVAR go : boolean; VAR x : 0..2; \"<i>\" : boolean; FAIRNESS go
         ASSIGN init(x) := 0; next(x) := go ? x mod 2 + 1 : x; \"<i>\" := TRUE;",
    );
    for engine in ["explicit", "symbolic"] {
        let page =
            tab.show(&["check", "count.smv", "-e", "G F x = 0", "--engine", engine], "page.html");
        assert_eq!(page.texts("#trace tbody th"), ["go", "x", "\"<i>\""]);
        assert_eq!(page.texts("#trace tbody tr:nth-child(2) td"), ["0", "1", "2", "1"]);
        assert_eq!(page.texts("#trace mark"), ["1", "2", "1"]);
        assert_eq!(page.texts("#trace thead .loop"), ["2 ↻", "3 ↻"]);
        let fits =
            "document.querySelector('#trace table').getBoundingClientRect().bottom <= innerHeight";
        assert_eq!(page.eval(fits), json!(true));
        assert!(page.text("#canvas").contains("x = 2"));
        play_out(page);
    }
}

#[test]
fn an_argument_has_numbered_steps_and_cases_that_fold() {
    let (mut tab, name) = (Tab::new(), "\"<b>c</b>\"");
    let formula = format!("(EF a | EX b) & AG (a -> EX {name}) & AG (b -> AF {name}) & AG !{name}");
    let page = tab.show(&["sat", "--explain", "-e", &formula], "why.html");
    assert_eq!(page.text("h1"), "unsatisfiable (total structures)");
    assert!(page.texts("code").contains(&format!("AG !{name}")) && page.texts("code b").is_empty());
    let open = page.texts("details[open]").len();
    page.click("summary", "If EX b holds:");
    assert_eq!(page.texts("details[open]").len(), open - 1);
    page.assert_quiet();
}
