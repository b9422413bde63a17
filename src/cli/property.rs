//! The properties of a command: files and `-e` texts, in the order in which they were given.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::{Context, Failure};
use crate::automaton::{Automaton, Translation};
use crate::diagnostic::Diagnostic;
use crate::file::{Format, Role, typed};
use crate::formula::{ParseError, Property};

const FILES: &str = "properties";
const TEXTS: &str = "expression";

/// Flatten it into a command's arguments, after any other positional ones.
#[derive(Clone, Debug)]
pub struct PropertyArgs(Vec<Given>);

#[derive(Clone, Debug)]
enum Given {
    File(PathBuf),
    Text(String),
}

/// A property, with what the user calls it: the file's name, or the text after `-e`.
#[derive(Clone, Debug)]
pub struct Named {
    pub name: String,
    pub property: Property,
}

impl clap::Args for PropertyArgs {
    fn augment_args(command: Command) -> Command {
        let files = Arg::new(FILES).value_name("PROPERTY").value_parser(value_parser!(PathBuf));
        let texts = Arg::new(TEXTS).short('e').long(TEXTS).value_name("FORMULA");
        command
            .arg(files.action(ArgAction::Append).help("A .mu, .ctl, .mcf or .ata file, or `-`"))
            .arg(texts.action(ArgAction::Append).help("A formula, in place of a file"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for PropertyArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let indices = |id| matches.indices_of(id).into_iter().flatten();
        let files = matches.get_many(FILES).into_iter().flatten().cloned().map(Given::File);
        let texts = matches.get_many(TEXTS).into_iter().flatten().cloned().map(Given::Text);
        let mut given: Vec<_> =
            indices(FILES).zip(files).chain(indices(TEXTS).zip(texts)).collect();
        given.sort_by_key(|&(index, _)| index);
        Ok(Self(given.into_iter().map(|(_, given)| given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

impl PropertyArgs {
    /// Takes out the last file, for a command whose model comes after the property.
    pub fn take_last_file(&mut self) -> Option<PathBuf> {
        let last = self.0.iter().rposition(|given| matches!(given, Given::File(_)))?;
        let Given::File(path) = self.0.remove(last) else { return None };
        Some(path)
    }

    /// Reads one property or more, and shows their warnings.
    pub fn read(&self, context: &Context) -> Result<Vec<Named>, Failure> {
        if self.0.is_empty() {
            let report = Diagnostic::error("no property is given");
            return Err(report.help("name a file, or write a formula as in `-e 'AG p'`").into());
        }
        let read = |(index, given): (usize, &Given)| {
            let (name, (source, format)) = match given {
                Given::File(path) => {
                    (path.display().to_string(), context.read_text(path, Role::Property)?)
                }
                Given::Text(text) => {
                    let name = match self.0.len() {
                        1 => "<formula>".to_owned(),
                        _ => format!("<formula {}>", index + 1),
                    };
                    (text.clone(), (typed(name, text), Format::Mu))
                }
            };
            let property = Property::parse(&source, format)?;
            property.warnings().iter().for_each(|warning| context.warn(warning.clone()));
            Ok(Named { name, property })
        };
        self.0.iter().enumerate().map(read).collect()
    }

    /// Reads the properties of a command that takes exactly `N`.
    pub fn read_exactly<const N: usize>(&self, context: &Context) -> Result<[Named; N], Failure> {
        self.read(context)?.try_into().map_err(|given: Vec<_>| {
            let wanted = if N == 1 { "one property".to_owned() } else { format!("{N} properties") };
            let report =
                Diagnostic::error(format!("this command takes {wanted}, not {}", given.len()));
            report.help("each file and each `-e` is one property; join formulas by `&`").into()
        })
    }
}

impl Context {
    /// The automaton of a property. The notes of its translation are shown.
    pub fn translate(&self, property: &Property, how: &Translation) -> Result<Automaton, Failure> {
        let translated = property.automaton(how)?;
        translated.notes.into_iter().for_each(|note| self.warn(note));
        Ok(translated.automaton)
    }
}

impl From<ParseError> for Failure {
    fn from(refusal: ParseError) -> Self {
        (*refusal).into()
    }
}
