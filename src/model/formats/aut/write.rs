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
    let labels = Vec::from_iter(model.labels().iter().map(|label| format!(",\"{label}\",")));
    let labels = Vec::from_iter(labels.iter().map(|text| (Short::of(text.as_bytes()), text)));
    let mut lines = Vec::new();
    for from in model.states() {
        let source = Short::number(number(from) as u32);
        for transition in model.transitions(from) {
            lines.push(b'(');
            source.append_to(&mut lines);
            match &labels[transition.label.index()] {
                (Some(short), _) => short.append_to(&mut lines),
                (None, long) => lines.extend_from_slice(long.as_bytes()),
            }
            Short::number(number(transition.to) as u32).append_to(&mut lines);
            lines.extend_from_slice(b")\n");
            if lines.len() >= 1 << 17 {
                out.write_all(&lines)?;
                lines.clear();
            }
        }
    }
    out.write_all(&lines)
}

/// A few bytes, padded so that copying them is one instruction and not a call.
struct Short {
    padded: [u8; 16],
    len: usize,
}

impl Short {
    fn of(bytes: &[u8]) -> Option<Self> {
        let mut padded = [0; 16];
        padded.get_mut(..bytes.len())?.copy_from_slice(bytes);
        Some(Self { padded, len: bytes.len() })
    }

    #[inline]
    fn number(mut rest: u32) -> Self {
        let (mut digits, mut len) = (0u128, 0);
        while len == 0 || rest > 0 {
            digits = digits << 8 | u128::from(b'0' + (rest % 10) as u8);
            (rest, len) = (rest / 10, len + 1);
        }
        Self { padded: digits.to_le_bytes(), len }
    }

    #[inline]
    fn append_to(&self, bytes: &mut Vec<u8>) {
        let end = bytes.len() + self.len;
        bytes.extend_from_slice(&self.padded);
        bytes.truncate(end);
    }
}
