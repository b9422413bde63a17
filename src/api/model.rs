//! Models: building, reading, walking and writing them.

use std::borrow::Cow;
use std::fmt;
use std::io::Cursor;
use std::path::Path;

use super::{Error, ErrorKind, Limits};
use crate::budget::Budget;
use crate::file::{Format, Input, Role, write_atomically};
use crate::model;

/// A finite transition system, with at least one initial state. It displays as `.kripke` text.
///
/// ```
/// let model = musaic::Model::parse("init idle \n idle -> busy [enter] \n busy: grant")?;
/// let idle = model.initial_states().next().unwrap();
/// let step = idle.transitions().next().unwrap();
/// assert_eq!(step.action(), Some("enter"));
/// assert!(step.target().propositions().eq(["grant"]));
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone)]
pub struct Model(pub(super) model::Model);

impl Model {
    /// Reads a `.kripke`, `.json` or `.aut` file, which may be gzipped.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::of_input(Input::open_file(path.as_ref(), Role::Model, None)?)
    }

    /// Reads `.kripke`, `.json` or `.aut` text, whichever it is.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::of_input(Input::new(
            "<model>",
            Cursor::new(text.to_owned()),
            None,
            Role::Model,
            None,
        )?)
    }

    fn of_input(input: Input) -> Result<Self, Error> {
        Ok(Self(model::read(input, &Budget::unlimited())?))
    }

    /// Writes a `.kripke`, `.json` or `.aut` file, as the extension says, whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (path, formats) = (path.as_ref(), Role::Model.formats());
        let fail = |kind, why: &dyn fmt::Display| {
            Error::new(kind, format!("cannot write `{}`: {why}", path.display()))
        };
        let Some(format) = Format::of_path(path).filter(|format| formats.contains(format)) else {
            let why = format!("a model is a {} file", Format::list(formats));
            return Err(fail(ErrorKind::Invalid, &why));
        };
        if let (Format::Aut, Some(why)) = (format, model::AutWriteError::of(&self.0)) {
            return Err(fail(ErrorKind::Invalid, &why));
        }
        write_atomically(path, |out| model::write(&self.0, format, out))
            .map_err(|why| fail(ErrorKind::Io, &why))
    }

    /// Every state, reachable or not.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State<'_>> {
        (0..self.0.state_count()).map(|index| self.state(model::State::new(index)))
    }

    /// The states that a verdict is about.
    pub fn initial_states(&self) -> impl ExactSizeIterator<Item = State<'_>> {
        self.0.initial().iter().map(|&state| self.state(state))
    }

    /// The quotient by strong bisimulation, on which every property has the same verdict.
    ///
    /// ```
    /// let model = musaic::Model::parse("init a \n a -> b \n b -> a")?;
    /// assert_eq!(model.minimize(musaic::Limits::default())?.to_string(), "init a\na:\na -> a\n");
    /// # Ok::<(), musaic::Error>(())
    /// ```
    pub fn minimize(&self, limits: Limits) -> Result<Self, Error> {
        Ok(Self(self.0.quotient(&limits.budget())?))
    }

    pub(super) fn state(&self, state: model::State) -> State<'_> {
        State { model: self, state }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        model::write(&self.0, Format::Kripke, &mut text).map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (states, transitions) = (self.0.state_count(), self.0.transition_count());
        f.debug_struct("Model").field("states", &states).field("transitions", &transitions).finish()
    }
}

/// A state of a [`Model`].
#[derive(Clone, Copy)]
pub struct State<'a> {
    model: &'a Model,
    state: model::State,
}

impl<'a> State<'a> {
    /// Its position among [`Model::states`].
    pub fn index(self) -> usize {
        self.state.index()
    }

    /// Its name, which in an `.aut` file is its number.
    pub fn name(self) -> Cow<'a, str> {
        self.model.0.name(self.state)
    }

    /// The propositions that hold in it.
    pub fn propositions(self) -> impl Iterator<Item = &'a str> {
        self.model.0.holding(self.state)
    }

    /// The transitions that leave it, in the order in which they were given.
    pub fn transitions(self) -> impl ExactSizeIterator<Item = Transition<'a>> {
        self.model.0.transitions(self.state).iter().map(move |transition| Transition {
            action: &self.model.0.labels()[transition.label.index()],
            target: self.model.state(transition.to),
        })
    }
}

impl fmt::Debug for State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("State").field(&self.name()).finish()
    }
}

/// A transition that leaves a [`State`].
#[derive(Clone, Copy, Debug)]
pub struct Transition<'a> {
    action: &'a str,
    target: State<'a>,
}

impl<'a> Transition<'a> {
    /// Its label, if it has one.
    pub fn action(self) -> Option<&'a str> {
        Some(self.action).filter(|action| !action.is_empty())
    }

    /// The state that it enters.
    pub fn target(self) -> State<'a> {
        self.target
    }
}

/// Builds a [`Model`] in code. A state exists once it is named anywhere.
///
/// ```
/// let mut builder = musaic::ModelBuilder::default();
/// builder.initial("idle").state("busy", ["grant"]);
/// builder.transition("idle", Some("enter"), "busy").transition("busy", None, "idle");
/// assert_eq!(builder.build()?.states().len(), 2);
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ModelBuilder(model::ModelBuilder);

impl ModelBuilder {
    /// Makes a state initial.
    pub fn initial(&mut self, name: &str) -> &mut Self {
        let state = self.0.state(name);
        self.0.mark_initial(state);
        self
    }

    /// Makes propositions hold in a state, beside any that already do.
    pub fn state<'a>(
        &mut self,
        name: &str,
        propositions: impl IntoIterator<Item = &'a str>,
    ) -> &mut Self {
        let state = self.0.state(name);
        propositions.into_iter().for_each(|proposition| self.0.add_proposition(state, proposition));
        self
    }

    /// Adds a transition, with an action or without.
    pub fn transition(&mut self, from: &str, action: Option<&str>, to: &str) -> &mut Self {
        let (from, to) = (self.0.state(from), self.0.state(to));
        self.0.add_transition(from, action.unwrap_or(""), to);
        self
    }

    /// The model, which leaves the builder empty. It is an error to have no initial state.
    pub fn build(&mut self) -> Result<Model, Error> {
        if self.0.is_overfull() {
            return Err(Error::new(ErrorKind::Invalid, model::ModelError::TooLarge));
        }
        let model = std::mem::take(&mut self.0).finish();
        if model.initial().is_empty() {
            let problem = model::ModelError::NoInitialState(Format::Kripke);
            return Err(Error::new(ErrorKind::Invalid, problem));
        }
        Ok(Model(model))
    }
}
