//! The automata of models/automata, each against what its comment promises.

use crate::support::{Scratch, musaic_with_stdin};
use testkit::oracle::random_model;

const EXAMPLES: [(&str, &str); 8] = [
    ("everything", "true"),
    ("all-paths-end", "AF []false"),
    ("nothing", "false"),
    ("holds-here", "p"),
    ("endless-path", "EG <>true"),
    ("infinitely-often", "!EF nu X. !p & <>X"),
    ("finitely-often", "!nu X. <>EF (p & X)"),
    ("toggles", "AG ((p -> []!p) & (!p -> []p))"),
];

#[test]
fn each_example_accepts_where_its_formula_holds() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/models/automata");
    let mut verdicts = [[false; 2]; EXAMPLES.len()];
    let files = EXAMPLES.map(|(name, _)| format!("{folder}/{name}.ata"));
    let mut args = vec!["check", "--states", "--json", "-", "--input-format", "kripke"];
    args.extend(files.iter().zip(EXAMPLES).flat_map(|(file, (_, formula))| [file, "-e", formula]));
    testkit::cases(9, 40, |rng| {
        let model = random_model(rng, 5, false).to_text();
        let answers = musaic_with_stdin(&args, &model).json_lines();
        assert_eq!(answers.len(), 2 * EXAMPLES.len());
        for (pair, seen) in answers.chunks(2).zip(&mut verdicts) {
            assert_eq!(pair[0]["states"], pair[1]["states"], "{} on\n{model}", pair[0]["property"]);
            let count = pair[0]["states"].as_array().unwrap().len();
            *seen = [seen[0] || count > 0, seen[1] || count < 5];
        }
    });
    // All but `everything` and `nothing` both accept and reject.
    assert_eq!(verdicts.iter().filter(|&&seen| seen == [true; 2]).count(), EXAMPLES.len() - 2);
}

#[test]
fn no_example_tells_bisimilar_systems_apart() {
    let folder = Scratch::new()
        .with("short.kripke", "init a\na: p\na -> b\nb -> a")
        .with("long.kripke", "init a\na: p\nc: p\na -> b, d\nb -> c\nc -> d\nd -> a, c");
    for (name, _) in EXAMPLES {
        let file = format!("{}/models/automata/{name}.ata", env!("CARGO_MANIFEST_DIR"));
        let accepts = !["all-paths-end", "nothing", "finitely-often"].contains(&name);
        for model in ["short.kripke", "long.kripke"] {
            folder.musaic(&["check", model, &file]).exits(i32::from(!accepts));
        }
    }
}
