//! `musaic model compare`, and the options that it shares with `model minimize`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use musaic::{Comparer, Comparison, Equivalence, Export};

use crate::console::refusal;
use crate::context::Context;
use crate::files::is_standard_stream;
use crate::outcome::Outcome;

#[derive(clap::Args)]
pub struct EquivalenceArgs {
    /// When two states count as the same
    #[arg(long, value_name = "KIND", default_value = "strong", value_parser = kinds())]
    equivalence: Equivalence,
    /// A further silent action beside `tau`, such as `i` or `send(...)`. Repeatable
    #[arg(long, value_name = "NAME")]
    tau: Vec<String>,
}

fn kinds() -> impl TypedValueParser<Value = Equivalence> {
    let all = || Equivalence::ALL.iter().copied();
    PossibleValuesParser::new(all().map(Equivalence::name))
        .map(move |name| all().find(|kind| kind.name() == name).unwrap_or_default())
}

impl EquivalenceArgs {
    pub fn comparer(&self, context: &Context) -> Comparer {
        let comparer = Comparer::new(self.equivalence).limits(context.limits);
        self.tau.iter().fold(comparer, |comparer, action| comparer.tau(action))
    }
}

#[derive(clap::Args)]
pub struct Args {
    /// A model in any format, or `-`
    a: PathBuf,
    /// The model to compare it with
    b: PathBuf,
    #[command(flatten)]
    by: EquivalenceArgs,
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    if is_standard_stream(&args.a) && is_standard_stream(&args.b) {
        return Err(refusal("standard input can hold only one model", "name a file for the other"));
    }
    context.output_format(Comparison::FORMATS)?;
    let comparer = args.by.comparer(context);
    context.ask([comparer.question()]);
    let (a, b) = (context.read_model(&args.a)?, context.read_model(&args.b)?);
    context.warn(&comparer.diagnostics(&[&a, &b]));
    context.heed_warnings()?;
    let comparison = comparer.compare(&a, &b)?;
    context.warn(comparison.diagnostics());
    let has_formula = comparison.formula().is_some();
    if has_formula {
        context.save(&comparison)?;
    }
    context.report(&comparison, has_formula)?;
    Ok(comparison.answer().into())
}
