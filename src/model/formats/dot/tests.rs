//! The scanner against the grammar, on random texts, of which many have mistakes.

use super::read::read_with;
use crate::budget::Budget;
use crate::file::{Format, Input, Role};

const IDS: [&str; 12] = [
    "a",
    "b",
    "-5",
    "1.5",
    "é",
    "\"a\"",
    "\"x = 1\"",
    "\"q\\\"\\\\\"",
    "Node",
    "nodes",
    "<a>",
    "__start",
];
const NAMES: [&str; 5] = ["label", "label", "style", "shape", "\"label\""];
const SIGNS: [&str; 16] =
    ["->", "--", "-", "[", "]", "{", "}", ";", ",", "=", ":", "+", "\"", "/*", "//", "edge"];

#[test]
fn the_scanner_reads_what_the_grammar_reads() {
    let mut counts = [0, 0];
    testkit::cases(1, 3000, |rng| {
        let mut words = vec!["digraph", "{"];
        for _ in 0..rng.usize(..12) {
            let (id, to) = (IDS[rng.usize(..8)], IDS[rng.usize(..8)]);
            match rng.u8(..8) {
                0 => words.extend(["{", id, "->", to, "}", "->", id]),
                1 => words.extend([["edge", "node"][rng.usize(..2)], "[", "label", "=", id, "]"]),
                2..5 => words.push(id),
                _ => words.extend([id, "->", to]),
            }
            for _ in 0..rng.usize(..5) / 2 {
                let value = ["invis", "filled", id, to][rng.usize(..4)];
                words.extend(["[", NAMES[rng.usize(..5)], "=", value]);
                words.extend([["", ",", ";"][rng.usize(..3)], "color", "=", "2", "]"]);
            }
            words.push(["", ";"][rng.usize(..2)]);
        }
        words.push("}");
        for _ in 0..rng.usize(..3) {
            let word = if rng.bool() { IDS[rng.usize(..12)] } else { SIGNS[rng.usize(..16)] };
            words.insert(rng.usize(2..=words.len()), word);
        }
        let spaced = words.iter().flat_map(|&it| [it, [" ", " ", "\n", "\t ", ""][rng.usize(..5)]]);
        let text = String::from_iter(spaced);
        let [scanned, parsed] = [true, false].map(|scans| {
            let bytes = std::io::Cursor::new(text.clone());
            let input = Input::new("m.dot", bytes, None, Role::Model, Some(Format::Dot)).unwrap();
            format!("{:?}", read_with(input, scans, &Budget::unlimited()))
        });
        assert_eq!(scanned, parsed, "{text}");
        counts[usize::from(parsed.starts_with("Ok"))] += 1;
    });
    assert!(counts.iter().all(|&count| count > 500), "{counts:?}");
}
