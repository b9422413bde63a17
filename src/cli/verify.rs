//! `musaic verify`: is a saved proof of a `check` answer right?

use std::path::PathBuf;

use serde_json::json;

use super::fairness::FairArgs;
use super::property::PropertyArgs;
use super::{Context, Outcome};
use crate::certificate::Certificate;
use crate::diagnostic::Diagnostic;
use crate::file::Role;
use crate::render::{Palette, one_line};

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

pub fn run(mut args: Args, context: &Context) -> Outcome {
    if context.options.output.is_some() {
        return Err(Diagnostic::error("`verify` writes no file").help("leave out `-o`").into());
    }
    let certificate =
        Certificate::parse(&context.read_text(&args.certificate, Role::Certificate)?.0)?;
    if args.fair.texts.is_empty() && !certificate.fair.is_empty() {
        let report = Diagnostic::warning("the certificate's answer rests on fairness constraints");
        context.warn(report.help("they are taken from the certificate; state them with `--fair`"));
        args.fair.texts.clone_from(&certificate.fair);
    }
    let properties = args.properties.read(context)?;
    let constraints = args.fair.read(context)?;
    properties.iter().for_each(|named| context.ask(json!({ "property": named.name })));
    let model = context.read_model(&args.model)?;
    let (_, queries) = context.queries(&model, &properties, &constraints)?;
    let automata = queries.iter().map(|query| &query.automaton);
    let findings = certificate.verify(&model, automata, &context.budget)?;

    let fair = &args.fair.texts;
    let proviso: String = fair.iter().map(|text| format!(" --fair '{text}'")).collect();
    for (named, finding) in properties.iter().zip(&findings) {
        let name = &named.name;
        let (object, line) = match finding {
            Ok(holds) => (
                json!({ "property": name, "answer": true, "holds": holds, "fair": fair }),
                format!("verified: {name} {}", Palette::PLAIN.answer(*holds))
                    + if fair.is_empty() { "" } else { " under" }
                    + proviso.as_str(),
            ),
            Err(flaw) => (
                json!({ "property": name, "answer": false, "flaw": flaw.to_string() }),
                format!("not verified: {name}: {flaw}"),
            ),
        };
        match context.options.json {
            true => context.print_json(&object)?,
            false => context.print(|out| writeln!(out, "{}", one_line(&line)))?,
        }
    }
    Ok(findings.iter().all(Result::is_ok).into())
}
