//! The questions about tree automata that are answered with a report: membership, emptiness and
//! inclusion.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Cursor, Write};

use serde_json::json;

use super::output::check_format;
use super::tree_automaton::missing_propositions;
use super::{
    Diagnostic, Document, Error, ErrorKind, Export, Input, Limits, Model, Report, Style, Tree,
    TreeAutomaton,
};
use crate::file::{Format, Role};
use crate::picture::Picture;
use crate::render::Run;
use crate::tree::{self, Evidence};

/// What a tree automaton can read. See [`TreeRun`] for an example.
#[derive(Clone, Debug)]
pub enum TreeOrModel {
    /// A regular tree.
    Tree(Tree),
    /// A model, which stands for the computation trees of its initial states.
    Model(Box<Model>),
}

impl TreeOrModel {
    /// Reads a tree or a model, whichever the input holds.
    pub fn load(input: Input, limits: Limits) -> Result<Self, Error> {
        let model = match input.format() {
            Format::Tree => {
                return Ok(Self::Tree(Tree(tree::Tree::parse(&input.text(Role::Tree)?)?)));
            }
            Format::Json => {
                let source = input.text(Role::Tree)?;
                if !tree::Tree::is_json_model(&source) {
                    return Ok(Self::Tree(Tree(tree::Tree::parse_json(&source)?)));
                }
                let text = Cursor::new(source.text.clone());
                Input::new(&source.name, text, Role::Model, Some(Format::Json))?
            }
            _ => input,
        };
        Ok(Self::Model(Box::new(Model::load(model, limits)?)))
    }
}

/// Whether an automaton accepts a tree, with an accepting run or else Pathfinder's refutation,
/// which is what it exports.
///
/// ```
/// use musaic::{Limits, Report, Style, Tree, TreeAutomaton, TreeOrModel};
///
/// let limits = Limits::default();
/// let only_a = TreeAutomaton::parse("alphabet a b \n start q \n accept buchi {q} \n q a -> (q, q)")?;
/// let emptiness = only_a.emptiness(limits)?;
/// assert!(!emptiness.answer());
/// let tree = TreeOrModel::Tree(emptiness.tree().unwrap().clone());
/// let run = only_a.run(&tree, true, limits)?;
/// assert!(run.is_accepted());
/// assert!(run.report(&Style::text()).to_string().starts_with("accepted\n"));
/// # Ok::<(), musaic::Error>(())
/// ```
pub struct TreeRun<'a> {
    is_accepted: bool,
    input: Cow<'a, tree::Tree>,
    evidence: Evidence,
    diagnostics: Vec<Diagnostic>,
}

/// Whether a language is empty, or included in another. It exports the tree that shows otherwise.
/// See [`TreeRun`] for an example.
#[derive(Clone, Debug)]
pub struct TreeDecision {
    /// What a yes is called.
    yes: &'static str,
    tree: Option<Tree>,
    /// What the tree shows.
    reason: &'static str,
}

impl TreeAutomaton {
    /// Plays the acceptance game. Unless the run is wanted `whole`, it has only as many nodes as a
    /// report in text shows.
    pub fn run<'a>(
        &self,
        input: &'a TreeOrModel,
        whole: bool,
        limits: Limits,
    ) -> Result<TreeRun<'a>, Error> {
        let (automaton, budget) = (&self.inner, &limits.budget());
        let (input, roots, diagnostics) = match input {
            TreeOrModel::Tree(tree) => (Cow::Borrowed(&tree.0), vec![tree.0.root()], Vec::new()),
            TreeOrModel::Model(model) => {
                let (tree, roots) = automaton.computation_tree(&model.inner, budget)?;
                let (wanted, known) = (automaton.propositions(), model.inner.proposition_names());
                (
                    Cow::Owned(tree),
                    roots,
                    missing_propositions(&wanted, known, "state of the model"),
                )
            }
        };
        let membership = automaton.play(&input, &roots, budget)?;
        let most = if whole { usize::MAX } else { Run::MOST_LINES };
        let (is_accepted, evidence) =
            (membership.is_accepted(), membership.evidence(most, budget)?);
        Ok(TreeRun { is_accepted, input, evidence, diagnostics })
    }

    /// Whether it rejects every tree: [`TreeAutomaton::witness`], with a report.
    pub fn emptiness(&self, limits: Limits) -> Result<TreeDecision, Error> {
        Ok(TreeDecision {
            yes: "empty",
            tree: self.witness(limits)?,
            reason: "it accepts this tree",
        })
    }

    /// Whether `other` accepts all that it does: [`TreeAutomaton::separating_tree`], with a report.
    pub fn inclusion(&self, other: &Self, limits: Limits) -> Result<TreeDecision, Error> {
        let reason = "the first accepts this tree, and the second rejects it";
        Ok(TreeDecision { yes: "included", tree: self.separating_tree(other, limits)?, reason })
    }
}

impl TreeRun<'_> {
    /// Whether the automaton accepts.
    pub fn is_accepted(&self) -> bool {
        self.is_accepted
    }

    /// Warnings of the automaton's propositions that a model lacks.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn view(&self) -> Run<'_> {
        Run { is_accepted: self.is_accepted, input: &self.input, evidence: &self.evidence }
    }
}

impl Report for TreeRun<'_> {
    fn report(&self, style: &Style) -> Document<'_> {
        let json = || json!({ "answer": self.is_accepted, "evidence": self.view().json() });
        style.choose(|out| self.view().write(out), json)
    }
}

impl Export for TreeRun<'_> {
    const FORMATS: &'static [Format] = Tree::FORMATS;

    fn export(&self, format: Format, _: Limits) -> Result<Document<'_>, Error> {
        check_format::<Self>(format)?;
        Ok(match format {
            Format::Tree => Document::new(|out| write!(out, "{}", self.evidence.tree)),
            Format::Json => Document::new(|out| writeln!(out, "{}", self.view().json())),
            _ => Document::of_picture(self.view().picture(), format),
        })
    }
}

impl fmt::Debug for TreeRun<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "TreeRun({:?})", self.report(&Style::text()).to_string())
    }
}

impl TreeDecision {
    /// True for empty and included.
    pub fn answer(&self) -> bool {
        self.tree.is_none()
    }

    /// The tree that shows a no.
    pub fn tree(&self) -> Option<&Tree> {
        self.tree.as_ref()
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let Some(tree) = &self.tree else { return writeln!(out, "{}", self.yes) };
        writeln!(out, "not {}\n{}:", self.yes, self.reason)?;
        let text = tree.to_string();
        text.lines().take(1 + Run::MOST_LINES).try_for_each(|line| writeln!(out, "  {line}"))?;
        match tree.nodes().len().saturating_sub(Run::MOST_LINES) {
            0 => Ok(()),
            more => writeln!(out, "  and {more} more (`--json` and `-o` give all)"),
        }
    }
}

impl Report for TreeDecision {
    fn report(&self, style: &Style) -> Document<'_> {
        let json =
            || json!({ "answer": self.answer(), "tree": self.tree().map(|it| it.0.to_json()) });
        style.choose(|out| self.write_text(out), json)
    }
}

impl Export for TreeDecision {
    const FORMATS: &'static [Format] = Tree::FORMATS;

    fn export(&self, format: Format, limits: Limits) -> Result<Document<'_>, Error> {
        let none = || Error::new(ErrorKind::Invalid, format!("`{}` has no tree", self.yes));
        let tree = self.tree().ok_or_else(none)?;
        if !matches!(format, Format::Dot | Format::Svg | Format::Html) {
            return tree.export(format, limits);
        }
        let title = format!("not {}: {}", self.yes, self.reason);
        Ok(Document::of_picture(Picture { title, ..Picture::of_tree(&tree.0) }, format))
    }
}
