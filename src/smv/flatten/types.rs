//! Checks that an expression has the type that its place demands.
//!
//! Files in the older style mix truth values with 0 and 1. A number whose bounds are within 0..1
//! is taken as a truth value, and is a sure sign of that style. A Boolean is taken as a number too,
//! but that is an error in a file without such a sign.

use super::scope::{FlatTerm, Flattener, ScopeId, Typed};
use crate::diagnostic::Diagnostic;
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::syntax::PhraseId;
use crate::smv::system::{ExprId, Op, Type, Value};

impl FlatTerm {
    pub(super) fn describe(&self) -> String {
        match self {
            Self::Value(value) | Self::Variable(_, value) => value.ty.to_string(),
            Self::Array(..) => "an array".into(),
            Self::Scope(_) => "an instance".into(),
        }
    }
}

impl Flattener {
    pub(super) fn as_scope(&self, term: &FlatTerm, at: PhraseId) -> Result<ScopeId, SmvReadError> {
        match *term {
            FlatTerm::Scope(scope) => Ok(scope),
            _ => self.error(at, SmvError::mismatch("an instance", term.describe())),
        }
    }

    /// A value or a set. An instance that shares its name with a symbol gives way to it.
    pub(super) fn as_values(
        &mut self,
        term: &FlatTerm,
        at: PhraseId,
    ) -> Result<Typed, SmvReadError> {
        let values = match *term {
            FlatTerm::Value(value) | FlatTerm::Variable(_, value) => Some(value),
            FlatTerm::Scope(_) => self.as_symbol(at),
            FlatTerm::Array(..) => None,
        };
        values.ok_or_else(|| SmvError::mismatch("a value", term.describe()).at(self.place(at)))
    }

    pub(super) fn as_single(
        &mut self,
        term: &FlatTerm,
        at: PhraseId,
    ) -> Result<Typed, SmvReadError> {
        let value = self.as_values(term, at)?;
        if self.system.expressions[value.expr].is_set {
            let help = "a set may be assigned, and may stand beside `in` and `union`";
            return self.error(at, SmvError::Misplaced { what: "a set", help });
        }
        Ok(value)
    }

    pub(super) fn is_bit(&self, value: Typed) -> bool {
        let node = &self.system.expressions[value.expr];
        value.ty == Type::Integer && 0 <= node.low && node.high <= 1
    }

    pub(super) fn mark_old_style(&mut self, at: PhraseId) {
        self.style.old.get_or_insert_with(|| self.phrases[at].place.clone());
    }

    /// Records an error that stands unless the file is in the older style.
    pub(super) fn doubt(&mut self, at: PhraseId, error: SmvError) {
        self.style.doubtful.get_or_insert_with(|| error.at(&self.phrases[at].place));
    }

    pub(super) fn as_boolean(
        &mut self,
        value: Typed,
        at: PhraseId,
    ) -> Result<ExprId, SmvReadError> {
        if value.ty == Type::Boolean {
            return Ok(value.expr);
        } else if !self.is_bit(value) {
            let help = Some("compare it with a value, as in `x != 0`");
            let (expected, found) = (Type::Boolean.to_string(), value.ty.to_string());
            return self.error(at, SmvError::Mismatch { expected, found, help });
        }
        self.mark_old_style(at);
        let one = self.build().integer(1);
        Ok(match self.system.expressions[value.expr] {
            ref node if node.ty == Type::Boolean => value.expr,
            _ => self.build().equal(value.expr, one),
        })
    }

    /// An integer or a word.
    pub(super) fn as_number(&mut self, value: Typed, at: PhraseId) -> Result<Typed, SmvReadError> {
        match value.ty {
            Type::Integer | Type::Word { .. } => Ok(value),
            Type::Boolean => {
                self.doubt(at, SmvError::BooleanAsNumber);
                Ok(Typed {
                    expr: self.build().convert(Type::Integer, value.expr),
                    ty: Type::Integer,
                })
            }
            _ => self.error(at, SmvError::mismatch("a number", value.ty)),
        }
    }

    /// The signedness and the width.
    pub(super) fn as_word(&self, value: Typed, at: PhraseId) -> Result<(bool, u32), SmvReadError> {
        match value.ty {
            Type::Word { signed, width } => Ok((signed, width)),
            _ => self.error(at, SmvError::mismatch("a word", value.ty)),
        }
    }

    pub(super) fn as_constant(&self, value: Typed, at: PhraseId) -> Result<Value, SmvReadError> {
        match (value.ty, &self.system.expressions[value.expr].op) {
            (Type::Integer, &Op::Constant(constant)) => Ok(constant),
            (Type::Word { .. }, &Op::Constant(constant)) if i32::try_from(constant).is_ok() => {
                Ok(constant)
            }
            (Type::Integer, _) => self.error(at, SmvError::NotConstant),
            (ty, _) => self.error(at, SmvError::mismatch("a constant integer", ty)),
        }
    }

    /// The type of what may be any of these, of which there is at least one.
    pub(super) fn join(&mut self, all: &[Typed], at: PhraseId) -> Result<Type, SmvReadError> {
        use Type::{Boolean, Integer, Mixed, Symbolic};
        let mut ty = all[0].ty;
        for other in all {
            ty = match (ty, other.ty) {
                (left, right) if left == right => left,
                (Integer | Symbolic | Mixed, Integer | Symbolic | Mixed) => Mixed,
                (Boolean | Integer, Boolean | Integer) => Integer,
                (left, right) => return self.error(at, SmvError::Incompatible { left, right }),
            };
        }
        if ty != Boolean && all.iter().any(|value| value.ty == Boolean) {
            if all.iter().all(|&value| value.ty == Boolean || self.is_bit(value)) {
                self.mark_old_style(at);
            } else {
                self.doubt(at, SmvError::BooleanAsNumber);
            }
        }
        Ok(ty)
    }

    /// Checks that the two may be compared, or one assigned to the other.
    pub(super) fn comparable(
        &mut self,
        a: Typed,
        b: Typed,
        at: PhraseId,
    ) -> Result<(), SmvReadError> {
        match (a.ty, b.ty) {
            (left @ Type::Symbolic, right @ Type::Integer)
            | (left @ Type::Integer, right @ Type::Symbolic) => {
                self.error(at, SmvError::Incompatible { left, right })
            }
            _ => self.join(&[a, b], at).map(drop),
        }
    }

    /// Decides whether what was read since the last call is in the older style, and says so.
    pub(super) fn settle_style(&mut self) -> Result<Vec<Diagnostic>, SmvReadError> {
        let (doubtful, loose_mod) = (self.style.doubtful.take(), self.style.loose_mod.take());
        let Some(place) = self.style.old.clone() else { return doubtful.map_or(Ok(vec![]), Err) };
        let note =
            Diagnostic::note("the model is read in the older style, with 0 and 1 as truth values");
        let warning = loose_mod.map(|place| {
            Diagnostic::warning(
                "`mod` binds tighter than `+` and `-`, but older tools bind it looser",
            )
            .at(place, "read as `a + (b mod c)`")
            .help("add brackets")
        });
        Ok([note.at(place, "NuSMV 2.6 refuses this")].into_iter().chain(warning).collect())
    }
}
