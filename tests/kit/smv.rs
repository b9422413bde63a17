//! Random SMV models, small enough to try every valuation, that mix all kinds of constraints.

use crate::Rng;

/// Where an expression stands, and so what it may read.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    State,
    Inputs,
    Step,
}

struct Writer<'a> {
    rng: &'a mut Rng,
    reading: Reading,
    /// Whether an expression may lack a value, or leave a type.
    may_fail: bool,
}

/// A model without specifications. It has the variables `b : boolean`, `n : -1..2`,
/// `e : {red, 0, 2}` and `w : word[2]`, the frozen `k : boolean`, and the input
/// `i : 0..2`. With `may_fail`, it can have errors that depend on values.
pub fn model(rng: &mut Rng, may_fail: bool) -> String {
    let has_process = rng.u8(..3) == 2;
    let mut writer = Writer { rng, reading: Reading::State, may_fail };
    let mut text = String::from(
        "MODULE main\nVAR b : boolean; n : -1..2; e : {red, 0, 2}; w : word[2];\n\
         FROZENVAR k : boolean;\nIVAR i : 0..2;\nDEFINE t := [n, 1, 2 - n];\n",
    );
    for variable in ["b", "n", "e", "w"] {
        for moment in ["init", "next"] {
            writer.reading = if moment == "init" { Reading::State } else { Reading::Inputs };
            // A cycle of `init` assignments is refused, so they are constant.
            let depth = if moment == "init" { 0 } else { 3 };
            if writer.rng.u8(..4) > 0 {
                text += &format!(
                    "ASSIGN {moment}({variable}) := {};\n",
                    writer.choice(variable, depth)
                );
            }
        }
    }
    for (section, reading) in [
        ("INIT", Reading::State),
        ("INVAR", Reading::State),
        ("TRANS", Reading::Step),
        ("TRANS", Reading::Step),
    ] {
        writer.reading = reading;
        if writer.rng.u8(..3) == 2 {
            text += &format!("{section} {} | {}\n", writer.boolean(3), writer.boolean(2));
        }
    }
    if writer.rng.bool() {
        writer.reading = Reading::State;
        text += &format!("VAR p : boolean;\nASSIGN p := {};\n", writer.boolean(2));
    }
    if has_process {
        writer.reading = Reading::Inputs;
        text +=
            "VAR other : process other(b, n, e, w, k, i, t);\nMODULE other(b, n, e, w, k, i, t)\n";
        text += &format!("ASSIGN next(n) := {};\n", writer.choice("n", 2));
    }
    text
}

impl Writer<'_> {
    fn pick(&mut self, words: &[&str]) -> String {
        words[self.rng.usize(..words.len())].to_owned()
    }

    fn variable(&mut self, name: &str) -> String {
        if self.reading == Reading::Step && self.rng.bool() {
            format!("next({name})")
        } else {
            name.into()
        }
    }

    /// A value or a set for a variable. At depth 0 it is constant.
    fn choice(&mut self, variable: &str, depth: u32) -> String {
        match (self.rng.u8(..4), variable) {
            (1, _) => {
                format!("{{{}, {}}}", self.choice(variable, 0), self.choice(variable, depth / 2))
            }
            (2, _) if depth > 0 => {
                let first =
                    format!("{} : {}", self.boolean(depth - 1), self.choice(variable, depth - 1));
                let last = if self.may_fail { self.boolean(0) } else { "TRUE".into() };
                format!("case {first}; {last} : {}; esac", self.choice(variable, depth - 1))
            }
            (_, "b") if depth == 0 => self.pick(&["FALSE", "TRUE"]),
            (_, "n") if depth == 0 => self.pick(&["0", "1", "-1", "(0..2)"]),
            (_, "w") if depth == 0 => self.pick(&["0ud2_0", "0ud2_3"]),
            (_, "b") => self.boolean(depth),
            (_, "n") if self.may_fail && self.rng.u8(..4) == 3 => self.integer(depth),
            (_, "n") => format!("max(-1, min(2, {}))", self.integer(depth)),
            (_, "w") => self.word(depth),
            _ => self.pick(&["red", "0", "2"]),
        }
    }

    fn boolean(&mut self, depth: u32) -> String {
        let below = depth.saturating_sub(1);
        let comparisons = ["=", "=", "!=", "<", "<=", ">", ">="];
        match self.rng.u8(..if depth == 0 { 3 } else { 10 }) {
            0 => self.variable("b"),
            1 => self.pick(&["k", "TRUE"]),
            2 => format!("({} = {})", self.variable("e"), self.pick(&["red", "0", "n"])),
            3 => format!("!{}", self.boolean(below)),
            4 | 5 => {
                let operator = self.pick(&["&", "|", "->", "xor", "<->"]);
                format!("({} {operator} {})", self.boolean(below), self.boolean(below))
            }
            6 => format!(
                "({} {} {})",
                self.integer(below),
                self.pick(&comparisons),
                self.integer(below)
            ),
            7 => format!("({} {} {})", self.word(below), self.pick(&comparisons), self.word(below)),
            8 => format!("({} in {{{}, 1..2}})", self.integer(below), self.integer(below)),
            _ => format!(
                "({} ? {} : {})",
                self.boolean(below),
                self.boolean(below),
                self.boolean(below)
            ),
        }
    }

    fn integer(&mut self, depth: u32) -> String {
        let below = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 { 3 } else { 8 }) {
            0 => self.variable("n"),
            1 if self.reading != Reading::State => "i".into(),
            1 | 2 => self.pick(&["0", "1", "2", "2147483647"]),
            3 | 4 => format!(
                "({} {} {})",
                self.integer(below),
                self.pick(&["+", "-", "*"]),
                self.integer(below)
            ),
            5 => {
                let divisor =
                    if self.may_fail { self.integer(below) } else { self.pick(&["2", "-3"]) };
                format!("({} {} {divisor})", self.integer(below), self.pick(&["/", "mod"]))
            }
            6 if self.may_fail => format!("t[{}]", self.integer(below)),
            6 => format!("t[max(0, min(2, {}))]", self.integer(below)),
            _ => format!("toint(signed({}))", self.word(below)),
        }
    }

    fn word(&mut self, depth: u32) -> String {
        let below = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 { 2 } else { 6 }) {
            0 => self.variable("w"),
            1 => self.pick(&["0ud2_1", "0ud2_2"]),
            2 | 3 => format!(
                "({} {} {})",
                self.word(below),
                self.pick(&["+", "-", "*", "&", "xor"]),
                self.word(below)
            ),
            4 => {
                let distance = if self.may_fail { self.integer(0) } else { "1".into() };
                format!(
                    "unsigned(signed({}) {} {distance})",
                    self.word(below),
                    self.pick(&["<<", ">>"])
                )
            }
            _ => format!("(word1({}) :: {}[1:1])", self.boolean(below), self.word(below)),
        }
    }
}
