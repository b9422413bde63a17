//! Pictures as SVG. Users' text occurs only between tags, escaped; attributes hold only numbers.

use std::io::{self, Write};

use dugong::Point;

use super::block::{Block, CELL, LINE_HEIGHT};
use super::layout::{Layout, START_REACH};
use super::route::{CORNER_RADIUS, HEAD_LENGTH, Route};
use super::text::{Escaped, columns, wrap};
use super::{Excerpt, Shape};
use crate::game::Player;

pub const STYLE: &str = include_str!("picture.css");
const MARGIN: f64 = 20.0;
/// The font sizes of `picture.css`.
const TITLE_SIZE: f64 = 14.0;
const NOTE_SIZE: f64 = 11.0;
/// The width to which a title may stretch a narrow picture.
const CAPTION_WIDTH: f64 = 480.0;

/// Writes a file of its own, with the title above the graph and the notes below.
pub fn write(excerpt: &Excerpt, mut out: impl Write) -> io::Result<()> {
    let layout = Layout::of(excerpt).map_err(io::Error::other)?;
    let room = layout.width.clamp(CAPTION_WIDTH, 2.0 * CAPTION_WIDTH);
    let lines = |text: &str, size: f64| wrap(text, (room / size / CELL) as usize, 8);
    let title = lines(&excerpt.title, TITLE_SIZE);
    let notes: Vec<_> = excerpt.notes.iter().flat_map(|note| lines(note, NOTE_SIZE)).collect();
    let extent = |lines: &[String], size: f64| {
        let widest = lines.iter().map(|line| columns(line)).max();
        let height = lines.len() as f64 * (size + 5.0) + MARGIN;
        widest.map_or((0.0, 0.0), |widest| (widest as f64 * size * CELL, height))
    };
    let (above, below) = (extent(&title, TITLE_SIZE), extent(&notes, NOTE_SIZE));
    let width = layout.width.max(above.0).max(below.0) + 2.0 * MARGIN;
    let height = above.1 + layout.height + below.1 + 2.0 * MARGIN;

    open(width, height, " xmlns=\"http://www.w3.org/2000/svg\"", &mut out)?;
    writeln!(out, "<title>{}</title>\n<style>\n{STYLE}</style>", Escaped(&excerpt.title))?;
    writeln!(out, "<rect class=\"paper\" width=\"100%\" height=\"100%\" rx=\"8\"/>")?;
    let captions =
        [("title", title, TITLE_SIZE, MARGIN), ("note", notes, NOTE_SIZE, height - below.1)];
    for (class, lines, size, top) in captions {
        for (index, line) in lines.iter().enumerate() {
            let y = top + size + index as f64 * (size + 5.0);
            text(class, Point { x: width / 2.0, y }, line, &mut out)?;
        }
    }
    let corner = Point { x: (width - layout.width) / 2.0, y: MARGIN + above.1 };
    graph(excerpt, &layout, corner, &mut out)
}

/// Writes the graph alone, as an element of a page that has the [`STYLE`].
pub fn write_element(excerpt: &Excerpt, mut out: impl Write) -> io::Result<()> {
    let layout = Layout::of(excerpt).map_err(io::Error::other)?;
    open(layout.width + 2.0 * MARGIN, layout.height + 2.0 * MARGIN, "", &mut out)?;
    graph(excerpt, &layout, Point { x: MARGIN, y: MARGIN }, &mut out)
}

fn open(width: f64, height: f64, namespace: &str, out: &mut impl Write) -> io::Result<()> {
    let size = format!("width=\"{width:.0}\" height=\"{height:.0}\"");
    writeln!(
        out,
        "<svg{namespace} class=\"picture\" {size} viewBox=\"0 0 {width:.0} {height:.0}\">"
    )
}

/// Writes the graph, and closes the picture.
fn graph(
    excerpt: &Excerpt,
    layout: &Layout,
    corner: Point,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "<g transform=\"translate({})\">", pair(corner))?;
    let arrows = || excerpt.arrows.iter().zip(&layout.arrows);
    for (arrow, (_, route)) in arrows() {
        let class = classes("arrow", [(arrow.highlighted, "bold"), (arrow.faded, "faded")]);
        write!(out, "<g class=\"{class}\" data-from=\"{}\" data-to=\"{}\">", arrow.from, arrow.to)?;
        stroke(route, out)?;
    }
    // Labels lie over all the arrows, so that none is struck through.
    for (arrow, (label, _)) in arrows().filter(|(arrow, _)| !arrow.labels.is_empty()) {
        write!(out, "<g class=\"{}\">", classes("label", [(arrow.faded, "faded")]))?;
        block(label, 3.0, &arrow.labels.join("\n"), out)?;
    }
    for (index, (node, shape)) in excerpt.nodes.iter().zip(&layout.nodes).enumerate() {
        if node.initial {
            let at = |dx| Point { x: shape.centre.x - shape.width / 2.0 - dx, ..shape.centre };
            let head @ [base, _] = [at(HEAD_LENGTH), at(0.0)];
            write!(out, "<g class=\"{}\">", classes("arrow start", [(node.faded, "faded")]))?;
            stroke(&Route { start: at(START_REACH), curves: vec![[base; 3]], head }, out)?;
        }
        let looks = [
            (node.highlighted, "bold"),
            (node.faded, "faded"),
            (excerpt.goes_on[index], "goes-on"),
            (node.winner == Some(Player::Even), "even"),
            (node.winner == Some(Player::Odd), "odd"),
        ];
        write!(out, "<g class=\"{}\" data-node=\"{index}\">", classes("node", looks))?;
        let radius = if node.shape == Shape::Round { CORNER_RADIUS } else { 0.0 };
        block(
            shape,
            radius,
            &[std::slice::from_ref(&node.name), &node.details].concat().join("\n"),
            out,
        )?;
    }
    writeln!(out, "</g>\n</svg>")
}

fn classes<'a>(base: &'a str, looks: impl IntoIterator<Item = (bool, &'a str)>) -> String {
    let chosen = looks.into_iter().filter_map(|(applies, class)| applies.then_some(class));
    [base].into_iter().chain(chosen).collect::<Vec<_>>().join(" ")
}

fn pair(Point { x, y }: Point) -> String {
    format!("{x:.1},{y:.1}")
}

/// Writes an arrow, and closes its group.
fn stroke(
    Route { start, curves, head: [base, tip] }: &Route,
    out: &mut impl Write,
) -> io::Result<()> {
    write!(out, "<path d=\"M{}", pair(*start))?;
    curves.iter().try_for_each(|curve| write!(out, "C{}", curve.map(pair).join(" ")))?;
    let (dx, dy) = (tip.x - base.x, tip.y - base.y);
    let [left, right] = [0.42, -0.42].map(|k| Point { x: base.x + k * dy, y: base.y - k * dx });
    writeln!(out, "\"/><polygon points=\"{}\"/></g>", [left, *tip, right].map(pair).join(" "))
}

/// Writes text in its rectangle, and closes its group. Text that was cut is whole in a tooltip.
fn block(block: &Block, radius: f64, whole: &str, out: &mut impl Write) -> io::Result<()> {
    let Block { centre, width, height, lines, name_lines } = block;
    if lines.iter().any(|line| line.ends_with('…')) {
        write!(out, "<title>{}</title>", Escaped(whole))?;
    }
    let (x, y) = (centre.x - width / 2.0, centre.y - height / 2.0);
    write!(
        out,
        "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width}\" height=\"{height}\" rx=\"{radius}\"/>"
    )?;
    for (index, line) in lines.iter().enumerate() {
        let y = centre.y + (index as f64 - lines.len() as f64 / 2.0 + 0.76) * LINE_HEIGHT;
        text(
            if index < *name_lines { "name" } else { "detail" },
            Point { y, ..*centre },
            line,
            out,
        )?;
    }
    writeln!(out, "</g>")
}

fn text(class: &str, Point { x, y }: Point, line: &str, out: &mut impl Write) -> io::Result<()> {
    write!(out, "<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\">{}</text>", Escaped(line))
}
