//! Runs another solver on a benchmark formula, respelled for it.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::run::clock_limit;
use crate::support::{self, Scratch, measure};

const MOMOCTL: &str = "momo_console_3_4.jar";

/// The CPU seconds that MLSolver or MomoCTL takes, or `None` if it is not on `PATH`. A run that gives no
/// answer counts as the limit.
pub fn time(peer: &str, file: &str, formula: &str, limit: Duration) -> Option<f64> {
    let scratch = Scratch::new();
    let input = |text: String| scratch.file("input.ctl", |out| out.write_all(text.as_bytes()));

    if peer == "momoctl" {
        let mut java = Command::new(support::peer("java")?);
        java.args(["-Xss512m", "-jar"]).arg(support::peer(MOMOCTL)?);
        java.arg(input(formula.replace("\n& ", "\n").replace('!', "~")));
        let run = measure(&mut java, limit);
        return Some(if run.stdout.contains("Result in") { run.cpu } else { limit.as_secs_f64() });
    }
    let program = support::peer("mlsolver")?;
    let logic = match formula.contains("<a>") {
        _ if file.ends_with(".ctl") => "ctl",
        true => "lmmc",
        false => "mmc",
    };
    let environment = input(format!("#f := {};", for_mlsolver(formula, logic == "ctl")));
    let mut best = limit.as_secs_f64();
    for solver in [["-pgs", "recursive"], ["-ppgs", "modelchecker"]] {
        let mut mlsolver = Command::new(&program);
        mlsolver.args(["-sat", logic, "-env"]).arg(&environment).arg("#f");
        mlsolver.args(["-opt", "comp", "-opt", "prefersmall", "-opt", "litpro"]);
        // The solver takes all the arguments that follow it.
        mlsolver.args(solver);
        let run = measure(&mut mlsolver, Duration::from_secs_f64(1.5 * best + 0.1).min(limit));
        if run.status == Some(0) {
            best = best.min(run.cpu);
        }
    }
    Some(best)
}

/// The benchmarks are fully bracketed, so it is enough to respell them word by word.
fn for_mlsolver(formula: &str, is_ctl: bool) -> String {
    let mut text = formula.replace("<->", "<==>").replace("->", "==>");
    text = text.replace("true", "tt").replace("false", "ff");
    if is_ctl {
        text = text.replace('[', "(").replace(']', ")");
        for (quantifier, operator) in
            ["A", "E"].iter().flat_map(|it| ["X", "F", "G"].map(|op| (it, op)))
        {
            text = text
                .replace(&format!("{quantifier}{operator}"), &format!("{quantifier} {operator} "));
        }
        text = bracket_operands(&text);
    }
    text
}

/// Makes `A(f U g)` into `A((f) U (g))`.
fn bracket_operands(text: &str) -> String {
    let (mut result, mut open) = (String::new(), Vec::new());
    for character in text.chars() {
        let doubles = match character {
            '(' => {
                open.push(result.ends_with(['A', 'E']));
                open.last() == Some(&true)
            }
            ')' => open.pop() == Some(true),
            _ => false,
        };
        result.extend(std::iter::repeat_n(character, 1 + usize::from(doubles)));
    }
    result.replace(" U ", ") U (").replace(" R ", ") R (")
}

/// The words of a formula, and each other character on its own.
fn tokens(text: &str) -> impl Iterator<Item = &str> {
    let chunks = text.as_bytes().chunk_by(|a, b| [a, b].iter().all(|&&it| is_in_word(it)));
    chunks.map(|chunk| std::str::from_utf8(chunk).expect("the corpus is in ASCII"))
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn respelled(text: &str, words: &[(&str, &str)]) -> String {
    tokens(text).map(|old| words.iter().find(|it| it.0 == old).map_or(old, |it| it.1)).collect()
}

/// The CPU seconds of a run, which are endless if it fails.
fn seconds(command: &mut Command, limit: Duration) -> f64 {
    let run = measure(command, limit);
    if run.status == Some(0) { run.cpu } else { f64::INFINITY }
}

#[derive(Clone, Copy)]
pub enum LinearPeer {
    Aalta,
    Black,
    NuSmv,
}

impl LinearPeer {
    pub const ALL: [Self; 3] = [Self::Aalta, Self::Black, Self::NuSmv];

    /// That of its recorded times.
    pub fn column(self) -> &'static str {
        ["aalta_s", "black_s", "nusmv_s"][self as usize]
    }

    /// `None` if it is not on `PATH`.
    pub fn time(self, path: &Path, cpu_seconds: f64) -> Option<f64> {
        let program = support::peer(["aalta", "black", "NuSMV"][self as usize])?;
        let (formula, scratch) = (std::fs::read_to_string(path).ok()?, Scratch::new());
        let input = |text: String| scratch.file("input", |out| out.write_all(text.as_bytes()));
        let mut command = Command::new(&program);
        match self {
            Self::Aalta => {
                command = Command::new("sh");
                command.args(["-c", r#"exec "$0" < "$1""#]).arg(program).arg(path)
            }
            Self::Black => {
                let text = respelled(&formula, &[("true", "True"), ("false", "False")]);
                command.arg("solve").arg(input(text))
            }
            Self::NuSmv => {
                let text = respelled(&formula, &[("true", "TRUE"), ("false", "FALSE"), ("R", "V")]);
                let is_name = |word: &&str| word.starts_with(char::is_lowercase);
                let names = BTreeSet::from_iter(tokens(&text).filter(is_name));
                let variables = String::from_iter(names.iter().map(|it| format!("{it}: boolean;")));
                command
                    .arg("-dcx")
                    .arg(input(format!("MODULE main VAR {variables} LTLSPEC !({text})")))
            }
        };
        Some(seconds(&mut command, clock_limit(cpu_seconds)))
    }
}

/// The CPU seconds in which CEGARBox++ decides validity, in K or S4, if `cegarbox` is on `PATH`.
pub fn cegarbox(path: &Path, limit: Duration) -> Option<f64> {
    let mut command = Command::new(support::peer("cegarbox")?);
    let (formula, scratch) = (std::fs::read_to_string(path).ok()?, Scratch::new());
    command.args(formula.contains("true*").then_some(["-t", "-4"]).into_iter().flatten());
    let text = formula.replace("true*", "").replace("[]", "[1]").replace("<>", "<1>");
    let text = respelled(&text, &[("true", "$true"), ("false", "$false"), ("!", "~"), ("-", "=")]);
    let input = scratch.file("input", |out| writeln!(out, "{}", text.trim()));
    Some(seconds(command.args(["--valid", "-f"]).arg(input), limit))
}
