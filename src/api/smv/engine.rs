//! What an engine answers about a system. Fairness, warnings and reports are the same for all.

use crate::api::{Error, Progress};
use crate::automaton::{Query, Setting};
use crate::check::SolvedQuery;
use crate::diagnostic::Diagnostic;
use crate::formula::Property;
use crate::smv::{Condition, Distance, Run, StateSpace, Valuation};

/// How many initial states with each answer a report lists.
pub const FEW_STATES: usize = 3;

/// How the states of a model with variables are held.
///
/// ```
/// use musaic::{Checker, Engine, Property, SmvModel};
///
/// let model = SmvModel::parse("MODULE main VAR b : boolean;")?;
/// let checker = Checker::of_smv(&model).engine(Engine::Explicit);
/// assert!(checker.check(&Property::parse("AG EX b")?)?.holds());
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Whichever suits the model.
    #[default]
    Auto,
    /// One by one.
    Explicit,
    /// As binary decision diagrams.
    Symbolic,
}

/// One property, as it is put to an engine.
pub struct Asked<'a> {
    pub setting: &'a Setting<'a>,
    pub property: &'a Property,
    pub query: &'a Query,
    /// If there is one, the property says just that it always holds.
    pub invariant: Option<&'a Condition>,
    /// Whether a property that holds is to be shown too.
    pub explains: bool,
    /// Whether to look for every part without effect, and not only for premises that never hold.
    pub tests_vacuity: bool,
}

pub struct Finding<'a> {
    pub holds: bool,
    /// Up to [`FEW_STATES`] initial states where it fails, where it holds, and where no fair path
    /// starts, in this order.
    pub initial: Vec<(Valuation, Option<bool>)>,
    /// Of vacuity.
    pub warnings: Vec<Diagnostic>,
    /// States that show the answer, with the game on them. A failure always has them.
    pub shown: Option<(&'a StateSpace, &'a SolvedQuery<'a>)>,
}

/// An engine that has started on a system, and has found no error that depends on values.
pub trait Started {
    /// The number of reachable states, in decimal.
    fn reachable_count(&self) -> Result<String, Error>;
    fn initial_count(&self) -> Result<String, Error>;
    /// The greatest distance from the initial states, unless that is too dear.
    fn depth(&self) -> Result<Option<u64>, Error>;
    /// A shortest run to a state without a step.
    fn dead_end(&self) -> Result<Option<Run>, Error>;
    /// The same, or `None` if it is too dear for what is only a warning or a shortcut.
    fn dead_end_if_cheap(&self) -> Result<Option<Option<Run>>, Error> {
        self.dead_end().map(Some)
    }
    /// Hands the finding to `then`, once. It borrows from the solved game.
    fn solve(
        &self,
        asked: &Asked,
        then: &mut dyn FnMut(Finding) -> Result<(), Error>,
    ) -> Result<(), Error>;
    /// `COMPUTE`, over the reachable states that the queries do not call unfair.
    fn distance(&self, longest: bool, from: &Query, to: &Query) -> Result<Distance, Error>;
    /// The work so far, for `--stats`.
    fn work(&self) -> Progress;
    /// All reachable states, if it has listed them.
    fn listed(&self) -> Option<&StateSpace> {
        None
    }
    /// If a limit has cut its search short: that limit, and up to which distance it knows all states.
    /// It may then still refute an invariant.
    fn cut_short(&self) -> Option<(Error, Option<usize>)> {
        None
    }
}
