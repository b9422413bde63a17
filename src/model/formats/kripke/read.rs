//! Reads a `.kripke` file. Its pieces are cut into tokens side by side, and their statements then
//! go into one builder in order.

use std::borrow::Cow;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::full_width::with_plain_signs;
use super::tokens::{Rule, Token, tokenise};
use crate::budget::Budget;
use crate::diagnostic::{Source, Span};
use crate::file::{Format, Input, unquote};
use crate::model::formats::error::{ModelError, ReadError};
use crate::model::{Model, ModelBuilder};

pub fn read(input: Input, budget: &Budget) -> Result<Model, ReadError> {
    let mut builder = ModelBuilder::default();
    let (mut start, mut declared) = (None, FixedBitSet::new());
    let empty = Source::new(input.name(), "");
    input.parse_pieces(
        |(tokens, plain), piece| {
            budget.check()?;
            *plain = with_plain_signs(piece);
            Ok(tokenise(plain.as_ref().unwrap_or(piece), tokens)?)
        },
        |(tokens, plain): &mut (Vec<Token>, Option<Arc<Source>>), piece| {
            let piece = plain.as_ref().unwrap_or(piece);
            start.get_or_insert_with(|| Arc::clone(piece));
            for statement in tokens.split(|token| token.0 == Rule::line_end) {
                add(statement, &piece.text, &mut builder, &mut declared);
            }
            if builder.is_overfull() {
                return Err(ModelError::TooLarge.at(piece.place(Span::default())));
            }
            Ok(())
        },
    )?;
    let mut model = builder.finish();
    if model.initial().is_empty() {
        let place = start.unwrap_or(empty).place(Span::default());
        return Err(ModelError::NoInitialState(Format::Kripke).at(place));
    }
    model.warnings = model.twin_states(|state| declared.contains(state.index()));
    Ok(model)
}

fn add(statement: &[Token], text: &str, builder: &mut ModelBuilder, declared: &mut FixedBitSet) {
    let word = |span: Span| &text[span.start as usize..span.end as usize];
    let for_each_name = |tokens: &[Token], visit: &mut dyn FnMut(&str)| {
        for &(rule, span) in tokens {
            match rule {
                Rule::name => visit(&unquote(word(span))),
                Rule::plain_names => {
                    word(span).split(',').map(str::trim_ascii).for_each(&mut *visit)
                }
                _ => {}
            }
        }
    };
    match statement {
        [(Rule::init, _), states @ ..] => for_each_name(states, &mut |name| {
            let state = builder.state(name);
            builder.mark_initial(state);
        }),
        [(_, state), (Rule::colon, _), propositions @ ..] => {
            let state = builder.state(&unquote(word(*state)));
            declared.grow_and_insert(state.index());
            for_each_name(propositions, &mut |name| builder.add_proposition(state, name));
        }
        [(_, from), _arrow, targets @ ..] => {
            let from = builder.state(&unquote(word(*from)));
            let action = match targets {
                [.., (Rule::action, action), _close] => unquote(word(*action).trim_ascii()),
                _ => Cow::Borrowed(""),
            };
            for_each_name(targets, &mut |name| {
                let to = builder.state(name);
                builder.add_transition(from, &action, to);
            });
        }
        _ => {}
    }
}
