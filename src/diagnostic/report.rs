//! Draws a [`Diagnostic`] with ariadne.
//!
//! A report is short whatever the input: of a long line it shows only the surroundings of the
//! places, and of a place over many lines only the first. Control characters never reach the
//! terminal.

use std::sync::Arc;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};

use super::{Diagnostic, Place, Severity, Source, is_direction_control};

/// How many characters are shown on each side of the ends of a place, on a long line.
const CONTEXT: usize = 36;
const LONG_LINE: usize = 140;
const LONGEST_MESSAGE: usize = 1500;

impl Diagnostic {
    pub const MOST_PLACES: usize = 8;

    /// The report as text for a terminal, ending in a newline.
    pub fn render(&self, colour: bool) -> String {
        let (word, tint) = match self.severity {
            Severity::Error => ("error", Color::Red),
            Severity::Warning => ("warning", Color::Yellow),
            Severity::Note => ("note", Color::Cyan),
        };
        let heading = if colour { ariadne::Fmt::fg(word, tint).to_string() } else { word.into() };
        let mut text = format!("{heading}: {}\n", printable(&self.message));
        let labels = &self.labels[..self.labels.len().min(Self::MOST_PLACES)];
        for group in labels.chunk_by(|a, b| Arc::ptr_eq(&a.0.source, &b.0.source)) {
            text += &excerpt(group, colour.then_some(tint));
        }
        if let Some(help) = &self.help {
            text += &format!("  help: {}\n", printable(help));
        }
        text
    }
}

fn visible(c: char) -> impl Iterator<Item = char> {
    let escape = is_direction_control(c).then(|| c.escape_unicode());
    let is_obeyed = c.is_control() && c != '\n' && c != '\t';
    let plain = if is_obeyed { char::REPLACEMENT_CHARACTER } else { c };
    escape.is_none().then_some(plain).into_iter().chain(escape.into_iter().flatten())
}

fn printable(message: &str) -> String {
    let mut chars = message.chars().flat_map(visible);
    let mut text: String = chars.by_ref().take(LONGEST_MESSAGE).collect();
    text.extend(chars.next().map(|_| '…'));
    text
}

/// The byte range of a place within its first line. At the end of the text it is moved back to
/// the end of the last line that has any.
fn marked(place: &Place) -> (usize, usize) {
    let text = &place.source.text;
    let start = (place.span.start as usize).min(text.trim_end().len());
    let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
    (start, (place.span.end as usize).clamp(start, line_end))
}

/// Draws places of one source.
fn excerpt(labels: &[(Place, String)], tint: Option<Color>) -> String {
    let source = &labels[0].0.source;
    let mut marks: Vec<usize> =
        labels.iter().flat_map(|(at, _)| <[_; 2]>::from(marked(at))).collect();
    let (shown, lines_before) = shorten(source, &mut marks);
    let name = printable(&source.name).replace('\n', " ");
    let span = |index: usize| (name.as_str(), marks[2 * index]..marks[2 * index + 1]);
    let config = Config::new().with_color(tint.is_some()).with_index_type(IndexType::Char);
    let mut report = Report::build(ReportKind::Error, span(0)).with_config(config);
    let mut order: Vec<usize> = (0..labels.len()).collect();
    order.sort_by_key(|&index| marks[2 * index]);
    for index in order {
        let label = Label::new(span(index)).with_message(printable(&labels[index].1));
        report.add_label(match tint {
            Some(tint) => label.with_color(if index == 0 { tint } else { Color::Blue }),
            None => label,
        });
    }
    let lines = shown.lines().count();
    let shown = ariadne::Source::from(shown);
    let mut bytes = Vec::new();
    report.finish().write((name.as_str(), shown), &mut bytes).expect("a vector takes any write");

    // The heading is ours, and ariadne's lines and columns are those of the shortened text.
    let (line, column) = labels[0].0.source.line_and_column(marked(&labels[0].0).0);
    let drawn = String::from_utf8_lossy(&bytes);
    let rows: Vec<&str> = drawn.lines().skip(1).map(str::trim_end).collect();
    let [header, body @ .., footer] = &rows[..] else { return String::new() };
    let digits = |number: usize| number.to_string().len();
    let (width, wider) = (digits(lines), digits(lines_before + lines));
    let indent = " ".repeat(wider - width);
    let open = header.find(&format!(" {name}:")).unwrap_or(0);
    let close = header.rfind(' ').unwrap_or(0);
    let mut text =
        format!("{indent}{} {name}:{line}:{column}{}\n", &header[..open], &header[close..]);
    for row in body {
        let numbered = row.split_once(" │").and_then(|(gutter, rest)| {
            let (start, number) = gutter.split_at_checked(gutter.len().checked_sub(width)?)?;
            let number = lines_before + number.trim_start().parse::<usize>().ok()?;
            Some(format!("{start}{number:wider$} │{rest}\n"))
        });
        text += &numbered.unwrap_or_else(|| format!("{indent}{row}\n"));
    }
    text + &footer.replacen('─', &"─".repeat(1 + wider - width), 1) + "\n"
}

/// The lines that hold `marks`, shortened, with blank ones between; and how many lines come
/// before. The marks turn from byte offsets in the source to character offsets in the result.
fn shorten(source: &Source, marks: &mut [usize]) -> (String, usize) {
    let text = &source.text;
    let offsets = marks.to_vec();
    let line_start = |offset: usize| text[..offset].rfind('\n').map_or(0, |at| at + 1);
    let mut start = line_start(offsets.iter().copied().min().unwrap_or(0));
    let lines_before = source.line_and_column(start).0 - 1;
    let last = offsets.iter().copied().max().unwrap_or(0);
    let mut shown: Vec<char> = Vec::new();
    for line in text[start..].split('\n') {
        let range = start..=start + line.len();
        if offsets.iter().any(|offset| range.contains(offset)) {
            for (at, c) in line.char_indices().chain([(line.len(), ' ')]) {
                let at = start + at;
                for (mark, _) in marks.iter_mut().zip(&offsets).filter(|(_, old)| **old == at) {
                    *mark = shown.len();
                }
                if line.len() <= LONG_LINE || offsets.iter().any(|o| o.abs_diff(at) <= CONTEXT) {
                    shown.extend(visible(c));
                } else if shown.last() != Some(&'…') {
                    shown.push('…');
                }
            }
        }
        shown.push('\n');
        start += line.len() + 1;
        if start > last {
            break;
        }
    }
    // An empty place is drawn under the character that follows it.
    marks.chunks_mut(2).for_each(|span| span[1] = span[1].max(span[0] + 1));
    (shown.into_iter().collect(), lines_before)
}
