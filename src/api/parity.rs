//! Parity games: building, reading, solving, and checking a solution.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde_json::json;

use super::output::check_format;
use super::{
    Diagnostic, Document, Error, ErrorKind, Export, Input, Limits, Report, Style, Verification,
};
use crate::diagnostic::Source;
use crate::file::{Format, Role};
use crate::game::{
    self, Game, GameBuilder, GameFile, Method, Player, Solution, SolutionFile, Vertex,
};
use crate::render::Regions;

/// A game in which Even wins a play if the greatest priority that it sees infinitely often is even.
/// A player who cannot move loses. A vertex goes by the number that it has in its file.
///
/// ```
/// use musaic::{Limits, ParityGame, Player};
///
/// let game = ParityGame::parse("0 2 0 0,1;  1 3 1 0,1;")?;
/// let solution = game.solve(Limits::default())?;
/// assert!(solution.region(Player::Even).eq([0]));
/// assert_eq!(solution.winner(1), Some(Player::Odd));
/// assert_eq!(solution.strategy(0), Some(0));
/// # Ok::<(), musaic::Error>(())
/// ```
pub struct ParityGame(GameFile);

/// Both winning regions, and a memoryless winning strategy in each. It displays as a `.sol` file.
pub struct ParitySolution<'a> {
    file: &'a GameFile,
    solution: Solution,
}

impl ParityGame {
    /// A game from the owner, the priority and the successors of the vertices 0, 1, 2 and so on.
    ///
    /// ```
    /// use musaic::{Limits, ParityGame, Player};
    ///
    /// let game = ParityGame::new([(Player::Even, 1, vec![0, 1]), (Player::Odd, 1, vec![])])?;
    /// assert_eq!(game.solve(Limits::default())?.strategy(0), Some(1));
    /// assert!(ParityGame::new([(Player::Even, 0, [7])]).is_err());
    /// # Ok::<(), musaic::Error>(())
    /// ```
    pub fn new(
        vertices: impl IntoIterator<Item = (Player, u32, impl IntoIterator<Item = u64>)>,
    ) -> Result<Self, Error> {
        let invalid = |message: &str| Err(Error::new(ErrorKind::Invalid, message));
        let (mut game, mut count, mut size, mut highest) = (GameBuilder::default(), 0, 0, 0);
        for (owner, priority, successors) in vertices {
            let successors = successors.into_iter().map(|to| {
                (size, highest) = (size + 1, to.max(highest));
                Vertex::from_raw(to as u32)
            });
            game.push(owner, priority, successors);
            count += 1;
            if count + size >= u32::MAX.into() {
                return invalid("a game has fewer than 2³² vertices and edges in all");
            }
        }
        match count {
            0 => invalid("a game needs a vertex"),
            _ if highest >= count => invalid(&format!("the successor {highest} is no vertex")),
            _ => Ok(Self::of_game(game.finish())),
        }
    }

    pub(super) fn of_game(game: Game) -> Self {
        Self(game.into())
    }

    /// Reads a file in PGSolver's format, which may be gzipped.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load(Input::of_file(path, Role::Game)?)
    }

    /// Reads an input in PGSolver's format.
    pub fn load(input: Input) -> Result<Self, Error> {
        Ok(Self(GameFile::parse(input.text(Role::Game)?)?))
    }

    /// Reads text in PGSolver's format.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self(GameFile::parse(Source::new("<game>", text))?))
    }

    /// The same game, but the least priority that a play sees infinitely often decides it.
    ///
    /// ```
    /// use musaic::{Limits, ParityGame, Player};
    ///
    /// let game = ParityGame::parse("0 1 0 1;  1 2 0 0;")?.min_parity();
    /// assert_eq!(game.solve(Limits::default())?.winner(0), Some(Player::Odd));
    /// # Ok::<(), musaic::Error>(())
    /// ```
    #[must_use]
    pub fn min_parity(mut self) -> Self {
        self.0.make_min_parity();
        self
    }

    /// What is doubtful in the text that was read, such as a vertex that is given twice.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.0.warnings.iter().cloned().map(Diagnostic::caution).collect()
    }

    /// Finds who wins where, and how.
    pub fn solve(&self, limits: Limits) -> Result<ParitySolution<'_>, Error> {
        self.solve_with(Method::Auto, limits)
    }

    /// As [`ParityGame::solve`], by the given algorithm.
    pub fn solve_with(&self, method: Method, limits: Limits) -> Result<ParitySolution<'_>, Error> {
        let solution = game::solve_with(method, &self.0.game, &limits.budget())?;
        Ok(ParitySolution { file: &self.0, solution })
    }

    /// What is wrong with a solution in PGSolver's format, or `None` if it is whole and right. The
    /// check shares no code with the solvers.
    ///
    /// ```
    /// let (game, limits) = (musaic::ParityGame::parse("0 1 0 0;")?, musaic::Limits::default());
    /// assert_eq!(game.find_flaw(&game.solve(limits)?.to_string(), limits)?, None);
    /// assert!(game.find_flaw("0 0 0;", limits)?.is_some());
    /// # Ok::<(), musaic::Error>(())
    /// ```
    pub fn find_flaw(&self, solution: &str, limits: Limits) -> Result<Option<String>, Error> {
        let found = self.verify_text(&Source::new("<solution>", solution), limits)?;
        Ok(found.flaw().map(str::to_owned))
    }

    /// As [`ParityGame::find_flaw`], for an input and with a report.
    pub fn verify(&self, solution: Input, limits: Limits) -> Result<Verification, Error> {
        self.verify_text(&solution.text(Role::Solution)?, limits)
    }

    fn verify_text(&self, solution: &Arc<Source>, limits: Limits) -> Result<Verification, Error> {
        Ok(match SolutionFile::parse(solution)?.refute(&self.0, &limits.budget())? {
            None => Verification::new(true, "both strategies win", json!({}), json!({})),
            Some(wrong) => {
                let more = json!({ "vertex": wrong.vertex, "flaw": wrong.reason });
                Verification::new(false, &wrong.reason, json!({}), more)
            }
        })
    }
}

impl ParitySolution<'_> {
    /// Who wins from a vertex; `None` if the game has no such vertex.
    pub fn winner(&self, vertex: u64) -> Option<Player> {
        Some(self.solution.winner(self.file.vertex(vertex)?))
    }

    /// The winning move, where the winner of the vertex owns it.
    pub fn strategy(&self, vertex: u64) -> Option<u64> {
        Some(self.file.id(self.solution.strategy(self.file.vertex(vertex)?)?))
    }

    /// The vertices from which a player wins, in ascending order.
    pub fn region(&self, player: Player) -> impl Iterator<Item = u64> {
        self.solution.region(player).map(|v| self.file.id(v))
    }

    /// A note if the vertex that the report is about may not be the one that was meant.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        Diagnostic::cautions(self.regions().on_start())
    }

    fn regions(&self) -> Regions<'_> {
        Regions { file: self.file, solution: &self.solution }
    }
}

impl Report for ParitySolution<'_> {
    fn report(&self, style: &Style) -> Document<'_> {
        style.choose(|out| self.regions().write(out), || self.regions().json())
    }
}

impl Export for ParitySolution<'_> {
    const FORMATS: &'static [Format] = &[Format::Sol, Format::Dot, Format::Svg, Format::Html];

    fn export(&self, format: Format, _: Limits) -> Result<Document<'_>, Error> {
        check_format::<Self>(format)?;
        Ok(match format {
            Format::Sol => {
                Document::new(|out| game::write_solution(self.file, &self.solution, out))
            }
            _ => Document::of_picture(self.regions().picture(), format),
        })
    }
}

impl fmt::Debug for ParityGame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let game = &self.0.game;
        write!(f, "ParityGame({} vertices, {} edges)", game.vertex_count(), game.edge_count())
    }
}

impl fmt::Display for ParitySolution<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        game::write_solution(self.file, &self.solution, &mut text).map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

impl fmt::Debug for ParitySolution<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
