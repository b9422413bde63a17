//! The `musaic` command: arguments, the terminal and the exit status. All else is the library's.
//!
//! Each command has a file with its arguments and a `run` that takes them and the [`Context`].

#![deny(unsafe_code)]

mod advice;
mod allocator;
mod compare;
mod console;
mod context;
mod files;
mod meter;
mod options;
mod outcome;
mod property;
mod signals;
mod watchdog;

mod automaton;
mod check;
mod decide;
mod formula;
mod game;
mod model;
mod simulate;
mod subject;
mod tree;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use musaic::Error;

use context::Context;
use options::Options;
use outcome::{Answer, Outcome};

/// A model checker and satisfiability checker for the modal μ-calculus, CTL and LTL.
#[derive(Parser)]
#[command(
    name = "musaic",
    bin_name = "musaic",
    version,
    after_help = "\
Examples:
  musaic check models/mutex.kripke -e 'AG (wait1 -> AF crit1)'
  musaic sat -e 'AG EF p & EG !p'

Exit status: 0 yes, 1 no, 2 bad input or usage, 3 no answer within the limits."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
enum Command {
    /// Check whether a model satisfies each property, and show why not
    Check(check::Args),

    /// Decide whether a property has a model, and show one
    #[command(
        after_help = "Examples:\n  musaic sat -e 'AG EF p & EG !p'\n  musaic sat --core models/lift.ctl"
    )]
    Sat(decide::SatArgs),

    /// Decide whether a property holds in every model, or show a counter-model
    #[command(after_help = "Example:\n  musaic valid -e 'AG p -> AF p'")]
    Valid(decide::Args),

    /// Decide whether one property implies another, or show a model that tells them apart
    #[command(after_help = "Example:\n  musaic implies -e 'AG EF p' -e 'AG AF p'")]
    Implies(decide::Args),

    /// Decide whether two properties are equivalent, or show a model that tells them apart
    #[command(after_help = "Example:\n  musaic equiv -e 'AX AF p' -e 'AF AX p' -o apart.svg")]
    Equiv(decide::Args),

    /// Check a saved proof of an answer
    Verify(verify::Args),

    /// Show how a formula is read, or print an equivalent form of it
    Formula(formula::Args),

    /// Build and combine alternating tree automata on transition systems
    Automaton(automaton::Args),

    /// Work with automata on ranked infinite trees
    Tree(tree::Args),

    /// Solve a game, or check a solution
    Game(game::Args),

    /// Describe, simulate, convert, minimise or compare models
    Model(model::Args),

    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  musaic completions bash > ~/.local/share/bash-completion/completions/musaic"
    )]
    Completions { shell: clap_complete::Shell },
}

fn run(command: Command, context: &Context) -> Outcome {
    if let Some(threads) = context.options.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        // A thread is refused when there is no memory for its stack.
        pool.map_err(|_| Error::out_of_memory())?;
    }
    if let Some(path) = &context.options.output {
        context.check_writable(path)?;
    }
    match command {
        Command::Formula(args) => formula::run(args, context),
        Command::Automaton(args) => automaton::run(args, context),
        Command::Check(args) => check::run(args, context),
        Command::Verify(args) => verify::run(args, context),
        Command::Sat(args) => decide::sat(args, context),
        Command::Valid(args) => decide::valid(args, context),
        Command::Implies(args) => decide::implies(args, context),
        Command::Equiv(args) => decide::equiv(args, context),
        Command::Tree(args) => tree::run(args, context),
        Command::Game(args) => game::run(args, context),
        Command::Model(args) => model::run(args, context),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "musaic", &mut script);
            context.print(|out| out.write_all(&script))?;
            Ok(Answer::Done)
        }
    }
}

fn main() -> ExitCode {
    let Cli { command, options } = Cli::try_parse().unwrap_or_else(|error| outcome::usage(&error));
    allocator::save_addresses();
    outcome::report_panics();
    let context = Context::new(options);
    std::thread::scope(|scope| {
        watchdog::watch(scope, &context);
        outcome::exit(&context, run(command, &context))
    })
}
