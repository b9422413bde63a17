//! The answer of `sat`, `valid`, `implies` or `equiv`, as text, as JSON and in the file of `-o`.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::console::stdout_has_colour;
use super::decide::Kind;
use super::property::Named;
use super::{Context, Failure};
use crate::automaton::Automaton;
use crate::diagnostic::{Diagnostic, abridged, counted};
use crate::formula::Property;
use crate::render::{Exhibit, one_line};
use crate::sat::{Answer, Example, Statistics, Structures};

/// The conjuncts that conflict, and whether that set is proved minimal.
pub type Core = (Vec<Property>, bool);

/// All that there is to say.
pub struct Report<'a> {
    pub kind: Kind,
    /// Whether the user asked for the smallest model.
    pub smallest: bool,
    pub properties: &'a [Named],
    pub structures: Structures,
    pub verdict: Answer,
    pub statistics: Option<Statistics>,
    pub core: Option<Core>,
}

pub fn question_keys(kind: Kind, properties: &[Named], structures: Structures) -> Value {
    let names: Vec<_> = properties.iter().map(|named| &named.name).collect();
    json!({ "question": kind.name(), "properties": names, "total": structures == Structures::Total })
}

impl Report<'_> {
    pub fn deliver(&self, automata: &[Automaton], context: &Context) -> Result<(), Failure> {
        let places = self.properties.iter().map(|named| named.property.place());
        let exhibit = self.verdict.example.as_ref().map(|example| Exhibit {
            title: self.kind.word(self.verdict.answer).to_owned(),
            model: &example.model,
            evidence: None,
            claims: places.zip(automata).collect(),
        });
        let output = context.options.output.as_deref();
        if let (Some(exhibit), Some(_)) = (&exhibit, output) {
            context.write_exhibit(exhibit)?;
        }
        if context.options.json {
            return context.print_json(&self.to_json());
        }
        if exhibit.is_some() && output.is_some_and(|path| path.as_os_str() == "-") {
            return Ok(());
        }
        context.print(|out| self.write_text(output, out))?;
        exhibit.filter(|_| output.is_none()).map_or(Ok(()), |it| context.write_exhibit(&it))
    }

    fn write_text(&self, output: Option<&std::path::Path>, out: &mut dyn Write) -> io::Result<()> {
        let scope = match self.structures {
            Structures::Total => "total structures",
            Structures::WithDeadEnds => "dead ends allowed",
        };
        writeln!(out, "{} ({scope})", self.kind.word(self.verdict.answer))?;
        if let Some(statistics) = &self.statistics {
            writeln!(out, "{statistics}")?;
        }
        if let Some(core) = &self.core {
            write_core(core, out)?;
        }
        let Some(example) = &self.verdict.example else { return Ok(()) };
        match output {
            Some(path) => writeln!(out, "{}: {}", self.caption(example), path.display()),
            None => writeln!(out, "# {}", self.caption(example)),
        }
    }

    fn caption(&self, example: &Example) -> String {
        let noun = if self.verdict.answer { "model" } else { "counter-model" };
        let mut caption =
            format!("a {noun} with {}", counted(example.model.state_count(), "state"));
        if self.smallest {
            caption += match example.is_smallest {
                true => " (the fewest possible)",
                false => " (not proved smallest: a limit ended that search)",
            };
        }
        if let [first, second] = self.properties {
            let (holds, fails) =
                if self.verdict.holds[0] { (first, second) } else { (second, first) };
            let [holds, fails] =
                [holds, fails].map(|it| abridged(&one_line(&it.name)).into_owned());
            caption += &format!(", where `{holds}` holds and `{fails}` fails");
        }
        caption
    }

    fn to_json(&self) -> Value {
        let mut object = question_keys(self.kind, self.properties, self.structures);
        object["answer"] = self.verdict.answer.into();
        if let Some(example) = &self.verdict.example {
            object["holds"] = json!(self.verdict.holds);
            if self.smallest {
                object["smallest"] = example.is_smallest.into();
            }
            object["model"] = json!(example.model.to_json());
        }
        if let Some((conjuncts, is_minimal)) = &self.core {
            let conjunct = |conjunct: &Property| {
                let place = conjunct.place();
                let (line, column) = place.source.line_and_column(place.span.start as usize);
                json!({ "text": place.text(), "line": line, "column": column })
            };
            object["core"] = conjuncts.iter().map(conjunct).collect();
            object["minimal"] = (*is_minimal).into();
        }
        if let Some(statistics) = &self.statistics {
            object["stats"] = json!(statistics);
        }
        object
    }
}

fn write_core((conjuncts, is_minimal): &Core, out: &mut dyn Write) -> io::Result<()> {
    let count = conjuncts.len();
    let mut message = match (count, is_minimal) {
        (1, _) => "this has no model by itself".to_owned(),
        (_, true) => format!("these {count} conjuncts conflict, and none can be left out"),
        (_, false) => {
            format!("these {count} conjuncts conflict; a limit ended the search for fewer")
        }
    };
    // A report shows only so many places.
    for first in (0..count).step_by(Diagnostic::MOST_PLACES) {
        let shown = conjuncts.iter().zip(1..).skip(first).take(Diagnostic::MOST_PLACES);
        let report = shown.fold(Diagnostic::note(message), |report, (conjunct, number)| {
            report.at(conjunct.place(), format!("{number} of {count}"))
        });
        write!(out, "{}", report.render(stdout_has_colour()))?;
        message = "and these".to_owned();
    }
    Ok(())
}
