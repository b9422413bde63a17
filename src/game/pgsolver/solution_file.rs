//! Reads a `.sol` file as claims about a game, and says in the file's terms what is wrong with them.

use std::sync::Arc;

use index_vec::index_vec;

use super::scanner::{Scanned, Scanner, fault, token};
use super::{GameFile, Id, PgError};
use crate::budget::{Budget, LimitError};
use crate::diagnostic::Source;
use crate::game::Player;
use crate::game::verifier::{Claim, Claims, FlawKind, SolutionError, verify};

const HELP: &str = "a record is `ID WINNER;` or `ID WINNER MOVE;`";

#[derive(Debug)]
pub struct SolutionFile {
    records: Vec<Record>,
}

#[derive(Debug)]
struct Record {
    id: Id,
    winner: Player,
    strategy: Option<Id>,
}

/// Why a solution is not one of a game.
#[derive(Debug)]
pub struct Refutation {
    pub vertex: Id,
    pub reason: String,
}

impl SolutionFile {
    pub fn parse(source: &Arc<Source>) -> Scanned<Self> {
        let mut scanner = Scanner::new(source, 0, HELP);
        scanner.header("paritysol")?;
        let (mut records, mut offsets) = (Vec::new(), Vec::new());
        while !scanner.at_end() {
            let offset = scanner.offset();
            let id = scanner.number("a vertex's number")?;
            let winner = scanner.player("a winner, 0 or 1")?;
            let strategy = scanner.at_number().then(|| scanner.number("a move")).transpose()?;
            scanner.end_record()?;
            records.push(Record { id, winner, strategy });
            offsets.push((id, offset));
        }
        offsets.sort_unstable();
        if let Some(&[(id, earlier), (_, later)]) = offsets.windows(2).find(|w| w[0].0 == w[1].0) {
            let earlier = token(source, earlier);
            return Err(fault(source, later, PgError::Repeated { id, earlier }));
        }
        Ok(Self { records })
    }

    /// Finds something wrong or missing, unless this is a whole and right solution of the game.
    pub fn refute(
        &self,
        file: &GameFile,
        budget: &Budget,
    ) -> Result<Option<Refutation>, LimitError> {
        Ok(match self.claims(file) {
            Ok(claims) => verify(&file.game, &claims, budget)?.map(|flaw| explain(flaw, file)),
            Err(vertex) => {
                Some(Refutation { vertex, reason: PgError::Undefined(vertex).to_string() })
            }
        })
    }

    /// The claims, or an id that the game does not have.
    fn claims(&self, file: &GameFile) -> Result<Claims, Id> {
        let vertex = |id| file.vertex(id).ok_or(id);
        let mut claims = index_vec![None; file.game.vertex_count()];
        for record in &self.records {
            let strategy = record.strategy.map(vertex).transpose()?;
            claims[vertex(record.id)?] = Some(Claim { winner: record.winner, strategy });
        }
        Ok(claims)
    }
}

fn explain(SolutionError { vertex, kind }: SolutionError, file: &GameFile) -> Refutation {
    let from = file.describe(vertex);
    let reason = match kind {
        FlawKind::NoMove(winner) => format!("{winner} owns and wins {from}, but has no move there"),
        FlawKind::NoEdge(winner, to) => {
            format!(
                "{winner} moves from {from} to {}, but there is no such edge",
                file.describe(to)
            )
        }
        FlawKind::Leaves(winner, to) => {
            format!("{winner} moves from {from} to {}, out of {winner}'s region", file.describe(to))
        }
        FlawKind::Escapes(winner, to) => {
            let (loser, to) = (winner.opponent(), file.describe(to));
            format!("{loser} can move from {from} to {to}, out of {winner}'s region")
        }
        FlawKind::LosingCycle(winner) => {
            let loser = winner.opponent();
            let end = if file.min_priorities.is_some() { "least" } else { "top" };
            format!(
                "{winner}'s strategy allows a cycle that {loser} wins: {from} has its {end} priority"
            )
        }
        FlawKind::Unsolved => format!("what it says is right, but it gives {from} no winner"),
    };
    Refutation { vertex: file.id(vertex), reason }
}
