//! What the grammar cannot know, written into the text that it reads. Each mask keeps all offsets.

use rustc_hash::FxHashSet;

use crate::diagnostic::Span;
use crate::formula::tokens::tokens;

/// The text with U+0002 for each name before `(` whose binder has parameters.
pub fn calls(text: &str) -> String {
    let all = Vec::from_iter(tokens(text, Span::new(0, text.len())));
    let word = |index: usize| all.get(index).map_or("", |it| it.1);
    // Each open binder has its name, whether it has parameters, and the depth of its bracket.
    let (mut masked, mut binders, mut depth) =
        (text.to_owned(), Vec::<(&str, bool, usize)>::new(), 0usize);
    for (index, &(span, token)) in all.iter().enumerate() {
        let is_bound_here = ["mu", "nu", "μ", "ν"].contains(&word(index.wrapping_sub(1)));
        match token {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" | ";" => {
                while binders.pop_if(|it| it.2 >= depth).is_some() {}
                depth = depth.saturating_sub(1);
            }
            _ if is_bound_here => {
                binders.push((token, word(index + 1) == "(" && word(index + 3) == ":", depth))
            }
            _ if word(index + 1) == "("
                && binders.iter().rfind(|it| it.0 == token).is_some_and(|it| it.1) =>
            {
                masked.replace_range(
                    span.start as usize..span.end as usize,
                    &"\u{2}".repeat(token.len()),
                );
            }
            _ => {}
        }
    }
    masked
}

/// The text with U+0001 for each `#` that may be the length of a list, if any may.
pub fn lengths(text: &str) -> Option<String> {
    let is_length = |&(at, _): &(usize, &str)| {
        let before = text[..at].trim_end_matches([' ', '\t']);
        text[at + 1..].starts_with(|c: char| c.is_alphabetic() || "_([".contains(c))
            && before.ends_with(|c: char| "([,=<>+-*&|!".contains(c) || c.is_alphabetic())
    };
    let first = ["val", ":"].iter().filter_map(|it| text.find(it)).min()?;
    let (mut masked, mut found) = (text.to_owned(), false);
    for (at, _) in text.match_indices('#').filter(|it| it.0 > first).filter(is_length) {
        masked.replace_range(at..at + 1, "\u{1}");
        found = true;
    }
    found.then_some(masked)
}

/// The text with `_` for each `#`, `$` and `-` in the longest of `names` at the start of each word.
pub fn names(text: &str, names: &[&str]) -> Option<String> {
    const SIGNS: [char; 3] = ['#', '$', '-'];
    let names: FxHashSet<&str> = names.iter().copied().filter(|it| it.contains(SIGNS)).collect();
    let longest = names.iter().map(|name| name.len()).max()?;
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let (mut masked, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find(is_letter) {
        masked += &rest[..start];
        rest = &rest[start..];
        let ends_name = |&end: &usize| {
            rest.split_at_checked(end).is_some_and(|(name, after)| {
                names.contains(name)
                    && !after.starts_with(is_letter)
                    && !(name.ends_with('-') && after.starts_with('>'))
            })
        };
        let word = rest.find(|c| !is_letter(c)).unwrap_or(rest.len());
        let end = (word..=longest).rfind(ends_name).unwrap_or(word);
        masked += &rest[..end].replace(SIGNS, "_");
        rest = &rest[end..];
    }
    Some(masked + rest)
}
