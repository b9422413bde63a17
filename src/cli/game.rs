//! `musaic game`: solving games, and checking solutions.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::json;

use super::{Answer, Context, Failure, Outcome};
use crate::diagnostic::Source;
use crate::file::{Format, Role};
use crate::game::{self, GameFile, Method, SolutionFile};
use crate::render::Regions;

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
        Verb::Solve { game, solver } => match context.read_text(&game, Role::Game)? {
            (source, Format::Arena) => super::arena::solve(&source, solver.into(), context),
            (source, _) => solve(source, solver.into(), context),
        },
        Verb::Verify { game, solution } => verify(&game, &solution, context),
    }
}

fn parse(source: Arc<Source>, context: &Context) -> Result<GameFile, Failure> {
    let mut file = GameFile::parse(source)?;
    if let Some(warning) = file.warning.take() {
        context.warn(warning);
    }
    Ok(file)
}

fn solve(source: Arc<Source>, solver: Method, context: &Context) -> Outcome {
    let format = context.output_format(&[Format::Sol, Format::Dot, Format::Svg, Format::Html])?;
    let file = parse(source, context)?;
    let solution = game::solve_with(solver, &file.game, &context.budget)?;
    let regions = Regions { file: &file, solution: &solution };
    match format {
        Some(Format::Sol) => {
            context.write_output(|out| game::write_solution(&file, &solution, out))?;
        }
        Some(format) => context.write_picture(&regions.picture(), format)?,
        None => {}
    }
    if context.options.json {
        context.print_json(&regions.json())?;
    } else if context.options.output.as_deref() != Some(Path::new("-")) {
        context.print(|out| regions.write(out))?;
    }
    Ok(Answer::Done)
}

fn verify(game: &Path, solution: &Path, context: &Context) -> Outcome {
    let file = parse(context.read_text(game, Role::Game)?.0, context)?;
    let solution = SolutionFile::parse(&context.read_text(solution, Role::Solution)?.0)?;
    let refutation = solution.refute(&file, &context.budget)?;
    match (&refutation, context.options.json) {
        (None, true) => context.print_json(&json!({ "answer": true })),
        (None, false) => context.print(|out| writeln!(out, "verified: both strategies win")),
        (Some(wrong), true) => context
            .print_json(&json!({ "answer": false, "vertex": wrong.vertex, "flaw": wrong.reason })),
        (Some(wrong), false) => {
            context.print(|out| writeln!(out, "not verified: {}", wrong.reason))
        }
    }?;
    Ok(refutation.is_none().into())
}
