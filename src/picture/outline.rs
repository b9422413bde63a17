//! A page of nested sentences, whose long parts fold. It has no script.
//!
//! All text is escaped, and what stands between backquotes is set as code.

use std::io::{self, Write};

use super::text::Escaped;

/// A part with more lines than this starts folded.
const MOST_OPEN: usize = 12;

pub struct Outline {
    pub number: Option<usize>,
    pub text: String,
    pub inside: Vec<Outline>,
}

impl Outline {
    fn lines(&self) -> usize {
        1 + self.inside.iter().map(Self::lines).sum::<usize>()
    }

    fn write_line(&self, out: &mut dyn Write) -> io::Result<()> {
        self.number.map_or(Ok(()), |number| write!(out, "<b>{number}.</b> "))?;
        self.text.split('`').enumerate().try_for_each(|(index, part)| match index % 2 {
            0 => write!(out, "{}", Escaped(part)),
            _ => write!(out, "<code>{}</code>", Escaped(part)),
        })
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.inside.is_empty() {
            write!(out, "<p>")?;
            self.write_line(out)?;
            return writeln!(out, "</p>");
        }
        let is_open = self.number.is_some() || self.lines() <= MOST_OPEN;
        write!(out, "<details{}><summary>", if is_open { " open" } else { "" })?;
        self.write_line(out)?;
        writeln!(out, "</summary>")?;
        self.inside.iter().try_for_each(|it| it.write(out))?;
        writeln!(out, "</details>")
    }
}

pub fn write_outline(
    title: &str,
    sections: &[Vec<Outline>],
    out: &mut dyn Write,
) -> io::Result<()> {
    let (title, style) = (Escaped(title), include_str!("page.css"));
    write!(out, include_str!("outline.html"), title = title, style = style)?;
    for section in sections {
        writeln!(out, "<section>")?;
        section.iter().try_for_each(|it| it.write(out))?;
        writeln!(out, "</section>")?;
    }
    writeln!(out, "</body>\n</html>")
}
