//! Names in any script: one rule on both sides, in every format.

use serde_json::{Value, json};
use testkit::Rng;

use super::{assert_no_warning, check, fan};
use crate::support::{Scratch, musaic};

/// JSON in ASCII, which no reader can tidy.
fn escaped(value: &Value) -> String {
    let unit =
        |unit| if unit < 128 { char::from(unit as u8).into() } else { format!("\\u{unit:04x}") };
    value.to_string().encode_utf16().map(unit).collect()
}

#[test]
fn a_name_that_is_typed_the_same_is_found() {
    for name in ["t_5µs", "ﬁn", "ｐ１", "𝑝", "x′", "e\u{301}", "ℎ", "状態", "Ω", "x²"]
    {
        let json = json!({"initial": ["a"], "states": [{"name": "a", "props": [name]}],
            "transitions": [{"from": "a", "to": "a", "action": format!("{name}({name})")}]});
        let kripke = format!("init a\na: {name}\na -> a [{name}({name})]");
        let formula = format!("{name} & \"{name}\" & <{name}({name})><\"{name}({name})\">true");
        for model in [kripke, json.to_string(), escaped(&json)] {
            assert_no_warning(check(&model, &formula).exits(0));
        }
        assert_no_warning(check(&fan(&[name]), &format!("<{name}>true")).exits(0));
        musaic(&["valid", "-e", &format!("{name} <-> \"{name}\"")]).exits(0);
    }
}

#[test]
fn two_spellings_in_a_model_are_one_proposition() {
    let model = "init a\na: \"e\\u{301}\", µs\nb: é, μs\na -> b\nb -> a";
    assert_no_warning(check(model, "AG (é & µs & \"µs\" & \"e\\u{301}\")").exits(0));
}

#[test]
fn a_comparison_finds_its_proposition_and_a_quoted_name_only_itself() {
    let spaced = "init a\na: \"gear = 1\"\nb: \"gear = 2\"\na -> b\nb -> a";
    assert_no_warning(check(spaced, "gear=1 & AG (gear = 1 -> AX gear != 1)").exits(0));
    check(spaced, "gear=1 & !\"gear=1\"").exits(0).reports("no proposition `gear=1`");
    let both = "init a\na: \"gear = 1\"\nb: gear=1\na -> b\nb -> a";
    check(both, "gear = 1").exits(1).reports("look like one proposition");
    let queue = "init a\na: q=1, NF, kB\nb: q=2\nc: q=3\na -> a";
    check(queue, "EF q > 1").exits(1).reports("write `\"q=2\" | \"q=3\"`");
    check(queue, "EF n > 1").exits(1).reports("list \"n>1\" in the states");
    check(queue, "EF NF-kB").exits(1).reports("write `NF & !kB`");
}

#[test]
fn tree_automata_keep_to_the_same_rule() {
    let folder = Scratch::new().with("m.kripke", "init a\na: t_µs\na -> a, a");
    folder.musaic(&["tree", "from", "-e", "AG t_µs", "-o", "a.nta"]).exits(0);
    assert_no_warning(folder.musaic(&["tree", "accepts", "a.nta", "m.kripke"]).exits(0));
    let listed = |letters| {
        folder.musaic(&["tree", "from", "-e", "p & q", "--alphabet", letters]).exits(0).stdout
    };
    assert_eq!(listed("{p，q}，{}"), listed("{p,q},{}"));
}

#[test]
fn a_full_width_sign_is_the_plain_one_outside_quotes_and_actions() {
    let convert = |text: &str| {
        Scratch::new()
            .with("m.kripke", text)
            .musaic(&["model", "convert", "m.kripke"])
            .exits(0)
            .stdout
    };
    for (wide, plain) in [
        ("a: p，q", "a: p, q"),
        ("a：p ＃ 注", "a: p"),
        ("a －＞ s（1，2），b ［go，on］ ％ x", "a -> s(1,2), b [go，on]"),
        ("a -> b，c [x］＃y]", "a -> b, c [\"x］＃y\"]"),
        ("a: \"p，q\"，＂r：s＂", "a: \"p，q\", \"r：s\""),
        ("a: 完了！，ｐ", "a: \"完了！\", \"ｐ\""),
        ("a: x：y", "a: \"x：y\""),
    ] {
        assert_eq!(convert(&format!("init a\n{wide}")), convert(&format!("init a\n{plain}")));
    }
    check("init a\na -> a [put（1，2）]", "<put(1, 2)>true").exits(0);
}

fn random_name(rng: &mut Rng) -> String {
    const SIGNS: &str = "aZ1_ ,:[]\"\\#-é状µﬁ𝑝ｐ，：［］＂“”’\u{301}\u{338}\u{a0}\u{ad}\u{200b}\u{202e}\
                         \u{2028}\u{feff}\u{1100}\u{1161}\u{212b}אก🙂\n\t\0";
    let signs: Vec<char> = SIGNS.chars().collect();
    (0..rng.usize(1..5)).map(|_| signs[rng.usize(..signs.len())]).collect()
}

#[test]
fn whatever_is_written_is_read_back_the_same() {
    testkit::cases(5, 40, |rng| {
        let [a, b, p, action] = [(); 4].map(|()| random_name(rng));
        let b = b + "b";
        let model = json!({"initial": [a], "states": [{"name": a, "props": []}, {"name": b, "props": [p]}],
            "transitions": [{"from": a, "to": b, "action": action}]});
        let [p, action] = [p, action].map(|name| format!("\"{}\"", name.escape_unicode()));
        let formula = format!("<{action}>{p} & [true]<>false | <{action}>{p}");
        let folder = Scratch::new().with("0.json", escaped(&model)).with("0.mu", &formula);
        let run = |args: &[&str]| folder.musaic(args).exits(0);
        run(&["model", "convert", "0.json", "-o", "1.kripke"]);
        run(&["model", "convert", "1.kripke", "-o", "2.json"]);
        let back = run(&["model", "convert", "2.json", "--to", "json"]).stdout;
        assert_eq!(serde_json::from_str::<Value>(&back).unwrap(), model);
        run(&[
            "check",
            "0.json",
            "0.mu",
            "--certificate",
            "proof",
            "--fair",
            &format!("{p} | true"),
        ]);
        run(&["verify", "proof", "1.kripke", "0.mu"]);
        run(&["check", "0.json", "0.mu", "--certificate", "plain", "-o", "evidence.kripke"]);
        run(&["verify", "plain", "2.json", "0.mu"]);
        run(&["formula", "0.mu", "-o", "1.mu"]);
        run(&["automaton", "from", "1.mu", "-o", "2.ata"]);
        run(&["sat", "2.ata", "-o", "witness.kripke"]);
        run(&["check", "evidence.kripke", "2.ata"]);
        run(&["check", "witness.kripke", "0.mu"]);
    });
}

#[test]
fn a_stored_certificate_may_spell_a_label_with_its_spaces() {
    let folder = Scratch::new().with("m.aut", fan(&["n(1 / 2)"]));
    let formula = "exists x: Real. <n(x)>true";
    folder.musaic(&["check", "m.aut", "-e", formula, "--certificate", "proof"]).exits(0);
    assert!(folder.read("proof").contains("1/2"));
    folder.write("proof", folder.read("proof").replace("1/2", "1 / 2"));
    folder.musaic(&["verify", "proof", "m.aut", "-e", formula]).exits(0);
}
