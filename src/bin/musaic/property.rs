//! The properties of a command: files and `-e` texts in the order in which they were given, and
//! the constraints of `--fair`.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use musaic::{Checker, Data, Error, Model, Property, Role, SmvModel};

use crate::console::refusal;
use crate::context::Context;

const FILES: &str = "properties";
const TEXTS: &str = "expression";
const DATA: &str = "data";

/// Flatten it into a command's arguments, after any other positional ones.
#[derive(Clone, Debug)]
pub struct PropertyArgs(Vec<Given>, Option<PathBuf>);

#[derive(Clone, Debug)]
enum Given {
    File(PathBuf),
    Text(String),
}

impl clap::Args for PropertyArgs {
    fn augment_args(command: Command) -> Command {
        let files = Arg::new(FILES).value_name("PROPERTY").value_parser(value_parser!(PathBuf));
        let texts = Arg::new(TEXTS).short('e').long(TEXTS).value_name("FORMULA");
        let data =
            Arg::new(DATA).long(DATA).value_name("FILE").value_parser(value_parser!(PathBuf));
        command
            .arg(
                files
                    .action(ArgAction::Append)
                    .help("A .mu, .ctl, .ltl, .mcf or .ata file, or `-`"),
            )
            .arg(texts.action(ArgAction::Append).help("A formula, in place of a file"))
            .arg(
                data.help(
                    "An mCRL2 specification, with the sorts and functions that the formulas use",
                ),
            )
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
        Ok(Self(
            given.into_iter().map(|(_, given)| given).collect(),
            matches.get_one(DATA).cloned(),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

impl PropertyArgs {
    /// Takes out the last file, for a command whose model comes after the property.
    pub fn take_last_file(&mut self) -> Option<PathBuf> {
        self.take_file(self.0.iter().rposition(|given| matches!(given, Given::File(_)))?)
    }

    /// Takes out the first file, for a command that may have a model before its properties.
    pub fn take_first_file(&mut self) -> Option<PathBuf> {
        self.take_file(self.0.iter().position(|given| matches!(given, Given::File(_)))?)
    }

    fn take_file(&mut self, index: usize) -> Option<PathBuf> {
        let Given::File(path) = self.0.remove(index) else { return None };
        Some(path)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether a formula has a sign that is a part of a name only if an SMV model declares it so.
    pub fn may_need_names(&self) -> bool {
        let has_sign = |text: &str| text.contains(['#', '$']) || text.contains("--");
        self.0.iter().any(|given| matches!(given, Given::Text(text) if has_sign(text)))
    }

    /// Reads one property or more, and shows their warnings.
    pub fn read(&self, context: &Context) -> Result<Vec<Property>, Error> {
        self.read_for(None, context)
    }

    /// The same, with the names of an SMV model.
    pub fn read_for(
        &self,
        smv: Option<&SmvModel>,
        context: &Context,
    ) -> Result<Vec<Property>, Error> {
        if self.0.is_empty() {
            let help = "name a file, or write a formula as in `-e 'AG p'`";
            return Err(refusal("no property is given", help));
        }
        let read = |(index, given): (usize, &Given)| {
            let property = match given {
                Given::File(path) => context.read(path, Role::Property, |input| match smv {
                    Some(model) => model.load_property(input),
                    None => Property::load(input),
                }),
                Given::Text(text) if self.0.len() == 1 => parse(smv, "<formula>", text),
                Given::Text(text) => parse(smv, &format!("<formula {}>", index + 1), text),
            };
            property.inspect(|it| context.warn(&it.diagnostics()))
        };
        let properties = self.0.iter().enumerate().map(read).collect::<Result<_, _>>()?;
        if let Some(path) = &self.1 {
            let data = context.read(path, Role::Data, Data::load)?;
            context.record().data = Some(data);
        }
        Ok(context.with_data(properties))
    }

    /// Reads the properties of a command that takes exactly `N`.
    pub fn read_exactly<const N: usize>(&self, context: &Context) -> Result<[Property; N], Error> {
        self.read(context)?.try_into().map_err(|given: Vec<_>| {
            let wanted = if N == 1 { "one property".to_owned() } else { format!("{N} properties") };
            let help = "each file and each `-e` is one property; join formulas by `&`";
            refusal(format!("this command takes {wanted}, not {}", given.len()), help)
        })
    }
}

#[derive(clap::Args)]
pub struct FairArgs {
    /// Count only the infinite paths on which FORMULA holds infinitely often; repeatable
    #[arg(long = "fair", value_name = "FORMULA")]
    texts: Vec<String>,
}

impl FairArgs {
    pub fn is_empty(&self) -> bool {
        self.texts.is_empty()
    }

    /// Reads the constraints, and shows their warnings.
    pub fn read_for(
        &self,
        smv: Option<&SmvModel>,
        context: &Context,
    ) -> Result<Vec<Property>, Error> {
        let read = |text: &String| {
            parse(smv, "<--fair>", text).inspect(|it| context.warn(&it.diagnostics()))
        };
        Ok(context.with_data(self.texts.iter().map(read).collect::<Result<_, _>>()?))
    }
}

fn parse(smv: Option<&SmvModel>, origin: &str, text: &str) -> Result<Property, Error> {
    smv.map_or_else(|| Property::parse_as(origin, text), |model| model.parse_property(origin, text))
}

impl Context {
    fn with_data(&self, properties: Vec<Property>) -> Vec<Property> {
        let Some(data) = &self.record().data else { return properties };
        properties.into_iter().map(|it| it.with_data(data)).collect()
    }

    pub fn checker<'a>(&self, model: &'a Model, constraints: &[Property]) -> Checker<'a> {
        let checker = Checker::new(model).limits(self.limits).style(self.style());
        constraints.iter().fold(checker, Checker::fair)
    }
}
