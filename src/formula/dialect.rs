//! A formula in a file whose name does not say whether it is `.mu` or `.mcf`.
//!
//! Most of `.mcf` is also `.mu`, but a binder can reach less far there. So the text is read both
//! ways, and is refused if that gives two different formulas.

use std::sync::Arc;

use super::{FormulaError, ParseError, Property};
use crate::diagnostic::Source;
use crate::file::Format;

pub(super) fn parse_either(source: &Arc<Source>) -> Result<Property, ParseError> {
    let ours = Property::parse(source, Format::Mu);
    let mcrl2 = could_be_mcf(&source.text).then(|| Property::parse(source, Format::Mcf));
    match (ours, mcrl2) {
        (Ok(ours), Some(Ok(mcrl2))) if ours.bracketed() != mcrl2.bracketed() => {
            let binder = mcrl2.warnings().iter().find_map(|warning| warning.labels.first());
            Err(FormulaError::TwoReadings.at(binder.map_or(ours.place(), |it| it.0.clone())))
        }
        (_, Some(Ok(mcrl2))) => Ok(mcrl2),
        (ours, _) => ours,
    }
}

/// Whether a text has none of the signs that are ours alone, outside mCRL2's comments.
fn could_be_mcf(text: &str) -> bool {
    let ours = ["&", "--", "//", "\"", "<>", "->", "<=>", "==>", "~"];
    text.lines().flat_map(|line| line.split('%').next()).all(|code| {
        let code = code.replace("&&", "");
        code.is_ascii() && !ours.iter().any(|sign| code.contains(sign))
    })
}
