//! Runs the checks of the fuzz targets on their seeds, which needs no fuzzer.

mod checks;

use std::fs;
use std::path::Path;

#[test]
fn every_seed_passes_the_checks_of_its_target() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["tests/fuzz/seeds", "models", "models/automata", "models/trees"];
    let files = folders.into_iter().flat_map(|folder| fs::read_dir(root.join(folder)).unwrap());
    let mut checked = 0;
    for path in files.map(|file| file.unwrap().path()).filter(|path| path.is_file()) {
        let (name, bytes) = (path.file_name().unwrap().to_str().unwrap(), fs::read(&path).unwrap());
        match name.split_once('.').unwrap() {
            ("certificate", _) => checks::certificate(&bytes),
            ("decision", _) => checks::decision(&bytes),
            ("tree", _) | (_, "tree") => checks::tree(&bytes),
            (_, format @ ("kripke" | "json" | "aut" | "dot")) => checks::model(format, &bytes),
            (_, format @ ("mu" | "ltl" | "mcf" | "ata")) => checks::property(format, &bytes),
            (_, "mcrl2") => checks::specification(&bytes),
            (_, "smv") => checks::smv(&bytes),
            (_, "pg") => checks::parity_game(&bytes),
            (_, "sol") => checks::solution(&bytes),
            (_, "arena") => checks::arena(&bytes),
            (_, "nta") => checks::tree_automaton(&bytes),
            _ => continue,
        }
        checked += 1;
    }
    assert!(checked > 20, "{checked}");
}
