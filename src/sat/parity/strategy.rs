//! Odd's winning strategy as the lemmas of a refutation: one for each position, whose threads are the
//! nodes of its Safra tree.

use super::arena::{SafraPosition, TileArena};
use super::ledger::Ledger;
use super::snapshot::Solved;
use crate::certificate::{Edge, Lemma, LemmaId, Trace};
use crate::interner::Interner;
use crate::omega::sorted;
use crate::sat::closure::Closure;

impl Solved<'_> {
    /// `lost` must be all the positions that Odd wins.
    pub fn lemmas(
        &self,
        closure: &Closure,
        arena: &TileArena,
        ledger: &Ledger,
        lost: impl Iterator<Item = SafraPosition>,
    ) -> Vec<Lemma> {
        let lost = Interner::from_iter(lost);
        let lemma = |&position: &SafraPosition| {
            let tree = arena.tree(position);
            let traces = arena.tracker.threads(tree).map(|(thread, (q, layer), is_marked)| {
                (q, Trace { thread, rank: closure.layers.rank_of(layer), is_marked })
            });
            let edge = |(index, port): (usize, usize)| {
                let step = arena.moves(position)[index][port];
                let (threads, progress) = arena.tracker.lasting(tree, step.priority);
                let diamond = arena.tile(position, index).ports[port].diamond?;
                Some(Edge {
                    diamond,
                    to: LemmaId::new(lost.get_index_of(&step.to)?),
                    threads,
                    progress,
                })
            };
            Lemma {
                demand: arena.demand_of(position).states().collect(),
                traces: traces.collect(),
                edges: sorted(self.replies(arena, ledger, position).into_iter().filter_map(edge)),
                ..Lemma::default()
            }
        };
        lost.iter().map(lemma).collect()
    }
}
