//! `musaic model info` and `musaic model simulate`: a first look at a model.

use std::io::{self, BufRead};
use std::path::PathBuf;

use musaic::{Error, Export, Simulator, Trace};

use crate::console::{self, refusal};
use crate::context::Context;
use crate::files::is_standard_stream;
use crate::outcome::{Answer, Outcome};
use crate::subject::{EngineArgs, Subject};

/// How many steps the user is offered at once.
const MOST_CHOICES: usize = 50;
const USUAL_STEPS: usize = 20;

#[derive(clap::Args)]
pub struct InfoArgs {
    /// An .smv, .kripke, .json, .aut or .dot file, or `-`
    model: PathBuf,
    #[command(flatten)]
    engine: EngineArgs,
}

#[derive(clap::Args)]
pub struct SimulateArgs {
    /// An .smv, .kripke, .json, .aut or .dot file, or `-`
    model: PathBuf,
    /// How many steps to take [default: 20, or with --interactive, until you quit]
    #[arg(long, value_name = "N")]
    steps: Option<usize>,
    /// The same seed gives the same run
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Pick each step from a list
    #[arg(long)]
    interactive: bool,
}

pub fn info(args: &InfoArgs, context: &Context) -> Outcome {
    if context.options.output.is_some() {
        return Err(refusal("`model info` writes no file", "leave out `-o`"));
    }
    let subject = context.read_subject(&args.model)?;
    let engine = args.engine.engine(&subject)?;
    let info = match &subject {
        Subject::Listed(model) => model.info(context.limits)?,
        Subject::Smv(model) => model.info(engine, context.limits, |event| context.hear(event))?,
    };
    context.report(&info, false).map(|()| Answer::Done)
}

pub fn simulate(args: &SimulateArgs, context: &Context) -> Outcome {
    let is_saved = context.output_format(Trace::FORMATS)?.is_some();
    if args.interactive && is_standard_stream(&args.model) {
        return Err(refusal(
            "`--interactive` reads your choices from standard input",
            "give the model as a file",
        ));
    }
    let subject = context.read_subject(&args.model)?;
    let mut simulator = match &subject {
        Subject::Listed(model) => Simulator::new(model, args.seed, context.limits),
        Subject::Smv(model) => Simulator::of_smv(model, args.seed, context.limits),
    };
    let steps = args.steps.unwrap_or(if args.interactive { usize::MAX } else { USUAL_STEPS });
    for number in 0..=steps {
        if !if args.interactive {
            ask(&mut simulator, number)?
        } else {
            simulator.step_at_random()?
        } {
            break;
        }
    }
    let trace = simulator.trace()?;
    context.save(&trace)?;
    context.report(&trace, is_saved).map(|()| Answer::Done)
}

/// Lets the user take a step, and says whether the run goes on. The dialogue is on standard error.
fn ask(simulator: &mut Simulator, number: usize) -> Result<bool, Error> {
    let mut choices = simulator.choices(MOST_CHOICES + 1)?;
    let more = choices
        .drain(MOST_CHOICES.min(choices.len())..)
        .map(|_| "       … and more, which `r` may take\n");
    let more: String = more.collect();
    if let [] | [_] = choices[..]
        && (choices.is_empty() || number == 0)
    {
        choices
            .iter()
            .for_each(|only| console::prompt(&format!("the initial state:\n       {only}\n")));
        return simulator.step_at_random();
    }
    let list: String =
        (1..).zip(&choices).map(|(key, line)| format!("  {key:3}  {line}\n")).collect();
    let title = if number == 0 { "the initial state".to_owned() } else { format!("step {number}") };
    console::prompt(&format!("{title}:\n{list}{more}"));
    loop {
        console::prompt(&format!(
            "take 1 to {}, `r` for a random one, or `q` to quit: ",
            choices.len()
        ));
        let line = io::stdin().lock().lines().next().and_then(Result::ok).unwrap_or("q".into());
        match (line.trim(), line.trim().parse::<usize>()) {
            // A run has at least its initial state.
            ("q", _) if number == 0 => return simulator.step_at_random().map(|_| false),
            ("q", _) => return Ok(false),
            ("r" | "", _) => return simulator.step_at_random(),
            (_, Ok(key @ 1..)) if key <= choices.len() => {
                return simulator.step(key - 1).map(|_| true);
            }
            _ => {}
        }
    }
}
