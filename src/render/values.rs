//! The states of a model with variables as text: all values once, and then only those that change.

use serde_json::{Map, Value, json};

use super::quotation::short;
use super::style::one_line;
use crate::model::{Label, Model, State, Valuations, Values};

const LINE_WIDTH: usize = 96;
/// With more inputs than this, a step does not show those that are false.
const MOST_INPUTS: usize = 2;

pub(super) fn object(values: Values) -> Value {
    Map::from_iter(values.into_iter().map(|(name, value)| (name.to_owned(), json!(value)))).into()
}

/// As in `x = 1`, for the values that are not those `before`.
pub(super) fn changes(values: &Values, before: &Values) -> Vec<String> {
    let has_changed = |(index, value): &(usize, _)| before.get(*index) != Some(*value);
    let changed = values.iter().enumerate().filter(has_changed);
    changed
        .map(|(_, (name, value))| format!("{} = {}", one_line(name), short(&value.to_string())))
        .collect()
}

/// The words with commas between them, on lines that start at `column`.
pub(super) fn wrapped(words: &[String], column: usize, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for (index, word) in words.iter().enumerate() {
        let word = format!("{word}{}", if index + 1 == words.len() { "" } else { "," });
        match lines.last_mut() {
            Some(line) if column + line.len() + word.len() < width => line.extend([" ", &word]),
            _ => lines.push(word),
        }
    }
    lines
}

/// The values under a state's name in a picture.
pub(super) fn picture_lines(values: &Values) -> Vec<String> {
    const MOST_LINES: usize = 12;
    let mut lines = wrapped(&changes(values, &Vec::new()), 0, 28);
    if lines.len() > MOST_LINES {
        lines.splice(MOST_LINES.., ["…".to_owned()]);
    }
    lines
}

/// A state of a path, and the label of the transition to it.
pub(super) type Visit = (State, Option<Label>);

/// As in `--p1--> x = 1, y = 2`. Further lines start with `margin`. The definitions that `atoms`
/// mention are shown too.
pub(super) fn step_text(
    model: &Model,
    valuations: &dyn Valuations,
    (state, label): Visit,
    before: Option<Visit>,
    atoms: &[String],
    margin: &str,
) -> String {
    let all = |state: State| {
        [valuations.values(state.index()), valuations.definitions(state.index(), Some(atoms))]
            .concat()
    };
    let mut words = changes(&all(state), &before.map_or(Vec::new(), |it| all(it.0)));
    if words.is_empty() {
        words.push(if before.is_some() { "no change" } else { "no variables" }.into());
    }
    if let Some(label) = label.map(Label::index) {
        let inputs = valuations.inputs(label);
        let mut shown = Vec::from_iter(model.labels()[label].split(", ").map(one_line));
        shown.retain(|word| {
            !word.is_empty() && (inputs.len() <= MOST_INPUTS || !word.starts_with('!'))
        });
        shown.first_mut().into_iter().for_each(|first| first.insert_str(0, "--"));
        words[0] = format!("{}--> {}", shown.pop().unwrap_or_default(), words[0]);
        words.splice(..0, shown);
    }
    wrapped(&words, margin.chars().count(), LINE_WIDTH).join(&format!("\n{margin}"))
}

/// A chain of states in a few short lines, for a diagnostic. `last_action` leaves the last one.
pub fn way(chain: &Model, last_action: &str) -> String {
    const END: usize = 4;
    const ROOM: usize = 1100;
    let Some(valuations) = chain.valuations() else { return String::new() };
    let count = chain.state_count();
    let visit = |index: usize| {
        let into =
            index.checked_sub(1).map(|before| chain.transitions(State::new(before))[0].label);
        (State::new(index), into)
    };
    let shown =
        Vec::from_iter((0..count).filter(|&it| count <= 3 * END || it < END || it >= count - END));
    let (mut lines, mut before, mut room) = (Vec::new(), None::<usize>, ROOM);
    for (done, &index) in shown.iter().enumerate() {
        if before.is_some_and(|before| before + 1 < index) {
            lines.push("    ⋮".to_owned());
        }
        let text = step_text(chain, valuations, visit(index), before.map(visit), &[], "       ");
        let text =
            crate::formula::shortened(text, room.saturating_sub(60 * (shown.len() - done - 1)));
        room = room.saturating_sub(text.len()).max(60 * (shown.len() - done));
        lines.push(format!("    {index}  {text}"));
        before = Some(index);
    }
    lines.extend((!last_action.is_empty()).then(|| format!("       --{}-->", short(last_action))));
    lines.join("\n")
}

/// Adds `values`, and any `inputs`, `process` and `definitions`, to the JSON of a step.
pub(super) fn add_values(
    entry: &mut Value,
    model: &Model,
    (state, label): Visit,
    atoms: &[String],
) {
    let Some(valuations) = model.valuations() else { return };
    entry["values"] = object(valuations.values(state.index()));
    if let Some(label) = label {
        entry["inputs"] = object(valuations.inputs(label.index()));
        if let Some(process) = valuations.process(label.index()) {
            entry["process"] = process.into();
        }
    }
    let definitions = valuations.definitions(state.index(), Some(atoms));
    if !definitions.is_empty() {
        entry["definitions"] = object(definitions);
    }
}
