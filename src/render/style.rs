//! Colours for answers on a terminal, and the user's words made safe to print there.

use anstyle::{AnsiColor, Style};

#[derive(Clone, Copy, Debug)]
pub struct Palette {
    pub colour: bool,
}

impl Palette {
    pub const PLAIN: Self = Self { colour: false };

    fn paint(self, style: Style, text: &str) -> String {
        if self.colour { format!("{style}{text}{style:#}") } else { text.to_owned() }
    }

    /// `holds` or `fails`.
    pub fn answer(self, holds: bool) -> String {
        let (colour, word) =
            if holds { (AnsiColor::Green, "holds") } else { (AnsiColor::Red, "fails") };
        self.paint(colour.on_default().bold(), word)
    }

    pub fn strong(self, text: &str) -> String {
        self.paint(Style::new().bold(), text)
    }

    pub fn faint(self, text: &str) -> String {
        self.paint(Style::new().dimmed(), text)
    }

    pub fn remark(self, text: &str) -> String {
        self.paint(AnsiColor::Cyan.on_default(), text)
    }
}

/// The text with single spaces, and without characters that a terminal would obey.
pub fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace(char::is_control, "\u{fffd}")
}
