//! Results as terminal text, JSON, DOT, SVG and HTML.

pub mod cautions;
mod explanation;
mod style;
mod verdict;
mod word;

mod argument;
mod exhibit;
mod machines;
mod members;
mod model_view;
mod page;
mod path;
mod paths;
mod quotation;
mod regions;
mod smv_verdict;
mod subjects;
mod trees;
mod values;

pub use style::{Palette, one_line};
pub use verdict::Report;

pub use crate::picture::{Edge, Node, Picture, Shape};
pub use argument::Arguments;
pub use exhibit::Exhibit;
pub use machines::Machines;
pub use members::Members;
pub use model_view::draw_model;
pub use path::{Path, PathStep, states_of};
pub use regions::Regions;
pub use smv_verdict::SmvReport;
pub use trees::Run;
pub use values::way;
pub use word::Word;
