//! One path through a model, as text, as JSON and as a table. It holds only its own states.

use std::io::{self, Write};

use fixedbitset::FixedBitSet;
use serde_json::{Value, json};

use super::explanation::state_text;
use super::quotation::short;
use super::style::Palette;
use super::values::{Visit, add_values, step_text};
use crate::explain::{Explanation, Remark, Step};
use crate::model::{Datum, Model, State, Values};
use crate::picture::{TraceRow, TraceTable};

#[derive(Clone, Copy, Debug)]
pub struct PathStep {
    /// How many transitions lead here, including any that are left out.
    pub number: usize,
    pub visit: Visit,
}

#[derive(Debug)]
pub struct Path {
    /// It need have no transitions.
    pub model: Model,
    pub steps: Vec<PathStep>,
    /// The number of the step that the last one repeats.
    pub loops_to: Option<usize>,
    pub ends_dead: bool,
    /// The definitions that these atoms mention are shown too.
    pub atoms: Vec<String>,
}

/// The states and transitions of an explanation, as a model.
pub fn states_of(model: &Model, explanation: &Explanation) -> Model {
    let steps = &explanation.steps;
    let mut transitions = FixedBitSet::with_capacity(model.transition_count());
    for step in steps.iter().filter(|step| step.depth == steps[step.parent].depth + 1) {
        let from = steps[step.parent].state;
        let taken = model.transitions(from).iter().position(|&it| Some(it) == step.transition);
        transitions.extend(taken.map(|index| model.transition_range(from).start + index));
    }
    model.part(
        &[steps[0].state],
        &steps.iter().map(|step| step.state.index()).collect(),
        &transitions,
    )
}

impl Path {
    /// The main line of an explanation. Where it has only branches, the first is taken.
    pub fn of_explanation(model: &Model, explanation: &Explanation, atoms: &[String]) -> Self {
        let all = &explanation.steps;
        let loop_of = |step: &Step| {
            step.remarks.iter().find_map(|remark| match *remark {
                Remark::Loop { to, .. } | Remark::Again(to) if all[to].depth < step.depth => {
                    Some(to)
                }
                _ => None,
            })
        };
        let after = |&index: &usize| all[index].next.or(all[index].branches.first().copied());
        let line = Vec::from_iter(std::iter::successors(Some(0), after));
        let last = &all[line[line.len() - 1]];
        let visits = Vec::from_iter(
            line.iter().map(|&it| (all[it].state, all[it].transition.map(|it| it.label))),
        );
        let (model, visits) = model.excerpt(&visits);
        Self {
            steps: line
                .iter()
                .zip(visits)
                .map(|(&it, visit)| PathStep { number: all[it].depth, visit })
                .collect(),
            loops_to: loop_of(last).filter(|to| line.contains(to)).map(|to| all[to].depth),
            ends_dead: false,
            atoms: atoms.to_vec(),
            model,
        }
    }

    pub fn values(&self, index: usize) -> Values<'_> {
        let state = self.steps[index].visit.0;
        let name = || vec![("state", Datum::Text(self.model.name(state).into()))];
        self.model.valuations().map_or_else(name, |valuations| valuations.values(state.index()))
    }

    pub fn inputs(&self, index: usize) -> Values<'_> {
        let Some(label) = self.steps[index].visit.1 else { return Vec::new() };
        let action = || vec![("action", Datum::Text(self.model.labels()[label.index()].clone()))];
        self.model.valuations().map_or_else(action, |valuations| valuations.inputs(label.index()))
    }

    /// One step, without its number. Further lines start with `margin`.
    pub fn step_text(&self, index: usize, margin: &str, palette: Palette) -> String {
        let (visit, before) =
            (self.steps[index].visit, index.checked_sub(1).map(|it| self.steps[it].visit));
        match self.model.valuations() {
            Some(valuations) => {
                step_text(&self.model, valuations, visit, before, &self.atoms, margin)
            }
            None => state_text(&self.model, visit, palette),
        }
    }

    pub fn write_text(&self, palette: Palette, out: &mut dyn Write) -> io::Result<()> {
        for (index, step) in self.steps.iter().enumerate() {
            let number = step.number.to_string();
            let text = self.step_text(index, &" ".repeat(number.len() + 4), palette);
            writeln!(out, "  {}  {text}", palette.faint(&number))?;
        }
        let ending = match self.loops_to {
            Some(number) => format!("back at step {number}"),
            None if self.ends_dead => "a dead end: no transition leaves this state".into(),
            None => return Ok(()),
        };
        writeln!(out, "     {}", palette.remark(&ending))
    }

    /// Its steps have the keys of an explanation's.
    pub fn json(&self) -> Value {
        let entry = |(index, step): (usize, &PathStep)| {
            let (state, label) = step.visit;
            let mut entry = json!({
                "step": step.number,
                "after": index.checked_sub(1),
                "action": label.map(|it| &self.model.labels()[it.index()]).filter(|it| !it.is_empty()),
                "state": self.model.name(state),
            });
            add_values(&mut entry, &self.model, step.visit, &self.atoms);
            entry
        };
        let steps = Vec::from_iter(self.steps.iter().enumerate().map(entry));
        json!({ "answer": true, "trace": steps, "loops_to": self.loops_to, "dead_end": self.ends_dead })
    }

    /// The names of the columns, and each row: the inputs, the state, and the definitions.
    fn table(&self) -> (Vec<&str>, impl Iterator<Item = Vec<Option<Datum>>>) {
        let definitions = |state: State| {
            let valuations = self.model.valuations();
            valuations.map_or(Vec::new(), |it| it.definitions(state.index(), Some(&self.atoms)))
        };
        let row = move |index: usize| {
            [self.inputs(index), self.values(index), definitions(self.steps[index].visit.0)]
                .concat()
        };
        let mut names = crate::interner::Interner::default();
        names.extend([self.steps.len() - 1, 0].into_iter().flat_map(row).map(|(name, _)| name));
        let header = names.iter().copied().collect();
        let cells = move |index| {
            let mut cells = vec![None; names.len()];
            for (name, value) in row(index) {
                names
                    .get_index_of(name)
                    .into_iter()
                    .for_each(|column| cells[column] = Some(value.clone()));
            }
            cells
        };
        (header, (0..self.steps.len()).map(cells))
    }

    /// The table for a page. Of many variables, those that change come first.
    pub fn page_table(&self) -> TraceTable {
        const MOST_ROWS: usize = 300;
        let (names, steps) = self.table();
        let inputs = self.inputs(self.steps.len() - 1).len();
        let row = |(index, name): (usize, &&str)| TraceRow {
            name: short(name),
            is_input: index < inputs,
            cells: Vec::new(),
        };
        let mut rows = Vec::from_iter(names.iter().enumerate().map(row));
        for cells in steps {
            let texts = cells
                .into_iter()
                .map(|cell| cell.map_or(String::new(), |it| short(&it.to_string())));
            rows.iter_mut().zip(texts).for_each(|(row, text)| row.cells.push(text));
        }
        let mut caption = "Changes are marked.".to_owned();
        if let Some(start) = self.loops_to {
            caption += &format!(
                " The last state is that of step {start}, and the steps with ↻ repeat for ever."
            );
        }
        if rows.len() > MOST_ROWS {
            caption +=
                &format!(" {MOST_ROWS} of {} rows are shown; a .csv file gets all.", rows.len());
            rows.sort_by_key(|row| row.cells.iter().all(|cell| *cell == row.cells[0]));
            rows.truncate(MOST_ROWS);
        }
        let step =
            |step: &PathStep| (step.number, self.loops_to.is_some_and(|start| step.number > start));
        TraceTable { caption, steps: self.steps.iter().map(step).collect(), rows }
    }

    /// With a last column `loop`, which marks the rows that repeat, if there are any.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let (names, rows) = self.table();
        let names = ["step"].into_iter().chain(names).chain(self.loops_to.map(|_| "loop"));
        write!(out, "{}\r\n", Vec::from_iter(names.map(csv_text)).join(","))?;
        for (step, row) in self.steps.iter().zip(rows) {
            write!(out, "{}", step.number)?;
            for cell in row {
                match cell {
                    Some(Datum::Text(text)) => write!(out, ",{}", csv_text(&text))?,
                    Some(value) => write!(out, ",{value}")?,
                    None => write!(out, ",")?,
                }
            }
            if let Some(start) = self.loops_to {
                write!(out, ",{}", Datum::Boolean(step.number > start))?;
            }
            write!(out, "\r\n")?;
        }
        Ok(())
    }
}

/// A cell that a spreadsheet reads as text, and never as a formula.
fn csv_text(text: &str) -> String {
    let is_formula =
        text.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@', '\t', '\r']);
    let text = format!("{}{text}", if is_formula { "'" } else { "" });
    let is_plain = !text.contains([',', ';', '"', '\t', '\r', '\n']);
    if is_plain { text } else { format!("\"{}\"", text.replace('"', "\"\"")) }
}
