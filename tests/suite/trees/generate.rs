//! Seeded automata, trees and arenas, and their text. The benchmark uses them too.

use std::fmt::Write;

use testkit::Rng;

use super::oracle::{Automaton, Condition, Formula, Game, Row, Set, Tree, Vertex};

/// The kinds of condition, in the order in which [`Condition::random`] numbers them.
pub const KINDS: [&str; 6] = ["buchi", "parity min", "parity max", "muller", "rabin", "streett"];

pub fn letter(number: usize) -> char {
    (b'a' + number as u8) as char
}

fn joined<T>(items: impl IntoIterator<Item = T>, sign: &str, show: impl Fn(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(sign)
}

impl Condition {
    pub fn random(rng: &mut Rng, kind: usize, colours: usize) -> Self {
        let set =
            |rng: &mut Rng, odds| (0..colours).filter(|_| rng.u8(..odds) == 0).collect::<Set>();
        let pairs =
            |rng: &mut Rng| (0..rng.usize(1..=3)).map(|_| (set(rng, 3), set(rng, 2))).collect();
        match kind {
            0 => Self::Buchi(set(rng, 2)),
            1 => Self::Min((0..colours).map(|_| rng.usize(..=colours)).collect()),
            2 => Self::Max((0..colours).map(|_| rng.usize(..=colours)).collect()),
            3 => Self::Muller((0..rng.usize(1..=1 << colours)).map(|_| set(rng, 2)).collect()),
            4 => Self::Rabin(pairs(rng)),
            _ => Self::Streett(pairs(rng)),
        }
    }

    /// The `accept` line, for colours named `q0`, `q1` and so on.
    fn to_text(&self) -> String {
        let set = |set: &Set| format!("{{{}}}", joined(set, " ", |q| format!("q{q}")));
        let ranks =
            |ranks: &[usize]| joined(ranks.iter().enumerate(), " ", |(q, r)| format!("q{q}:{r}"));
        let pairs =
            |pairs: &[(Set, Set)]| joined(pairs, " ", |(e, f)| format!("({}, {})", set(e), set(f)));
        let (kind, body) = match self {
            Self::Buchi(accepting) => (0, set(accepting)),
            Self::Min(all) => (1, ranks(all)),
            Self::Max(all) => (2, ranks(all)),
            Self::Muller(family) => (3, joined(family, " ", set)),
            Self::Rabin(all) => (4, pairs(all)),
            Self::Streett(all) => (5, pairs(all)),
        };
        format!("accept {} {body}\n", KINDS[kind])
    }
}

impl Formula {
    fn random(rng: &mut Rng, states: usize, degree: usize, depth: usize) -> Self {
        if degree > 0 && (depth == 0 || rng.u8(..4) == 0) {
            return Self::Move(rng.usize(..degree), rng.usize(..states));
        }
        let count = if degree == 0 || rng.u8(..12) == 0 { 0 } else { 2 };
        let parts = (0..count).map(|_| Self::random(rng, states, degree, depth - 1)).collect();
        if rng.u8(..5) < 3 { Self::All(parts) } else { Self::Any(parts) }
    }

    fn to_text(&self, is_tuple: bool) -> String {
        let part = |part: &Self| part.to_text(is_tuple);
        match self {
            Self::Move(_, q) if is_tuple => format!("q{q}"),
            Self::Move(direction, q) => format!("{direction}:q{q}"),
            Self::All(parts) if is_tuple => format!("({})", joined(parts, ", ", part)),
            Self::All(parts) if parts.is_empty() => "true".into(),
            Self::Any(parts) if parts.is_empty() => "false".into(),
            Self::All(parts) => format!("({})", joined(parts, " & ", part)),
            Self::Any(parts) => format!("({})", joined(parts, " | ", part)),
        }
    }
}

/// What a random automaton is like.
#[derive(Clone, Debug)]
pub struct Shape {
    pub kind: usize,
    pub states: usize,
    pub letters: usize,
    pub degrees: Vec<usize>,
    pub is_alternating: bool,
    /// How many rows there are for each state, letter and degree.
    pub rows: std::ops::RangeInclusive<usize>,
}

impl Shape {
    pub fn automaton(&self, rng: &mut Rng) -> Automaton {
        let Self { kind, states, letters, degrees, is_alternating, .. } = self.clone();
        let mut rows = Vec::new();
        for (state, letter) in (0..states).flat_map(|q| (0..letters).map(move |a| (q, a))) {
            for &degree in &degrees {
                // Two draws make a state without a row rare.
                let count = Some(rng.usize(self.rows.clone())).filter(|&count| count > 0);
                for _ in 0..count.unwrap_or_else(|| rng.usize(self.rows.clone())) {
                    let formula = match is_alternating {
                        true => Formula::random(rng, states, degree, 2),
                        false => Formula::All(
                            (0..degree).map(|d| Formula::Move(d, rng.usize(..states))).collect(),
                        ),
                    };
                    rows.push(Row { state, letter, degree, formula });
                }
            }
        }
        let condition = Condition::random(rng, kind, states);
        Automaton { states, letters, degrees, rows, condition, is_alternating }
    }

    pub fn tree(&self, rng: &mut Rng, nodes: usize) -> Tree {
        let node = |_| {
            let degree = self.degrees[rng.usize(..self.degrees.len())];
            (rng.usize(..self.letters), (0..degree).map(|_| rng.usize(..nodes)).collect())
        };
        Tree((0..nodes).map(node).collect())
    }
}

impl Automaton {
    /// The rows come first and backwards, so that the start is not the first state to be named.
    pub fn to_text(&self) -> String {
        let mut text = String::new();
        for Row { state, letter: number, degree, formula } in self.rows.iter().rev() {
            let degree = if self.is_alternating { format!("/{degree}") } else { String::new() };
            let formula = formula.to_text(!self.is_alternating);
            writeln!(text, "q{state} {}{degree} -> {formula}", letter(*number)).unwrap();
        }
        // The order of the letters varies too.
        let turned = |number| letter((number + self.rows.len()) % self.letters).into();
        writeln!(text, "alphabet {}", joined(0..self.letters, " ", turned)).unwrap();
        writeln!(text, "degrees {}", joined(&self.degrees, " ", usize::to_string)).unwrap();
        text + "start q0\n" + &self.condition.to_text()
    }
}

impl Tree {
    pub fn to_text(&self) -> String {
        let line = |(node, (number, children)): (usize, &(usize, Vec<usize>))| {
            let children = joined(children, ", ", |child| format!("n{child}"));
            format!("n{node} {} -> ({children})\n", letter(*number))
        };
        format!("root n0\n{}", joined(self.0.iter().enumerate(), "", line))
    }
}

impl Game {
    pub fn random(rng: &mut Rng, kind: usize, size: usize, colours: usize) -> Self {
        let vertex = |_| {
            let count = if rng.u8(..40) == 0 { 0 } else { rng.usize(1..=4) };
            let successors = (0..count).map(|_| rng.usize(..size)).collect();
            Vertex { is_even: rng.bool(), colour: Some(rng.usize(..colours)), successors }
        };
        let vertices = (0..size).map(vertex).collect();
        Self { vertices, condition: Condition::random(rng, kind, colours) }
    }

    /// Vertices are named by their numbers.
    pub fn to_text(&self) -> String {
        let line = |(v, Vertex { is_even, colour, successors }): (usize, &Vertex)| {
            let (owner, colour) = (if *is_even { "even" } else { "odd" }, colour.unwrap());
            format!("{owner} {v}: q{colour} -> {}\n", joined(successors, ", ", usize::to_string))
        };
        self.condition.to_text() + &joined(self.vertices.iter().enumerate(), "", line)
    }
}
