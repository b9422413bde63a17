//! `musaic game solve` on an arena with any winning condition.

use std::path::Path;
use std::sync::Arc;

use super::files::PICTURES;
use super::{Answer, Context, Outcome};
use crate::diagnostic::{Diagnostic, Source};
use crate::game::Method;
use crate::game::conditions::ArenaFile;
use crate::render::Machines;

pub fn solve(source: &Arc<Source>, solver: Method, context: &Context) -> Outcome {
    let format = context.output_format(PICTURES)?;
    let mut file = ArenaFile::parse(source).map_err(Diagnostic::from)?;
    file.warnings.drain(..).for_each(|warning| context.warn(warning));
    let machines = Machines::solve(&file, solver, &context.budget)?;
    if let Some(format) = format {
        context.write_picture(&machines.picture(), format)?;
    }
    if context.options.json {
        context.print_json(&machines.json())?;
    } else if context.options.output.as_deref() != Some(Path::new("-")) {
        context.print(|out| machines.write(out))?;
    }
    Ok(Answer::Done)
}
