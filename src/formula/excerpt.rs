//! Short pieces of the user's own text, for comments and listings. Each costs its own length.

use super::tokens::written_tokens;
use crate::diagnostic::Place;

/// The text on one line and without its comments, cut after `most` characters.
pub fn one_line(place: &Place, most: usize) -> String {
    let text = place.text();
    let head = &text[..text.char_indices().nth(most + 1).map_or(text.len(), |(end, _)| end)];
    if !head.contains(['\n', '\t', '#', '%'])
        && !["--", "//", "/*", "(*"].iter().any(|mark| head.contains(mark))
    {
        return shortened(head.to_owned(), most);
    }
    // Only the end of a line ends such a comment, so here these marks are parts of an SMV name.
    if !text.contains(['\n', '\t']) && !["/*", "(*", "/--"].iter().any(|mark| text.contains(mark)) {
        return shortened(head.to_owned(), most);
    }
    let (mut line, mut end) = (String::new(), place.span.start);
    for (span, token) in written_tokens(&place.source.text, place.span) {
        line.extend((span.start > end).then_some(' '));
        line.extend(token.chars().take(most + 1));
        end = span.end;
        if line.chars().count() > most {
            break;
        }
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
