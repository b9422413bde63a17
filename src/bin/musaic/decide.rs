//! `musaic sat`, `valid`, `implies` and `equiv`.

use std::path::PathBuf;

use musaic::{Decider, Decision, Error, Event, Export, Format, Limits, Property, Question};

use crate::context::Context;
use crate::files::is_standard_stream;
use crate::outcome::Outcome;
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
    /// Where there is no model, say why; `-o` can then write that as an .html page
    #[arg(long)]
    explain: bool,
    /// Save a proof of the answer, for `musaic verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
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
    /// Consider only structures in which every state has a successor [default for CTL and LTL]
    #[arg(long, conflicts_with = "dead_ends")]
    total: bool,
    /// Consider structures with dead ends too [default otherwise]
    #[arg(long)]
    dead_ends: bool,
}

impl StructureArgs {
    pub fn is_given(&self) -> bool {
        self.total || self.dead_ends
    }

    pub fn decider(&self, context: &Context) -> Decider {
        let decider = Decider::new().limits(context.limits);
        if self.is_given() { decider.total(self.total) } else { decider }
    }
}

pub fn sat(SatArgs { shared, core }: SatArgs, context: &Context) -> Outcome {
    let [only] = &shared.read(context)?;
    shared.run(shared.decider(context).core(core), Question::Satisfiable(only), context)
}

pub fn valid(args: Args, context: &Context) -> Outcome {
    let [only] = &args.read(context)?;
    args.run(args.decider(context), Question::Valid(only), context)
}

pub fn implies(args: Args, context: &Context) -> Outcome {
    let [premise, conclusion] = &args.read(context)?;
    args.run(args.decider(context), Question::Implies(premise, conclusion), context)
}

pub fn equiv(args: Args, context: &Context) -> Outcome {
    let [left, right] = &args.read(context)?;
    args.run(args.decider(context), Question::Equivalent(left, right), context)
}

impl Args {
    fn read<const N: usize>(&self, context: &Context) -> Result<[Property; N], Error> {
        context.output_format(Decision::FORMATS)?;
        let properties = self.properties.read_exactly(context)?;
        context.check_certificate_path(self.certificate.as_deref())?;
        Ok(properties)
    }

    fn decider(&self, context: &Context) -> Decider {
        let decider = self.structures.decider(context).statistics(self.stats).leak(true);
        let decider = decider.explain(self.explain).keep_certificate(self.certificate.is_some());
        if self.smallest { decider.smallest() } else { decider }
    }

    fn run(&self, decider: Decider, question: Question, context: &Context) -> Outcome {
        context.record().owes_certificate = self.certificate.is_some();
        let decision = decider.decide(question, |event| {
            match &event {
                // No search is worth starting if `--strict` is to refuse its answer.
                Event::Started(_) => context.heed_warnings()?,
                // It is safe before any reasons are looked for.
                Event::Provisional(decision) => self.save_certificate(decision, context)?,
                _ => {}
            }
            context.hear(event)
        })?;
        self.save_certificate(&decision, context)?;
        let is_page = context.output_format(Decision::FORMATS)? == Some(Format::Html);
        let is_saved = decision.model().is_some() || (decision.is_explained() && is_page);
        if is_saved {
            context.save(&decision)?;
        }
        let answer = decision.answer().into();
        if self.certificate.as_deref().is_some_and(is_standard_stream) && !context.options.json {
            context.record().provisional = None;
        } else if context.record().provisional.is_some() {
            // It takes the provisional one's place, so that only one of them is printed.
            context.record().provisional = Some((Box::new(decision), is_saved));
        } else {
            context.report(&decision, is_saved)?;
        }
        Ok(answer)
    }

    fn save_certificate(&self, decision: &Decision, context: &Context) -> Result<(), Error> {
        let owed = decision.certificate().filter(|_| context.record().owes_certificate);
        if let Some((path, certificate)) = self.certificate.as_ref().zip(owed) {
            context.write_file(path, &certificate.export(Format::Json, Limits::default())?)?;
            context.record().owes_certificate = false;
        }
        Ok(())
    }
}
