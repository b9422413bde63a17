//! `musaic tree`: automata on ranked infinite trees.

use std::path::{Path, PathBuf};

use musaic::{
    ConditionKind, Error, Export, Format, Role, Tree, TreeAutomaton, TreeDecision, TreeOrModel,
};

use crate::console::refusal;
use crate::context::Context;
use crate::outcome::{Answer, Outcome};
use crate::property::PropertyArgs;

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
    let limits = context.limits;
    let read = |path| read_automaton(path, context);
    let build = |construct: &dyn Fn() -> Result<TreeAutomaton, Error>| {
        context.output_format(TreeAutomaton::FORMATS)?;
        context.deliver(&construct()?).map(|()| Answer::Done)
    };
    let decide = |ask: &dyn Fn() -> Result<TreeDecision, Error>| {
        context.output_format(Tree::FORMATS)?;
        let decision = ask()?;
        if decision.tree().is_some() {
            context.save(&decision)?;
        }
        context.report(&decision, true).map(|()| decision.answer().into())
    };
    match &verb {
        Verb::Accepts { automaton, tree } => accepts(automaton, tree, context),
        Verb::Empty { automaton } => decide(&|| read(automaton)?.emptiness(limits)),
        Verb::Included(Two { a, b }) => decide(&|| read(a)?.inclusion(&read(b)?, limits)),
        Verb::Complement { automaton } => build(&|| read(automaton)?.complement(limits)),
        Verb::Union(Two { a, b }) => build(&|| read(a)?.union(&read(b)?, limits)),
        Verb::Intersect(Two { a, b }) => build(&|| read(a)?.intersect(&read(b)?, limits)),
        Verb::Project { automaton, map } => {
            build(&|| read(automaton)?.project(&map.join(","), limits))
        }
        Verb::Convert { file, to: None, .. } => match Format::of_path(file) {
            Some(Format::Tree | Format::Json) => convert_tree(file, context),
            _ => build(&|| read(file)),
        },
        Verb::Convert { file, to: Some(to), keep_alternation } => build(&|| match to.kind() {
            Some(kind) if *keep_alternation => read(file)?.with_kind(kind, limits),
            Some(kind) => read(file)?.convert(kind, limits),
            None => read(file)?.to_nondeterministic(limits),
        }),
        Verb::From(job) => build(&|| job.run(context)),
    }
}

fn read_automaton(path: &Path, context: &Context) -> Result<TreeAutomaton, Error> {
    let automaton = context.read(path, Role::TreeAutomaton, TreeAutomaton::load);
    automaton.inspect(|it| context.warn(it.diagnostics()))
}

fn read_tree(path: &Path, context: &Context) -> Result<TreeOrModel, Error> {
    let input = context.read(path, Role::Tree, |input| TreeOrModel::load(input, context.limits))?;
    if let TreeOrModel::Model(model) = &input {
        context.warn(model.diagnostics());
    }
    Ok(input)
}

fn accepts(automaton: &Path, tree: &Path, context: &Context) -> Outcome {
    let wants_whole = context.output_format(Tree::FORMATS)?.is_some() || context.options.json;
    let (automaton, input) = (read_automaton(automaton, context)?, read_tree(tree, context)?);
    let run = automaton.run(&input, wants_whole, context.limits)?;
    context.warn(run.diagnostics());
    context.save(&run)?;
    context.report(&run, true).map(|()| run.is_accepted().into())
}

fn convert_tree(path: &Path, context: &Context) -> Outcome {
    context.output_format(Tree::FORMATS)?;
    let TreeOrModel::Tree(tree) = read_tree(path, context)? else {
        let message = format!("`{}` is a model, not a tree", path.display());
        return Err(refusal(message, "use `musaic model convert`"));
    };
    context.deliver(&tree).map(|()| Answer::Done)
}

impl Translate {
    fn run(&self, context: &Context) -> Result<TreeAutomaton, Error> {
        let ([property], limits) = (self.property.read_exactly(context)?, context.limits);
        let more: Vec<_> = self.props.iter().map(|name| name.trim()).collect();
        let degrees: Vec<_> = self.degrees.iter().flat_map(|list| list.0.clone()).collect();
        let automaton = match &self.alphabet {
            Some(listed) => TreeAutomaton::from_property_over(&property, &degrees, listed, limits),
            None => TreeAutomaton::from_property(&property, &degrees, &more, limits),
        };
        automaton.inspect(|it| context.warn(it.diagnostics()))
    }
}
