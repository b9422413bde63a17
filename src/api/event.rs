//! What a caller hears while questions are being answered.

use serde_json::{Value, json};

use super::{Decision, Diagnostic, Error, Progress, Property, Verdict};
use crate::diagnostic::Escapes;

/// Something that a long call has to say before it returns. Events come on the caller's thread, and
/// an error from their handler ends the call.
///
/// ```
/// use musaic::{Checker, Event, Model, Property};
///
/// let model = Model::parse("init a \n a -> b \n b: done")?;
/// let properties = [Property::parse("AF done")?, Property::parse("AG done")?];
/// let (mut answers, mut warnings) = (Vec::new(), Vec::new());
/// Checker::new(&model).check_all(&properties, |event| {
///     match event {
///         Event::Diagnostic(warning) => warnings.push(warning),
///         Event::Verdict(verdict) => answers.push(verdict.holds()),
///         _ => {}
///     }
///     Ok(())
/// })?;
/// assert_eq!(answers, [true, false]);
/// assert!(warnings[0].message().contains("dead end"));
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A warning or a note that belongs to no single verdict.
    Diagnostic(Diagnostic),
    /// The input is accepted, and the search begins. These questions get answers, in this order.
    Started(Vec<OpenQuestion>),
    /// How far the search has come. It is sent often.
    Progress(Progress),
    /// An answer that stands while the search refines it, as by making its core minimal.
    Provisional(Box<Decision>),
    /// An answer that stands if a limit ends the run before it comes as [`Event::Verdict`], with
    /// the number of open questions before its own. It may still lack its trace.
    Ahead(usize, Box<Verdict<'a>>),
    /// The answer to the oldest open question.
    Verdict(Verdict<'a>),
}

/// A question without an answer, which still gets its line of JSON if a limit ends the run.
///
/// ```
/// use musaic::{Limits, OpenQuestion, Property};
///
/// let question = OpenQuestion::about(&Property::parse("AG p")?);
/// let timeout = Limits::default().time(std::time::Duration::ZERO).check().unwrap_err();
/// let line = r#"{"property":"AG p","answer":null,"reason":"timeout"}"#;
/// assert_eq!(question.unanswered(&timeout, None), line);
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct OpenQuestion(pub(super) Value);

impl OpenQuestion {
    /// Whether a model has the property.
    pub fn about(property: &Property) -> Self {
        Self(property.keys())
    }

    /// The JSON object which says that this limit ended the search, and how far it had come.
    pub fn unanswered(&self, limit: &Error, progress: Option<&Progress>) -> String {
        let mut object = self.0.clone();
        object["answer"] = Value::Null;
        object["reason"] = limit.limit().into();
        if let Some(progress) = progress {
            object["stats"] = progress.counts.clone();
        }
        Escapes::Json.apply(&object.to_string()).into_owned()
    }
}

/// The only question of a run, which needs no name.
impl Default for OpenQuestion {
    fn default() -> Self {
        Self(json!({}))
    }
}
