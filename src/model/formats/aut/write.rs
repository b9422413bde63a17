//! Writes a model as `.aut`, if that format can hold it.

use std::io::{self, Write};

use crate::diagnostic::abridged;
use crate::file::survives_reading;
use crate::model::system::CAPACITY;
use crate::model::{Model, State};

/// What a model has and `.aut` has not.
#[derive(Debug, thiserror::Error)]
pub enum AutWriteError {
    #[error(".aut cannot hold propositions, and the model has `{}`", abridged(.0))]
    Proposition(String),
    #[error(".aut holds one initial state, and the model has {0}")]
    InitialStates(usize),
    #[error(".aut has no escapes, and the action {:?} needs one", abridged(.0))]
    Action(String),
}

impl AutWriteError {
    /// Why `model` cannot be written as `.aut`, if it cannot.
    pub fn of(model: &Model) -> Option<Self> {
        let needs_escape = |label: &&String| {
            label.contains(['\n', '\r', '\0'])
                || !survives_reading(label)
                || (label.contains('"') && label.contains(['“', '”', '„']))
        };
        if let Some(name) = model.proposition_names().first() {
            Some(Self::Proposition(name.clone()))
        } else if model.initial().len() != 1 {
            Some(Self::InitialStates(model.initial().len()))
        } else {
            model.labels().iter().find(needs_escape).cloned().map(Self::Action)
        }
    }
}

/// What the user should know of `model` as `.aut`, though no verdict changes.
pub fn caveats(model: &Model) -> impl Iterator<Item = &'static str> {
    let renamed = model.names.is_some() && own_numbers(model).is_none();
    let unlabelled = model.labels().iter().any(String::is_empty);
    let renamed = renamed.then_some(".aut has no names for states, so they are numbered from 0");
    let unlabelled = unlabelled
        .then_some("a transition without an action gets the label \"\", which mCRL2 refuses");
    renamed.into_iter().chain(unlabelled)
}

/// The numbers that name the states, if they have names and all are numbers.
fn own_numbers(model: &Model) -> Option<Vec<usize>> {
    let number = |name: &str| {
        let plain = name == "0" || name.starts_with(|c| matches!(c, '1'..='9'));
        name.parse().ok().filter(|&number| plain && number < CAPACITY)
    };
    model.names.as_ref()?.iter().map(number).collect()
}

pub fn write(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    if let Some(reason) = AutWriteError::of(model) {
        return Err(io::Error::other(reason));
    }
    let numbers = own_numbers(model);
    let number = |state: State| numbers.as_ref().map_or(state.index(), |all| all[state.index()]);
    let states = model.states().map(|state| number(state) + 1).max().unwrap_or(0);
    writeln!(out, "des ({},{},{states})", number(model.initial()[0]), model.transition_count())?;
    // Formatting each line with `writeln!` takes longer than checking the model did.
    let (mut digits, mut lines) = (itoa::Buffer::new(), Vec::new());
    for from in model.states() {
        let mut source = itoa::Buffer::new();
        let source = source.format(number(from));
        for transition in model.transitions(from) {
            lines.push(b'(');
            lines.extend_from_slice(source.as_bytes());
            lines.extend_from_slice(b",\"");
            lines.extend_from_slice(model.labels()[transition.label.index()].as_bytes());
            lines.extend_from_slice(b"\",");
            lines.extend_from_slice(digits.format(number(transition.to) as u32).as_bytes());
            lines.extend_from_slice(b")\n");
            if lines.len() >= 1 << 17 {
                out.write_all(&lines)?;
                lines.clear();
            }
        }
    }
    out.write_all(&lines)
}
