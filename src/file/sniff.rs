//! Tells a format from the first lines of a text, for files whose extension does not.
//!
//! Only shapes that no other format of the project has count as a sign, so an answer is never a
//! guess between two formats that could both read the text.

use super::Format;

/// The format that `head`, the start of a text, shows signs of. Formulas show none.
pub fn sniff(head: &str) -> Option<Format> {
    let lines: Vec<&str> = head.lines().map(str::trim).filter(|line| is_content(line)).collect();
    let first = *lines.first()?;
    let declares = |word| lines.iter().any(|line| is_declaration(line, word));
    let after = |word| first.strip_prefix(word).map(str::trim_start);
    let numbered = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());

    if first.starts_with('{') {
        Some(Format::Json)
    } else if after("des")
        .and_then(|rest| rest.strip_prefix('('))
        .is_some_and(|rest| numbered(rest.trim_start()))
    {
        Some(Format::Aut)
    } else if is_declaration(first, "MODULE") || first.starts_with("/--") && declares("MODULE") {
        Some(Format::Smv)
    } else if is_graph(&lines) {
        Some(Format::Dot)
    } else if after("paritysol").is_some_and(numbered) {
        Some(Format::Sol)
    } else if after("parity").is_some_and(numbered) {
        Some(Format::Pg)
    } else if declares("alphabet") {
        Some(Format::Nta)
    } else if declares("accept") || declares("win") {
        Some(Format::Arena)
    } else if declares("root") {
        Some(Format::Tree)
    } else if (declares("init") || lines.iter().any(|line| is_labelling(line)))
        // mCRL2's declarations can have either shape.
        && !first.ends_with(';')
    {
        Some(Format::Kripke)
    } else if declares("start")
        && lines.iter().any(|line| line.contains('='))
        && !first.ends_with(';')
    {
        Some(Format::Ata)
    } else if lines.iter().take(2).any(|line| is_vertex(line)) {
        Some(Format::Pg)
    } else {
        None
    }
}

fn is_content(line: &str) -> bool {
    !line.is_empty() && !["#", "%", "--", "//"].iter().any(|mark| line.starts_with(mark))
}

/// `digraph`, perhaps a name, and a brace. Only a comment can come before.
fn is_graph(lines: &[&str]) -> bool {
    let start = lines[..lines.len().min(100)].join(" ").to_ascii_lowercase();
    let start =
        start.strip_prefix("/*").and_then(|it| it.split_once("*/")).map_or(&*start, |it| it.1);
    let Some((head, _)) = start.split_once('{') else { return false };
    let words = Vec::from_iter(head.split('"').next().unwrap_or(head).split_whitespace());
    matches!(
        words[..],
        ["digraph"] | ["digraph", _] | ["strict", "digraph"] | ["strict", "digraph", _]
    ) && !head.contains(['&', '|', '>'])
}

/// A keyword and then a name: two names in a row are no formula.
fn is_declaration(line: &str, keyword: &str) -> bool {
    line.strip_prefix(keyword).is_some_and(|rest| {
        rest.starts_with([' ', '\t'])
            && rest.trim_start().starts_with(|c: char| c.is_alphanumeric() || "_\"".contains(c))
    })
}

/// `state: p, q`, or `state:`.
fn is_labelling(line: &str) -> bool {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    line.split_once(':').is_some_and(|(state, propositions)| {
        !state.is_empty()
            && state.chars().all(is_word)
            && propositions.chars().all(|c| is_word(c) || ", \t".contains(c))
    })
}

/// `ID PRIORITY OWNER SUCCESSOR…`.
fn is_vertex(line: &str) -> bool {
    let words = line.split(';').take(1).flat_map(|record| record.split([' ', '\t', ',']));
    let numbers = words.filter(|word| !word.is_empty());
    numbers.take_while(|word| word.bytes().all(|b| b.is_ascii_digit())).count() >= 4
}
