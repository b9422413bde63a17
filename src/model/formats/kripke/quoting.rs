//! Any text as a name or an action of `.kripke`.

use std::borrow::Cow;

use crate::file::{quote, survives_reading};

/// `name`, between quotes unless it is a plain word.
pub fn name(name: &str) -> Cow<'_, str> {
    let plain = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'' | '.' | '=');
    if !name.is_empty() && name.chars().all(plain) && survives_reading(name) {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(quote(name))
    }
}

/// `action` as it goes between square brackets.
pub fn action(action: &str) -> Cow<'_, str> {
    let special = |c: char| c.is_control() || "[]\"“”„".contains(c);
    if action.trim() == action && !action.contains(special) && survives_reading(action) {
        Cow::Borrowed(action)
    } else {
        Cow::Owned(quote(action))
    }
}
