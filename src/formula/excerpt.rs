//! Short pieces of the user's own text, for comments and listings. Each costs its own length.

use super::lexer::{Lexer, Rule};
use crate::diagnostic::Place;
use crate::file::Format;

/// The text on one line and without its comments, cut after `most` characters.
pub fn one_line(place: &Place, most: usize) -> String {
    let text = place.text();
    let head = &text[..text.char_indices().nth(most + 1).map_or(text.len(), |(end, _)| end)];
    if !head.contains(['\n', '\t', '#', '%']) && !head.contains("--") && !head.contains("//") {
        return shortened(head.to_owned(), most);
    }
    let mut tokens = Lexer::new(&place.source.text, place.span, Format::Mu);
    let mut line = String::new();
    while tokens.peek(0).rule != Rule::EOI && line.chars().count() <= most {
        let (end, token) = (tokens.taken, tokens.take());
        line.extend((token.span.start > end).then_some(' '));
        line.extend(token.text.chars().take(most + 1));
    }
    shortened(line, most)
}

/// `text`, or its first `most` characters and an ellipsis.
pub fn shortened(mut text: String, most: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(most) {
        text.replace_range(end.., "…");
    }
    text
}
