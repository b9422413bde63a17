//! `musaic game`: solving games, and checking solutions.

use std::path::PathBuf;

use musaic::{
    Arena, ArenaSolution, Error, Export, Format, Input, Method, ParityGame, ParitySolution, Report,
    Role,
};

use crate::console::with_progress;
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
    },
    /// Check a solution of a parity game, whichever tool made it
    #[command(after_help = "Example:\n  musaic game verify models/detour.pg detour.sol")]
    Verify {
        /// A parity game in PGSolver's format
        game: PathBuf,
        /// Its solution in PGSolver's format
        solution: PathBuf,
    },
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
        Verb::Solve { game, solver } => {
            let input = context.open(&game, Role::Game)?;
            if input.format() == Format::Arena {
                context.output_format(ArenaSolution::FORMATS)?;
                let arena = with_progress(input, Arena::load)?;
                context.warn(&arena.diagnostics());
                return deliver(&arena.solve_with(solver.into(), context.limits)?, context);
            }
            context.output_format(ParitySolution::FORMATS)?;
            deliver(&load(input, context)?.solve_with(solver.into(), context.limits)?, context)
        }
        Verb::Verify { game, solution } => {
            let game = load(context.open(&game, Role::Game)?, context)?;
            let verify = |solution| game.verify(solution, context.limits);
            let verification = context.read(&solution, Role::Solution, verify)?;
            context.report(&verification, false)?;
            Ok(verification.flaw().is_none().into())
        }
    }
}

fn load(input: Input, context: &Context) -> Result<ParityGame, Error> {
    with_progress(input, ParityGame::load).inspect(|game| context.warn(&game.diagnostics()))
}

fn deliver(solution: &(impl Export + Report), context: &Context) -> Outcome {
    context.save(solution)?;
    context.report(solution, true).map(|()| Answer::Done)
}
