//! Alternating tree automata on transition systems: from formulas, from files, and from each other.

mod ata;
mod boolean;
mod builder;
mod components;
mod definition;
mod forms;
mod guard;
mod labels;
mod linear;
mod names;
mod paths;
mod priorities;
mod profile;
mod query;
mod question;
mod spelling;
mod state;
mod translate;
mod unfold;

pub use crate::formula::LabelSet;
pub use builder::AutomatonBuilder;
pub use components::Component;
pub use definition::Automaton;
pub use linear::{HIDDEN, Lasso, Linear};
pub use paths::{Event, Guard, PathQuantifier, Wording};
pub use profile::{Form, Profile};
pub use query::{Query, Setting};
pub use question::{Conjoin, Question};
pub use state::{
    ActionSet, AutomatonState, Operator, Origin, Proposition, StateId, TransitionCondition,
};
pub use translate::{Equations, System, Translated, Translation};
