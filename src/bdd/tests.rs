//! The diagrams against truth tables, with collections and sifting between the operations.

use std::time::Duration;

use testkit::{Rng, cases};

use super::{Bdd, Bit, Direction, Events, Manager, Time};
use crate::budget::{Budget, LimitError};

const BITS: usize = 4;
const STATES: usize = 1 << BITS;

/// A row has the current values in its low bits, and the next ones above.
type Truth = Vec<bool>;

fn truth(value: impl FnMut(usize) -> bool) -> Truth {
    (0..STATES * STATES).map(value).collect()
}

fn column(bit: Bit, time: Time) -> usize {
    1 << (bit.index() + BITS * time as usize)
}

fn variables() -> impl Iterator<Item = (Bit, Time)> {
    (0..BITS).flat_map(|bit| [Time::Current, Time::Next].map(|time| (Bit::new(bit), time)))
}

fn manager<'a>(rng: &mut Rng, budget: &'a Budget) -> Manager<'a> {
    let mut bits: Vec<Bit> = (0..BITS).map(Bit::new).collect();
    rng.shuffle(&mut bits);
    Manager::new(bits.chunks(rng.usize(1..3)).map(<[_]>::to_vec).collect(), true, budget)
}

fn build(m: &Manager, table: &Truth) -> Bdd {
    let row =
        |row| m.cube(variables().map(|(bit, time)| (bit, time, row & column(bit, time) != 0)));
    m.any((0..table.len()).filter(|&index| table[index]).map(row).collect()).unwrap()
}

fn read(m: &Manager, f: &Bdd) -> Truth {
    truth(|row| m.evaluate(f, |bit, time| row & column(bit, time) != 0))
}

fn random_set(rng: &mut Rng, one_in: u8) -> Truth {
    let members: Vec<bool> = (0..STATES).map(|_| rng.u8(..one_in) == 0).collect();
    truth(|row| members[row % STATES])
}

fn image(direction: Direction, set: &Truth, relation: &Truth, within: &Truth) -> Truth {
    let pair = |old, new| match direction {
        Direction::Forward => old + STATES * new,
        Direction::Backward => new + STATES * old,
    };
    truth(|row| within[row] && (0..STATES).any(|old| set[old] && relation[pair(old, row % STATES)]))
}

#[test]
fn operations_agree_with_truth_tables() {
    cases(1, 60, |rng| {
        let budget = Budget::unlimited();
        let m = manager(rng, &budget);
        let literal =
            |(bit, time)| (m.variable(bit, time), truth(|row| row & column(bit, time) != 0));
        let mut pool: Vec<(Bdd, Truth)> = variables().map(literal).collect();
        pool.push((m.constant(false), truth(|_| false)));
        for _ in 0..60 {
            let [(f, a), (g, b), (h, c)] = [(); 3].map(|()| {
                let (f, table) = &pool[rng.usize(..pool.len())];
                let value = rng.bool();
                (f.equal_to(value), truth(|row| table[row] == value))
            });
            let (made, expected) = match rng.u8(..5) {
                0 => (m.and(&f, &g), truth(|row| a[row] && b[row])),
                1 => (m.or(&f, &g), truth(|row| a[row] || b[row])),
                2 => (m.xor(&f, &g), truth(|row| a[row] != b[row])),
                3 => (m.ite(&f, &g, &h), truth(|row| if a[row] { b[row] } else { c[row] })),
                _ => {
                    let bound: Vec<_> = variables().filter(|_| rng.u8(..4) == 0).collect();
                    let mut table = truth(|row| a[row] && b[row]);
                    for mask in bound.iter().map(|&(bit, time)| column(bit, time)) {
                        table = truth(|row| table[row] || table[row ^ mask]);
                    }
                    let cube = m.cube(bound.into_iter().map(|(bit, time)| (bit, time, true)));
                    (m.and_exists(&f, &g, &cube), table)
                }
            };
            let made = made.unwrap();
            assert_eq!(m.meets(&f, &g).unwrap(), (0..a.len()).any(|row| a[row] && b[row]));
            let restricted = read(&m, &m.restrict(&f, &g).unwrap());
            assert!((0..a.len()).all(|row| !b[row] || restricted[row] == a[row]));
            if rng.u8(..8) == 0 {
                let before = m.collect();
                assert!(rng.bool() || m.sift(u64::MAX).unwrap() <= before);
            }
            assert_eq!(read(&m, &made), expected);
            assert!(pool.iter().all(|(f, table)| (*f == made) == (*table == expected)));

            let rows = || (0..expected.len()).filter(|&row| expected[row]);
            assert_eq!(m.count(&made, 2 * BITS), rows().count().into());
            let matters = |&(bit, time): &_| rows().any(|row| !expected[row ^ column(bit, time)]);
            let mut support = m.support(&made);
            support.sort();
            assert_eq!(support, variables().filter(matters).collect::<Vec<_>>());
            let wish = rng.usize(..expected.len());
            let changes = m.nearest(&made, |bit, time| wish & column(bit, time) != 0);
            let least = rows().map(|row| (row ^ wish).count_ones() as usize).min();
            assert_eq!(changes.as_ref().map(Vec::len), least);
            let apply = |row, (bit, time)| row ^ column(bit, time);
            assert!(changes.is_none_or(|changes| expected[changes.into_iter().fold(wish, apply)]));
            pool.push((made, expected));
        }
    });
}

#[test]
fn images_and_saturation_agree_with_a_search() {
    cases(2, 100, |rng| {
        let budget = Budget::unlimited();
        let m = manager(rng, &budget);
        let (mut events, mut whole, mut above) = (Events::default(), truth(|_| false), 0);
        for bit in m.bits() {
            let mask = above | (above * STATES);
            let drawn = truth(|_| rng.u8(..24) == 0);
            let event = truth(|row| drawn[row & !mask]);
            whole = truth(|row| whole[row] || (event[row] && (row ^ (row / STATES)) & above == 0));
            events.events.push((bit, build(&m, &event)));
            above |= column(bit, Time::Current);
        }
        let (start, mut within) = (random_set(rng, 6), random_set(rng, 4));
        within = truth(|row| start[row] || !within[row]);
        let [set, relation, bound] = [&start, &whole, &within].map(|table| build(&m, table));
        assert_eq!(read(&m, &m.shift(&set).unwrap()), truth(|row| start[row / STATES]));
        for direction in [Direction::Forward, Direction::Backward] {
            let step = m.image(direction, &set, &relation, &bound).unwrap();
            assert_eq!(read(&m, &step), image(direction, &start, &whole, &within));
            let closure = (0..STATES).fold(start.clone(), |seen, _| {
                let more = image(direction, &seen, &whole, &within);
                truth(|row| seen[row] || more[row])
            });
            let (mut found, mut is_closed, mut steps) = (set.clone(), false, rng.u64(1..40));
            while !is_closed {
                (found, is_closed) =
                    m.saturate(direction, (&found, &bound), (&events, 0), steps).unwrap();
                steps *= 2;
                m.collect();
            }
            assert_eq!(read(&m, &found), closure);
        }
    });
}

/// The equality of two words, with all bits of one above those of the other.
fn equality(m: &Manager, width: usize) -> Result<Bdd, LimitError> {
    let bit = |index| m.variable(Bit::new(index), Time::Current);
    (0..width)
        .try_fold(m.constant(true), |all, i| m.without(&all, &m.xor(&bit(i), &bit(width + i))?))
}

fn in_a_row(bits: usize, may_sift: bool, budget: &Budget) -> Manager<'_> {
    Manager::new((0..bits).map(|bit| vec![Bit::new(bit)]).collect(), may_sift, budget)
}

#[test]
fn sifting_mends_an_exponential_order() {
    let budget = Budget::unlimited();
    let m = in_a_row(48, true, &budget);
    let equal = equality(&m, 24).unwrap();
    assert!(m.work().siftings > 0 && m.work().peak_nodes < 1 << 22);
    assert_eq!(m.count(&equal, 48), (1u32 << 24).into());
}

#[test]
fn limits_stop_an_operation_and_leave_the_manager_sound() {
    let budget = Budget::unlimited();
    let m = in_a_row(80, false, &budget);
    assert_eq!(m.within(5000, || m.within(1 << 40, || equality(&m, 40))), Ok(None));
    assert_eq!(m.within(1 << 40, || m.within(5000, || equality(&m, 40))), Ok(Some(None)));
    assert_eq!(m.count(&equality(&m, 5).unwrap(), 10), 32u8.into());
    let spent = Budget::new(Some(Duration::ZERO), None);
    assert_eq!(equality(&in_a_row(80, false, &spent), 40), Err(LimitError::Time));
}
