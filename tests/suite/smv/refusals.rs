//! What is wrong with a model is said at its place, with the cause or the mend.

use crate::support::Scratch;

fn refuses(rows: &[(&str, &str, &str)]) {
    let rows = Vec::from_iter(
        rows.iter().map(|&(text, place, cause)| (format!("MODULE main\n{text}"), place, cause)),
    );
    Scratch::new().refuses(&["model", "info", "m.smv"], "m.smv", &rows);
}

#[test]
fn faults_in_the_text() {
    refuses(&[
        ("VAR x : 0..3; INIT x-1 = 0", "2:20", "write `x - 1`"),
        ("VAR b : boolean; INIT b + 1 = 2", "2:23", "toint(b)"),
        ("DEFINE a := b; b := c; c := !a;", "2:30", "a → b → c → a"),
        ("VAR x : 0..3 y : boolean;", "2:14", "`;`"),
        ("VAR x : integer;", "2:9", "nuXmv"),
        ("#include \"other.smv\"", "2:1", "cpp"),
        ("IVAR i : boolean; SPEC AG i", "2:27", "CTL cannot read `i`"),
        ("VAR state : {idle, busy}; INIT state = idel", "2:40", "did you mean `idle`?"),
        ("VAR w : word[2]; INIT w = 1", "2:23", "0ud8_1"),
    ]);
}

#[test]
fn sizes_past_the_limits() {
    let doubling: String =
        (0..30).map(|n| format!("MODULE m{n} VAR a : m{0}; b : m{0};\n", n + 1)).collect();
    refuses(&[
        ("VAR a : array 0..99999 of array 0..99999 of boolean;", "2:5", "1000000 variables"),
        (&format!("VAR m : m0;\n{doubling}MODULE m30"), "", "100000 instances"),
        (
            &format!("INIT {}TRUE{}", "(".repeat(20_000), ")".repeat(20_000)),
            "2:",
            "levels of brackets",
        ),
        ("VAR b : boolean; SPEC EBF 0..2000000000 b", "2:23", "steps in a bounded operator"),
    ]);
}

#[test]
fn long_chains_are_read_and_evaluated() {
    let chain: String = (0..20_000).map(|n| format!("d{n} := !d{} | x = {n};\n", n + 1)).collect();
    let text = format!(
        "MODULE main VAR x : 0..1; DEFINE {chain} d20000 := x = 0; INVARSPEC d0 | x{} > 0",
        " + 1".repeat(20_000)
    );
    let folder = Scratch::new().with("m.smv", text);
    folder.musaic(&["check", "m.smv", "--engine", "explicit"]).exits(0);
}

#[test]
fn an_error_in_values_comes_with_the_way_to_it() {
    let counter = "MODULE main VAR x : 0..3; t : array 0..1 of boolean; INIT x = 0\n";
    for (rest, message, last) in [
        (
            "ASSIGN next(x) := x + 1;",
            "`x` is assigned 4, which is outside its type, in step 4",
            "3  --> x = 3",
        ),
        (
            "ASSIGN next(x) := case x < 2 : x + 1; esac;",
            "no branch of a `case` applies, in step 3",
            "2  --> x = 2",
        ),
        (
            "TRANS next(x) = x + 1 INVARSPEC 4 / (2 - x) > 0",
            "division by zero, after step 2",
            "2  --> x = 2",
        ),
        (
            "TRANS next(x) = x + 1 INVAR t[x]",
            "the index 2 is outside its array, in step 2",
            "1  --> x = 1",
        ),
    ] {
        let folder = Scratch::new().with("m.smv", format!("{counter}{rest} SPEC TRUE"));
        for engine in ["explicit", "symbolic"] {
            let run = folder.musaic(&["check", "m.smv", "--engine", engine]);
            run.exits(2).reports(message).reports("m.smv:2:").reports(last);
        }
    }
    let unreached = format!("{counter}ASSIGN next(x) := x = 1 ? 0 : x + 1; SPEC AG x < 2");
    Scratch::new().with("m.smv", unreached).musaic(&["check", "m.smv", "--strict"]).exits(0);
}

#[test]
fn questions_that_the_model_cannot_take() {
    let folder =
        Scratch::new().with("m.smv", "MODULE main IVAR press : boolean; VAR ready : boolean;");
    folder.musaic(&["check", "m.smv"]).exits(2).reports("model info").reports("model simulate");
    folder.musaic(&["check", "m.smv", "--spec", "1"]).exits(2).reports("no specification `1`");
    folder.musaic(&["check", "m.smv", "-e", "AG raedy"]).exits(2).reports("did you mean `ready`?");
    folder.musaic(&["check", "m.smv", "-e", "<\"press & pres\">true"]).exits(2).reports("1:11");
    folder.musaic(&["check", "m.smv", "-e", "<press(1)>true"]).exits(2).reports("in quotes");
}
