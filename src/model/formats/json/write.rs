//! Writes a model as `.json`, with an entry on each line.

use std::io::{self, Write};

use serde_json::Value;

use crate::file::write_json;
use crate::model::names::Names;
use crate::model::{Model, State};

impl Model {
    /// What `.json` holds, to be part of an answer.
    pub(crate) fn to_json(&self) -> Value {
        let mut text = Vec::new();
        write(self, &mut text).expect("a vector takes any write");
        serde_json::from_slice(&text).expect("the writer writes JSON")
    }
}

pub fn write(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let names: Names = model.states().map(|state| string(&model.name(state))).collect();
    let name = |state: State| names.get(state.index());
    let action = |label: &String| match label.as_str() {
        "" => String::new(),
        label => format!(", \"action\": {}", string(label)),
    };
    let actions: Names = model.labels().iter().map(action).collect();

    let initial: Vec<&str> = model.initial().iter().map(|&state| name(state)).collect();
    write!(out, "{{\"initial\": [{}],\n \"states\": [", initial.join(", "))?;
    let mut comma = "";
    for state in model.states() {
        let props = model.holding(state).map(string).collect::<Vec<_>>().join(", ");
        write!(out, "{comma}\n  {{\"name\": {}, \"props\": [{props}]}}", name(state))?;
        comma = ",";
    }
    write!(out, "],\n \"transitions\": [")?;
    comma = "";
    for from in model.states() {
        for transition in model.transitions(from) {
            let (from, to) = (name(from), name(transition.to));
            let action = actions.get(transition.label.index());
            write!(out, "{comma}\n  {{\"from\": {from}, \"to\": {to}{action}}}")?;
            comma = ",";
        }
    }
    writeln!(out, "]}}")
}

fn string(text: &str) -> String {
    let mut quoted = Vec::with_capacity(text.len() + 2);
    write_json(&mut quoted, text).expect("a vector takes any write");
    String::from_utf8(quoted).expect("JSON is UTF-8")
}
