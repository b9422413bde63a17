//! The user's words never steer a terminal.

use musaic::{Export, Format, Limits, Model};

use super::fan;
use crate::support::Scratch;

#[test]
fn a_direction_control_is_shown_as_an_escape() {
    for c in ['\u{202e}', '\u{2066}', '\u{61c}'] {
        let name = format!("\"x{c}y\"");
        let folder = Scratch::new()
            .with("m.kripke", format!("init {name}\n{name}: {name}\n{name} -> t [{name}]"))
            .with("p.mu", format!("AG {name} & [{name}]false"))
            .with("q.mu", format!("{name} & <{name}>true"))
            .with("core.mu", format!("{name} & !{name}"))
            .with("bad.mu", format!("{name} &"))
            .with("g.pg", format!("0 0 0 0 {name};"))
            .with("g.arena", format!("accept buchi {{{name}}}\neven {name} -> {name}"))
            .with(
                "a.nta",
                format!("alphabet {name}\nstart q\naccept buchi {{q}}\nq {name} -> (q, q)"),
            );
        for line in [
            "check m.kripke p.mu --states",
            "check m.kripke bad.mu",
            "sat q.mu",
            "sat core.mu --core",
            "formula q.mu",
            "formula q.mu --nnf",
            "automaton from q.mu",
            "model convert m.kripke",
            "game solve g.pg",
            "game solve g.arena",
            "tree empty a.nta",
        ] {
            let args: Vec<_> = line.split(' ').collect();
            let [text, json] =
                [&[][..], &["--json"]].map(|it| folder.musaic(&[&args, it].concat()));
            let shown = text.stdout + &text.stderr;
            assert!(shown.contains(&c.escape_unicode().to_string()), "{line}: {shown}");
            assert!(
                ![shown, json.stderr.clone(), json.stdout.clone()].concat().contains(c),
                "{line}"
            );
            assert_eq!(json.json_lines().len(), usize::from(json.status != 2));
        }
        let answer = folder.musaic(&["check", "m.kripke", "p.mu", "--json"]).json();
        assert_eq!(answer["initial"][0]["state"], format!("x{c}y"));
    }
}

#[test]
fn a_format_without_escapes_gets_them_on_a_terminal_alone() {
    let model = Model::parse(&fan(&["a\u{202e}b"])).unwrap();
    let (document, mut shown) = (model.export(Format::Aut, Limits::default()).unwrap(), Vec::new());
    document.write_to_terminal(&mut shown).unwrap();
    assert!(String::from_utf8(shown).unwrap().contains(r"a\u{202e}b"));
    assert!(document.to_string().contains("a\u{202e}b"));
}
