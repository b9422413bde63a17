//! `musaic formula`: how a property is read, its measures, and its equivalent forms.

use musaic::Format;
use serde_json::json;

use crate::context::Context;
use crate::outcome::{Answer, Outcome};
use crate::property::PropertyArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  musaic formula -e 'AG p -> EF q & r'
  musaic formula --mu -e '[true*.req]AF grant'")]
pub struct Args {
    #[command(flatten)]
    property: PropertyArgs,
    /// Print the negation normal form
    #[arg(long)]
    nnf: bool,
    /// Print it in the plain μ-calculus, with CTL and regular modalities spelled out
    #[arg(long)]
    mu: bool,
    /// Print it in the plain μ-calculus, with a modality between each binder and its variable
    #[arg(long)]
    guarded: bool,
}

pub fn run(args: Args, context: &Context) -> Outcome {
    context.output_format(&[Format::Mu])?;
    let [property] = args.property.read_exactly(context)?;
    // Each form is also all those after it.
    let form = match args {
        Args { guarded: true, .. } => property.to_guarded(&context.limits)?,
        Args { mu: true, .. } => property.to_mu(&context.limits)?,
        Args { nnf: true, .. } => property.to_nnf(&context.limits)?,
        _ => {
            let profile = property.profile()?;
            if context.options.output.is_some() {
                context.write_output(&format!("{property}\n").into())?;
            }
            context.report(&profile, false)?;
            return Ok(Answer::Done);
        }
    };
    deliver(&form, context)
}

/// Ends a command whose result is the text of a formula.
pub fn deliver(text: &str, context: &Context) -> Outcome {
    if context.options.output.is_some() || !context.options.json {
        context.write_output(&format!("{}\n", text.trim_end_matches('\n')).into())?;
    }
    if context.options.json {
        context.answer(|out| writeln!(out, "{}", json!({ "answer": true, "formula": text })))?;
    }
    Ok(Answer::Done)
}
