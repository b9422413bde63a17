//! `musaic model`: other formats, and the bisimulation quotient.

use std::path::PathBuf;

use musaic::{Export, Format, Model, Report, Style};

use crate::compare::{self, EquivalenceArgs};
use crate::console::refusal;
use crate::context::Context;
use crate::files::is_standard_stream;
use crate::outcome::{Answer, Outcome};
use crate::simulate;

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
    /// Merge the states that are bisimilar. Under `strong`, no verdict changes
    #[command(
        alias = "minimise",
        after_help = "Example:\n  musaic model minimize models/blinker.kripke -o small.kripke"
    )]
    Minimize {
        #[command(flatten)]
        job: Job,
        #[command(flatten)]
        by: EquivalenceArgs,
    },
    /// Are two models equivalent? If not, show a formula that tells them apart
    #[command(
        after_help = "Example:\n  musaic model compare models/buffer.aut models/buffer-relay.aut --equivalence weak"
    )]
    Compare(compare::Args),
    /// Count the reachable states, and say whether a dead end is among them
    #[command(after_help = "Example:\n  musaic model info models/lift.smv")]
    Info(simulate::InfoArgs),
    /// Show a random run, or one whose steps you pick; -o writes it as .csv
    #[command(after_help = "Example:\n  musaic model simulate models/lift.smv --steps 10 --seed 1")]
    Simulate(simulate::SimulateArgs),
}

#[derive(clap::Args)]
struct Job {
    /// An .smv, .kripke, .json, .aut or .dot file
    model: PathBuf,
    /// The format to write, where -o names none: kripke, json, aut, dot, svg or html
    #[arg(long, value_name = "FORMAT", value_parser = output_format)]
    to: Option<Format>,
}

fn output_format(text: &str) -> Result<Format, String> {
    let format = Format::named(text.trim_start_matches('.'));
    (format.filter(|format| Model::FORMATS.contains(format)))
        .ok_or(format!("expected {}", Format::list(Model::FORMATS)))
}

pub fn run(Args { verb }: Args, context: &Context) -> Outcome {
    let job = match &verb {
        Verb::Convert(job) | Verb::Minimize { job, .. } => job,
        Verb::Compare(args) => return compare::run(args, context),
        Verb::Info(args) => return simulate::info(args, context),
        Verb::Simulate(args) => return simulate::simulate(args, context),
    };
    let file = context.options.output.as_deref().filter(|path| !is_standard_stream(path));
    let named = file.and_then(Format::of_path);
    if let Some((named, to)) = named.zip(job.to).filter(|(named, to)| named != to) {
        let message = format!("`-o` names {named}, but `--to` names {to}");
        return Err(refusal(message, "leave out `--to`"));
    }
    if job.to.is_none() {
        context.output_format(Model::FORMATS)?;
    }
    let model = context.read_model(&job.model)?;
    let (result, usual_format, summary) = match &verb {
        Verb::Minimize { by, .. } => {
            let comparer = by.comparer(context);
            context.warn(&comparer.diagnostics(&[&model]));
            context.heed_warnings()?;
            let quotient = comparer.minimize(&model)?;
            let summary = format!("{}, from {}", size(&quotient), size(&model));
            (quotient, model.format(), Some(summary))
        }
        _ => (model, Format::Kripke, None),
    };
    if file.is_some() || !context.options.json {
        let format = job.to.or(named).unwrap_or(usual_format);
        context.write_output(&result.export(format, context.limits)?)?;
    }
    if context.options.json {
        context.report(&result, file.is_some())?;
    } else if let Some(summary) = summary.filter(|_| file.is_some()) {
        context.print(|out| writeln!(out, "{summary}"))?;
    }
    Ok(Answer::Done)
}

fn size(model: &Model) -> String {
    model.report(&Style::text()).to_string().trim_end().to_owned()
}
