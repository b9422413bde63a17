//! `musaic automaton`: building, combining and exporting alternating tree automata.

use musaic::{Automaton, AutomatonGame, Error, Export, Format, WordAutomaton};

use crate::console::refusal;
use crate::context::Context;
use crate::decide::StructureArgs;
use crate::formula;
use crate::outcome::{Answer, Outcome};
use crate::property::{FairArgs, PropertyArgs};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  musaic automaton from -e 'AG (req -> AF grant)'")]
pub struct Args {
    #[command(subcommand)]
    verb: Verb,
}

#[derive(clap::Subcommand)]
enum Verb {
    /// Print the automaton of a property. -o writes .ata, or a .dot, .svg or .html picture
    #[command(after_help = "Example:\n  musaic automaton from --basic -e 'mu X. p | <>X'")]
    From(Construction),

    /// Print an automaton that accepts just what the property rejects
    #[command(after_help = "Example:\n  musaic automaton complement -e 'AG EF p' -o never.ata")]
    Complement(Construction),

    /// Print an automaton that accepts what either of two properties accepts
    #[command(after_help = "Example:\n  musaic automaton union -e 'AG p' -e 'EF q'")]
    Union(Construction),

    /// Print an automaton that accepts what both of two properties accept
    #[command(after_help = "Example:\n  musaic automaton intersect -e 'AG p' -e 'EF q'")]
    Intersect(Construction),

    /// Print the Büchi word automaton of an LTL property, in HOA. -o writes .hoa, or a picture
    #[command(after_help = "Example:\n  musaic automaton word -e 'G (req -> F ack)'")]
    Word(PropertyArgs),

    /// Print a μ-calculus formula that is equivalent to an automaton
    #[command(
        after_help = "Example:\n  musaic automaton formula models/automata/infinitely-often.ata"
    )]
    Formula(PropertyArgs),

    /// Print the acceptance game of a property and a model. -o writes .pg, or a picture
    #[command(after_help = "Example:\n  musaic automaton game -e 'EF crit1' models/mutex.kripke")]
    Game(GameArgs),

    /// Print the tile game, which Even wins if the property has a model. -o writes .pg, or a picture
    #[command(after_help = "Example:\n  musaic automaton tiles -e 'AG p & EF !p' -o tiles.svg")]
    Tiles(TilesArgs),

    /// Print the strongest consequence of a property that does not mention some propositions
    #[command(
        after_help = "Example:\n  musaic automaton forget -e '<>(p & q) & [](p -> r)' --props p"
    )]
    Forget(ForgetArgs),
}

#[derive(clap::Args)]
struct Construction {
    #[command(flatten)]
    properties: PropertyArgs,
    #[command(flatten)]
    form: FormArgs,
}

#[derive(clap::Args)]
#[command(override_usage = "musaic automaton game [OPTIONS] <PROPERTY> <MODEL>")]
struct GameArgs {
    #[command(flatten)]
    operands: PropertyArgs,
    #[command(flatten)]
    fair: FairArgs,
}

#[derive(clap::Args)]
struct TilesArgs {
    #[command(flatten)]
    property: PropertyArgs,
    #[command(flatten)]
    structures: StructureArgs,
}

#[derive(clap::Args)]
struct ForgetArgs {
    #[command(flatten)]
    property: PropertyArgs,
    /// The propositions to forget, with commas between them
    #[arg(long, required = true, value_name = "NAMES", value_delimiter = ',')]
    props: Vec<String>,
    #[command(flatten)]
    form: FormArgs,
}

/// The form in which an automaton is printed.
#[derive(clap::Args)]
struct FormArgs {
    /// Use only the conditions true, false, p, !p, q, []q, <>q, q & r and q | r
    #[arg(long)]
    basic: bool,
    /// Give a Büchi automaton: priority 2 accepts, and all other states have priority 1
    #[arg(long)]
    buchi: bool,
}

pub fn run(Args { verb }: Args, context: &Context) -> Outcome {
    match verb {
        Verb::From(job) => job.run(context, |[only]| only),
        Verb::Complement(job) => job.run(context, |[only]| only.complement()),
        Verb::Union(job) => job.run(context, |[left, right]| left.union(&right)),
        Verb::Intersect(job) => job.run(context, |[left, right]| left.intersect(&right)),
        Verb::Word(property) => {
            context.output_format(WordAutomaton::FORMATS)?;
            let [property] = property.read_exactly(context)?;
            context.deliver(&WordAutomaton::of(&property, &context.limits)?).map(|()| Answer::Done)
        }
        Verb::Game(args) => acceptance_game(args, context),
        Verb::Tiles(args) => {
            context.output_format(AutomatonGame::FORMATS)?;
            let [property] = args.property.read_exactly(context)?;
            deliver_game(&args.structures.decider(context).game(&property)?, context)
        }
        Verb::Forget(args) => {
            context.output_format(Automaton::FORMATS)?;
            let [automaton] = automata(&args.property, context)?;
            let names: Vec<_> = args.props.iter().map(String::as_str).collect();
            let rest = automaton.forget(&names, &context.limits)?;
            context.warn(rest.diagnostics());
            args.form.deliver(rest, context)
        }
        Verb::Formula(property) => {
            context.output_format(&[Format::Mu])?;
            let [automaton] = automata(&property, context)?;
            formula::deliver(&automaton.to_formula(&context.limits)?, context)
        }
    }
}

/// The automata of the `N` properties of a command that has no model.
fn automata<const N: usize>(
    properties: &PropertyArgs,
    context: &Context,
) -> Result<[Automaton; N], Error> {
    let translate =
        |it| Automaton::within(it, &context.limits).inspect(|it| context.warn(it.diagnostics()));
    let properties = properties.read_exactly::<N>(context)?;
    let automata = properties.iter().map(translate).collect::<Result<Vec<_>, _>>()?;
    Ok(automata.try_into().expect("there is one for each"))
}

fn acceptance_game(mut args: GameArgs, context: &Context) -> Outcome {
    context.output_format(AutomatonGame::FORMATS)?;
    let Some(path) = args.operands.take_last_file() else {
        return Err(refusal("no model is given", "name it after the property"));
    };
    let model = context.read_model(&path)?;
    let [property] = args.operands.read_exactly(context)?;
    deliver_game(
        &context.checker(&model, &args.fair.read_for(None, context)?).game(&property)?,
        context,
    )
}

fn deliver_game(game: &AutomatonGame, context: &Context) -> Outcome {
    context.warn(game.diagnostics());
    context.deliver(game).map(|()| Answer::Done)
}

impl Construction {
    fn run<const N: usize>(
        self,
        context: &Context,
        build: impl FnOnce([Automaton; N]) -> Automaton,
    ) -> Outcome {
        context.output_format(Automaton::FORMATS)?;
        self.form.deliver(build(automata(&self.properties, context)?), context)
    }
}

impl FormArgs {
    fn deliver(&self, mut automaton: Automaton, context: &Context) -> Outcome {
        if self.buchi {
            automaton = automaton.buchi()?;
        }
        if self.basic {
            automaton = automaton.basic();
        }
        context.deliver(&automaton).map(|()| Answer::Done)
    }
}
