//! The text of a label: its escapes, its markup, and the `name = value` in it. Each takes one pass.

use std::borrow::Cow;

/// A quoted string without its quotes, its `\"` and its continued lines.
pub fn unquoted(quoted: &str) -> Cow<'_, str> {
    let mut rest = &quoted[1..quoted.len() - 1];
    if !rest.contains(['"', '\n']) {
        return rest.into();
    }
    let mut text = String::new();
    while let Some((before, after)) = rest.split_once('\\') {
        let (next, after) = after.split_at(after.ceil_char_boundary(1));
        text.extend([
            before,
            if ["\"", "\n"].contains(&next) { "" } else { "\\" },
            if next == "\n" { "" } else { next },
        ]);
        rest = after;
    }
    (text + rest).into()
}

/// The text between the tags of an HTML label, as an ordinary label would spell it.
pub fn from_markup(html: &str) -> String {
    let mut text = String::new();
    for (index, part) in html[1..html.len() - 1].split('<').enumerate() {
        let (tag, after) = part.split_once('>').filter(|_| index > 0).unwrap_or(("", part));
        let tag = tag.trim().to_ascii_lowercase();
        text += if tag.starts_with("br") || tag == "/tr" {
            "\n"
        } else if tag == "/td" {
            " "
        } else {
            ""
        };
        text += &after.replace('\\', "\\\\");
    }
    text
}

/// What Graphviz shows. In our own labels, `\l` only breaks a long line.
pub fn displayed(label: &str, is_own: bool) -> Cow<'_, str> {
    if !label.contains(['\\', '&']) {
        return label.into();
    }
    let (mut text, mut rest) = (String::with_capacity(label.len()), label);
    while let Some(at) = rest.find(['\\', '&']) {
        text += &rest[..at];
        let (sign, after) = rest[at..].split_at(1);
        let (shown, length) = match (sign, after.chars().next()) {
            ("&", _) => entity(after).map_or((Some('&'), 0), |(c, length)| (Some(c), length)),
            (_, Some('l')) if is_own => (None, 1),
            (_, Some('n' | 'l' | 'r')) => (Some('\n'), 1),
            // The node's own name, which says nothing new.
            (_, Some('N')) => (Some('_'), 1),
            (_, next) => (next, next.map_or(0, char::len_utf8)),
        };
        text.extend(shown);
        rest = &after[length..];
    }
    (text + rest).into()
}

/// The character that the text after `&` names, and how many bytes do.
fn entity(text: &str) -> Option<(char, usize)> {
    let name = &text[..text.bytes().take(10).position(|it| it == b';')?];
    let c = match name {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        "nbsp" => ' ',
        _ if let Some(digits) = name.strip_prefix("#x") => {
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
        }
        _ => char::from_u32(name.strip_prefix('#')?.parse().ok()?)?,
    };
    Some((c, name.len() + 1))
}

/// `name=value` for each `name = value`, with single spaces in the value.
pub fn assignments(text: &str) -> Vec<String> {
    let mut found = Vec::<String>::new();
    let mut is_open = false;
    for (part, continues) in parts(text) {
        let is_name = |name: &str| {
            !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_.[]'!$#-".contains(c))
        };
        let (name, value) = match part.split_once('=') {
            Some((name, value))
                if is_name(name.trim())
                    && !name.ends_with('!')
                    && !value.starts_with(['=', '>']) =>
            {
                (Some(name.trim()), value)
            }
            _ => (None, part),
        };
        is_open = name.is_some() || (is_open && continues);
        found.extend(name.map(|name| format!("{name}=")));
        if let Some(last) = found.last_mut().filter(|_| is_open) {
            for (index, word) in value.split_whitespace().enumerate() {
                last.extend([if index == 0 && name.is_some() { "" } else { " " }, word]);
            }
        }
    }
    found
}

/// The text between the separators outside brackets and strings, and whether each is indented under the
/// line before, as TLC continues a long value.
fn parts(text: &str) -> impl Iterator<Item = (&str, bool)> {
    let (mut rest, mut continues) = (Some(text), false);
    std::iter::from_fn(move || {
        let (text, mut at, mut depth, mut is_quoted) = (rest.take()?, 0, 0usize, false);
        while at < text.len() {
            at += match (&text.as_bytes()[at..], is_quoted) {
                ([b'\\', ..], true) => 2,
                ([b'"', ..], _) => {
                    is_quoted ^= true;
                    1
                }
                (_, true) => 1,
                (sign @ ([b'(' | b'[' | b'{', ..] | [b'<', b'<', ..]), _) => {
                    depth += 1;
                    1 + usize::from(sign[0] == b'<')
                }
                (sign @ ([b')' | b']' | b'}', ..] | [b'>', b'>', ..]), _) => {
                    depth = depth.saturating_sub(1);
                    1 + usize::from(sign[0] == b'>')
                }
                (sign @ ([b'\n' | b',' | b';', ..] | [b'/', b'\\', ..]), _) if depth == 0 => {
                    rest = Some(&text[at + 1 + usize::from(sign[0] == b'/')..]);
                    return Some((
                        &text[..at],
                        std::mem::replace(&mut continues, sign.starts_with(b"\n ")),
                    ));
                }
                _ => 1,
            };
        }
        Some((text, continues))
    })
}
