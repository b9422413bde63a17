//! Splits a relation into the events that saturation fires, whatever text it came from.
//!
//! The order is cut into blocks. From the top down, the steps that neither read nor change a block
//! are passed on, and the others are that block's event. Each block costs a few passes over the rest.

use super::space::Space;
use crate::bdd::{Bdd, Bit, Events, Time};
use crate::budget::LimitError;
use crate::smv::VarId;

/// A block is one bit, or else holds every bit of the variables in it that have unused codes. Each
/// comes with those variables.
fn blocks(space: &Space, variables: &[VarId]) -> Vec<(Vec<Bit>, Vec<VarId>)> {
    let (mut blocks, mut missing) = (Vec::<(Vec<Bit>, Vec<VarId>)>::new(), 0);
    for bit in space.m.bits() {
        let owner = space.owners[bit];
        if variables.binary_search(&owner).is_err() {
            continue;
        } else if missing == 0 {
            blocks.push(Default::default());
        }
        let (bits, owners) = blocks.last_mut().expect("one was begun");
        bits.push(bit);
        if space.system.variables[owner].domain.last().count_ones() as usize
            != space.bits[owner].len()
        {
            if !owners.contains(&owner) {
                owners.push(owner);
                missing += space.bits[owner].len();
            }
            missing -= 1;
        }
    }
    blocks
}

/// The events of a disjunction over these variables, which are ascending. The order must be pinned.
pub fn events(
    space: &Space,
    branches: Vec<Bdd>,
    variables: &[VarId],
) -> Result<Events, LimitError> {
    let (m, mut events) = (&space.m, Events::default());
    let (mut identity, mut parts) = (m.constant(true), Vec::new());
    for (bits, owners) in blocks(space, variables).into_iter().rev() {
        let (domain, unchanged) = (space.domains(&owners, Time::Current)?, space.unchanged(&bits)?);
        identity = m.and(&m.and(&domain, &unchanged)?, &identity)?;
        events.identities.push((bits[0], identity.clone()));
        parts.push((bits, domain, unchanged));
    }
    // With every loop added, no event is left with steps that change nothing.
    let valid = space.domains(variables, Time::Current)?;
    let rests = branches.iter().map(|branch| m.or(&m.and(branch, &valid)?, &identity));
    let mut rests: Vec<Bdd> = rests.collect::<Result<_, _>>()?;
    for (bits, domain, unchanged) in parts.into_iter().rev() {
        let [current, next] =
            [Time::Current, Time::Next].map(|time| m.variables(bits.iter().copied(), time));
        for rest in std::mem::take(&mut rests) {
            let staying = m.and_exists(&rest, &unchanged, &next)?;
            let below = !m.and_exists(&domain, &!staying, &current)?;
            let event = m.without(&rest, &m.and(&unchanged, &below)?)?;
            events.events.extend((!event.is_false()).then_some((bits[0], event)));
            rests.extend((!rests.contains(&below)).then_some(below));
        }
    }
    Ok(events)
}
