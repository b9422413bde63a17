//! `musaic automaton game`: the acceptance game 𝒢′ of a property and a model.

use serde_json::json;

use super::fairness::FairArgs;
use super::property::PropertyArgs;
use super::{Answer, Context, Outcome};
use crate::check::{AcceptanceGame, Product};
use crate::diagnostic::Diagnostic;
use crate::file::Format;
use crate::game::{self, Game, Vertex};
use crate::render::Picture;

/// The formats that [`Context::deliver_game`] writes.
pub const OUTPUTS: &[Format] = &[Format::Pg, Format::Dot, Format::Svg, Format::Html];

#[derive(clap::Args)]
#[command(override_usage = "musaic automaton game [OPTIONS] <PROPERTY> <MODEL>")]
pub struct Args {
    #[command(flatten)]
    operands: PropertyArgs,
    #[command(flatten)]
    fair: FairArgs,
}

pub fn run(mut args: Args, context: &Context) -> Outcome {
    context.output_format(OUTPUTS)?;
    let Some(path) = args.operands.take_last_file() else {
        return Err(Diagnostic::error("no model is given")
            .help("name it after the property")
            .into());
    };
    let model = context.read_model(&path)?;
    let property = args.operands.read_exactly::<1>(context)?;
    let (_, queries) = context.queries(&model, &property, &args.fair.read(context)?)?;
    let automaton = &queries[0].automaton;
    let explicit = AcceptanceGame::new(&Product::new(automaton, &model), &context.budget)?;

    let meanings: Vec<String> = automaton.states.indices().map(automaton.descriptions()).collect();
    let name = |vertex: Vertex| match explicit.position(vertex) {
        Some(at) => format!("{}: {}", model.name(at.s), meanings[at.q.index()]),
        None => "in every initial state".to_owned(),
    };
    context.deliver_game(&explicit.game, name)
}

impl Context {
    /// Ends a command whose result is a parity game.
    pub fn deliver_game(&self, game: &Game, name: impl Fn(Vertex) -> String) -> Outcome {
        let format = self.output_format(OUTPUTS)?;
        match format {
            Some(format) if format != Format::Pg => {
                let solution = game::solve(game, &self.budget)?;
                self.write_picture(&Picture::of_game(game, &name, Some(&solution)), format)?;
            }
            None if self.options.json => {}
            _ => self.write_output(|out| game::write_game(game, &name, out))?,
        }
        if self.options.json {
            let mut object = json!({ "answer": true, "vertices": game.vertex_count(), "edges": game.edge_count() });
            if format.is_none() {
                let mut text = Vec::new();
                game::write_game(game, &name, &mut text).expect("writing to memory cannot fail");
                object["game"] = String::from_utf8_lossy(&text).into();
            }
            self.print_json(&object)?;
        }
        Ok(Answer::Done)
    }
}
