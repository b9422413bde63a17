//! The files of a command: opening its inputs, and writing its result where `-o` says.
//!
//! No output ever replaces an input.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::{Context, Failure, console};
use crate::diagnostic::{Diagnostic, Source};
use crate::file::{self, Format, Input, Role};
use crate::model::{self, AutWriteError, Model};
use crate::render::{self, Exhibit, Picture};

/// The formats that [`Context::write_model`] writes.
pub const MODEL_OUTPUTS: &[Format] =
    &[Format::Kripke, Format::Json, Format::Aut, Format::Dot, Format::Svg, Format::Html];

/// The formats that [`Context::write_picture`] writes.
pub const PICTURES: &[Format] = &[Format::Dot, Format::Svg, Format::Html];

fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

impl Context {
    /// Opens an input; `-` is standard input.
    pub fn open(&self, path: &Path, role: Role) -> Result<Input, Failure> {
        if is_standard_stream(path) && self.record().inputs.iter().any(|seen| seen == path) {
            let report = Diagnostic::error("standard input can be read only once");
            return Err(report.help("give `-` for one input, and files for the others").into());
        }
        self.record().inputs.push(path.to_owned());
        if let Some(output) = &self.options.output {
            self.check_writable(output)?;
        }
        Ok(Input::open(path, role, &self.options.input_format)?)
    }

    /// The whole text of an input, and its format.
    pub fn read_text(&self, path: &Path, role: Role) -> Result<(Arc<Source>, Format), Failure> {
        self.read_with(path, role, |input| {
            let format = input.format();
            input.text().map(|text| (text, format))
        })
    }

    pub fn read_model(&self, path: &Path) -> Result<Model, Failure> {
        Ok(self.read_model_and_format(path)?.0)
    }

    pub fn read_model_and_format(&self, path: &Path) -> Result<(Model, Format), Failure> {
        let (model, format) = self.read_with(path, Role::Model, |input| {
            let format = input.format();
            model::read(input, &self.budget).map(|model| (model, format))
        })?;
        if model.omitted_states() > 0 {
            let count = model.omitted_states();
            let text = format!("the header counts {count} states that no line names");
            self.warn(Diagnostic::warning(text).help("they are left out; check its last number"));
        }
        Ok((model, format))
    }

    /// Opens an input and hands it to `read`, with a progress bar on a terminal.
    pub fn read_with<T, E: Into<Failure>>(
        &self,
        path: &Path,
        role: Role,
        read: impl FnOnce(Input) -> Result<T, E>,
    ) -> Result<T, Failure> {
        let input = self.open(path, role)?;
        let name = input.name().to_owned();
        console::with_progress(&name, input.progress(), || read(input)).map_err(Into::into)
    }

    /// The format that `-o` names, which must be one of `formats`; the first of them if it has no
    /// extension, and `None` without `-o`. Call it before the work, so that a slip costs no time.
    pub fn output_format(&self, formats: &[Format]) -> Result<Option<Format>, Failure> {
        let Some(path) = &self.options.output else { return Ok(None) };
        match Format::of_path(path) {
            Some(format) if formats.contains(&format) => Ok(Some(format)),
            None if file::without_gz(path).extension().is_none() => Ok(Some(formats[0])),
            _ => Err(cannot_write(path, "this command has no such format")
                .help(format!("end the name in {}", Format::list(formats)))
                .into()),
        }
    }

    /// Writes the result to the file that `-o` names, or to standard output if there is none.
    pub fn write_output(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.write_file(self.options.output.as_deref().unwrap_or(Path::new("-")), write)
    }

    /// Writes a file whole or not at all; `-` is standard output.
    pub fn write_file(
        &self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        if is_standard_stream(path) {
            return self.print(write);
        }
        self.check_writable(path)?;
        Ok(file::write_atomically(path, write).map_err(|error| cannot_write(path, error))?)
    }

    /// Writes a model where `-o` says, or to standard output.
    pub fn write_model(&self, model: &Model, format: Format) -> Result<(), Failure> {
        if format == Format::Aut {
            if let Some(reason) = AutWriteError::of(model) {
                let report = Diagnostic::error(reason.to_string());
                return Err(report.help("write .kripke or .json, which hold any model").into());
            }
            model::aut_caveats(model).for_each(|text| self.warn(Diagnostic::note(text)));
        }
        match format {
            Format::Dot | Format::Svg | Format::Html => {
                self.write_output(|out| render::draw_model(model, format, out))
            }
            _ => self.write_output(|out| model::write(model, format, out)),
        }
    }

    /// Writes a witness, a counter-model or evidence as `-o` says, or prints it as `.kripke`.
    pub fn write_exhibit(&self, exhibit: &Exhibit) -> Result<(), Failure> {
        match self.output_format(MODEL_OUTPUTS)?.unwrap_or(Format::Kripke) {
            format @ (Format::Dot | Format::Svg | Format::Html) => {
                let drawing = exhibit.draw(format, &self.budget)?;
                self.write_output(|out| drawing.write(out))
            }
            format => self.write_model(exhibit.result(), format),
        }
    }

    /// Writes a picture where `-o` says.
    pub fn write_picture(&self, picture: &Picture, format: Format) -> Result<(), Failure> {
        self.write_output(|out| picture.write(format, out))
    }

    /// Refuses a path in a missing folder, a folder, and any input opened so far.
    pub fn check_writable(&self, path: &Path) -> Result<(), Failure> {
        if is_standard_stream(path) {
            return Ok(());
        }
        let same = |input: &Path| {
            let input = if is_standard_stream(input) { Path::new("/dev/stdin") } else { input };
            path.is_file() && fs::canonicalize(input).ok() == fs::canonicalize(path).ok()
        };
        let (reason, help) = if path.is_dir() {
            ("it is a folder", "name a file in it")
        } else if !file::folder_of(path).is_dir() {
            ("its folder does not exist", "create the folder first")
        } else if self.record().inputs.iter().any(|input| same(input)) {
            ("it is also an input", "choose another name: an input is never overwritten")
        } else {
            return Ok(());
        };
        Err(cannot_write(path, reason).help(help).into())
    }
}

fn cannot_write(path: &Path, reason: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot write `{}`: {reason}", path.display()))
}
