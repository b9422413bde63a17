//! A flattened, typed model: its variables, expressions and constraints, and their meaning.

mod build;
mod constraints;
mod evaluate;
mod expression;
mod value;
mod variable;

pub use constraints::{Assignment, Condition, Failure, Process, System};
pub use evaluate::{Evaluator, Valuation};
pub use expression::{ExprId, Expressions, FailureId, Op, Operator};
pub use value::{Domain, FIRST_SYMBOL, Type, Value};
pub use variable::{Role, Var, VarId};
