//! `musaic check`: does a model satisfy each property?

use std::path::PathBuf;

use musaic::{Error, Event, Export, Format, OpenQuestion, Property, Summary};

use crate::console::refusal;
use crate::context::Context;
use crate::files::is_standard_stream;
use crate::outcome::Outcome;
use crate::property::{FairArgs, PropertyArgs};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  musaic check models/mutex.kripke models/mutex-safety.ctl -e 'AG EF crit1'
  musaic check models/mutex-bug.kripke models/mutex-safety.ctl -o evidence.html

-o writes the part of the model that proves the answer: for the first property that fails, or else
for all of them.")]
pub struct Args {
    /// A .kripke, .json or .aut file, or `-`
    model: PathBuf,
    #[command(flatten)]
    properties: PropertyArgs,
    /// List every state that satisfies the property, reachable or not
    #[arg(long)]
    states: bool,
    /// Also explain a property that holds
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    fair: FairArgs,
    /// Warn of every subformula that does not affect the answer
    #[arg(long)]
    vacuity: bool,
    /// Save a proof of each answer, for `musaic verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
}

pub fn run(args: Args, context: &Context) -> Outcome {
    let wants_evidence = context.output_format(Summary::FORMATS)?.is_some();
    let properties = args.properties.read(context)?;
    let constraints = args.fair.read(context)?;
    context.ask(properties.iter().flat_map(Property::members).map(|it| OpenQuestion::about(&it)));
    args.check_certificate_path(context)?;
    let model = context.read_model(&args.model)?;
    args.check_certificate_path(context)?;

    let checker = (context.checker(&model, &constraints))
        .explain(args.explain)
        .list_states(args.states)
        .vacuity(args.vacuity)
        .keep_certificate(args.certificate.is_some())
        .keep_evidence(wants_evidence);
    let is_stdout = |path: &Option<PathBuf>| path.as_deref().is_some_and(is_standard_stream);
    let is_quiet = is_stdout(&context.options.output) || is_stdout(&args.certificate);
    let summary = checker.check_all(&properties, |event| match event {
        Event::Verdict(verdict) if is_quiet && !context.options.json => {
            context.warn(verdict.diagnostics());
            Ok(())
        }
        event => context.hear(event),
    })?;

    if let Some((path, certificate)) = args.certificate.as_ref().zip(summary.certificate()) {
        context.write_file(path, &certificate.export(Format::Json, context.limits)?)?;
    }
    context.save(&summary)?;
    Ok(summary.holds().into())
}

impl Args {
    fn check_certificate_path(&self, context: &Context) -> Result<(), Error> {
        let Some(path) = &self.certificate else { return Ok(()) };
        let absolute = |path: &PathBuf| std::path::absolute(path).ok();
        if context.options.output.as_ref().map(absolute) == Some(absolute(path)) {
            return Err(refusal(
                "`-o` and `--certificate` name the same file",
                "give each its own",
            ));
        }
        context.check_writable(path)
    }
}
