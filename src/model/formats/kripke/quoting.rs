//! Any text as a name or an action of `.kripke`.

use std::borrow::Cow;

use crate::file::{is_verbatim, quote};

/// `name`, between quotes unless it is a plain word.
pub fn name(name: &str) -> Cow<'_, str> {
    let plain = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'' | '.' | '=');
    if !name.is_empty() && name.chars().all(plain) && is_verbatim(name) {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(quote(name))
    }
}

/// `action` as it goes between square brackets.
pub fn action(action: &str) -> Cow<'_, str> {
    let special = |c: char| c.is_control() || "[]\"“”„".contains(c);
    if action.trim() == action && !action.contains(special) && is_verbatim(action) {
        Cow::Borrowed(action)
    } else {
        Cow::Owned(quote(action))
    }
}
