//! `musaic model`: other formats, and the bisimulation quotient.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::files::MODEL_OUTPUTS;
use super::{Answer, Context, Outcome};
use crate::diagnostic::{Diagnostic, counted};
use crate::file::Format;
use crate::model::Model;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  musaic model convert models/mutex.kripke -o mutex.json")]
pub struct Args {
    #[command(subcommand)]
    verb: Verb,
}

#[derive(clap::Subcommand)]
enum Verb {
    /// Write a model in the format that -o or --to names, or print it as .kripke
    #[command(after_help = "Example:\n  musaic model convert models/mutex.kripke -o mutex.json")]
    Convert(Job),
    /// Merge the states that are strongly bisimilar. No verdict changes
    #[command(
        alias = "minimise",
        after_help = "Example:\n  musaic model minimize models/blinker.kripke -o small.kripke"
    )]
    Minimize(Job),
}

#[derive(clap::Args)]
struct Job {
    /// A .kripke, .json or .aut file
    model: PathBuf,
    /// The format to write, where -o names none: kripke, json, aut, dot, svg or html
    #[arg(long, value_name = "FORMAT", value_parser = output_format)]
    to: Option<Format>,
}

fn output_format(text: &str) -> Result<Format, String> {
    let format = Format::named(text.trim_start_matches('.'));
    (format.filter(|format| MODEL_OUTPUTS.contains(format)))
        .ok_or(format!("expected {}", Format::list(MODEL_OUTPUTS)))
}

pub fn run(Args { verb }: Args, context: &Context) -> Outcome {
    let (Verb::Convert(job) | Verb::Minimize(job)) = &verb;
    let file = context.options.output.as_deref().filter(|path| *path != Path::new("-"));
    let named = file.and_then(Format::of_path);
    if let Some((named, to)) = named.zip(job.to).filter(|(named, to)| named != to) {
        let report = Diagnostic::error(format!("`-o` names {named}, but `--to` names {to}"));
        return Err(report.help("leave out `--to`").into());
    }
    if job.to.is_none() {
        context.output_format(MODEL_OUTPUTS)?;
    }
    let (model, own_format) = context.read_model_and_format(&job.model)?;
    let (result, usual_format, summary) = match verb {
        Verb::Convert(_) => (model, Format::Kripke, None),
        Verb::Minimize(_) => {
            let quotient = model.quotient(&context.budget)?;
            let summary = format!("{}, from {}", size(&quotient), size(&model));
            (quotient, own_format, Some(summary))
        }
    };
    if file.is_some() || !context.options.json {
        context.write_model(&result, job.to.or(named).unwrap_or(usual_format))?;
    }
    if context.options.json {
        context.print_json(&answer(&result, file.is_none()))?;
    } else if let Some(summary) = summary.filter(|_| file.is_some()) {
        context.print(|out| writeln!(out, "{summary}"))?;
    }
    Ok(Answer::Done)
}

fn size(model: &Model) -> String {
    let transitions = counted(model.transition_count(), "transition");
    format!("{} and {transitions}", counted(model.state_count(), "state"))
}

/// With the model's own keys in it, the answer is also a `.json` model.
fn answer(model: &Model, with_model: bool) -> Value {
    let mut answer = if with_model { model.to_json() } else { json!({}) };
    answer["answer"] = true.into();
    answer["state_count"] = model.state_count().into();
    answer["transition_count"] = model.transition_count().into();
    answer
}
