//! Games under a Büchi, parity, Muller, Rabin or Streett condition.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::output::check_format;
use super::{Diagnostic, Document, Error, Export, Input, Limits, Method, Report, Style};
use crate::diagnostic::{self, Source};
use crate::file::{Format, Role, decoded};
use crate::game::Player;
use crate::game::conditions::ArenaFile;
use crate::render::Machines;

/// A game with any winning condition. A vertex goes by the name that it has in its text.
///
/// ```
/// use musaic::{Arena, Limits, Player};
///
/// let arena = Arena::parse(
///     "accept muller {hall left right}
///      even hall -> left, right \n odd left -> hall \n odd right -> hall",
/// )?;
/// let solution = arena.solve(Limits::default())?;
/// assert_eq!(solution.winner("hall"), Some(Player::Even));
/// assert_eq!(solution.memory(Player::Even), 2);
/// let (first, _) = solution.reaction("hall", 0).expect("a play can start here");
/// assert!(first.is_some());
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Debug)]
pub struct Arena(ArenaFile);

/// Both winning regions, and in each a winning strategy as a machine that starts in state 0.
pub struct ArenaSolution<'a>(Machines<'a>);

impl Arena {
    /// Reads `.arena` text.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::of_source(&decoded("<arena>", text))
    }

    /// Reads an `.arena` file, which may be gzipped.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load(Input::of_file(path, Role::Game)?)
    }

    /// Reads an input of `.arena` text.
    pub fn load(input: Input) -> Result<Self, Error> {
        Self::of_source(&input.text(Role::Game)?)
    }

    fn of_source(source: &Arc<Source>) -> Result<Self, Error> {
        Ok(Self(ArenaFile::parse(source).map_err(diagnostic::Diagnostic::from)?))
    }

    /// What is doubtful in the text that was read.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        Diagnostic::cautions(self.0.warnings.iter().cloned())
    }

    /// Finds who wins where, and how.
    pub fn solve(&self, limits: Limits) -> Result<ArenaSolution<'_>, Error> {
        self.solve_with(Method::Auto, limits)
    }

    /// As [`Arena::solve`], with the given algorithm for the parity games that it leads to.
    pub fn solve_with(&self, method: Method, limits: Limits) -> Result<ArenaSolution<'_>, Error> {
        Ok(ArenaSolution(Machines::solve(&self.0, method, &limits.budget())?))
    }
}

impl ArenaSolution<'_> {
    /// Who wins from a vertex; `None` if the arena has no such vertex.
    pub fn winner(&self, vertex: &str) -> Option<Player> {
        Some(self.0.winner(self.0.file.vertex(vertex)?))
    }

    /// The vertices from which a player wins, in the order of the text.
    pub fn region(&self, player: Player) -> impl Iterator<Item = &str> {
        self.0.machine(player).region.iter().map(|&v| self.0.file.name(v))
    }

    /// How many states the player's machine has. With one, the strategy is memoryless.
    pub fn memory(&self, player: Player) -> usize {
        self.0.machine(player).states.len()
    }

    /// What the winner's machine does at a vertex in a state: the move, if the winner owns the
    /// vertex, and the next state. `None` if no play that follows the machine comes there so.
    pub fn reaction(&self, vertex: &str, state: usize) -> Option<(Option<&str>, usize)> {
        let v = self.0.file.vertex(vertex)?;
        let reaction = self.0.machine(self.0.winner(v)).states.get(state)?.get(&v)?;
        Some((reaction.to.map(|to| self.0.file.name(to)), reaction.memory as usize))
    }
}

impl Report for ArenaSolution<'_> {
    fn report(&self, style: &Style) -> Document<'_> {
        style.choose(|out| self.0.write(out), || self.0.json())
    }
}

impl Export for ArenaSolution<'_> {
    const FORMATS: &'static [Format] = &[Format::Dot, Format::Svg, Format::Html];

    fn export(&self, format: Format, _: Limits) -> Result<Document<'_>, Error> {
        check_format::<Self>(format)?;
        Ok(Document::of_picture(self.0.picture(), format))
    }
}

impl fmt::Debug for ArenaSolution<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ArenaSolution({})", self.0.json())
    }
}
