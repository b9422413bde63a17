//! Help, completions, and advice on command lines that are nearly right.

use crate::support::{Scratch, musaic};

/// The help of the command at `path` and of every command under it.
fn helps(path: &[&str]) -> Vec<(String, String)> {
    let help = musaic(&[path, &["--help"]].concat()).exits(0).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    let mut all: Vec<_> = (names.filter(|&name| name != "help"))
        .flat_map(|name| helps(&[path, &[name]].concat()))
        .collect();
    all.push((path.join(" "), help));
    all
}

#[test]
fn every_command_has_an_example_of_itself() {
    let helps = helps(&[]);
    assert!(helps.len() > 10);
    for (command, help) in helps {
        let (_, examples) = help.split_once("\nExample").expect(&command);
        assert!(examples.contains(&format!("  musaic {command}")), "{help}");
    }
}

#[test]
fn completions_know_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        musaic(&["completions", shell]).exits(0).prints("minimize").prints("timeout");
    }
}

#[test]
fn a_slip_is_answered_with_the_right_command() {
    let folder = Scratch::new().with("m.kripke", "init a").with("lock", "init a");
    let folder = folder.with("p.mu", "true").with("g.pg", "0 0 0 0;").with("g.sol", "paritysol 0;");
    for (line, advice) in [
        ("check p.mu m.kripke --json", "musaic check m.kripke p.mu --json"),
        ("check --timeout 5 p.mu lock", "musaic check --timeout 5 lock p.mu"),
        ("check m.kripke AG_(p)", "musaic check m.kripke -e 'AG (p)'"),
        ("check m.kripke AG p", "musaic check m.kripke -e 'AG p'"),
        ("check m.kripke p", "musaic check m.kripke -e p"),
        ("check AG_p m.kripke", "musaic check -e 'AG p' m.kripke"),
        ("check m.kripke -e p.mu", "musaic check m.kripke p.mu"),
        ("automaton union <a>p <b>q", "musaic automaton union -e '<a>p' -e '<b>q'"),
        ("automaton from m.kripke", "musaic check m.kripke PROPERTY"),
        ("model minimize g.pg", "musaic game solve g.pg"),
        ("game verify g.sol g.pg", "musaic game verify g.pg g.sol"),
        ("m.kripke -e true", "musaic check m.kripke -e true"),
        ("compare m.kripke lock", "musaic model compare m.kripke lock"),
        ("equiv m.kripke lock", "musaic model compare m.kripke lock"),
        ("check p.mu", "musaic sat p.mu"),
        ("solve g.pg", "musaic game solve g.pg"),
        ("model m.kripke --json", "musaic model info m.kripke --json"),
        ("game g.pg", "musaic game solve g.pg"),
        ("model convert n.kripke", "m.kripke"),
    ] {
        let words: Vec<String> = line.split(' ').map(|word| word.replace('_', " ")).collect();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        folder.musaic(&words).exits(2).reports(&format!("`{advice}`"));
    }
}
