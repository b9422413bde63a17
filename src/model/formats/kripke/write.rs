//! Writes a model as `.kripke`: the initial states, every state, and a transition on each line.

use std::borrow::Cow;
use std::io::{self, Write};

use super::quoting;
use crate::model::names::Names;
use crate::model::{Model, State};

pub fn write(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let names: Names = model.states().map(|s| quoting::name(&model.name(s)).into_owned()).collect();
    let name = |state: State| names.get(state.index());
    let actions: Vec<Cow<str>> = model.labels().iter().map(|text| quoting::action(text)).collect();

    write!(out, "init")?;
    list(model.initial().iter().map(|&state| name(state).into()), out)?;
    for state in model.states() {
        write!(out, "{}:", name(state))?;
        list(model.holding(state).map(quoting::name), out)?;
    }
    for from in model.states() {
        for transition in model.transitions(from) {
            let (from, to) = (name(from), name(transition.to));
            match &*actions[transition.label.index()] {
                "" => writeln!(out, "{from} -> {to}")?,
                action => writeln!(out, "{from} -> {to} [{action}]")?,
            }
        }
    }
    Ok(())
}

/// Ends a line with a list of names.
fn list<'a>(names: impl Iterator<Item = Cow<'a, str>>, out: &mut dyn Write) -> io::Result<()> {
    for (index, name) in names.enumerate() {
        out.write_all(if index == 0 { b" " } else { b", " })?;
        out.write_all(name.as_bytes())?;
    }
    writeln!(out)
}
