//! What an engine answers about a system. Fairness, warnings and reports are the same for all.

use crate::api::{Error, Progress};
use crate::automaton::{Query, Setting};
use crate::check::SolvedQuery;
use crate::diagnostic::Diagnostic;
use crate::formula::Property;
use crate::smv::{Distance, SmvCondition, SmvRun, StateSpace, VarValues};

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
    /// Whichever suits the model, and beside diagrams a SAT solver.
    #[default]
    Auto,
    /// One by one.
    Explicit,
    /// As binary decision diagrams.
    Symbolic,
}

/// A question's share of the time. What it has found when its steps run out is kept for the next.
#[derive(Clone, Copy)]
pub struct QuestionTurn {
    /// Its place among the questions of the run.
    pub question: usize,
    pub steps: u64,
}

/// One property, as it is put to an engine.
#[derive(Clone, Copy)]
pub struct Asked<'a> {
    pub turn: QuestionTurn,
    pub setting: &'a Setting<'a>,
    pub property: &'a Property,
    pub query: &'a Query,
    /// If there is one, the property says just that it always holds.
    pub invariant: Option<&'a SmvCondition>,
    /// Whether its paths meet the `COMPASSION` constraints.
    pub obeys_compassion: bool,
    /// Whether a property that holds is to be shown too.
    pub explains: bool,
    /// Whether to look for every part without effect, and not only for premises that never hold.
    pub tests_vacuity: bool,
}

pub struct EngineFinding<'a> {
    pub holds: bool,
    /// Up to [`FEW_STATES`] initial states where it fails, where it holds, and where no fair path
    /// starts, in this order.
    pub initial: Vec<(VarValues, Option<bool>)>,
    /// Of vacuity, or that the test for it was not completed.
    pub warnings: Vec<Diagnostic>,
    /// States that show the answer, with the game on them. A failure always has them.
    pub shown: Option<(&'a StateSpace, &'a SolvedQuery<'a>)>,
}

/// What an engine says of a property, in this order.
pub enum Reply<'a> {
    /// The verdict, where its trace and its warnings may take long.
    Verdict(bool),
    Finding(EngineFinding<'a>),
}

/// An engine that has started on a system, and has found no error that depends on values.
pub trait Started {
    /// The number of reachable states, in decimal.
    fn reachable_count(&self) -> Result<String, Error>;
    fn initial_count(&self) -> Result<String, Error>;
    /// The greatest distance from the initial states, unless that is too dear.
    fn depth(&self) -> Result<Option<u64>, Error>;
    /// A run to a state without a step. It is a shortest one unless that is too dear, and for a
    /// mere `warning` it is empty if any other is too.
    fn dead_end(&self, warning: bool) -> Result<Option<SmvRun>, Error>;
    /// Whether there is one, unless that is too dear for a mere shortcut, or even for a `warning`.
    fn has_dead_end(&self, warning: bool) -> Result<Option<bool>, Error> {
        Ok(Some(self.dead_end(warning)?.is_some()))
    }
    /// The number of initial states, unless that is too dear for a mere remark.
    fn initial_count_if_cheap(&self) -> Result<Option<String>, Error> {
        self.initial_count().map(Some)
    }
    /// Hands the finding to `then`, unless the turn ends first. It borrows from the solved game.
    fn solve(
        &self,
        asked: &Asked,
        then: &mut dyn FnMut(Reply) -> Result<(), Error>,
    ) -> Result<(), Error>;
    /// `COMPUTE`, over the reachable states that the queries do not call unfair, unless the turn ends.
    fn distance(
        &self,
        turn: QuestionTurn,
        longest: bool,
        ends: [&Query; 2],
    ) -> Result<Option<Distance>, Error>;
    /// The method that has answered a question, and the work so far, for `--stats`.
    fn work(&self, question: usize) -> Progress;
    /// All reachable states, if it has listed them.
    fn listed(&self) -> Option<&StateSpace> {
        None
    }
    /// The limit that has cut its search short, if one has. It may then still refute an invariant.
    fn cut_short(&self) -> Option<Error>;
    /// How far the search for an answer has come: in words, and as a length that no counterexample has.
    fn extent(&self, question: usize, is_invariant: bool) -> (String, Option<u64>);
}
