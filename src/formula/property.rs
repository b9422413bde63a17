//! A property: a formula or an automaton's equations, read, checked and ready to be translated.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::data::Specification;
use super::error::{FormulaError, ParseError};
use super::sharing::{Shape, shapes};
use super::syntax::{Choice, Formula, Kind, NodeId, VariableId};
use super::usage::{Usage, usages};
use super::{dialect, lint, parser, readings, regex};
use crate::diagnostic::{Diagnostic, Place, Source};
use crate::file::{Format, typed};

/// Cloning it shares the text and the tree.
#[derive(Clone, Debug)]
pub struct Property {
    file: Arc<Analysed>,
    root: NodeId,
    /// Declarations from another file.
    data: Option<Arc<Specification>>,
}

#[derive(Debug)]
struct Analysed {
    formula: Formula,
    shapes: IndexVec<NodeId, Shape>,
    usages: FxHashMap<VariableId, Usage>,
    warnings: Vec<Diagnostic>,
    specification: Option<Specification>,
    /// It has parameters, or an operator that only typed evaluation knows.
    computes: bool,
}

impl Property {
    /// Reads a `.mu`, `.ctl`, `.ltl`, `.mcf` or `.ata` text.
    pub fn parse(source: &Arc<Source>, format: Format) -> Result<Self, ParseError> {
        if format == Format::MuOrMcf {
            return Self::parse_either(source);
        }
        Self::parse_with_names(source, format, &[])
    }

    /// Most of `.mcf` is also `.mu`, but a binder can reach less far there. So a text that could be
    /// either is read both ways, and is refused if that gives two different formulas.
    fn parse_either(source: &Arc<Source>) -> Result<Self, ParseError> {
        let ours = Self::parse(source, Format::Mu);
        let mcrl2 = dialect::could_be_mcf(&source.text).then(|| Self::parse(source, Format::Mcf));
        match (ours, mcrl2) {
            (Ok(ours), Some(Ok(mcrl2))) if ours.bracketed() != mcrl2.bracketed() => {
                let binder = mcrl2.warnings().iter().find_map(|warning| warning.labels.first());
                Err(FormulaError::TwoReadings.at(binder.map_or(ours.place(), |it| it.0.clone())))
            }
            (_, Some(Ok(mcrl2))) => Ok(mcrl2),
            (ours, _) => ours,
        }
    }

    /// Reads a text in which these `names` of a model are whole, though they hold `#`, `$` or `--`.
    pub fn parse_with_names(
        source: &Arc<Source>,
        format: Format,
        names: &[&str],
    ) -> Result<Self, ParseError> {
        let parser::Reading { formula, mut warnings, specification } =
            parser::parse(source, format, names)?;
        warnings.extend(lint::check_propositions(&formula)?);
        warnings.extend(readings::notes(&formula));
        Self::analyse(formula, warnings, specification)
    }

    /// A formula that another language's reader has built. It must be a tree, with a state formula
    /// as its root.
    pub fn from_formula(formula: Formula) -> Result<Self, ParseError> {
        Self::analyse(formula, Vec::new(), None)
    }

    fn analyse(
        formula: Formula,
        warnings: Vec<Diagnostic>,
        specification: Option<Specification>,
    ) -> Result<Self, ParseError> {
        lint::check_monotone(&formula)?;
        regex::check(&formula)?;
        let (root, shapes, usages) = (formula.root, shapes(&formula), usages(&formula));
        let computes =
            formula.nodes.iter().any(|it| matches!(it.kind, Kind::Call(..) | Kind::Operation(..)));
        Ok(Self {
            root,
            data: None,
            file: Arc::new(Analysed { formula, shapes, usages, warnings, specification, computes }),
        })
    }

    pub fn with_data(self, data: Arc<Specification>) -> Self {
        Self { data: Some(data), ..self }
    }

    /// That of its own text comes first.
    pub(super) fn specifications(&self) -> Vec<&Specification> {
        self.own_specification().into_iter().chain(self.data.as_deref()).collect()
    }

    pub(super) fn own_specification(&self) -> Option<&Specification> {
        self.file.specification.as_ref()
    }

    /// Whether it is known that its data must be typed and evaluated, and not just compared as text.
    pub fn computes(&self) -> bool {
        self.data.is_some() || self.file.computes
    }

    /// A search for a model must invent labels, which it cannot do for a regular expression.
    pub fn refuse_regexes(&self) -> Result<(), ParseError> {
        let refusal = |node| FormulaError::RegexWithoutModel.at(self.formula().place(node));
        regex::first(self.formula(), self.root).map(refusal).map_or(Ok(()), Err)
    }

    /// Reads a formula as it would stand after `-e`.
    pub fn from_text(text: &str) -> Result<Self, ParseError> {
        Self::parse(&typed("<formula>", text), Format::Mu)
    }

    /// What is doubtful in the text itself, whatever the model.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.file.warnings
    }

    /// Whether it has an operator of CTL, or comes from a `.ctl` file.
    pub fn is_ctl(&self) -> bool {
        let formula = self.formula();
        formula.format == Format::Ctl
            || formula.parts(self.root).any(|node| matches!(formula.kind(node), Kind::Ctl(..)))
    }

    /// The formula without the comments around it; of an automaton, the name of its start state.
    pub fn place(&self) -> Place {
        self.formula().place(self.root)
    }

    /// The properties of a file that has several; else the property itself.
    pub fn members(&self) -> Vec<Self> {
        let formula = self.formula();
        if self.root != formula.root || formula.members.len() < 2 {
            return vec![self.clone()];
        }
        formula.members.iter().map(|it| Self { root: it.root, ..self.clone() }).collect()
    }

    /// The name that it has in its file.
    pub fn name(&self) -> Option<&str> {
        let members = &self.formula().members;
        members[members.binary_search_by_key(&self.root, |member| member.root).ok()?]
            .name
            .as_deref()
    }

    /// The operands of the outermost conjunctions, from left to right; else the property itself.
    pub fn conjuncts(&self) -> Vec<Self> {
        let (mut pending, mut conjuncts) = (vec![self.root], Vec::new());
        while let Some(root) = pending.pop() {
            match self.formula().kind(root) {
                Kind::Junction(Choice::All, operands) => pending.extend(operands.iter().rev()),
                // A path formula as the root stands under `A`.
                &Kind::Paths(Choice::All, path)
                    if matches!(self.formula().kind(path), Kind::Junction(Choice::All, _)) =>
                {
                    pending.push(path)
                }
                _ => conjuncts.push(Self { root, ..self.clone() }),
            }
        }
        conjuncts
    }

    pub fn formula(&self) -> &Formula {
        &self.file.formula
    }

    pub fn root(&self) -> NodeId {
        self.root
    }

    pub fn shape(&self, node: NodeId) -> Shape {
        self.file.shapes[node]
    }

    pub(super) fn usage(&self, variable: VariableId) -> Option<&Usage> {
        self.file.usages.get(&variable)
    }
}
