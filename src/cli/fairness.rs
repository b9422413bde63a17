//! The `--fair` option of `check`, `verify` and `automaton game`, and translation under it.

use super::property::Named;
use super::{Context, Failure};
use crate::automaton::{Query, Setting};
use crate::file::{Format, typed};
use crate::formula::Property;
use crate::model::Model;

#[derive(clap::Args)]
pub struct FairArgs {
    /// Count only the infinite paths on which FORMULA holds infinitely often; repeatable
    #[arg(long = "fair", value_name = "FORMULA")]
    pub texts: Vec<String>,
}

impl FairArgs {
    pub fn read(&self, context: &Context) -> Result<Vec<Property>, Failure> {
        let read = |text: &String| {
            let constraint = Property::parse(&typed("<--fair>", text), Format::Mu)?;
            constraint.warnings().iter().for_each(|warning| context.warn(warning.clone()));
            Ok(constraint)
        };
        self.texts.iter().map(read).collect()
    }
}

impl Context {
    /// Translates all the properties at once, so that none is answered if another is refused.
    pub fn queries<'a>(
        &self,
        model: &'a Model,
        properties: &[Named],
        constraints: &[Property],
    ) -> Result<(Setting<'a>, Vec<Query>), Failure> {
        let setting = Setting::new(model.labels(), model.proposition_names(), constraints)?;
        let queries = properties.iter().map(|named| setting.query(&named.property));
        let queries = queries.collect::<Result<Vec<_>, _>>()?;
        let notes = setting.notes.iter().chain(queries.iter().flat_map(|query| &query.notes));
        notes.for_each(|note| self.warn(note.clone()));
        Ok((setting, queries))
    }
}
