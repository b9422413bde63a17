//! `musaic check`: does a model satisfy each property?

use std::path::PathBuf;

use musaic::{Event, Export, Format, Summary};

use crate::context::Context;
use crate::files::is_standard_stream;
use crate::outcome::{Answer, Outcome};
use crate::subject::{EngineArgs, QuestionArgs};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  musaic check models/lift.smv
  musaic check models/mutex-bug.smv --spec exclusion -o trace.csv
  musaic check models/mutex.kripke models/mutex-safety.ctl -e 'AG EF crit1'
  musaic check models/mutex-bug.kripke models/mutex-safety.ctl -o evidence.html

Without a property, the specifications of an .smv model are answered.

-o writes the part of the model that proves the answer: for the first property that fails, or else
for all of them. A .csv file gets the trace.")]
pub struct Args {
    /// An .smv, .kripke, .json, .aut or .dot file, or `-`
    model: PathBuf,
    #[command(flatten)]
    questions: QuestionArgs,
    /// List every state that satisfies the property, reachable or not
    #[arg(long)]
    states: bool,
    /// Also explain a property that holds
    #[arg(long)]
    explain: bool,

    /// Warn of every subformula that does not affect the answer
    #[arg(long)]
    vacuity: bool,
    /// Save a proof of each answer, for `musaic verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    engine: EngineArgs,
    /// Report the work of the engine on an .smv model
    #[arg(long)]
    stats: bool,
}

pub fn run(args: Args, context: &Context) -> Outcome {
    let format = context.output_format(Summary::FORMATS)?;
    let inquiry = args.questions.read(&args.model, context, || {
        context.check_certificate_path(args.certificate.as_deref())
    })?;
    context.check_certificate_path(args.certificate.as_deref())?;

    let checker = (inquiry.checker(context))
        .engine(args.engine.engine(&inquiry.subject)?)
        .statistics(args.stats)
        .explain(args.explain)
        .list_states(args.states)
        .vacuity(args.vacuity)
        .keep_certificate(args.certificate.is_some())
        .keep_trace(format == Some(Format::Csv))
        .keep_evidence(format.is_some_and(|it| it != Format::Csv));
    let is_stdout = |path: &Option<PathBuf>| path.as_deref().is_some_and(is_standard_stream);
    let is_quiet = is_stdout(&context.options.output) || is_stdout(&args.certificate);
    let is_own = inquiry.properties.is_empty();
    let hear = |event| {
        let verdict = match &event {
            Event::Verdict(verdict) => verdict,
            Event::Ahead(_, verdict) => verdict,
            _ => return context.hear(event),
        };
        context.record().is_refuted |= is_own && verdict.answer() == Some(false);
        if is_quiet && !context.options.json {
            if matches!(event, Event::Verdict(_)) {
                context.warn(verdict.diagnostics());
            }
            return Ok(());
        }
        context.hear(event)
    };
    let summary = match is_own {
        true => checker.answer_all(&inquiry.specifications, hear)?,
        false => checker.check_all(&inquiry.properties, hear)?,
    };

    if let Some((path, certificate)) = args.certificate.as_ref().zip(summary.certificate()) {
        context.write_file(path, &certificate.export(Format::Json, context.limits)?)?;
    }
    context.save(&summary)?;
    Ok(summary.answer().map_or(Answer::Unknown, Answer::from))
}
