//! Why a formula or an automaton is refused.

use super::data::DataError;
use crate::budget::LimitError;
use crate::diagnostic::{Diagnose, Located, Place, SyntaxError};

/// The deepest nesting of operators and brackets.
pub const DEEPEST_NESTING: usize = 250_000;
/// The longest text of a formula, in bytes.
pub const LONGEST_FORMULA: usize = 16 << 20;
/// The longest `.ata` file, which spends a line on what a formula says in a few bytes.
pub const LONGEST_AUTOMATON: usize = 128 << 20;
/// The most steps that spelling out the quantifiers of one property may take.
pub const MOST_INSTANCES: usize = 4_000_000;

pub type ParseError = Box<Located<FormulaError>>;

#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FormulaError {
    #[error(transparent)]
    Syntax(SyntaxError),
    #[error("this `{bracket}` is never closed")]
    Unclosed { bracket: String, end: Place },
    #[error("this quote is never closed")]
    UnclosedQuote,
    #[error("the formula is nested more than {DEEPEST_NESTING} deep")]
    TooDeep,
    #[error("the property is longer than {} MB", .0 >> 20)]
    TooLong(usize),
    #[error("the quantifiers spell out to more than {MOST_INSTANCES} subformulas")]
    TooManyInstances,
    #[error("{} not supported", .0.subject())]
    Unsupported(Feature),
    #[error("an operator on actions is applied to a regular formula")]
    RegularOperand,
    #[error("this path formula has no quantifier of its own")]
    Unquantified { text: String, outer: Place },
    #[error("these are no bounds of the operator")]
    Bounds,
    #[error("the path quantifier has no temporal operator")]
    MissingSpaces { mended: String },
    #[error("this is neither a condition nor the name of one")]
    NoCondition,
    #[error("a proposition cannot depend on a bound variable")]
    ComparedVariable,
    #[error("the variable `{name}` is not bound")]
    Unbound { name: String, nearest: Option<String> },
    #[error("the formula is not monotone in `{name}`")]
    NotMonotone { name: String, binder: Place },
    #[error("the state `{name}` is negated")]
    NegatedState { name: String, equation: Place },
    #[error("`{name}` is defined twice")]
    DefinedTwice { name: String, first: Place },
    #[error(
        "the file's name does not say whether it is .mu or .mcf, and the two read it differently"
    )]
    TwoReadings,
    #[error("the automaton has two start states")]
    TwoStarts { first: Place },
    #[error("the automaton has no start state")]
    NoStart,
    #[error("the start state `{name}` has no equation")]
    UndefinedStart { name: String, nearest: Option<String> },
    #[error(
        "`{name}` may be a function or a constant of the model, which its labels do not define"
    )]
    UnknownFunction { name: String },
    #[error("the values of `{name}` are not known: {reason}")]
    UnknownValues { name: String, sort: String, reason: &'static str },
    #[error("this is no regular expression: {reason}")]
    Regex { reason: String },
    #[error("satisfiability is not decided for regular expressions over labels")]
    RegexWithoutModel,
    #[error("`{value}` is neither true nor false")]
    NotBoolean { value: String },
    #[error("a least and a greatest fixpoint alternate, so `--buchi` does not apply")]
    Alternation { inner: Place, is_buchi: bool },
    #[error("this is no fairness constraint")]
    NotFairness,
    #[error("`{name}` takes {}, not {found}", crate::diagnostic::counted(*wanted, "argument"))]
    Arity { name: String, wanted: usize, found: usize, binder: Place },
    #[error(transparent)]
    Data(DataError),
    /// It ended the translation of a path quantifier.
    #[error(transparent)]
    Limit(LimitError),
}

/// What the formulas of other tools have and ours lack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    Time,
    Quantities,
    /// On values that are only compared as text. Typed evaluation then takes over.
    Arithmetic,
    Reals,
    Bags,
    FunctionValues,
    SetsInActions,
    OwnOperators,
    ComputedPatterns,
    ComparedWildcard,
    BackwardModalities,
    FiniteTraces,
}

impl Feature {
    fn subject(self) -> &'static str {
        match self {
            Self::Time => "time is",
            Self::BackwardModalities => "backward modalities are",
            Self::FiniteTraces => "the operators of finite traces are",
            Self::Quantities => "probabilities and other quantitative formulas are",
            Self::Arithmetic => "computing with data in this place is",
            Self::Reals => "real numbers are",
            Self::Bags => "bags are",
            Self::FunctionValues => "functions as values are",
            Self::SetsInActions => "sets as the arguments of actions are",
            Self::OwnOperators => "equations for operators and constructors are",
            Self::ComputedPatterns => "functions inside the left side of an equation are",
            Self::ComparedWildcard => "`_` anywhere but in the arguments of an action is",
        }
    }

    fn help(self) -> &'static str {
        match self {
            Self::Time | Self::Quantities => {
                "musaic decides untimed formulas that are true or false"
            }
            Self::Arithmetic => "write the value that you mean",
            Self::Reals => "for whole numbers, write `div` and `mod`",
            Self::Bags => "use a list",
            Self::FunctionValues => {
                "declare a function by `map` and apply it to all its arguments, or use a list"
            }
            Self::SetsInActions => "quote the label as the model has it, as in <\"put({1, 2})\">",
            Self::OwnOperators => "declare the sort by `struct`, and give the operation a name",
            Self::ComputedPatterns => "write a variable there, and a condition before `->`",
            Self::BackwardModalities => "a path formula can look back, by `Y`, `O`, `H` and `S`",
            Self::FiniteTraces => "paths are infinite; for a step that must exist, write `{true}`",
            Self::ComparedWildcard => "use a variable, bound by `exists`",
        }
    }
}

impl FormulaError {
    /// The limit that has ended the translation, if that is what went wrong.
    pub fn limit(&self) -> Option<LimitError> {
        match self {
            Self::Limit(limit) => Some(*limit),
            Self::Data(error) => error.limit(),
            _ => None,
        }
    }

    /// Whether typed evaluation may succeed where comparing texts has failed so.
    pub fn needs_computation(&self) -> bool {
        matches!(
            self,
            Self::UnknownFunction { .. }
                | Self::UnknownValues { .. }
                | Self::Unsupported(Feature::Arithmetic)
        )
    }

    pub(crate) fn at(self, place: Place) -> ParseError {
        Box::new(Located { problem: self, place })
    }
}

impl Diagnose for FormulaError {
    fn label(&self) -> String {
        match self {
            Self::NotMonotone { .. } | Self::NegatedState { .. } => "this use is negated",
            Self::Unclosed { .. } => "opened here",
            Self::Alternation { .. } => "the outer one",
            _ => "here",
        }
        .into()
    }

    fn related(&self) -> Option<(Place, String)> {
        let (place, label) = match self {
            Self::Unclosed { end, .. } => (end, "the formula ends here"),
            Self::Unquantified { outer, .. } => (outer, "no path passes this modality or binder"),
            Self::NotMonotone { binder, .. } | Self::Arity { binder, .. } => (binder, "bound here"),
            Self::NegatedState { equation, .. } => (equation, "defined here"),
            Self::DefinedTwice { first, .. } | Self::TwoStarts { first } => (first, "first here"),
            Self::Alternation { inner, .. } => (inner, "the inner one, which leads back to it"),
            _ => return None,
        };
        Some((place.clone(), label.into()))
    }

    fn help(&self) -> Option<String> {
        let help = match self {
            Self::Syntax(error) => &error.help,
            Self::Unbound { nearest: Some(name), .. }
            | Self::UndefinedStart { nearest: Some(name), .. } => {
                return Some(format!("did you mean `{name}`?"));
            }
            Self::UnknownValues { sort, .. } => {
                let name = if sort.starts_with(['N', 'P', 'I', 'L', 'R']) { "D" } else { sort };
                return Some(format!(
                    "list the values, as in `sort {name} = struct d1 | d2;`, or write `_` for any \
                     argument"
                ));
            }
            Self::Unquantified { text, .. } => {
                return Some(format!("write `A ({text})` for all paths, or `E ({text})` for some"));
            }
            Self::MissingSpaces { mended } => return Some(format!("write `{mended}`")),
            Self::Data(error) => return Some(error.help()),
            Self::Arity { .. } => {
                "give a value for each parameter, as in `nu X(n: Nat = 0). [a]X(n + 1)`"
            }
            Self::Bounds => {
                "write `X[3] f`, or `F[1,3] f` and `G[1,3] f` with the lesser bound first, below 2^32"
            }
            Self::NoCondition => {
                "compare it, as in `n + 1 > 2`; to make any text one proposition, put it in double quotes"
            }
            Self::ComparedVariable => {
                "compare data inside `val`, as in `val(d == e)`, or rename the variable"
            }
            Self::TwoReadings => {
                "add `--input-format mu` or `--input-format mcf`, or put brackets around the binder"
            }
            Self::Unclosed { .. } => "add the closing bracket",
            Self::UnclosedQuote => "close it on the same line",
            Self::TooDeep | Self::TooLong(_) => "split it into several properties",
            Self::TooManyInstances => "use fewer variables, and `_` where any argument will do",
            Self::Unsupported(feature) => feature.help(),
            Self::RegularOperand => {
                "`!`, `&&` and `||` combine single steps; between paths, use `+` for a choice"
            }
            Self::Unbound { .. } => {
                "bind it by `mu` or `nu`; for propositions and CTL, use a .mu or a .ctl file"
            }
            Self::NotMonotone { .. } => {
                "between a binder and its variable there must be no `<->`, and an even number of \
                 `!` and left sides of `->`"
            }
            Self::NegatedState { .. } => {
                "only propositions can be negated; `musaic automaton complement` gives dual states"
            }
            Self::DefinedTwice { .. } => "remove or rename one of them",
            Self::TwoStarts { .. } => "start in a new state that joins them by `&` or `|`",
            Self::NoStart => "add a line such as `start Q`",
            Self::UndefinedStart { .. } => "add a line such as `Q @0 = p & []Q`",
            Self::UnknownFunction { .. } => {
                "give its specification by `--data`; if it is a constructor, declare it: `sort D = struct d1 | d2;`"
            }
            Self::Regex { .. } => {
                "put `\\` before a sign that stands for itself, as in `re\"put\\(.*\\)\"`"
            }
            Self::RegexWithoutModel => {
                "name the actions, as in `open(...) || opened`, or use `check`"
            }
            Self::NotBoolean { .. } => "compare it, as in `val(d == d1)`",
            Self::Alternation { is_buchi: true, .. } => {
                "leave out `--buchi`: these fixpoints get just the priorities 1 and 2"
            }
            Self::Alternation { .. } => "leave out `--buchi` for a parity automaton",
            Self::NotFairness => {
                "write a state or step formula, or combine `G F` and `F G` of such, as in \
                 `G F enabled -> G F {send}`; other assumptions go into the property, before `->`"
            }
            Self::Limit(_) => "split the path formula into several properties",
        };
        Some(help.into())
    }
}
