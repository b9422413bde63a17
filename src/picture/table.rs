//! A trace as a table of variables against steps, for a page. It needs no script.

use std::fmt;

use super::text::Escaped;

#[derive(Clone, Debug, Default)]
pub struct TraceTable {
    pub caption: String,
    /// The number of each step that is shown, and whether it repeats for ever.
    pub steps: Vec<(usize, bool)>,
    pub rows: Vec<TraceRow>,
}

#[derive(Clone, Debug)]
pub struct TraceRow {
    pub name: String,
    /// An input belongs to the step that leads to a column, so it has no changes to mark.
    pub is_input: bool,
    pub cells: Vec<String>,
}

impl fmt::Display for TraceTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, r#"<section id="trace" aria-labelledby="trace-heading">"#)?;
        write!(f, r#"<div class="bar"><h2 id="trace-heading">Trace</h2>"#)?;
        writeln!(f, r#"<p class="hint">{}</p></div>"#, Escaped(&self.caption))?;
        write!(f, r#"<div tabindex="0" role="group" aria-labelledby="trace-heading"><table>"#)?;
        write!(f, r#"<thead><tr><th scope="row">step</th>"#)?;
        let class = |column: usize| if self.steps[column].1 { r#" class="loop""# } else { "" };
        for (column, &(number, repeats)) in self.steps.iter().enumerate() {
            let follows_gap = column > 0 && self.steps[column - 1].0 + 1 < number;
            let (gap, again) =
                (if follows_gap { "… " } else { "" }, if repeats { " ↻" } else { "" });
            write!(f, r#"<th scope="col"{}>{gap}{number}{again}</th>"#, class(column))?;
        }
        writeln!(f, "</tr></thead><tbody>")?;
        for TraceRow { name, is_input, cells } in &self.rows {
            let kind = if *is_input { r#" class="input""# } else { "" };
            write!(f, r#"<tr{kind}><th scope="row">{}</th>"#, Escaped(name))?;
            for (column, cell) in cells.iter().enumerate() {
                let has_changed = !is_input && column > 0 && cells[column - 1] != *cell;
                let (open, close) = if has_changed { ("<mark>", "</mark>") } else { ("", "") };
                write!(f, "<td{}>{open}{}{close}</td>", class(column), Escaped(cell))?;
            }
            writeln!(f, "</tr>")?;
        }
        writeln!(f, "</tbody></table></div></section>")
    }
}
