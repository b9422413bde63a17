//! `musaic game`: solving games, and checking solutions.

use std::path::PathBuf;

use musaic::{
    Arena, ArenaSolution, Error, Export, Format, Input, Method, ParityGame, ParitySolution, Report,
    Role,
};

use crate::console::{refusal, with_progress};
use crate::context::Context;
use crate::outcome::{Answer, Outcome};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  musaic game solve models/detour.pg")]
pub struct Args {
    #[command(subcommand)]
    verb: Verb,
}

#[derive(clap::Subcommand)]
enum Verb {
    /// Find who wins where, and how. -o writes a .sol file, or a .dot, .svg or .html picture
    #[command(after_help = "Example:\n  musaic game solve models/detour.pg -o detour.sol")]
    Solve {
        /// A parity game in PGSolver's format, or an .arena with any winning condition
        game: PathBuf,
        /// The algorithm for parity games
        #[arg(long, value_enum, default_value = "auto")]
        solver: SolverName,
        #[command(flatten)]
        parity: ParityArgs,
    },
    /// Check a solution of a parity game, whichever tool made it
    #[command(after_help = "Example:\n  musaic game verify models/detour.pg detour.sol")]
    Verify {
        /// A parity game in PGSolver's format
        game: PathBuf,
        /// Its solution in PGSolver's format
        solution: PathBuf,
        #[command(flatten)]
        parity: ParityArgs,
    },
}

#[derive(clap::Args)]
struct ParityArgs {
    /// Let the least priority that a play sees infinitely often decide it, not the greatest
    #[arg(long)]
    min_parity: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SolverName {
    /// Zielonka's algorithm, joined by tangle learning on a game that holds it up
    Auto,
    /// Zielonka's recursive algorithm
    #[value(alias = "zlk")]
    Zielonka,
    /// One-sided recursive tangle learning
    #[value(aliases = ["tangle", "tl"])]
    TangleLearning,
    /// Jurdziński's small progress measures
    #[value(aliases = ["small-progress-measures", "spm"])]
    ProgressMeasures,
}

impl From<SolverName> for Method {
    fn from(name: SolverName) -> Self {
        match name {
            SolverName::Auto => Self::Auto,
            SolverName::Zielonka => Self::Zielonka,
            SolverName::TangleLearning => Self::TangleLearning,
            SolverName::ProgressMeasures => Self::ProgressMeasures,
        }
    }
}

pub fn run(Args { verb }: Args, context: &Context) -> Outcome {
    match verb {
        Verb::Solve { game, solver, parity } => {
            let input = context.open(&game, Role::Game)?;
            if input.format() == Format::Arena {
                if parity.min_parity {
                    let help = "an arena states its own condition: write `accept parity min`";
                    return Err(refusal("`--min-parity` is for .pg files", help));
                }
                context.output_format(ArenaSolution::FORMATS)?;
                let arena = with_progress(input, Arena::load)?;
                context.warn(&arena.diagnostics());
                return deliver(&arena.solve_with(solver.into(), context.limits)?, context);
            }
            context.output_format(ParitySolution::FORMATS)?;
            let game = parity.load(input, context)?;
            let solution = game.solve_with(solver.into(), context.limits)?;
            context.warn(&solution.diagnostics());
            deliver(&solution, context)
        }
        Verb::Verify { game, solution, parity } => {
            let game = parity.load(context.open(&game, Role::Game)?, context)?;
            let verify = |solution| game.verify(solution, context.limits);
            let verification = context.read(&solution, Role::Solution, verify)?;
            context.report(&verification, false)?;
            Ok(verification.flaw().is_none().into())
        }
    }
}

impl ParityArgs {
    fn load(&self, input: Input, context: &Context) -> Result<ParityGame, Error> {
        let game = with_progress(input, ParityGame::load)?;
        context.warn(&game.diagnostics());
        Ok(if self.min_parity { game.min_parity() } else { game })
    }
}

fn deliver(solution: &(impl Export + Report), context: &Context) -> Outcome {
    context.save(solution)?;
    context.report(solution, true).map(|()| Answer::Done)
}
