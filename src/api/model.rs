//! Models: building, reading and walking them.

use std::borrow::Cow;
use std::fmt;
use std::io::Cursor;
use std::path::Path;

use super::{Diagnostic, Error, ErrorKind, Input, Limits, Severity};
use crate::diagnostic::{self, Source};
use crate::file::{Format, Role, sniff};
use crate::model::{self, ReadError};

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
pub struct Model {
    pub(super) inner: model::Model,
    format: Format,
    diagnostics: Vec<Diagnostic>,
}

impl Model {
    /// Reads a `.kripke`, `.json`, `.aut` or `.dot` file, which may be gzipped.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load(Input::of_file(path, Role::Model)?, Limits::default())
    }

    /// Reads `.kripke`, `.json`, `.aut` or `.dot` text, whichever it is.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let input = Input::new("<model>", Cursor::new(text.to_owned()), Role::Model, None)?;
        Self::load(input, Limits::default())
    }

    /// Reads an input as a stream, on the threads of rayon's current pool.
    pub fn load(input: Input, limits: Limits) -> Result<Self, Error> {
        let format = input.format();
        if format == Format::Smv {
            let (inner, warnings) =
                super::smv::convert(&input.text(Role::Model)?, &limits.budget())?;
            return Ok(Self { diagnostics: Diagnostic::cautions(warnings), ..Self::new(inner) });
        }
        let inner = match model::read(input.playing(Role::Model)?, &limits.budget()) {
            Err(ReadError::Invalid(problem)) => {
                let mut report = diagnostic::Diagnostic::from(problem);
                let source = report.labels.first().map(|(place, _)| &place.source);
                report.help = source.and_then(|it| wrong_extension(it)).or(report.help);
                return Err(report.into());
            }
            result => result?,
        };
        let mut diagnostics = Diagnostic::cautions(inner.warnings().to_vec());
        if inner.omitted_states() > 0 {
            let count = inner.omitted_states();
            let text = format!("the header counts {count} states that no line names");
            let help = "they are left out; check its last number";
            diagnostics.push(Diagnostic::new(Severity::Warning, text).with_help(help));
        }
        Ok(Self { inner, format, diagnostics })
    }

    pub(super) fn new(inner: model::Model) -> Self {
        Self { inner, format: Format::Kripke, diagnostics: Vec::new() }
    }

    /// The format that it was read in; `.kripke` if it was built.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What is doubtful in the text that was read.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Every state, reachable or not.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State<'_>> {
        (0..self.inner.state_count()).map(|index| self.state(model::State::new(index)))
    }

    /// The states that a verdict is about.
    pub fn initial_states(&self) -> impl ExactSizeIterator<Item = State<'_>> {
        self.inner.initial().iter().map(|&state| self.state(state))
    }

    /// The quotient by strong bisimulation, on which every property has the same verdict.
    ///
    /// ```
    /// let model = musaic::Model::parse("init a \n a -> b \n b -> a")?;
    /// assert_eq!(model.minimize(musaic::Limits::default())?.to_string(), "init a\na:\na -> a\n");
    /// # Ok::<(), musaic::Error>(())
    /// ```
    pub fn minimize(&self, limits: Limits) -> Result<Self, Error> {
        Ok(self.derived(self.inner.quotient(&limits.budget())?))
    }

    /// Another model in the same format.
    pub(super) fn derived(&self, inner: model::Model) -> Self {
        Self { format: self.format, ..Self::new(inner) }
    }

    pub(super) fn state(&self, state: model::State) -> State<'_> {
        State { model: self, state }
    }
}

/// The advice for a refused text that is a model in another format than its name says.
fn wrong_extension(source: &Source) -> Option<String> {
    let is_start = source.lines_before + source.columns_before == 0;
    let (named, found) = (Format::of_path(Path::new(&source.name))?, sniff(&source.text)?);
    let is_model = |format| Role::of(format) == Some(Role::Model);
    (is_start && named != found && is_model(named) && is_model(found))
        .then(|| format!("the content looks like {found}, not {named}; rename the file"))
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        model::write(&self.inner, Format::Kripke, &mut text).map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (states, transitions) = (self.inner.state_count(), self.inner.transition_count());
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
        self.model.inner.name(self.state)
    }

    /// The propositions that hold in it.
    pub fn propositions(self) -> impl Iterator<Item = &'a str> {
        self.model.inner.holding(self.state)
    }

    /// The transitions that leave it, in the order in which they were given.
    pub fn transitions(self) -> impl ExactSizeIterator<Item = Transition<'a>> {
        self.model.inner.transitions(self.state).iter().map(move |transition| Transition {
            action: &self.model.inner.labels()[transition.label.index()],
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
        Ok(Model::new(model))
    }
}
