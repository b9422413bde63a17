//! The files of a command: opening its inputs, and writing its result where `-o` says.
//!
//! No output ever replaces an input.

use std::fs;
use std::io::{self, IsTerminal};
use std::path::Path;

use musaic::{Document, Error, Export, Format, Input, Model, Report, Role};

use crate::console::{self, refusal};
use crate::context::Context;
use crate::signals;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

impl Context {
    /// Opens an input; `-` is standard input.
    pub fn open(&self, path: &Path, role: Role) -> Result<Input, Error> {
        if is_standard_stream(path) && self.record().inputs.iter().any(|seen| seen == path) {
            let help = "give `-` for one input, and files for the others";
            return Err(refusal("standard input can be read only once", help));
        }
        self.record().inputs.push(path.to_owned());
        if let Some(output) = &self.options.output {
            self.check_writable(output)?;
        }
        Input::open(path, role, &self.options.input_format)
    }

    /// Opens an input and hands it to `load`, with a progress bar on a terminal.
    pub fn read<T>(
        &self,
        path: &Path,
        role: Role,
        load: impl FnOnce(Input) -> Result<T, Error>,
    ) -> Result<T, Error> {
        console::with_progress(self.open(path, role)?, load)
    }

    pub fn read_model(&self, path: &Path) -> Result<Model, Error> {
        let model = self.read(path, Role::Model, |input| Model::load(input, self.limits))?;
        self.warn(model.diagnostics());
        Ok(model)
    }

    /// The format that `-o` names, which must be one of `formats`; the first of them if it has no
    /// extension, and `None` without `-o`. Call it before the work, so that a slip costs no time.
    pub fn output_format(&self, formats: &[Format]) -> Result<Option<Format>, Error> {
        let Some(path) = &self.options.output else { return Ok(None) };
        let is_packed = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gz"));
        let unpacked = path.file_stem().filter(|_| is_packed).map_or(&**path, Path::new);
        match Format::of_path(path) {
            Some(format) if formats.contains(&format) => Ok(Some(format)),
            None if unpacked.extension().is_none() => Ok(Some(formats[0])),
            _ => {
                let help = format!("end the name in {}", Format::list(formats));
                Err(cannot_write(path, "this command has no such format", &help))
            }
        }
    }

    /// Writes the result where `-o` says, if it is given.
    pub fn save<T: Export>(&self, result: &T) -> Result<(), Error> {
        let Some(format) = self.output_format(T::FORMATS)? else { return Ok(()) };
        self.write_output(&result.export(format, self.limits)?)
    }

    /// Prints the report of an answer, whose evidence `-o` has got if it `is_saved`. Text gives way
    /// to evidence on standard output.
    pub fn report(&self, answer: &impl Report, is_saved: bool) -> Result<(), Error> {
        let style = match self.options.output.as_deref().filter(|_| is_saved) {
            Some(path) if is_standard_stream(path) && !self.options.json => return Ok(()),
            Some(path) => self.style().saved_as(path),
            None => self.style(),
        };
        self.answer(|out| answer.report(&style).write_to(out))
    }

    /// Ends a command that asks no question: its result goes where `-o` says, or is printed.
    pub fn deliver<T: Export + Report>(&self, result: &T) -> Result<(), Error> {
        self.save(result)?;
        match (self.options.json, &self.options.output) {
            (true, _) => self.report(result, true),
            (false, None) => self.write_output(&result.export(T::FORMATS[0], self.limits)?),
            (false, Some(_)) => Ok(()),
        }
    }

    /// Writes to the file that `-o` names, or to standard output if there is none.
    pub fn write_output(&self, document: &Document) -> Result<(), Error> {
        self.write_file(self.options.output.as_deref().unwrap_or(Path::new("-")), document)
    }

    /// Writes a file whole or not at all; `-` is standard output.
    pub fn write_file(&self, path: &Path, document: &Document) -> Result<(), Error> {
        self.warn(document.diagnostics());
        if is_standard_stream(path) {
            return self.print(|out| match io::stdout().is_terminal() {
                true => document.write_to_terminal(out),
                false => document.write_to(out),
            });
        }
        self.check_writable(path)?;
        signals::defer();
        document.save(path)
    }

    /// Refuses a `--certificate` that could not be written, or that `-o` would replace.
    pub fn check_certificate_path(&self, path: Option<&Path>) -> Result<(), Error> {
        let Some(path) = path else { return Ok(()) };
        let absolute = |path: &Path| std::path::absolute(path).ok();
        if self.options.output.as_deref().map(absolute) == Some(absolute(path)) {
            return Err(refusal(
                "`-o` and `--certificate` name the same file",
                "give each its own",
            ));
        }
        self.check_writable(path)
    }

    /// Refuses a path in a missing folder, a folder, and any input opened so far.
    pub fn check_writable(&self, path: &Path) -> Result<(), Error> {
        if is_standard_stream(path) {
            return Ok(());
        }
        let same = |input: &Path| {
            let input = if is_standard_stream(input) { Path::new("/dev/stdin") } else { input };
            path.is_file() && fs::canonicalize(input).ok() == fs::canonicalize(path).ok()
        };
        let (reason, help) = if path.is_dir() {
            ("it is a folder", "name a file in it")
        } else if path.parent().is_some_and(|folder| !Path::new(".").join(folder).is_dir()) {
            ("its folder does not exist", "create the folder first")
        } else if self.record().inputs.iter().any(|input| same(input)) {
            ("it is also an input", "choose another name: an input is never overwritten")
        } else {
            return Ok(());
        };
        Err(cannot_write(path, reason, help))
    }
}

fn cannot_write(path: &Path, reason: &str, help: &str) -> Error {
    refusal(format!("cannot write `{}`: {reason}", path.display()), help)
}
