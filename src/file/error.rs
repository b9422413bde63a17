//! Why a file could not be opened or read as text.

use std::io;
use std::path::Path;

use super::{Format, Role, folder_of};
use crate::diagnostic::{Diagnostic, abridged, nearest};

/// How to get a model out of the files of other tools, by their extension.
const EXPORTS: [(&str, &str); 4] = [
    (
        "mcrl2",
        "generate its states with mCRL2: `mcrl22lps M.mcrl2 M.lps`, `lps2lts M.lps M.aut`; this file can then follow `--data`",
    ),
    ("lps", "generate its states with mCRL2: `lps2lts M.lps M.aut`"),
    ("lts", "convert it with mCRL2: `ltsconvert M.lts M.aut`"),
    ("bcg", "convert it with CADP: `bcg_io M.bcg M.aut`"),
];

#[derive(Debug)]
pub struct InputError {
    pub name: String,
    pub fault: InputErrorKind,
}

#[derive(Debug, thiserror::Error)]
pub enum InputErrorKind {
    #[error("there is no such file")]
    Missing { near: Option<String>, role: Role },
    #[error("there is no such file, and the name looks like a formula")]
    FormulaAsName(Role),
    #[error("it is a folder")]
    Folder(Role),
    #[error("{0}")]
    Io(io::Error),
    #[error("the gzip data is cut off or damaged ({0})")]
    Gzip(io::Error),
    #[error("it is {0}, not text")]
    Binary(&'static str),
    #[error("{} is longer than the limit of {} MB", .0, .1 >> 20)]
    TooLong(&'static str, usize),
    #[error("it is {} ({found}), but {role} belongs here", usual_role(*found))]
    WrongRole { found: Format, role: Role },
    #[error("it is empty, but {0} belongs here")]
    Empty(Role),
    #[error("it is another tool's description of a model, which musaic does not read")]
    Foreign(&'static str),
    #[error("neither its name nor its content shows its format")]
    UnknownFormat(Role),
}

fn usual_role(format: Format) -> String {
    Role::of(format).map_or("a picture".to_owned(), |role| role.to_string())
}

impl From<io::Error> for InputErrorKind {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::InvalidData { Self::Gzip(error) } else { Self::Io(error) }
    }
}

impl InputError {
    pub(super) fn opening(path: &Path, role: Role, error: io::Error) -> Self {
        let name = path.display().to_string();
        let absent =
            matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::InvalidFilename);
        let fault = if !absent {
            InputErrorKind::Io(error)
        } else if Format::of_path(path).is_none() && looks_like_formula(&name) {
            InputErrorKind::FormulaAsName(role)
        } else {
            InputErrorKind::Missing { near: nearest_file(path), role }
        };
        Self { name, fault }
    }

    /// For a model that could not be read, says whose file it is, if its extension tells.
    pub(super) fn unreadable(name: &str, role: Role, fault: InputErrorKind) -> Self {
        let extension = Path::new(name).extension().map(|it| it.to_ascii_lowercase());
        let export = EXPORTS.iter().find(|row| extension.as_ref().is_some_and(|it| it == row.0));
        let fault = match (fault, export.filter(|_| role == Role::Model)) {
            (InputErrorKind::Binary(_) | InputErrorKind::UnknownFormat(_), Some(row)) => {
                InputErrorKind::Foreign(row.1)
            }
            (fault, _) => fault,
        };
        Self { name: name.to_owned(), fault }
    }

    pub fn help(&self) -> Option<String> {
        Some(match &self.fault {
            InputErrorKind::Foreign(export) => (*export).to_owned(),
            InputErrorKind::Missing { near: Some(near), .. } => format!("did you mean `{near}`?"),
            InputErrorKind::Missing { near: None, .. } => {
                "check the name and the folder".to_owned()
            }
            InputErrorKind::FormulaAsName(Role::Property) => "put `-e` before a formula".to_owned(),
            InputErrorKind::FormulaAsName(role) => {
                format!("name the file of {role} here, and put `-e` before a formula")
            }
            InputErrorKind::Io(_) => return None,
            InputErrorKind::Gzip(_) => "copy or pack the file again".to_owned(),
            InputErrorKind::Binary(_) => "save it as plain text; only gzip is unpacked".to_owned(),
            InputErrorKind::TooLong(..) => "check that this is the right file".to_owned(),
            InputErrorKind::WrongRole { role, .. }
            | InputErrorKind::Empty(role)
            | InputErrorKind::Folder(role) => {
                format!("{role} is a {} file", Format::list(role.formats()))
            }
            InputErrorKind::UnknownFormat(role) => format!(
                "{role} is a {} file: give it that extension, or add, say, `--input-format {}`",
                Format::list(role.formats()),
                role.formats()[0].extension()
            ),
        })
    }
}

fn looks_like_formula(name: &str) -> bool {
    ["true", "false"].contains(&name)
        || name.contains(['<', '[', '(', '&', '|', '!', '□', '◇', '¬', '∧', '∨', '→', 'μ', 'ν'])
        || (name.contains(' ') && !name.contains(['/', '\\']))
}

fn nearest_file(path: &Path) -> Option<String> {
    let entries = folder_of(path).read_dir().ok()?.flatten();
    let mut names: Vec<String> =
        entries.flat_map(|entry| entry.file_name().into_string()).collect();
    names.sort();
    let near = nearest(path.file_name()?.to_str()?, names.iter().map(String::as_str))?;
    Some(path.with_file_name(near).display().to_string())
}

impl std::fmt::Display for InputError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let name = match self.fault {
            InputErrorKind::FormulaAsName(_) => abridged(&self.name),
            _ => self.name.as_str().into(),
        };
        write!(f, "cannot read `{name}`: {}", self.fault)
    }
}

impl std::error::Error for InputError {}

impl From<InputError> for Diagnostic {
    fn from(error: InputError) -> Self {
        Self { help: error.help(), ..Self::error(error.to_string()) }
    }
}
