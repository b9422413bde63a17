//! The size and shape of a model: how many states it reaches, how far, and whether it can get stuck.

use serde_json::{Value, json};

use super::smv::{Audience, way, with_engine};
use super::{Document, Engine, Error, Event, Limits, Model, Report, SmvModel, Style};
use crate::diagnostic::counted;
use crate::explain::way_to_dead_end;
use crate::render::{self, one_line};
use crate::smv::VarRole;

/// What `musaic model info` tells.
///
/// ```
/// use musaic::{Engine, Limits, Model, SmvModel};
///
/// let info = Model::parse("init a \n a -> b \n c -> c")?.info(Limits::default())?;
/// assert_eq!((info.reachable(), info.depth(), info.has_dead_end()), ("2", Some(1), true));
///
/// let model = SmvModel::parse("MODULE main VAR x : 1..10; y : boolean;")?;
/// assert_eq!(model.info(Engine::Auto, Limits::default(), |_| Ok(()))?.reachable(), "20");
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ModelInfo {
    reachable: String,
    initial: String,
    depth: Option<u64>,
    /// The way to one, in lines.
    dead_end: Option<String>,
    /// What the model is made of, in lines and in keys.
    parts: Vec<String>,
    keys: Value,
}

impl ModelInfo {
    /// The exact number of reachable states, in decimal.
    pub fn reachable(&self) -> &str {
        &self.reachable
    }

    /// The greatest distance from the initial states, unless finding it is too dear.
    pub fn depth(&self) -> Option<u64> {
        self.depth
    }

    /// Whether a state without a transition is reachable.
    pub fn has_dead_end(&self) -> bool {
        self.dead_end.is_some()
    }
}

impl Model {
    /// Its size and shape, in linear time.
    pub fn info(&self, limits: Limits) -> Result<ModelInfo, Error> {
        let (model, budget) = (&self.inner, limits.budget());
        let mut seen = fixedbitset::FixedBitSet::with_capacity(model.state_count());
        let (mut ring, mut rings) = (model.initial().to_vec(), 0u64);
        seen.extend(ring.iter().map(|state| state.index()));
        while !ring.is_empty() {
            budget.tick()?;
            let targets = ring.iter().flat_map(|&state| model.transitions(state)).map(|it| it.to);
            (ring, rings) = (targets.filter(|to| !seen.put(to.index())).collect(), rings + 1);
        }
        let (states, transitions) = (model.state_count(), model.transition_count());
        let actions = model.labels().iter().filter(|label| !label.is_empty()).count();
        let propositions = model.proposition_names().len();
        let parts = [
            (states, "state"),
            (transitions, "transition"),
            (actions, "action"),
            (propositions, "proposition"),
        ];
        Ok(ModelInfo {
            reachable: seen.count_ones(..).to_string(),
            initial: model.initial().len().to_string(),
            depth: Some(rings.saturating_sub(1)),
            dead_end: way_to_dead_end(model, &budget)?
                .map(|way| format!("    {}", render::cautions::way_text(model, &way))),
            parts: vec![parts.map(|(count, noun)| counted(count, noun)).join(", ")],
            keys: json!({
                "state_count": states,
                "transition_count": transitions,
                "action_count": actions,
                "proposition_count": propositions,
            }),
        })
    }
}

impl SmvModel {
    /// Its size and shape, and its specifications. Progress comes as [`Event`]s.
    pub fn info<'a>(
        &self,
        engine: Engine,
        limits: Limits,
        mut on: impl FnMut(Event<'a>) -> Result<(), Error>,
    ) -> Result<ModelInfo, Error> {
        let (system, budget) = (self.file.system_for([]), limits.budget());
        let (reachable, initial, depth, dead_end) =
            with_engine(engine, &system, (&budget, &Audience::new(&mut on)), |it| {
                Ok((it.reachable_count()?, it.initial_count()?, it.depth()?, it.dead_end(false)?))
            })?;
        let variables = || {
            system
                .variables
                .iter_enumerated()
                .filter(|it| Some(it.0) != system.selector)
                .map(|it| it.1)
        };
        let names = |is_input| {
            Vec::from_iter(
                variables().filter(|it| (it.role == VarRole::Input) == is_input).map(|it| &it.name),
            )
        };
        let bits =
            system.state_variables().map(|it| system.variables[it].domain.bits() as usize).sum();
        let (processes, fairness) =
            (system.processes.len(), system.justice.len() + system.compassion.len());
        let mut counts = vec![format!(
            "{} of {}",
            counted(names(false).len(), "state variable"),
            counted(bits, "bit")
        )];
        counts.push(counted(names(true).len(), "input"));
        counts.extend((processes > 1).then(|| format!("{processes} processes with main")));
        counts.push(counted(fairness, "fairness constraint"));
        let mut parts =
            vec![counts.join(", "), counted(self.specifications().len(), "specification")];
        parts.extend(
            self.specifications().map(|it| {
                format!("  {}  {}: {}", it.number(), it.kind(), one_line(&it.to_string()))
            }),
        );
        Ok(ModelInfo {
            reachable,
            initial,
            depth,
            dead_end: dead_end.map(|run| way(&system, &run, false)),
            parts,
            keys: json!({
                "variables": names(false),
                "inputs": names(true),
                "bits": bits,
                "specifications": Vec::from_iter(self.specifications().map(|it| it.keys())),
            }),
        })
    }
}

impl Report for ModelInfo {
    fn report(&self, style: &Style) -> Document<'_> {
        let text = |out: &mut dyn std::io::Write| {
            let (reachable, initial) = (&self.reachable, &self.initial);
            let plural = if reachable == "1" { "" } else { "s" };
            let depth =
                self.depth.map(|it| format!(", all within {}", counted(it as usize, "step")));
            writeln!(
                out,
                "{reachable} reachable state{plural}, {initial} initial{}",
                depth.unwrap_or_default()
            )?;
            match &self.dead_end {
                Some(way) => writeln!(out, "a dead end is reachable:\n{way}")?,
                None => writeln!(out, "no dead end is reachable")?,
            }
            self.parts.iter().try_for_each(|line| writeln!(out, "{line}"))
        };
        style.choose(text, || {
            let mut object = json!({
                "answer": true,
                "reachable": self.reachable,
                "initial_count": self.initial,
                "dead_ends": self.has_dead_end(),
                "depth": self.depth,
            });
            self.keys
                .as_object()
                .into_iter()
                .flatten()
                .for_each(|(key, it)| object[key] = it.clone());
            object
        })
    }
}
