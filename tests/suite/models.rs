//! The three formats of models, `model convert` and `model minimize`.

use std::fmt::Write;

use serde_json::{Value, json};

use crate::support::{Run, Scratch, corpus, corpus_table, musaic, musaic_with_stdin};

fn convert(name: &str, text: &str) -> Run {
    Scratch::new().with(name, text).musaic(&["model", "convert", name, "--to", "json"])
}

#[track_caller]
fn read(name: &str, text: &str) -> Value {
    serde_json::from_str(&convert(name, text).exits(0).stdout).unwrap()
}

/// Each transition as `from action to`.
fn transitions(model: &Value) -> Vec<String> {
    let show =
        |t: &Value| ["from", "action", "to"].map(|key| t[key].as_str().unwrap_or("-")).join(" ");
    model["transitions"].as_array().unwrap().iter().map(show).collect()
}

#[track_caller]
fn refuses(name: &str, cases: &[(&str, &str, &str)]) {
    Scratch::new().refuses(&["model", "convert", name, "--to", "json"], name, cases);
}

#[test]
fn kripke_has_lists_comments_and_states_that_are_only_named() {
    let text = "# a lock\ninit idle, busy\nbusy: req, grant % held\nidle -> idle, waiting\n\
                waiting->busy [enter(1, [a])] // go\ninit -> \"a b\" [\"x]\"]";
    let model = read("m.kripke", text);
    assert_eq!(model["initial"], json!(["idle", "busy"]));
    assert_eq!(model["states"][1], json!({"name": "busy", "props": ["req", "grant"]}));
    assert_eq!(
        transitions(&model),
        ["idle - idle", "idle - waiting", "waiting enter(1, [a]) busy", "init x] a b"]
    );
}

#[test]
fn bad_kripke_is_refused_at_its_place() {
    refuses(
        "m.kripke",
        &[
            ("a -> b\n", "1:1", "no initial state"),
            ("", "1:1", "no initial state"),
            ("init a\na -> \n", "2:", "expected a name"),
            ("init a\na => b\n", "2:3", "`->`"),
            ("init a\na -> b [go\n", "2:11", "`]`"),
            ("init a\na: p q\n", "2:6", "`,`"),
        ],
    );
}

#[test]
fn json_takes_keys_in_any_order_and_ignores_unknown_ones() {
    let text = r#"{"transitions": [{"to": 1, "from": "a", "weight": [2]}], "by": {"x": null},
        "states": [{"name": "a"}, {"name": 1, "props": ["p"]}], "initial": ["a"]}"#;
    let model = read("m.json", text);
    assert_eq!(transitions(&model), ["a - 1"]);
    assert_eq!(model["states"][1], json!({"name": "1", "props": ["p"]}));
}

#[test]
fn bad_json_is_refused_at_its_place() {
    let start = "{\"initial\": [\"a\"],\n\"states\": [{\"name\": \"a\"}],\n";
    refuses(
        "m.json",
        &[
            (&format!("{start}\"edges\": []}}"), "3:", "missing key `transitions`"),
            (&format!("{start}\"transitions\": [[\"a\", \"a\"]]}}"), "3:", "an object"),
            (&format!(r#"{start}"transitions": [{{"from": "a", "to": "b"}}]}}"#), "3:", "`b`"),
            (&format!("{start}\"transitions\": []}} x"), "3:", "nothing after the model"),
            (start, "2:", "ends too early"),
            (&format!("{start}\"transitions\": [],}}"), "3:", "no comma before `}`"),
            (&format!("{start}// to come\n"), "3:1", "JSON has no comments"),
            (&format!("```json\n{start}"), "1:1", "Markdown's fence"),
            (r#"{"initial": [], "states": [], "transitions": []}"#, "1:14", "no initial state"),
            (r#"{"states": [{"name": "a"}, {"name": "a"}]}"#, "1:", "listed twice"),
        ],
    );
}

#[test]
fn aut_is_read_as_other_tools_write_it() {
    let text = "des( 2, 4,3 )  \r\n\r\n(2,\"s(d1, true)\",0)\r\n( 0 , i , 1 )\t\r\n\
                (1, SEND !1 !TRUE, 2)\r\n(0,r(1,2),0)";
    let model = read("m.aut", text);
    assert_eq!(model["initial"], json!(["2"]));
    assert_eq!(
        transitions(&model),
        ["0 i 1", "0 r(1,2) 0", "1 SEND !1 !TRUE 2", "2 s(d1, true) 0"]
    );
}

#[test]
fn bad_aut_is_refused_at_its_place() {
    refuses(
        "m.aut",
        &[
            ("des (0 1/3 1,0,2)\n", "1:8", "probabilistic"),
            ("des (0,1,2)\n(0,\"a\",0 1/2 1)\n", "2:10", "probabilistic"),
            ("des (0,1,2)\n(0,\"a\",2)\n", "2:8", "state 2 is out of range"),
            ("des (0,0,0)\n", "1:6", "state 0 is out of range"),
            ("des (0,2,2)\n(0,\"a\",1)\n", "1:8", "promises 2 transitions, but the file ends"),
            ("des (0,1,2)\n(0,a,1)\n(1,a,0)\n", "3:1", "there are more"),
            ("des (0,1,2)\n(0,\"a,1)\n", "2:9", "a closing `\"`"),
            ("des (0,1,99999999999)\n", "1:10", "the limit is 4000000000"),
            ("(0,a,1)\n", "1:1", "`des`"),
        ],
    );
}

#[test]
fn a_header_alone_takes_no_memory() {
    let limited = ["model", "convert", "-", "--memory", "100"];
    musaic_with_stdin(&limited, "des (0,4000000000,2)\n(0,a,1)\n").exits(2).reports("promises");
    let run = musaic_with_stdin(&limited, "des (7,1,4000000000)\n(7,a,3999999999)\n").exits(0);
    run.prints("7 -> 3999999999 [a]").reports("3999999998 states that no line names");
}

/// Large enough to be read in many pieces, with labels and numbers of every length.
fn large_aut(sorted: bool) -> (String, Vec<String>) {
    let mut random = testkit::Rng::with_seed(4);
    let label = |n: usize| format!("{n}{}{}", "é,x".repeat(n % 20), n % 7);
    let mut rows: Vec<_> = (0..60_000)
        .map(|_| {
            let mut number = || random.usize(..20_000) >> random.usize(..12);
            (number(), label(number()), number())
        })
        .collect();
    if sorted {
        rows.sort_by_key(|row| row.0);
    }
    let mut text = format!("des (0,{},20000)\n", rows.len());
    for (from, label, to) in &rows {
        match random.usize(..10) {
            0 => writeln!(text, "({from}, \"{label}\", {to})"),
            1 => writeln!(text, "({from:09},{label},{to:09})"),
            _ => writeln!(text, "({from},\"{label}\",{to})"),
        }
        .unwrap();
    }
    rows.sort_by_key(|row| row.0);
    (text, rows.iter().map(|(from, label, to)| format!("{from} {label} {to}")).collect())
}

#[test]
fn large_models_survive_every_format_on_any_number_of_threads() {
    for (sorted, threads) in [(true, "1"), (false, "3")] {
        let (text, expected) = large_aut(sorted);
        let folder = Scratch::new().with("a.aut", text);
        for step in ["a.aut", "b.kripke.gz", "c.json", "d.aut", "e.json"].windows(2) {
            folder
                .musaic(&["model", "convert", step[0], "-o", step[1], "--threads", threads])
                .exits(0);
        }
        let one_line = serde_json::from_str::<Value>(&folder.read("e.json")).unwrap().to_string();
        assert!(transitions(&read("m.json", &one_line)) == expected);
    }
}

#[test]
fn the_first_error_of_a_large_file_is_the_one_reported() {
    let lines = |count| "(0,\"a label\",0)\n".repeat(count);
    let text = format!("des (0,200000,1)\n{0}(0,a,1)\n{0}(0,a,2)\n", lines(70_000));
    let run = musaic_with_stdin(&["model", "convert", "-", "--threads", "4"], text);
    run.exits(2)
        .reports("<stdin>:70002:6")
        .reports(" 70002 │ (0,a,1)")
        .reports("state 1 is out of range");
}

#[test]
fn any_name_survives_writing_and_reading() {
    let names =
        ["", "init", "a b", "a->b", "x\"y\\", "\n\t\0", "e\u{301}", "“q”", "\u{a0}", "#", "状態"];
    let states = names.map(|name| json!({"name": name, "props": [name]}));
    let moves = names.map(|name| json!({"from": name, "to": "init", "action": format!("{name}]")}));
    let model = json!({"initial": names, "states": states, "transitions": moves});
    let escaped: String = (model.to_string().encode_utf16())
        .map(
            |unit| {
                if unit < 128 { char::from(unit as u8).into() } else { format!("\\u{unit:04x}") }
            },
        )
        .collect();
    let kripke = musaic_with_stdin(&["model", "convert", "-"], escaped).exits(0).stdout;
    assert_eq!(read("m.kripke", &kripke), model);
}

#[test]
fn aut_is_not_written_where_it_would_lose_meaning() {
    for (text, cause) in [("init a\na: p", "propositions"), ("init a, b", "one initial state")] {
        let folder = Scratch::new().with("m.kripke", text).with("m.aut", "old");
        folder.musaic(&["model", "convert", "m.kripke", "-o", "m.aut"]).exits(2).reports(cause);
        assert_eq!(folder.read("m.aut"), "old");
    }
}

#[test]
fn minimize_merges_exactly_the_bisimilar_states() {
    let text = "init a, b\na -> c, d [x]\nb -> d [x]\nc: p\nd: p\ne -> d [y]\nf: q\n";
    let run = musaic_with_stdin(&["model", "minimize", "-"], text).exits(0);
    assert_eq!(run.stdout, "init a\na:\nc: p\ne:\nf: q\na -> c [x]\ne -> c [y]\n");
    let ring = "des (1,3,3)\n(0,a,1)\n(1,a,2)\n(2,a,0)\n";
    let run = musaic_with_stdin(&["model", "minimize", "-"], ring).exits(0);
    assert_eq!(run.stdout, "des (0,1,1)\n(0,\"a\",0)\n");
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_models_have_their_recorded_sizes() {
    let folder = Scratch::new();
    let copy = folder.path("copy.aut").display().to_string();
    for row in corpus_table("lts/models.tsv") {
        let model = corpus(&format!("lts/{}", row["model"]));
        let answer = musaic(&["model", "convert", &model, "-o", &copy, "--json"]).exits(0).json();
        assert_eq!(answer["state_count"].to_string(), row["states"], "{model}");
        assert_eq!(answer["transition_count"].to_string(), row["transitions"], "{model}");
    }
}

#[test]
fn a_json_value_may_span_many_pieces() {
    let props: Vec<String> = (0..60_000).map(|n| format!("p,{n}")).collect();
    let model =
        json!({"initial": ["a"], "states": [{"name": "a", "props": props}], "transitions": []});
    let with_more = format!("{{\"more\": {},{}", json!(props), &model.to_string()[1..]);
    assert!(read("m.json", &with_more) == model);
    let broken = serde_json::to_string_pretty(&model).unwrap().replace("\"p,59999\"", "null");
    convert("m.json", &broken).exits(2).reports("m.json:60008:12").reports("expected a name");
}
