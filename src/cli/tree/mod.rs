//! `musaic tree`: automata on ranked infinite trees.

mod files;
mod questions;

use std::path::PathBuf;

use super::property::PropertyArgs;
use super::{Context, Failure, Outcome};
use crate::automaton::Translation;
use crate::file::{Format, decoded};
use crate::tree::{ConditionKind, Letters, TreeAutomaton, TreeError};
use files::AUTOMATON_OUTPUTS;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  musaic tree empty models/trees/finitely-many-b.nta")]
pub struct Args {
    #[command(subcommand)]
    verb: Verb,
}

#[derive(clap::Subcommand)]
enum Verb {
    /// Does the automaton accept the tree? -o gets the run, or Pathfinder's refutation
    #[command(
        after_help = "Example:\n  musaic tree accepts models/trees/ab-path.nta models/trees/left-a.tree"
    )]
    Accepts {
        /// An .nta file
        automaton: PathBuf,
        /// A .tree or .json file, or a model, which stands for its computation tree
        tree: PathBuf,
    },

    /// Does the automaton reject every tree? If not, -o gets a tree that it accepts
    #[command(
        after_help = "Example:\n  musaic tree empty models/trees/ab-path.nta -o witness.tree"
    )]
    Empty {
        /// An .nta file
        automaton: PathBuf,
    },

    /// Does B accept every tree that A accepts? If not, -o gets a tree that only A accepts
    #[command(
        after_help = "Example:\n  musaic tree included models/trees/finitely-many-b.nta models/trees/a-or-then-b.nta"
    )]
    Included(Two),

    /// Print a nondeterministic parity automaton for the trees that the automaton rejects
    #[command(after_help = "Example:\n  musaic tree complement models/trees/finitely-many-b.nta")]
    Complement {
        /// An .nta file
        automaton: PathBuf,
    },

    /// Print an automaton for the trees that A or B accepts
    #[command(
        after_help = "Example:\n  musaic tree union models/trees/ab-path.nta models/trees/finitely-many-b.nta"
    )]
    Union(Two),

    /// Print an automaton for the trees that both A and B accept
    #[command(
        after_help = "Example:\n  musaic tree intersect models/trees/a-or-then-b.nta models/trees/finitely-many-b.nta"
    )]
    Intersect(Two),

    /// Print an automaton for the accepted trees with their letters renamed
    #[command(
        after_help = "Example:\n  musaic tree project models/trees/ab-path.nta --map a=c,b=c"
    )]
    Project {
        /// An .nta file
        automaton: PathBuf,
        /// The new letter for each old one, as in a=c,b=c. Other letters stay
        #[arg(long, required = true, value_name = "OLD=NEW,...")]
        map: Vec<String>,
    },

    /// Change an automaton's condition; or, without --to, write an automaton or tree as -o says
    #[command(after_help = "Example:\n  musaic tree convert models/trees/ab-path.nta --to parity")]
    Convert {
        /// An .nta file; without --to, also a .tree or .json file
        file: PathBuf,
        /// The condition of the result, which is nondeterministic
        #[arg(long, value_enum, value_name = "CONDITION", ignore_case = true)]
        to: Option<Target>,
        /// Leave an alternating automaton alternating, and so much smaller
        #[arg(long, requires = "to")]
        keep_alternation: bool,
    },

    /// Print an alternating automaton for the trees that satisfy a property
    #[command(after_help = "Example:\n  musaic tree from -e 'AG EF p' --degrees 1,2")]
    From(Translate),
}

#[derive(clap::Args)]
struct Two {
    /// An .nta file
    a: PathBuf,
    /// An .nta file with the same letters and degrees
    b: PathBuf,
}

#[derive(clap::Args)]
struct Translate {
    #[command(flatten)]
    property: PropertyArgs,
    /// How many children a node may have, as in 1,2,3
    #[arg(long, default_value = "2", value_name = "N,...", value_parser = degrees)]
    degrees: Vec<Degrees>,
    /// More propositions for the letters, which are all sets of propositions
    #[arg(long, value_delimiter = ',', value_name = "P,...")]
    props: Vec<String>,
    /// Use just these letters, as in a,b or {},{p,q}. The letter a makes the proposition a true
    #[arg(long, conflicts_with = "props", value_name = "LETTER,...")]
    alphabet: Option<String>,
}

#[derive(Clone)]
struct Degrees(Vec<u32>);

fn degrees(text: &str) -> Result<Degrees, &'static str> {
    let numbers = text.split([',', ' ']).filter(|word| !word.is_empty()).map(str::parse);
    numbers.collect::<Result<_, _>>().map(Degrees).or(Err("expected numbers, such as 1,2,3"))
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    Parity,
    Muller,
    Rabin,
    Streett,
    /// Refused where there may be no such automaton
    #[value(aliases = ["büchi", "buechi"])]
    Buchi,
    /// Any condition that suits
    Nondeterministic,
}

impl Target {
    fn kind(self) -> Option<ConditionKind> {
        match self {
            Self::Parity => Some(ConditionKind::Parity),
            Self::Muller => Some(ConditionKind::Muller),
            Self::Rabin => Some(ConditionKind::Rabin),
            Self::Streett => Some(ConditionKind::Streett),
            Self::Buchi => Some(ConditionKind::Buchi),
            Self::Nondeterministic => None,
        }
    }
}

pub fn run(Args { verb }: Args, context: &Context) -> Outcome {
    let budget = &context.budget;
    let read = |path| context.read_tree_automaton(path);
    let build = |construct: &dyn Fn() -> Result<TreeAutomaton, Failure>| {
        context.output_format(AUTOMATON_OUTPUTS)?;
        context.deliver_tree_automaton(&construct()?)
    };
    match &verb {
        Verb::Accepts { automaton, tree } => questions::accepts(automaton, tree, context),
        Verb::Empty { automaton } => questions::empty(automaton, context),
        Verb::Included(Two { a, b }) => questions::included(a, b, context),
        Verb::Complement { automaton } => build(&|| Ok(read(automaton)?.complement(budget)?)),
        Verb::Union(Two { a, b }) => build(&|| Ok(read(a)?.union(&read(b)?, budget)?)),
        Verb::Intersect(Two { a, b }) => build(&|| Ok(read(a)?.intersect(&read(b)?, budget)?)),
        Verb::Project { automaton, map } => {
            build(&|| Ok(read(automaton)?.project(&decoded("--map", &map.join(",")), budget)?))
        }
        Verb::Convert { file, to: None, .. } => match Format::of_path(file) {
            Some(Format::Tree | Format::Json) => context.convert_tree(file),
            _ => build(&|| read(file)),
        },
        Verb::Convert { file, to: Some(to), keep_alternation } => build(&|| match to.kind() {
            Some(kind) if *keep_alternation => Ok(read(file)?.with_kind(kind, budget)?),
            kind => Ok(read(file)?.convert(kind, budget)?),
        }),
        Verb::From(job) => build(&|| job.run(context)),
    }
}

impl Translate {
    fn run(&self, context: &Context) -> Result<TreeAutomaton, Failure> {
        let [named] = self.property.read_exactly(context)?;
        let automaton = context.translate(&named.property, &Translation::default())?;
        let listed = self.alphabet.as_ref().map(|text| decoded("--alphabet", text));
        let more: Vec<_> = self.props.iter().map(|name| name.trim().to_owned()).collect();
        let letters = listed.as_ref().map_or(Letters::Subsets(&more), Letters::Listed);
        let degrees: Vec<_> = self.degrees.iter().flat_map(|list| list.0.clone()).collect();
        let place = named.property.place();
        let result =
            TreeAutomaton::from_property(&automaton, &place, letters, &degrees, &context.budget)?;
        let wanted = automaton.propositions.iter().map(String::as_str);
        let known = result.propositions();
        context.warn_of_missing(wanted, known.iter().map(String::as_str), "letter of the alphabet");
        Ok(result)
    }
}

impl From<TreeError> for Failure {
    fn from(error: TreeError) -> Self {
        match error {
            TreeError::Text(error) => (*error).into(),
            TreeError::Refused(problem, place) => problem.report(place).into(),
            TreeError::Exhausted(limit) => limit.into(),
            TreeError::Bug(what) => Self::Bug(what.into()),
        }
    }
}
