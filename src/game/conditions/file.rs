//! Reads an `.arena` file. Vertices are numbered in the order of their lines.

use std::sync::Arc;

use super::{ConditionGame, ConditionGameBuilder};
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::game::{Player, Vertex};
use crate::interner::Interner;
use crate::notation::{self, AcceptLine, Declaration, Definitions, NotationError, Rule, TextError};
use crate::notation::{name, parts};
use crate::omega::Colour;

const HELP: &str = "lines look like `accept buchi {red}`, `start v` and `even v: red -> v, w`";

#[derive(Debug)]
pub struct ArenaFile {
    pub arena: ConditionGame,
    pub start: Vertex,
    names: Interner<String>,
    colours: Interner<String>,
    pub warnings: Vec<Diagnostic>,
}

impl ArenaFile {
    pub fn parse(source: &Arc<Source>) -> Result<Self, TextError> {
        let (mut start, mut accept) = (Declaration::new("start"), Declaration::new("accept"));
        let mut names = Definitions::new(source, "vertex");
        let (mut colours, mut first_uses) = (Interner::default(), Vec::new());
        let mut vertices = Vec::new();
        for statement in notation::lines(source, Rule::arena_line, HELP) {
            let (line, token) = statement?;
            match token.as_rule() {
                Rule::start => start.set(line, token)?,
                Rule::accept => accept.set(line, token)?,
                _ => {
                    let mut named = parts(&token, Rule::name);
                    let own = named.next().expect("a vertex has a name");
                    names.define(&name(&own), line.span(&own))?;
                    let colour = parts(&token, Rule::colour).flat_map(|c| parts(&c, Rule::name));
                    let colour = colour.last().unwrap_or(own);
                    let (number, is_new) = colours.insert_full(name(&colour).into_owned());
                    first_uses.extend(is_new.then(|| line.span(&colour)));
                    let is_even = parts(&token, Rule::even).next().is_some();
                    let owner = if is_even { Player::Even } else { Player::Odd };
                    let successors: Vec<_> = named.map(|to| (name(&to), line.span(&to))).collect();
                    vertices.push((owner, number as Colour, successors));
                }
            }
        }
        let (line, token) = accept.required(source, "accept buchi {red}")?;
        if vertices.is_empty() {
            let missing =
                NotationError::Missing { keyword: "even` or `odd", example: "even v -> v" };
            return Err(missing.at(source.place(Span::default())));
        }
        let mut builder = ConditionGameBuilder::default();
        for (owner, colour, successors) in vertices {
            let found = successors.iter().map(|(to, span)| names.find(to, *span).map(Vertex::new));
            builder.push(owner, Some(colour), found.collect::<Result<Interner<_>, _>>()?);
        }
        let start = match start.found {
            Some((line, token)) => {
                let vertex = parts(&token, Rule::name).next().expect("`start` has a name");
                names.find(&name(&vertex), line.span(&vertex))?
            }
            None => 0,
        };
        let mut warnings = Vec::new();
        let accept = AcceptLine {
            line,
            token,
            colours: &mut colours,
            noun: "colour",
            warnings: &mut warnings,
        };
        let condition = accept.read(|colour| source.place(first_uses[colour]), true)?;
        let arena = builder.finish(condition, colours.len());
        Ok(Self { arena, start: Vertex::new(start), names: names.into_names(), colours, warnings })
    }

    pub fn vertex(&self, name: &str) -> Option<Vertex> {
        self.names.get_index_of(name).map(Vertex::new)
    }

    pub fn name(&self, v: Vertex) -> &str {
        &self.names[v.index()]
    }

    pub fn colour(&self, v: Vertex) -> &str {
        self.arena.colours[v].map_or("", |colour| &self.colours[colour as usize])
    }
}
