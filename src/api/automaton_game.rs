//! The parity games behind the answers: the acceptance game 𝒢′, and the tile game.

use std::{fmt, slice};

use serde_json::json;

use super::output::check_format;
use super::{
    Automaton, Checker, Decider, Diagnostic, Document, Error, Event, Export, Limits, ParityGame,
    Property, Report, Style,
};
use crate::check::{AcceptanceGame, Product};
use crate::file::Format;
use crate::game::{self, Game, Vertex};
use crate::model;
use crate::picture::Picture;
use crate::sat::TileGame;

/// The game that an answer is read off, built in full. Even wins from vertex 0 if the answer is
/// yes, and each vertex is named after what it stands for.
///
/// ```
/// use musaic::{Checker, Decider, Limits, Model, Player, Property};
///
/// let (model, reach) = (Model::parse("init a \n a -> b \n b: p")?, Property::parse("EF p")?);
/// let game = Checker::new(&model).game(&reach)?.into_parity_game();
/// assert_eq!(game.solve(Limits::default())?.winner(0), Some(Player::Even));
///
/// let tiles = Decider::new().game(&Property::parse("AG p & EF !p")?)?.into_parity_game();
/// assert_eq!(tiles.solve(Limits::default())?.winner(0), Some(Player::Odd));
/// # Ok::<(), musaic::Error>(())
/// ```
pub struct AutomatonGame<'a> {
    kind: Kind<'a>,
    diagnostics: Vec<Diagnostic>,
}

enum Kind<'a> {
    /// With the model, and what each state of the automaton means.
    Acceptance(AcceptanceGame, &'a model::Model, Vec<String>),
    Tiles(TileGame),
}

impl<'a> Checker<'a> {
    /// The acceptance game of the property and the model.
    pub fn game(&self, property: &Property) -> Result<AutomatonGame<'a>, Error> {
        let (model, budget, mut diagnostics) = (&self.model()?.inner, self.limits.budget(), vec![]);
        let (_, queries) =
            self.queries(slice::from_ref(property), false, &budget, &mut |event| {
                if let Event::Diagnostic(report) = event {
                    diagnostics.push(report);
                }
                Ok(())
            })?;
        let automaton = &queries[0].get().expect("it does not wait").automaton;
        let game = AcceptanceGame::new(&Product::new(automaton, model), &budget)?;
        let meanings = automaton.states.indices().map(automaton.descriptions()).collect();
        Ok(AutomatonGame { kind: Kind::Acceptance(game, model, meanings), diagnostics })
    }
}

impl Decider {
    /// The tile game of the property, which can be exponentially larger.
    pub fn game(&self, property: &Property) -> Result<AutomatonGame<'static>, Error> {
        property.inner.refuse_regexes()?;
        let budget = self.limits.budget();
        let automaton = Automaton::translate(property, &budget)?;
        let game = TileGame::new(&automaton.inner, self.structures_for(&[property]), &budget)?;
        Ok(AutomatonGame { kind: Kind::Tiles(game), diagnostics: automaton.diagnostics().to_vec() })
    }
}

impl AutomatonGame<'_> {
    /// The warnings and notes of the property's translation.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The game without its names, to be solved.
    pub fn into_parity_game(self) -> ParityGame {
        ParityGame::of_game(match self.kind {
            Kind::Acceptance(it, ..) => it.game,
            Kind::Tiles(it) => it.game,
        })
    }

    fn game(&self) -> &Game {
        match &self.kind {
            Kind::Acceptance(it, ..) => &it.game,
            Kind::Tiles(it) => &it.game,
        }
    }

    fn name(&self, vertex: Vertex) -> String {
        match &self.kind {
            Kind::Acceptance(game, model, meanings) => match game.position(vertex) {
                Some(at) => format!("{}: {}", model.name(at.s), meanings[at.q.index()]),
                None => "in every initial state".to_owned(),
            },
            Kind::Tiles(game) => game.names[vertex].clone(),
        }
    }

    fn text(&self) -> Document<'_> {
        Document::new(|out| game::write_game(self.game(), |v| self.name(v), out))
    }
}

/// A picture also shows who wins where.
impl Export for AutomatonGame<'_> {
    const FORMATS: &'static [Format] = &[Format::Pg, Format::Dot, Format::Svg, Format::Html];

    fn export(&self, format: Format, limits: Limits) -> Result<Document<'_>, Error> {
        check_format::<Self>(format)?;
        if format == Format::Pg {
            return Ok(self.text());
        }
        let solution = game::solve(self.game(), &limits.budget())?;
        let picture = Picture::of_game(self.game(), |v| self.name(v), Some(&solution));
        Ok(Document::of_picture(picture, format))
    }
}

/// The `.pg` text. JSON has the game's size, and that text unless it is saved.
impl Report for AutomatonGame<'_> {
    fn report(&self, style: &Style) -> Document<'_> {
        let (vertices, edges) = (self.game().vertex_count(), self.game().edge_count());
        let is_saved = style.saved_as.is_some();
        let json = move || {
            let mut object = json!({ "answer": true, "vertices": vertices, "edges": edges });
            if !is_saved {
                object["game"] = self.text().to_string().into();
            }
            object
        };
        style.choose(|out| self.text().write_to(out), json)
    }
}

impl fmt::Debug for AutomatonGame<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let game = self.game();
        write!(f, "AutomatonGame({} vertices, {} edges)", game.vertex_count(), game.edge_count())
    }
}
