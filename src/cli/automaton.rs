//! `musaic automaton`: building, combining and exporting alternating tree automata.

use super::property::PropertyArgs;
use super::{Answer, Context, Failure, Outcome};
use crate::automaton::{Automaton, Translation};
use crate::file::Format;
use crate::render::Picture;

pub const OUTPUTS: &[Format] = &[Format::Ata, Format::Dot, Format::Svg, Format::Html];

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

    /// Print a μ-calculus formula that is equivalent to an automaton
    #[command(
        after_help = "Example:\n  musaic automaton formula models/automata/infinitely-often.ata"
    )]
    Formula(PropertyArgs),

    /// Print the acceptance game of a property and a model. -o writes .pg, or a picture
    #[command(after_help = "Example:\n  musaic automaton game -e 'EF crit1' models/mutex.kripke")]
    Game(super::acceptance_game::Args),

    /// Print the tile game, which Even wins if the property has a model. -o writes .pg, or a picture
    #[command(after_help = "Example:\n  musaic automaton tiles -e 'AG p & EF !p' -o tiles.svg")]
    Tiles(super::tiles::TilesArgs),

    /// Print the strongest consequence of a property that does not mention some propositions
    #[command(
        after_help = "Example:\n  musaic automaton forget -e '<>(p & q) & [](p -> r)' --props p"
    )]
    Forget(super::tiles::ForgetArgs),
}

#[derive(clap::Args)]
struct Construction {
    #[command(flatten)]
    properties: PropertyArgs,
    #[command(flatten)]
    style: Style,
}

/// The form in which an automaton is printed.
#[derive(clap::Args, Default)]
pub struct Style {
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

        Verb::Game(args) => super::acceptance_game::run(args, context),

        Verb::Tiles(args) => super::tiles::tiles(args, context),

        Verb::Forget(args) => super::tiles::forget(args, context),

        Verb::Formula(property) => {
            context.output_format(&[Format::Mu])?;
            let [automaton] = automata(&property, context)?;
            context.deliver("formula", &automaton.to_formula(&context.budget)?)
        }
    }
}

/// The automata of the `N` properties of a command that has no model.
pub fn automata<const N: usize>(
    properties: &PropertyArgs,
    context: &Context,
) -> Result<[Automaton; N], Failure> {
    let named = properties.read_exactly::<N>(context)?;
    let automata = named.iter().map(|it| context.translate(&it.property, &Translation::default()));
    Ok(automata.collect::<Result<Vec<_>, _>>()?.try_into().expect("there is one for each"))
}

impl Construction {
    fn run<const N: usize>(
        self,
        context: &Context,
        build: impl FnOnce([Automaton; N]) -> Automaton,
    ) -> Outcome {
        context.output_format(OUTPUTS)?;
        self.style.write(build(automata(&self.properties, context)?), context)
    }
}

impl Style {
    /// Ends a command whose result is an automaton.
    pub fn write(&self, mut automaton: Automaton, context: &Context) -> Outcome {
        if self.buchi {
            automaton = automaton.buchi()?;
        }
        if self.basic {
            automaton = automaton.basic();
        }
        let text = || if self.basic { automaton.to_plain_ata() } else { automaton.to_ata() };
        let Some(format) = context.output_format(OUTPUTS)?.filter(|&it| it != Format::Ata) else {
            return context.deliver("automaton", &text());
        };
        context.write_picture(&Picture::of_automaton(&automaton), format)?;
        if context.options.json {
            context.print_json(&serde_json::json!({ "answer": true, "automaton": text() }))?;
        }
        Ok(Answer::Done)
    }
}
