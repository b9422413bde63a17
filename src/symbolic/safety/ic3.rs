//! IC3 (Bradley 2011; Eén, Mishchenko and Brayton 2011), which blocks the states that lead to a bad
//! one frame by frame, until two frames are equal and so an inductive invariant.
//!
//! A blocked cube is widened by dropping literals, and by blocking the states that stand in the way
//! of that (Hassan, Bradley and Somenzi 2013). It can be ended at any question, and goes on later.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};

use super::clauses::Allowance;
use super::frames::{FrameSequence, LatchCube, is_part};
use super::netlist::{Netlist, Stimulus};
use crate::budget::{Budget, LimitError};
use crate::smv::circuit::{GateId, Wire};

/// How many states in the way are blocked before a literal is given up.
const MOST_OBSTACLES: usize = 3;

/// States that all lead to a bad one.
struct ProofObligation {
    cube: LatchCube,
    /// The inputs that are true in the step, and the obligation that it enters.
    onward: Option<(Vec<GateId>, usize)>,
}

pub struct Ic3<'a> {
    frames: FrameSequence<'a>,
    obligations: Vec<ProofObligation>,
    /// Each with the frame in which it is to be blocked. The earliest comes first, then the newest.
    queue: BinaryHeap<(Reverse<usize>, usize)>,
    /// How often each latch stands in a blocked cube.
    uses: IndexVec<GateId, u64>,
    /// Whether a blocked obligation goes on to the next frame. That often shortens a proof, but the
    /// path that it finds may not be a shortest one.
    reschedules: bool,
    /// The frame whose cubes are to be pushed next, after a new one was added.
    pushing: Option<usize>,
}

/// One turn of a search.
struct Ic3Turn<'t, 'a> {
    state: &'t mut Ic3<'a>,
    netlist: &'t Netlist,
    allowance: &'t Allowance<'t>,
}

impl<'a> Ic3<'a> {
    pub fn new(netlist: &Netlist, reschedules: bool, budget: &'a Budget) -> Self {
        Self {
            frames: FrameSequence::new(netlist, budget),
            obligations: Vec::new(),
            queue: BinaryHeap::new(),
            uses: index_vec![0; netlist.next.len()],
            reschedules,
            pushing: None,
        }
    }

    /// No path of fewer steps is bad.
    pub fn depth(&self) -> usize {
        self.frames.last()
    }

    /// A shortest path to a bad state, or `None` if there is no path.
    pub fn search(
        &mut self,
        netlist: &Netlist,
        allowance: &Allowance,
    ) -> Result<Option<Stimulus>, LimitError> {
        let mut turn = Ic3Turn { state: self, netlist, allowance };
        loop {
            if turn.push_cubes()? {
                return Ok(None);
            }
            let Some(path) = turn.clear_last_frame()? else {
                turn.state.frames.add_frame(netlist);
                turn.state.pushing = Some(1);
                continue;
            };
            if path.len() == turn.state.depth() + 1 {
                return Ok(Some(path));
            }
            turn.state.reschedules = false;
            turn.state.queue.clear();
        }
    }
}

impl Ic3Turn<'_, '_> {
    fn apart_from_initial(&mut self, cube: &[Wire]) -> Result<Option<LatchCube>, LimitError> {
        self.state.frames.apart_from_initial(self.netlist, cube, self.allowance)
    }

    fn lift(
        &mut self,
        frame: usize,
        target: Option<&[Wire]>,
    ) -> Result<(LatchCube, Vec<GateId>), LimitError> {
        let Ic3 { frames, uses, .. } = self.state;
        frames.lift(self.netlist, frame, target, |it| Reverse(uses[it.gate()]), self.allowance)
    }

    /// For a cube without an initial state: a part of it that can be blocked in the frame, if it can.
    fn blockable(&mut self, cube: &[Wire], frame: usize) -> Result<Option<LatchCube>, LimitError> {
        let Ic3 { frames, uses, .. } = self.state;
        let mut ranked = cube.to_vec();
        ranked.sort_by_key(|it| Reverse(uses[it.gate()]));
        let part = frames.unentered(self.netlist, (&ranked, false), frame - 1, self.allowance)?;
        let Some(mut part) = part else { return Ok(None) };
        if self.apart_from_initial(&part)?.is_none() {
            part.extend(self.apart_from_initial(&ranked)?.expect("it has no initial state"));
            part.sort_unstable();
            part.dedup();
        }
        Ok(Some(part))
    }

    /// Blocks all that leads to a bad state in the last frame, or finds a path to one.
    fn clear_last_frame(&mut self) -> Result<Option<Stimulus>, LimitError> {
        let last = self.state.depth();
        loop {
            let Some(&(Reverse(frame), index)) = self.state.queue.peek() else {
                self.state.obligations.clear();
                if !self.state.frames.has_bad_state(self.netlist, self.allowance)? {
                    return Ok(None);
                }
                let cube = self.lift(last, None)?.0;
                self.add_obligation(last, ProofObligation { cube, onward: None });
                continue;
            };
            let cube = self.state.obligations[index].cube.clone();
            if self.apart_from_initial(&cube)?.is_none() {
                return Ok(Some(self.path(index)));
            }
            let blocked_in = if let Some(known) = self.state.frames.covering(&cube, frame) {
                known
            } else if let Some(part) = self.blockable(&cube, frame)? {
                self.generalise(part, frame, true)?
            } else {
                let (cube, inputs) = self.lift(frame - 1, Some(&cube))?;
                self.add_obligation(
                    frame - 1,
                    ProofObligation { cube, onward: Some((inputs, index)) },
                );
                continue;
            };
            self.state.queue.pop();
            if self.state.reschedules && blocked_in < last {
                self.state.queue.push((Reverse(blocked_in + 1), index));
            }
        }
    }

    fn add_obligation(&mut self, frame: usize, obligation: ProofObligation) {
        self.state.queue.push((Reverse(frame), self.state.obligations.len()));
        self.state.obligations.push(obligation);
    }

    /// From the initial state that was just found in this obligation.
    fn path(&self, mut index: usize) -> Stimulus {
        let mut path = vec![Vec::from_iter(self.state.frames.initial_state())];
        while let Some((inputs, onward)) = &self.state.obligations[index].onward {
            path.last_mut().expect("it has a moment").extend(inputs);
            path.push(Vec::new());
            index = *onward;
        }
        path
    }

    /// Widens a cube that can be blocked in the frame, and blocks it up to the last one in which it
    /// can be, which it gives.
    fn generalise(
        &mut self,
        mut cube: LatchCube,
        mut frame: usize,
        clears_way: bool,
    ) -> Result<usize, LimitError> {
        let (mut candidates, mut needed) = (cube.clone(), LatchCube::new());
        candidates.sort_by_key(|it| self.state.uses[it.gate()]);
        for literal in candidates {
            let rest = Vec::from_iter(cube.iter().copied().filter(|&it| it != literal));
            if rest.len() < cube.len() {
                match self.blockable_part(rest, frame, &needed, clears_way)? {
                    Some(part) => cube = part,
                    None => needed.push(literal),
                }
            }
        }
        while frame < self.state.depth()
            && let Some(part) = self.blockable(&cube, frame + 1)?
        {
            (cube, frame) = (part, frame + 1);
        }
        cube.iter().for_each(|it| self.state.uses[it.gate()] += 1);
        self.state.frames.block(self.netlist, cube, 1, frame);
        Ok(frame)
    }

    /// Drops what the states that enter the cube do not share, until none enters it.
    fn blockable_part(
        &mut self,
        mut cube: LatchCube,
        frame: usize,
        needed: &[Wire],
        clears_way: bool,
    ) -> Result<Option<LatchCube>, LimitError> {
        let mut obstacles = 0;
        while self.apart_from_initial(&cube)?.is_some() {
            if let Some(part) = self.blockable(&cube, frame)? {
                return Ok(Some(part));
            } else if !clears_way {
                break;
            }
            let (shared, other): (LatchCube, LatchCube) =
                cube.iter().partition(|&&it| self.state.frames.found_state_has(frame - 1, it));
            if obstacles < MOST_OBSTACLES && frame > 1 {
                let obstacle = self.lift(frame - 1, Some(&cube))?.0;
                if self.apart_from_initial(&obstacle)?.is_some()
                    && let Some(part) = self.blockable(&obstacle, frame - 1)?
                {
                    self.generalise(part, frame - 1, false)?;
                    obstacles += 1;
                    continue;
                }
            }
            if other.is_empty() || other.iter().any(|it| needed.contains(it)) {
                break;
            }
            (cube, obstacles) = (shared, 0);
        }
        Ok(None)
    }

    /// Moves each cube on to the next frame if it can, and tells whether a frame is an invariant.
    fn push_cubes(&mut self) -> Result<bool, LimitError> {
        let (Ic3 { frames, pushing, .. }, netlist) = (&mut *self.state, self.netlist);
        while let Some(frame) = pushing.filter(|&frame| frame < frames.last()) {
            let mut cubes = frames.blocked[frame].clone();
            cubes.sort_by_key(Vec::len);
            for cube in cubes {
                if frames.blocked[frame].contains(&cube)
                    && frames.unentered(netlist, (&cube, true), frame, self.allowance)?.is_some()
                {
                    frames.blocked[frame].retain(|weaker| !is_part(&cube, weaker));
                    frames.block(netlist, cube, frame + 1, frame + 1);
                }
            }
            if frames.blocked[frame].is_empty() {
                let is_invariant = frames.is_invariant(netlist, frame, self.allowance)?;
                assert!(is_invariant, "no step leaves a frame that equals the next");
                return Ok(true);
            }
            *pushing = Some(frame + 1);
        }
        *pushing = None;
        Ok(false)
    }
}
