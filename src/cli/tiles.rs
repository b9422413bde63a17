//! `musaic automaton tiles` and `forget`: the verbs that build the whole tile game.

use super::automaton::{OUTPUTS, Style, automata};
use super::decide::StructureArgs;
use super::property::PropertyArgs;
use super::{Context, Outcome};
use crate::automaton::Translation;
use crate::diagnostic::{Diagnostic, abridged, nearest};
use crate::sat::{self, TileGame};

#[derive(clap::Args)]
pub struct TilesArgs {
    #[command(flatten)]
    property: PropertyArgs,
    #[command(flatten)]
    structures: StructureArgs,
}

#[derive(clap::Args)]
pub struct ForgetArgs {
    #[command(flatten)]
    property: PropertyArgs,
    /// The propositions to forget, with commas between them
    #[arg(long, required = true, value_name = "NAMES", value_delimiter = ',')]
    props: Vec<String>,
    #[command(flatten)]
    style: Style,
}

pub fn tiles(args: TilesArgs, context: &Context) -> Outcome {
    context.output_format(super::acceptance_game::OUTPUTS)?;
    let named = args.property.read_exactly::<1>(context)?;
    let automaton = context.translate(&named[0].property, &Translation::default())?;
    let structures = args.structures.choose(&named);
    let TileGame { game, names } = TileGame::new(&automaton, structures, &context.budget)?;
    context.deliver_game(&game, |vertex| names[vertex].clone())
}

pub fn forget(args: ForgetArgs, context: &Context) -> Outcome {
    context.output_format(OUTPUTS)?;
    let [automaton] = automata(&args.property, context)?;
    let known = || automaton.propositions.iter().map(String::as_str);
    let exact_or_trimmed = |name: &String| match known().any(|it| it == name) {
        true => name.clone(),
        false => name.trim().trim_matches('"').to_owned(),
    };
    let names: Vec<_> = args.props.iter().map(exact_or_trimmed).collect();
    for name in names.iter().filter(|name| !known().any(|it| it == *name)) {
        let report =
            Diagnostic::warning(format!("the property has no proposition `{}`", abridged(name)));
        context.warn(match nearest(name, known()) {
            Some(near) => report.help(format!("did you mean `{near}`?")),
            None => report,
        });
    }
    args.style.write(sat::forget(&automaton, &names, &context.budget)?, context)
}
