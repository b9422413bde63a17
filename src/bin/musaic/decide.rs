//! `musaic sat`, `valid`, `implies` and `equiv`.

use musaic::{Decider, Decision, Error, Event, Export, Property, Question};

use crate::context::Context;
use crate::outcome::{Answer, Outcome};
use crate::property::PropertyArgs;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    properties: PropertyArgs,
    #[command(flatten)]
    structures: StructureArgs,
    /// Give a model with the fewest states, or the best found when the time limit ends that search
    #[arg(long)]
    smallest: bool,
    /// Show the automaton's size, the tracker, and the tiles and positions built
    #[arg(long)]
    stats: bool,
}

#[derive(clap::Args)]
pub struct SatArgs {
    #[command(flatten)]
    shared: Args,
    /// If it is unsatisfiable, show a minimal set of its top-level conjuncts that conflict
    #[arg(long)]
    core: bool,
}

#[derive(clap::Args)]
pub struct StructureArgs {
    /// Consider only structures in which every state has a successor [default for CTL]
    #[arg(long, conflicts_with = "dead_ends")]
    total: bool,
    /// Consider structures with dead ends too [default without CTL]
    #[arg(long)]
    dead_ends: bool,
}

impl StructureArgs {
    pub fn decider(&self, context: &Context) -> Decider {
        let decider = Decider::new().limits(context.limits);
        if self.total || self.dead_ends { decider.total(self.total) } else { decider }
    }
}

pub fn sat(SatArgs { shared, core }: SatArgs, context: &Context) -> Outcome {
    let [only] = &shared.read(context)?;
    run(shared.decider(context).core(core), Question::Satisfiable(only), context)
}

pub fn valid(args: Args, context: &Context) -> Outcome {
    let [only] = &args.read(context)?;
    run(args.decider(context), Question::Valid(only), context)
}

pub fn implies(args: Args, context: &Context) -> Outcome {
    let [premise, conclusion] = &args.read(context)?;
    run(args.decider(context), Question::Implies(premise, conclusion), context)
}

pub fn equiv(args: Args, context: &Context) -> Outcome {
    let [left, right] = &args.read(context)?;
    run(args.decider(context), Question::Equivalent(left, right), context)
}

impl Args {
    fn read<const N: usize>(&self, context: &Context) -> Result<[Property; N], Error> {
        context.output_format(Decision::FORMATS)?;
        self.properties.read_exactly(context)
    }

    fn decider(&self, context: &Context) -> Decider {
        let decider = self.structures.decider(context).statistics(self.stats).leak(true);
        if self.smallest { decider.smallest() } else { decider }
    }
}

fn run(decider: Decider, question: Question, context: &Context) -> Outcome {
    let decision = decider.decide(question, |event| {
        // No search is worth starting if `--strict` is to refuse its answer.
        if let Event::Started(_) = event {
            context.heed_warnings()?;
        }
        context.hear(event)
    })?;
    if decision.core().is_some() {
        // It takes the provisional one's place, so that only one of them is printed.
        context.record().provisional = Some(Box::new(decision));
        return Ok(Answer::No);
    }
    let has_model = decision.model().is_some();
    if has_model {
        context.save(&decision)?;
    }
    context.report(&decision, has_model)?;
    Ok(decision.answer().into())
}
