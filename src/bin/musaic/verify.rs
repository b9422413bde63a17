//! `musaic verify`: is a saved proof of a `check` answer right?

use std::path::PathBuf;

use musaic::{Certificate, OpenQuestion, Property, Role};

use crate::console::refusal;
use crate::context::Context;
use crate::outcome::Outcome;
use crate::property::{FairArgs, PropertyArgs};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  musaic check models/mutex.kripke models/mutex-safety.ctl --certificate proof.json
  musaic verify proof.json models/mutex.kripke models/mutex-safety.ctl

The exit status is 0 if the proof is right, whether it shows that the property holds or that it fails.")]
pub struct Args {
    /// A file that `check --certificate` wrote
    certificate: PathBuf,
    /// A .kripke, .json or .aut file, or `-`
    model: PathBuf,
    #[command(flatten)]
    properties: PropertyArgs,
    #[command(flatten)]
    fair: FairArgs,
}

pub fn run(args: Args, context: &Context) -> Outcome {
    if context.options.output.is_some() {
        return Err(refusal("`verify` writes no file", "leave out `-o`"));
    }
    let certificate = context.read(&args.certificate, Role::Certificate, Certificate::load)?;
    let properties = args.properties.read(context)?;
    let constraints = args.fair.read(context)?;
    context.ask(properties.iter().flat_map(Property::members).map(|it| OpenQuestion::about(&it)));
    let model = context.read_model(&args.model)?;
    let checker = context.checker(&model, &constraints);
    let found = checker.verify_all(&certificate, &properties, |event| context.hear(event))?;
    found.iter().try_for_each(|verification| context.report(verification, false))?;
    Ok(found.iter().all(|verification| verification.flaw().is_none()).into())
}
