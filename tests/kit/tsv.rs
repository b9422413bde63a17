//! The corpus's tables: tab-separated, with a header and no quoting.

use std::collections::HashMap;
use std::path::Path;

/// The rows of a table, each keyed by the header.
pub fn read(path: &Path) -> Vec<HashMap<String, String>> {
    let text = std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
    let mut rows = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let header = rows.next().expect("a header");
    rows.map(|row| header.clone().zip(row).collect()).collect()
}
