//! Automata on ranked infinite trees.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde_json::json;

use super::output::check_format;
use super::{
    Automaton, Diagnostic, Document, Error, Export, Input, Limits, Model, Property, Report,
    Severity, Style, Tree,
};
use crate::diagnostic::{Source, abridged, nearest};
use crate::file::{Format, Role, decoded, folded};
use crate::interner::Interner;
use crate::picture::Picture;
pub use crate::tree::ConditionKind;
use crate::tree::{self, Letters};

/// A nondeterministic or alternating automaton on ranked infinite trees. It displays as `.nta` text.
///
/// ```
/// use musaic::{Limits, TreeAutomaton};
///
/// let finitely_many_b = TreeAutomaton::parse(
///     "alphabet a b \n start q \n accept parity min q:2 r:1
///      q a -> (q, q) \n q b -> (r, r) \n r a -> (q, q) \n r b -> (r, r)",
/// )?;
/// let limits = Limits::default();
/// let tree = finitely_many_b.complement(limits)?.witness(limits)?.expect("it is not empty");
/// assert!(!finitely_many_b.accepts(&tree, limits)?);
/// assert!(tree.nodes().any(|node| node.letter() == "b"));
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone)]
pub struct TreeAutomaton {
    pub(super) inner: tree::TreeAutomaton,
    diagnostics: Vec<Diagnostic>,
}

impl TreeAutomaton {
    /// Reads `.nta` text.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::of_source(&decoded("<automaton>", text))
    }

    /// Reads an `.nta` file, which may be gzipped.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load(Input::of_file(path, Role::TreeAutomaton)?)
    }

    /// Reads an input of `.nta` text.
    pub fn load(input: Input) -> Result<Self, Error> {
        Self::of_source(&input.text(Role::TreeAutomaton)?)
    }

    fn of_source(source: &Arc<Source>) -> Result<Self, Error> {
        let (inner, warnings) = tree::TreeAutomaton::parse(source)?;
        Ok(Self { inner, diagnostics: Diagnostic::cautions(warnings) })
    }

    /// The alternating automaton of the trees with these degrees that satisfy a property. Its
    /// letters are the sets of the property's propositions and of `more_propositions`.
    ///
    /// ```
    /// use musaic::{Limits, Model, Property, TreeAutomaton};
    ///
    /// let limits = Limits::default();
    /// let automaton = TreeAutomaton::from_property(&Property::parse("AG EF p")?, &[1, 2], &[], limits)?;
    /// let model = Model::parse("init s \n s -> s, t \n t -> s \n t: p")?;
    /// assert!(automaton.accepts_model(&model, limits)?);
    /// # Ok::<(), musaic::Error>(())
    /// ```
    pub fn from_property(
        property: &Property,
        degrees: &[u32],
        more_propositions: &[&str],
        limits: Limits,
    ) -> Result<Self, Error> {
        let more: Vec<_> = more_propositions.iter().map(|&name| name.to_owned()).collect();
        Self::translate(property, degrees, Letters::Subsets(&more), limits)
    }

    /// As [`TreeAutomaton::from_property`], with just these letters, as in `a,b` or `{},{p,q}`. The
    /// letter `a` makes the proposition `a` true.
    pub fn from_property_over(
        property: &Property,
        degrees: &[u32],
        alphabet: &str,
        limits: Limits,
    ) -> Result<Self, Error> {
        Self::translate(
            property,
            degrees,
            Letters::Listed(&decoded("--alphabet", alphabet)),
            limits,
        )
    }

    fn translate(
        property: &Property,
        degrees: &[u32],
        letters: Letters,
        limits: Limits,
    ) -> Result<Self, Error> {
        let (budget, from, place) =
            (limits.budget(), Automaton::of(property)?, property.inner.place());
        let inner =
            tree::TreeAutomaton::from_property(&from.inner, &place, letters, degrees, &budget)?;
        let (wanted, known) = (&from.inner.propositions.raw, inner.propositions());
        let mut diagnostics = from.diagnostics().to_vec();
        diagnostics.extend(missing_propositions(wanted, &known, "letter of the alphabet"));
        Ok(Self { diagnostics, ..Self::built(inner)? })
    }

    fn built(inner: tree::TreeAutomaton) -> Result<Self, Error> {
        inner.check_length()?;
        Ok(Self { inner, diagnostics: Vec::new() })
    }

    /// What is doubtful in the text that it was made from, such as a state without a row.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The text of each of [`TreeAutomaton::diagnostics`].
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.diagnostics.iter().map(Diagnostic::plain)
    }

    /// How many states there are.
    pub fn state_count(&self) -> usize {
        self.inner.state_count()
    }

    /// The kind of its acceptance condition.
    pub fn kind(&self) -> ConditionKind {
        self.inner.kind()
    }

    /// Whether every row sends exactly one copy to each child.
    pub fn is_nondeterministic(&self) -> bool {
        self.inner.is_nondeterministic()
    }

    /// Whether it accepts the tree. A letter or a degree that it does not know is an error.
    pub fn accepts(&self, tree: &Tree, limits: Limits) -> Result<bool, Error> {
        Ok(self.inner.accepts(&tree.0, &limits.budget())?)
    }

    /// Whether it accepts the computation tree of every initial state.
    pub fn accepts_model(&self, model: &Model, limits: Limits) -> Result<bool, Error> {
        let budget = limits.budget();
        let (tree, roots) = self.inner.computation_tree(&model.inner, &budget)?;
        Ok(self.inner.play(&tree, &roots, &budget)?.is_accepted())
    }

    /// An accepting run on the tree, or else Pathfinder's refutation. Its nodes are named
    /// `node.state` and its letters are states; its children are where the winner lets plays go on.
    pub fn evidence(&self, tree: &Tree, limits: Limits) -> Result<Tree, Error> {
        let budget = limits.budget();
        let verdict = self.inner.play(&tree.0, &[tree.0.root()], &budget)?;
        Ok(Tree(verdict.evidence(usize::MAX, &budget)?.tree))
    }

    /// A tree that it accepts, or `None` if it is empty.
    pub fn witness(&self, limits: Limits) -> Result<Option<Tree>, Error> {
        Ok(self.inner.witness(&limits.budget())?.map(Tree))
    }

    /// A tree that it accepts and `other` rejects, or `None` if it is included in `other`.
    pub fn separating_tree(&self, other: &Self, limits: Limits) -> Result<Option<Tree>, Error> {
        Ok(self.inner.separating_tree(&other.inner, &limits.budget())?.map(Tree))
    }

    /// A nondeterministic parity automaton for the trees that it rejects.
    pub fn complement(&self, limits: Limits) -> Result<Self, Error> {
        Self::built(self.inner.complement(&limits.budget())?)
    }

    /// An automaton for the trees that either accepts. Both need the same letters and degrees.
    pub fn union(&self, other: &Self, limits: Limits) -> Result<Self, Error> {
        Self::built(self.inner.union(&other.inner, &limits.budget())?)
    }

    /// An automaton for the trees that both accept. Both need the same letters and degrees.
    pub fn intersect(&self, other: &Self, limits: Limits) -> Result<Self, Error> {
        Self::built(self.inner.intersect(&other.inner, &limits.budget())?)
    }

    /// An automaton for its trees with their letters renamed as `map` says, as in `a=c,b=c`.
    pub fn project(&self, map: &str, limits: Limits) -> Result<Self, Error> {
        Self::built(self.inner.project(&decoded("--map", map), &limits.budget())?)
    }

    /// An equivalent nondeterministic automaton with this kind of condition. Asking for Büchi is an
    /// error where there may be none.
    pub fn convert(&self, kind: ConditionKind, limits: Limits) -> Result<Self, Error> {
        Self::built(self.inner.convert(Some(kind), &limits.budget())?)
    }

    /// An equivalent nondeterministic automaton, with any kind of condition that suits.
    pub fn to_nondeterministic(&self, limits: Limits) -> Result<Self, Error> {
        Self::built(self.inner.convert(None, &limits.budget())?)
    }

    /// As [`TreeAutomaton::convert`], but an alternating automaton stays so, and much smaller.
    pub fn with_kind(&self, kind: ConditionKind, limits: Limits) -> Result<Self, Error> {
        Self::built(self.inner.with_kind(kind, &limits.budget())?)
    }
}

/// A warning for each wanted proposition that is not known, and so holds in no `holder`.
pub(super) fn missing_propositions(
    wanted: &[String],
    known: &[String],
    holder: &str,
) -> Vec<Diagnostic> {
    let known: Interner<_> = known.iter().map(|name| folded(name)).collect();
    let warning = |name: &String| {
        let message = format!("no {holder} has the proposition `{}`", abridged(name));
        let near = nearest(name, known.iter().map(|it| &**it));
        let help =
            near.map_or("it is false everywhere".into(), |it| format!("did you mean `{it}`?"));
        Diagnostic::new(Severity::Warning, message).with_help(help)
    };
    wanted.iter().filter(|name| !known.contains(&folded(name))).map(warning).collect()
}

impl Export for TreeAutomaton {
    const FORMATS: &'static [Format] = &[Format::Nta, Format::Dot, Format::Svg, Format::Html];

    fn export(&self, format: Format, _: Limits) -> Result<Document<'_>, Error> {
        check_format::<Self>(format)?;
        self.inner.check_length()?;
        Ok(match format {
            Format::Nta => Document::new(move |out| write!(out, "{self}")),
            _ => Document::of_picture(Picture::of_tree_automaton(&self.inner), format),
        })
    }
}

impl Report for TreeAutomaton {
    fn report(&self, style: &Style) -> Document<'_> {
        let json = || {
            json!({
                "answer": true,
                "states": self.state_count(),
                "rows": self.inner.row_count(),
                "automaton": self.to_string(),
            })
        };
        style.choose(move |out| write!(out, "{self}"), json)
    }
}

impl fmt::Display for TreeAutomaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(f)
    }
}

impl fmt::Debug for TreeAutomaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "TreeAutomaton({:?})", self.to_string())
    }
}
