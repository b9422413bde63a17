//! The text of a node or of a label, wrapped and measured.

use dugong::Point;

use super::Node;
use super::text::{columns, wrap};

/// The width of a cell of a fixed-width font, as a part of its size.
pub const CELL: f64 = 0.61;
/// The font sizes of `picture.css`.
const NAME_SIZE: f64 = 13.0;
const DETAIL_SIZE: f64 = 12.0;
pub const LINE_HEIGHT: f64 = 16.0;
const WIDEST_LINE: usize = 32;
const MOST_LINES: usize = 4;

/// Lines of text in a rectangle.
pub struct Block {
    pub centre: Point,
    pub width: f64,
    pub height: f64,
    pub lines: Vec<String>,
    /// How many of the lines are the name.
    pub name_lines: usize,
}

impl Block {
    pub fn of_node(node: &Node) -> Self {
        let block = Self::new(&node.name, &node.details, (14.0, 8.0));
        Self { width: block.width.max(48.0), height: block.height.max(32.0), ..block }
    }

    pub fn new(name: &str, details: &[String], padding: (f64, f64)) -> Self {
        let mut lines = wrap(name, WIDEST_LINE, MOST_LINES);
        let name_lines = lines.len();
        lines.extend(details.iter().flat_map(|detail| wrap(detail, WIDEST_LINE, MOST_LINES)));
        let size = |index| if index < name_lines { NAME_SIZE } else { DETAIL_SIZE };
        let widths = lines.iter().enumerate().map(|(i, l)| columns(l) as f64 * size(i) * CELL);
        Self {
            centre: Point { x: 0.0, y: 0.0 },
            width: widths.reduce(f64::max).map_or(0.0, |widest| widest.ceil() + 2.0 * padding.0),
            height: lines.len() as f64 * LINE_HEIGHT + 2.0 * padding.1,
            lines,
            name_lines,
        }
    }
}
