//! The solution of a parity game, as text, JSON and a picture, under the ids of its file.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::Picture;
use crate::diagnostic::Diagnostic;
use crate::game::{GameFile, Id, Player, Solution, Vertex};

/// How many vertices, or moves, of one player the text lists.
const LONGEST_LIST: usize = 100;

pub struct Regions<'a> {
    pub file: &'a GameFile,
    pub solution: &'a Solution,
}

/// Serialised directly, since a tree of JSON values costs more than solving a large game.
#[derive(Serialize)]
struct Json {
    answer: bool,
    start: Id,
    winner: &'static str,
    even: Vec<Id>,
    odd: Vec<Id>,
    #[serde(serialize_with = "as_map")]
    strategy: Vec<(Id, Id)>,
}

fn as_map<S: Serializer>(pairs: &[(Id, Id)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().copied())
}

impl Regions<'_> {
    fn winning_move(&self, v: Vertex) -> Option<(Id, Id)> {
        Some((self.file.id(v), self.file.id(self.solution.strategy(v)?)))
    }

    fn headline(&self) -> String {
        let start = self.file.start;
        format!("{} wins from vertex {}", self.solution.winner(start), self.file.describe(start))
    }

    /// The note for a file that may mean its first vertex to be the start, as those of Spot do.
    pub fn on_start(&self) -> Option<Diagnostic> {
        let (first, place) = self.file.first.clone()?;
        let (id, start) = (self.file.id(first), self.file.id(self.file.start));
        let note =
            format!("there is no `start`, so the answer is about the lowest vertex, {start}");
        let label = format!("{} wins from the first vertex, {id}", self.solution.winner(first));
        let help = format!("to ask about that one, write `start {id};` before the first record");
        Some(Diagnostic::note(note).at(place, label).help(help))
    }

    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        writeln!(out, "{}", self.headline())?;
        for player in [Player::Even, Player::Odd] {
            let vertices = self.solution.region(player).map(|v| self.file.id(v));
            writeln!(out, "{player} wins: {}", list(vertices, |id| id.to_string()))?;
            let mut moves =
                self.solution.region(player).filter_map(|v| self.winning_move(v)).peekable();
            if moves.peek().is_some() {
                writeln!(out, "  by moving {}", list(moves, |(v, to)| format!("{v} -> {to}")))?;
            }
        }
        Ok(())
    }

    pub fn json(&self) -> impl Serialize + use<> {
        let ids = |player| self.solution.region(player).map(|v| self.file.id(v)).collect();
        let even_wins = self.solution.winner(self.file.start) == Player::Even;
        Json {
            answer: true,
            start: self.file.id(self.file.start),
            winner: if even_wins { "even" } else { "odd" },
            even: ids(Player::Even),
            odd: ids(Player::Odd),
            strategy: self.file.game.vertices().filter_map(|v| self.winning_move(v)).collect(),
        }
    }

    pub fn picture(&self) -> Picture {
        let Self { file, solution } = self;
        let mut picture = Picture::of_game(&file.game, |v| file.describe(v), Some(solution));
        for (node, priority) in picture.nodes.iter_mut().zip(file.min_priorities.iter().flatten()) {
            node.details[0] = format!("priority {priority}");
        }
        picture.nodes[0].initial = false;
        picture.nodes[file.start.index()].initial = true;
        Picture { title: self.headline(), ..picture }
    }
}

pub(super) fn list<T>(mut items: impl Iterator<Item = T>, show: impl Fn(T) -> String) -> String {
    let shown: Vec<_> = items.by_ref().take(LONGEST_LIST).map(show).collect();
    match items.count() {
        _ if shown.is_empty() => "nowhere".into(),
        0 => shown.join(", "),
        more => format!("{} and {more} more (`--json` and `-o` give all)", shown.join(", ")),
    }
}
