//! A flattened, typed model: its variables, expressions and constraints, and their meaning.

mod build;
mod constraints;
mod evaluate;
mod expression;
mod requests;
mod value;
mod variable;

pub use constraints::{Assignment, Failure, Process, SmvCondition, System};
pub use evaluate::{Evaluator, VarValues};
pub use expression::{BinaryOperator, ExprId, Expressions, FailureId, Op};
pub use value::{Domain, FIRST_SYMBOL, Type, Value};
pub use variable::{Var, VarId, VarRole};
