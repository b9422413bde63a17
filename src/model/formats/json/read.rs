//! Reads a `.json` model as a stream: each entry goes into the builder as soon as it is parsed.
//!
//! The three keys may come in any order. Every state must be listed under `states`, so that a slip
//! in a name cannot make a dead end.

use fixedbitset::FixedBitSet;
use serde::de::IgnoredAny;

use super::cursor::{Cursor, first};
use super::shapes::{Entry, Name, Object, StateEntry, TransitionEntry};
use crate::budget::Budget;
use crate::diagnostic::{Diagnostic, Place, abridged};
use crate::file::{Format, Input};
use crate::model::formats::error::{ModelError, ReadError};
use crate::model::{Model, ModelBuilder, State};

const KEYS: [&str; 3] = ["initial", "states", "transitions"];

pub fn read(input: Input, budget: &Budget) -> Result<Model, ReadError> {
    let (mut json, mut reader) = (Cursor::new(input, budget), Reader::default());
    json.each(['{', '}'], |json| reader.member(json))?;
    let end = json.place();
    json.end()?;
    reader.finish(&end)
}

#[derive(Default)]
struct Reader {
    builder: ModelBuilder,
    listed: FixedBitSet,
    /// Where the value of each of [`KEYS`] ends, once it has been read.
    ends: [Option<Place>; 3],
    /// Resolved last, so that states are numbered as they are listed.
    initial: Vec<String>,
    /// The first wrong name for each optional key, and that key.
    misnamed: Vec<(String, &'static str)>,
    /// One for each of `misnamed`.
    warnings: Vec<Diagnostic>,
}

impl Reader {
    fn member(&mut self, json: &mut Cursor) -> Result<(), ReadError> {
        let key: String = json.value(|text| first(text))?;
        let index = KEYS.iter().position(|known| *known == key);
        if index.is_some_and(|index| self.ends[index].is_some()) {
            return Err(ModelError::Json(format!("duplicate key `{key}`")).at(json.place()));
        }
        json.sign(':', "`:`")?;
        let Some(index) = index else {
            return json.value(|text| first::<IgnoredAny>(text)).map(drop);
        };
        json.each(['[', ']'], |json| {
            let added = json.value(|text| match key.as_str() {
                "initial" => first(text).map(|(name, length)| (self.add_initial(name), length)),
                "states" => first(text).map(|(entry, length)| (self.add_state(entry), length)),
                _ => first(text).map(|(entry, length)| (self.add_transition(entry), length)),
            })?;
            if let Some((key, meant)) = self.misnamed.get(self.warnings.len()) {
                let warning =
                    Diagnostic::warning(format!("the key `{}` is ignored", abridged(key)));
                let warning = warning.at(json.place(), format!("this entry has no `{meant}`"));
                self.warnings.push(warning.help(format!("did you mean `{meant}`?")));
            }
            let fits = if self.builder.is_overfull() { Err(ModelError::TooLarge) } else { Ok(()) };
            added.and(fits).map_err(|problem| problem.at(json.place()))
        })?;
        self.ends[index] = Some(json.place());
        Ok(())
    }

    fn add_initial(&mut self, Name(name): Name) -> Result<(), ModelError> {
        self.initial.push(name.into());
        Ok(())
    }

    fn open<T: Entry>(&mut self, Object { entry, misnamed }: Object<T>) -> T {
        let is_first = |_: &String| self.misnamed.iter().all(|known| known.1 != T::OPTIONAL);
        self.misnamed.extend(misnamed.filter(is_first).map(|key| (key, T::OPTIONAL)));
        entry
    }

    fn add_state(&mut self, object: Object<StateEntry>) -> Result<(), ModelError> {
        let entry = self.open(object);
        let state = self.builder.state(&entry.name.0);
        if self.listed.contains(state.index()) {
            return Err(ModelError::RepeatedState(entry.name.0.into()));
        }
        self.listed.grow_and_insert(state.index());
        entry.props.iter().flatten().for_each(|name| self.builder.add_proposition(state, &name.0));
        Ok(())
    }

    fn add_transition(&mut self, object: Object<TransitionEntry>) -> Result<(), ModelError> {
        let entry = self.open(object);
        let (from, to) = (self.state(&entry.from.0)?, self.state(&entry.to.0)?);
        self.builder.add_transition(from, entry.action.as_ref().map_or("", |name| &name.0), to);
        Ok(())
    }

    fn state(&mut self, name: &str) -> Result<State, ModelError> {
        let state = self.builder.state(name);
        let [_, states_end, _] = &self.ends;
        if states_end.is_some() && !self.listed.contains(state.index()) {
            return Err(ModelError::UnlistedState(name.into()));
        }
        Ok(state)
    }

    fn finish(mut self, end: &Place) -> Result<Model, ReadError> {
        let [Some(initial_end), Some(states_end), Some(_)] = self.ends.clone() else {
            let key = KEYS[self.ends.iter().take_while(|end| end.is_some()).count()];
            return Err(ModelError::Json(format!("missing key `{key}`")).at(end.clone()));
        };
        if self.initial.is_empty() {
            return Err(ModelError::NoInitialState(Format::Json).at(initial_end));
        }
        for name in std::mem::take(&mut self.initial) {
            let state = self.state(&name).map_err(|problem| problem.at(initial_end.clone()))?;
            self.builder.mark_initial(state);
        }
        let mut model = self.builder.finish();
        self.warnings.extend(model.twin_states(|_| true));
        model.warnings = self.warnings;
        match model.states().find(|state| !self.listed.contains(state.index())) {
            Some(state) => Err(ModelError::UnlistedState(model.name(state).into()).at(states_end)),
            None => Ok(model),
        }
    }
}
