//! `musaic verify`: is a saved proof of a `check` answer right?

use std::path::PathBuf;

use musaic::{Certificate, Role};

use crate::console::refusal;
use crate::context::Context;
use crate::outcome::Outcome;
use crate::subject::QuestionArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  musaic check models/mutex.kripke models/mutex-safety.ctl --certificate proof.json
  musaic verify proof.json models/mutex.kripke models/mutex-safety.ctl

The exit status is 0 if the proof is right, whether it shows that the property holds or that it fails.")]
pub struct Args {
    /// A file that `check --certificate` wrote
    certificate: PathBuf,
    /// An .smv, .kripke, .json or .aut file, or `-`
    model: PathBuf,
    #[command(flatten)]
    questions: QuestionArgs,
}

pub fn run(args: Args, context: &Context) -> Outcome {
    if context.options.output.is_some() {
        return Err(refusal("`verify` writes no file", "leave out `-o`"));
    }
    let certificate = context.read(&args.certificate, Role::Certificate, Certificate::load)?;
    let inquiry = args.questions.read(&args.model, context, || Ok(()))?;
    let (checker, hear) = (inquiry.checker(context), |event| context.hear(event));
    let found = match inquiry.properties.is_empty() {
        true => checker.verify_answers(&certificate, &inquiry.specifications, hear)?,
        false => checker.verify_all(&certificate, &inquiry.properties, hear)?,
    };
    found.iter().try_for_each(|verification| context.report(verification, false))?;
    Ok(found.iter().all(|verification| verification.flaw().is_none()).into())
}
