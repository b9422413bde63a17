//! Why a term has no sort, or no value.

use crate::budget::LimitError;

#[derive(Clone, Debug, thiserror::Error)]
pub enum DataError {
    #[error("this is of sort {found}, where {wanted} is needed")]
    Mismatch { found: String, wanted: String },
    #[error("no `{name}` takes {arguments}")]
    NoOverload { name: String, arguments: String, declared: String },
    #[error("more than one `{name}` fits here")]
    Ambiguous { name: String },
    #[error("the sort `{name}` is defined in terms of itself")]
    CircularSort { name: String },
    #[error("`{term}` has no value: {reason}")]
    Undefined { term: String, reason: &'static str },
    #[error("nothing bounds `{name}`, so a value that the model lacks could change the answer")]
    Unbounded { name: String },
    #[error("{}: the rewriting of `{name}` may not end", cause(*.limit))]
    Endless { name: String, limit: LimitError },
    #[error("{}: the parameter `{name}` of `{fixpoint}` may grow without bound; it has had {count} values, such as {latest}", cause(*.limit))]
    Growth { name: String, fixpoint: String, count: usize, latest: String, limit: LimitError },
}

fn cause(limit: LimitError) -> String {
    if limit == LimitError::Size {
        "the limit on data was reached".into()
    } else {
        limit.to_string()
    }
}

impl DataError {
    pub fn limit(&self) -> Option<LimitError> {
        if let Self::Endless { limit, .. } | Self::Growth { limit, .. } = self {
            Some(*limit)
        } else {
            None
        }
    }

    pub fn help(&self) -> String {
        let is_number = |sort: &str| ["`Pos`", "`Nat`", "`Int`"].contains(&sort);
        match self {
            Self::Mismatch { found, wanted } if is_number(found) && is_number(wanted) => {
                format!(
                    "convert it by `{}2{}(…)`",
                    found.trim_matches('`'),
                    wanted.trim_matches('`')
                )
            }
            Self::Mismatch { .. } => "the sorts come from the binders and the declarations".into(),
            Self::NoOverload { declared, .. } => format!("it takes {declared}"),
            Self::Ambiguous { .. } => "give one of them another name".into(),
            Self::CircularSort { .. } => "only a `struct` can be recursive".into(),
            Self::Undefined { .. } => {
                "guard it by a condition, as in `val(n > 0) && …`, or add an equation".into()
            }
            Self::Unbounded { name } => {
                format!(
                    "guard it, as in `val({name} < 5)`, or declare a finite sort, here or by `--data`"
                )
            }
            Self::Endless { .. } => "each equation must lead towards a case that ends".into(),
            Self::Growth { name, .. } => {
                format!("bound it by a condition, such as `val({name} <= 10) && …`")
            }
        }
    }
}
