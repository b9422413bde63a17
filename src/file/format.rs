//! The file formats of the project, and the roles that a file can play on a command line.

use std::fmt;
use std::path::Path;

/// The format of a file. It displays as its extension.
///
/// ```
/// use musaic::Format;
///
/// assert_eq!(Format::of_path("lift.aut.gz".as_ref()), Some(Format::Aut));
/// assert_eq!(Format::Aut.to_string(), ".aut");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A formula.
    Mu,
    /// A formula about total structures.
    Ctl,
    /// A formula of linear time.
    Ltl,
    /// A formula in mCRL2's dialect.
    Mcf,
    /// A formula in a file whose name does not say which of the two it is.
    MuOrMcf,
    /// An alternating tree automaton on models.
    Ata,
    /// An automaton on words, in the Hanoi format.
    Hoa,
    /// A model, as lines.
    Kripke,
    /// A model, a tree or a certificate.
    Json,
    /// A model in Aldebaran's format.
    Aut,
    /// A parity game in PGSolver's format.
    Pg,
    /// The solution of a parity game.
    Sol,
    /// A game with any winning condition.
    Arena,
    /// An automaton on ranked trees.
    Nta,
    /// A regular tree.
    Tree,
    /// A graph for Graphviz: a picture, or a model.
    Dot,
    /// A picture.
    Svg,
    /// A page to explore in a browser.
    Html,
    /// A model with variables, in the language of NuSMV.
    Smv,
    /// A trace as a table.
    Csv,
    /// An mCRL2 specification, of which only the data is read.
    Mcrl2,
}

const EXTENSIONS: [(Format, &str); 24] = [
    (Format::Mu, "mu"),
    (Format::MuOrMcf, "mu"),
    (Format::Ctl, "ctl"),
    (Format::Ltl, "ltl"),
    (Format::Mcf, "mcf"),
    (Format::Ata, "ata"),
    (Format::Hoa, "hoa"),
    (Format::Kripke, "kripke"),
    (Format::Json, "json"),
    (Format::Aut, "aut"),
    (Format::Pg, "pg"),
    (Format::Pg, "gm"),
    (Format::Sol, "sol"),
    (Format::Arena, "arena"),
    (Format::Nta, "nta"),
    (Format::Tree, "tree"),
    (Format::Dot, "dot"),
    (Format::Dot, "gv"),
    (Format::Svg, "svg"),
    (Format::Html, "html"),
    (Format::Html, "htm"),
    (Format::Smv, "smv"),
    (Format::Csv, "csv"),
    (Format::Mcrl2, "mcrl2"),
];

impl Format {
    /// The format with this extension, in either case.
    pub fn named(extension: &str) -> Option<Self> {
        EXTENSIONS.iter().find(|(_, known)| known.eq_ignore_ascii_case(extension)).map(|row| row.0)
    }

    /// The format that the extension names, looking past `.gz`.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::named(without_gz(path).extension()?.to_str()?)
    }

    /// Its usual extension, without the dot.
    pub fn extension(self) -> &'static str {
        EXTENSIONS.iter().find(|row| row.0 == self).expect("every format has an extension").1
    }

    /// As in `.kripke, .json or .aut`.
    pub fn list(formats: &[Self]) -> String {
        crate::diagnostic::one_of(formats)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, ".{}", self.extension())
    }
}

pub fn ends_in_gz(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

fn without_gz(path: &Path) -> &Path {
    path.file_stem().filter(|_| ends_in_gz(path)).map_or(path, Path::new)
}

/// What a file is wanted for. It displays as a noun, such as `a model`.
///
/// ```
/// use musaic::{Format, Role};
///
/// assert_eq!(Role::of(Format::Mcf), Some(Role::Property));
/// assert!(Role::Game.formats().contains(&Format::Pg));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A transition system.
    Model,
    /// A formula, or an automaton on models.
    Property,
    /// A parity game or an arena.
    Game,
    /// The solution of a parity game.
    Solution,
    /// An automaton on ranked trees.
    TreeAutomaton,
    /// A regular tree, or a model that stands for its computation tree.
    Tree,
    /// A saved proof.
    Certificate,
    /// The sorts and functions that properties use.
    Data,
}

impl Role {
    const ALL: [Self; 8] = [
        Self::Model,
        Self::Property,
        Self::Game,
        Self::Solution,
        Self::TreeAutomaton,
        Self::Tree,
        Self::Certificate,
        Self::Data,
    ];

    /// The formats that can play this role, the usual one first.
    pub fn formats(self) -> &'static [Format] {
        match self {
            Self::Model => &[Format::Kripke, Format::Json, Format::Aut, Format::Smv, Format::Dot],
            Self::Property => &[Format::Mu, Format::Ctl, Format::Ltl, Format::Mcf, Format::Ata],
            Self::Game => &[Format::Pg, Format::Arena],
            Self::Solution => &[Format::Sol],
            Self::TreeAutomaton => &[Format::Nta],
            Self::Tree => {
                &[Format::Tree, Format::Json, Format::Kripke, Format::Aut, Format::Smv, Format::Dot]
            }
            Self::Certificate => &[Format::Json],
            Self::Data => &[Format::Mcrl2],
        }
    }

    /// The usual role of a format; none for a picture.
    pub fn of(format: Format) -> Option<Self> {
        let format = if format == Format::MuOrMcf { Format::Mu } else { format };
        Self::ALL.into_iter().find(|role| role.formats().contains(&format))
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Model => "a model",
            Self::Property => "a property",
            Self::Game => "a game",
            Self::Solution => "a game's solution",
            Self::TreeAutomaton => "a tree automaton",
            Self::Tree => "a tree",
            Self::Certificate => "a certificate",
            Self::Data => "a data specification",
        })
    }
}
