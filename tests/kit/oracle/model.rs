//! Small transition systems as plain lists.

use std::fmt::Write;

use serde_json::Value;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: usize,
    pub action: Option<String>,
    pub to: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Kripke {
    pub names: Vec<String>,
    /// The propositions of each state.
    pub props: Vec<Vec<String>>,
    pub edges: Vec<Edge>,
    pub initial: Vec<usize>,
}

impl Kripke {
    #[expect(clippy::len_without_is_empty, reason = "a model has a state")]
    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn index(&self, name: &str) -> usize {
        self.names.iter().position(|known| known == name).unwrap_or_else(|| panic!("no {name}"))
    }

    pub fn is_total(&self) -> bool {
        (0..self.len()).all(|state| self.edges.iter().any(|edge| edge.from == state))
    }

    /// The model in the `.kripke` format. States are first named in their order.
    pub fn to_text(&self) -> String {
        let mut text = String::new();
        for (name, props) in self.names.iter().zip(&self.props) {
            writeln!(text, "{name}: {}", props.join(", ")).unwrap();
        }
        for &state in &self.initial {
            writeln!(text, "init {}", self.names[state]).unwrap();
        }
        for Edge { from, action, to } in &self.edges {
            let action = action.as_ref().map(|action| format!(" [{action}]")).unwrap_or_default();
            writeln!(text, "{} -> {}{action}", self.names[*from], self.names[*to]).unwrap();
        }
        text
    }

    /// Reads the `.json` format.
    pub fn from_json(json: &Value) -> Self {
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let text = |value: &Value| value.as_str().expect("a string").to_owned();
        let mut model = Self::default();
        for state in list(&json["states"]) {
            model.names.push(text(&state["name"]));
            model.props.push(list(&state["props"]).iter().map(text).collect());
        }
        for edge in list(&json["transitions"]) {
            let (from, to) = (model.index(&text(&edge["from"])), model.index(&text(&edge["to"])));
            model.edges.push(Edge { from, action: edge["action"].as_str().map(str::to_owned), to });
        }
        model.initial = list(&json["initial"]).iter().map(|s| model.index(&text(s))).collect();
        model
    }
}
