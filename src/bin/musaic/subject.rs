//! The model of a command, which is either listed states or an SMV file, and what is asked of it.

use std::path::Path;

use musaic::{Checker, Engine, Error, Format, Model, Property, Role, SmvModel, Specification};

use crate::console::refusal;
use crate::context::Context;
use crate::property::{FairArgs, PropertyArgs};

pub enum Subject {
    Listed(Box<Model>),
    Smv(SmvModel),
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EngineName {
    Auto,
    Explicit,
    Symbolic,
}

#[derive(clap::Args)]
pub struct EngineArgs {
    /// How to hold the states of an .smv model
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineName,
}

impl EngineArgs {
    pub fn engine(&self, subject: &Subject) -> Result<Engine, Error> {
        Ok(match (self.engine, subject) {
            (EngineName::Auto, _) => Engine::Auto,
            (EngineName::Explicit, _) => Engine::Explicit,
            (EngineName::Symbolic, Subject::Smv(_)) => Engine::Symbolic,
            (EngineName::Symbolic, _) => {
                return Err(refusal(
                    "the symbolic engine needs an .smv model",
                    "leave out `--engine`",
                ));
            }
        })
    }
}

/// Flatten it into a command's arguments, after the model.
#[derive(clap::Args)]
pub struct QuestionArgs {
    #[command(flatten)]
    pub properties: PropertyArgs,
    /// Only this specification of an .smv model, by its NAME or its number from 1; repeatable
    #[arg(long = "spec", value_name = "NAME")]
    specifications: Vec<String>,
    #[command(flatten)]
    fair: FairArgs,
}

/// A model with the properties to put to it, or else with some of its own specifications.
pub struct Inquiry {
    pub subject: Subject,
    pub properties: Vec<Property>,
    pub specifications: Vec<Specification>,
    constraints: Vec<Property>,
}

impl QuestionArgs {
    /// Whether there is an option that makes sense only with a model.
    pub fn needs_model(&self) -> bool {
        !self.specifications.is_empty() || !self.fair.is_empty()
    }

    /// Properties are read first, so that a slip in one costs no time. But those about an SMV model
    /// may need its names. `before_model` is called before a model that may be large is read.
    pub fn read(
        &self,
        model: &Path,
        context: &Context,
        before_model: impl Fn() -> Result<(), Error>,
    ) -> Result<Inquiry, Error> {
        // A property in the model's place is a worse slip than the lack of one after it.
        let is_misplaced = |it| self.properties.is_empty() && Role::of(it) != Some(Role::Model);
        let by_name = Format::of_path(model).map(|it| it == Format::Smv || is_misplaced(it));
        let is_early = by_name.unwrap_or(
            self.properties.is_empty()
                || self.properties.may_need_names()
                || context.options.input_format.contains(&Format::Smv),
        );
        let early = is_early.then(|| context.read_subject(model)).transpose()?;
        let smv = if let Some(Subject::Smv(model)) = &early { Some(model) } else { None };
        if !self.specifications.is_empty() && (smv.is_none() || !self.properties.is_empty()) {
            let help = "give either `--spec` with an .smv model, or properties";
            return Err(refusal("`--spec` picks among a model's own specifications", help));
        }
        let (mut properties, mut specifications) = (Vec::new(), Vec::new());
        match smv {
            Some(smv) if self.properties.is_empty() => specifications = self.own(smv, model)?,
            _ => properties = self.properties.read_for(smv, context)?,
        }
        let constraints = self.fair.read_for(smv, context)?;
        let members = properties.iter().flat_map(Property::members);
        context.ask(members.map(|it| musaic::OpenQuestion::about(&it)));
        before_model()?;
        let subject = early.map_or_else(|| context.read_subject(model), Ok)?;
        Ok(Inquiry { subject, properties, specifications, constraints })
    }

    fn own(&self, model: &SmvModel, path: &Path) -> Result<Vec<Specification>, Error> {
        if model.specifications().len() == 0 && self.specifications.is_empty() {
            let path = path.display();
            let help = format!(
                "give a property, as in `-e 'AG p'`, or look at the model with `musaic model info {path}` \
                 and `musaic model simulate {path}`"
            );
            return Err(refusal("the model has no specification", &help));
        } else if self.specifications.is_empty() {
            return Ok(model.specifications().collect());
        }
        let picked = self.specifications.iter().map(|name| model.specification(name));
        let mut picked: Vec<_> = picked.collect::<Result<_, _>>()?;
        picked.sort_by_key(Specification::number);
        picked.dedup_by_key(|it| it.number());
        Ok(picked)
    }
}

impl Inquiry {
    pub fn checker(&self, context: &Context) -> Checker<'_> {
        let checker = match &self.subject {
            Subject::Listed(model) => Checker::new(model),
            Subject::Smv(model) => Checker::of_smv(model),
        };
        self.constraints
            .iter()
            .fold(checker.limits(context.limits).style(context.style()), Checker::fair)
    }
}

impl Context {
    pub fn read_subject(&self, path: &Path) -> Result<Subject, Error> {
        let subject = self.read(path, Role::Model, |input| match input.format() {
            Format::Smv => SmvModel::load(input).map(Subject::Smv),
            _ => Model::load(input, self.limits).map(|model| Subject::Listed(Box::new(model))),
        })?;
        self.warn(match &subject {
            Subject::Listed(model) => model.diagnostics(),
            Subject::Smv(model) => model.diagnostics(),
        });
        Ok(subject)
    }
}
