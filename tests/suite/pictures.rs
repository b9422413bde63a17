//! What `.dot`, `.svg` and `.html` files hold. tests/browser checks how they look and behave.

use serde_json::{Value, json};

use crate::support::{Scratch, musaic};

/// The file with this extension that a command writes.
fn drawn(args: &[&str], extension: &str) -> String {
    let (folder, name) = (Scratch::new(), format!("picture.{extension}"));
    let run = musaic(&[args, &["-o", folder.path(&name).to_str().expect("a path")]].concat());
    assert!(run.status < 2, "{run:?}");
    folder.read(&name)
}

fn drawn_model(model: &str, extension: &str) -> String {
    let folder = Scratch::new().with("model", model);
    drawn(&["model", "convert", folder.path("model").to_str().expect("a path")], extension)
}

fn story(page: &str) -> Value {
    let data = page.split_once("id=\"story\">").and_then(|(_, rest)| rest.split_once("</script>"));
    serde_json::from_str(data.expect("the page has its data").0).expect("it is JSON")
}

#[test]
fn the_picture_of_the_readme_is_current() {
    let svg = drawn(&["check", "models/mutex-bug.kripke", "models/mutex-safety.ctl"], "svg");
    assert!(
        svg == include_str!("../../docs/counterexample.svg"),
        "draw docs/counterexample.svg anew"
    );
    assert_eq!(svg.matches("\"node bold\"").count(), 5);
    assert_eq!(svg.matches("\"node faded\"").count(), 4);
}

#[test]
fn every_kind_of_result_is_drawn_in_every_format() {
    let commands: [(&[&str], &str); 5] = [
        (&["check", "models/channel.kripke", "models/channel-delivery.mu"], "dropped"),
        (&["sat", "-e", "<ring>lit"], "ring"),
        (&["equiv", "-e", "AX AF lit", "-e", "AF AX lit"], "lit"),
        (&["automaton", "from", "-e", "[ring] AF lit"], "[ring]"),
        (&["game", "solve", "models/detour.pg"], "4 (inn)"),
    ];
    for (args, text) in commands {
        for (extension, start) in [("dot", "digraph {"), ("svg", "<svg "), ("html", "<!doctype")] {
            let picture = drawn(args, extension);
            assert!(picture.starts_with(start) && picture.contains(text), "{args:?}: {picture}");
            assert!(picture == drawn(args, extension), "{args:?} gives other bytes");
        }
    }
}

#[test]
fn names_stay_text() {
    let name = "</svg><script>\"\\N&lt;\u{7}";
    let model = json!({
        "initial": [name],
        "states": [{ "name": name, "props": [name] }],
        "transitions": [{ "from": name, "to": name, "action": name }],
    });
    let escaped = "&lt;/svg&gt;&lt;script&gt;&quot;\\N&amp;lt;";
    for (extension, escaped) in
        [("dot", r#"</svg><script>\"\\N&amp;lt; "#), ("svg", escaped), ("html", escaped)]
    {
        let picture = drawn_model(&model.to_string(), extension);
        assert_eq!(picture.matches(escaped).count(), 3, "{picture}");
        assert!(!picture.contains('\u{7}'));
    }
    let page = drawn(&["sat", "-e", "\"</script><!--\""], "html");
    assert_eq!(story(&page)["claims"][0]["pieces"], json!(["\"</script><!--\""]));
    assert!(!page.contains("<!--"));
}

#[test]
fn a_large_or_dense_model_is_cut_down_except_in_dot() {
    let star: String = (1..5000).map(|s| format!("s0 -> s{s}\n")).collect();
    let svg = drawn_model(&format!("init s0\n{star}"), "svg");
    assert_eq!(svg.matches("data-node").count(), 100);
    assert!(svg.contains("Only the 100 of 5000 nodes") && svg.contains("node goes-on"));
    assert!(drawn_model(&format!("init s0\n{star}"), "dot").contains("n0 -> n4999"));

    let clique: String = (0..900).map(|n| format!("s{} -> s{}\n", n / 30, n % 30)).collect();
    assert!(drawn_model(&format!("init s0\n{clique}"), "svg").contains("Only the 15 of 30 nodes"));

    let loops: String = (0..500).map(|n| format!("s0 -> s0 [a{n}]\n")).collect();
    assert!(drawn_model(&format!("init s0\n{loops}"), "svg").contains("and 495 more"));
}

#[test]
fn every_point_of_a_random_picture_is_a_number() {
    testkit::cases(1, 40, |rng| {
        let mut model = "init s0\n".to_owned();
        for _ in 0..rng.usize(..20) {
            let action = ["", "[a]", "[a_long_action]"][rng.usize(..3)];
            model += &format!("s{} -> s{} {action}\n", rng.u8(..9), rng.u8(..9));
        }
        let svg = drawn_model(&model, "svg");
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{model}");
    });
}

#[test]
fn a_page_lists_each_subformula_with_its_states() {
    let page = drawn(&["check", "models/channel.kripke", "-e", "!EF (lost & !<pass>true)"], "html");
    let story = story(&page);
    let holding = |part: &Value| {
        let states = story["states"].as_array().unwrap().iter();
        let truth = states.zip(part["truth"].as_str().unwrap().chars());
        let names: Vec<_> = truth.filter(|it| it.1 == '1').map(|it| it.0).collect();
        json!([
            part["text"],
            part["depth"],
            if names.len() == 5 { json!("all") } else { json!(names) }
        ])
    };
    let parts: Value =
        story["claims"][0]["parts"].as_array().unwrap().iter().map(holding).collect();
    let expected = json!([
        ["!EF (lost & !<pass>true)", 0, []],
        ["EF (lost & !<pass>true)", 1, "all"],
        ["lost & !<pass>true", 2, ["dropped"]],
        ["lost", 3, ["dropped"]],
        ["<pass>true", 3, ["in_transit"]],
        ["true", 4, "all"],
    ]);
    assert_eq!(parts, expected);
}

#[test]
fn a_page_words_quantifiers_fairness_and_automata_as_the_user_would() {
    let texts = |args: &[&str], list: &str| -> Vec<String> {
        let claim = story(&drawn(&[&["check"], args].concat(), "html"))["claims"][0].take();
        let items = claim[list].as_array().unwrap().iter();
        items.map(|item| item["text"].as_str().unwrap().to_owned()).collect()
    };
    let parts = texts(&["models/buffer.aut", "models/buffer-order.mcf"], "parts");
    for text in ["c = red: <get(c)>true", "c = blue: <get(c)>true", "true"] {
        assert!(parts.contains(&text.into()), "{parts:?}");
    }
    let fair =
        texts(&["models/mutex-bug.kripke", "-e", "AG AF crit1", "--fair", "wait2"], "phrases");
    assert_eq!(fair[0], "!“a fair path starts” | AG AF crit1");
    assert_eq!(
        texts(&["models/channel.kripke", "models/automata/all-paths-end.ata"], "parts"),
        ["Q"]
    );
}
