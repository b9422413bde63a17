//! `musaic verify`: is a saved proof right?

use std::path::PathBuf;

use musaic::{Certificate, Error, Role, Verification};

use crate::console::refusal;
use crate::context::Context;
use crate::decide::StructureArgs;
use crate::outcome::Outcome;
use crate::subject::QuestionArgs;

#[derive(clap::Args)]
#[command(
    override_usage = "musaic verify [OPTIONS] <CERTIFICATE> [MODEL] [PROPERTY]...",
    after_help = "\
Examples:
  musaic check models/mutex.kripke models/mutex-safety.ctl --certificate proof.json
  musaic verify proof.json models/mutex.kripke models/mutex-safety.ctl
  musaic implies -e 'G p' -e 'F p' --certificate proof.json
  musaic verify proof.json -e 'G p' -e 'F p'

A proof by `check` is followed by its MODEL. One by `sat`, `valid`, `implies` or `equiv` is not: it
records its question and its kind of structure, and --total or --dead-ends refuse one for the other kind.

The exit status is 0 if the proof is right, whichever answer it proves."
)]
pub struct Args {
    /// A file that `--certificate` wrote
    certificate: PathBuf,
    #[command(flatten)]
    questions: QuestionArgs,
    #[command(flatten)]
    structures: StructureArgs,
}

pub fn run(args: Args, context: &Context) -> Outcome {
    if context.options.output.is_some() {
        return Err(refusal("`verify` writes no file", "leave out `-o`"));
    }
    let certificate = context.read(&args.certificate, Role::Certificate, Certificate::load)?;
    let found = match certificate.needs_model() {
        true => args.of_check(&certificate, context)?,
        false => vec![args.of_decision(&certificate, context)?],
    };
    found.iter().try_for_each(|verification| context.report(verification, false))?;
    Ok(found.iter().all(|verification| verification.flaw().is_none()).into())
}

impl Args {
    fn of_check(
        mut self,
        certificate: &Certificate,
        context: &Context,
    ) -> Result<Vec<Verification>, Error> {
        const CAUSE: &str = "this certificate is about one model";
        if self.structures.is_given() {
            return Err(refusal(CAUSE, "leave out `--total` and `--dead-ends`"));
        }
        let model = self.questions.properties.take_first_file();
        let model = model.ok_or_else(|| refusal(CAUSE, "name that MODEL after the certificate"))?;
        let inquiry = self.questions.read(&model, context, || Ok(()))?;
        let (checker, hear) = (inquiry.checker(context), |event| context.hear(event));
        match inquiry.properties.is_empty() {
            true => checker.verify_answers(certificate, &inquiry.specifications, hear),
            false => checker.verify_all(certificate, &inquiry.properties, hear),
        }
    }

    fn of_decision(
        self,
        certificate: &Certificate,
        context: &Context,
    ) -> Result<Verification, Error> {
        if self.questions.needs_model() {
            return Err(refusal(
                "this certificate is about all models",
                "leave out `--fair` and `--spec`",
            ));
        }
        let properties = self.questions.properties.read(context)?;
        self.structures
            .decider(context)
            .verify(certificate, &properties, |event| context.hear(event))
    }
}
