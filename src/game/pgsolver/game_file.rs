//! Reads a `.pg` file, in linear time if its records are in order and have no gaps.
//!
//! Vertices are numbered in the order of their ids, which are kept for the output.

use std::sync::Arc;

use index_vec::IndexVec;

use super::scanner::{Scanned, Scanner, fault, token};
use super::{Id, PgError};
use crate::diagnostic::{Located, Place, Source, Span};
use crate::game::{Game, GameBuilder, Player, Priority, Vertex};

const HELP: &str = "a record is `ID PRIORITY OWNER SUCCESSOR,SUCCESSOR,... \"name\";`";

/// A game, with what its file calls the vertices.
#[derive(Debug)]
pub struct GameFile {
    pub game: Game,
    /// The vertex that `start` names, or else the one with the lowest id.
    pub start: Vertex,
    /// Without `start`, the vertex of the first record and its place, if that is another one.
    pub first: Option<(Vertex, Place)>,
    /// Of a header that promises more, and of the first record that a later one replaces.
    pub warnings: Vec<Located<PgError>>,
    /// In a min-parity game, the priorities as they were read. Those of `game` are reversed.
    pub min_priorities: Option<Vec<Priority>>,
    source: Arc<Source>,
    ids: Ids,
    /// The vertices past its end have no name.
    names: IndexVec<Vertex, Span>,
}

#[derive(Debug)]
enum Ids {
    /// Each of so many vertices is its own id.
    Dense(usize),
    /// The id of each vertex, ascending.
    Sparse(IndexVec<Vertex, Id>),
}

impl Ids {
    fn vertex(&self, id: Id) -> Option<Vertex> {
        match self {
            Self::Dense(count) => (id < *count as Id).then(|| Vertex::new(id as usize)),
            Self::Sparse(ids) => ids.binary_search(&id).ok(),
        }
    }
}

/// Offsets and counts fit 32 bits, because a text is shorter than that.
struct Record {
    id: Id,
    priority: u64,
    owner: Player,
    offset: u32,
    successors: std::ops::Range<u32>,
    name: Span,
}

/// A game without a file, whose vertices go by their indices.
impl From<Game> for GameFile {
    fn from(game: Game) -> Self {
        let (ids, names) = (Ids::Dense(game.vertex_count()), IndexVec::new());
        let (start, source) = (Vertex::new(0), Source::new("", ""));
        Self {
            game,
            start,
            first: None,
            warnings: vec![],
            min_priorities: None,
            source,
            ids,
            names,
        }
    }
}

impl GameFile {
    pub fn parse(source: Arc<Source>) -> Scanned<Self> {
        let mut scanner = Scanner::new(&source, 0, HELP);
        let header = scanner.header("parity")?;
        let start = scanner.header("start")?;
        if scanner.at_end() {
            let end = source.text.trim_end().len();
            return Err(Located {
                problem: PgError::Empty,
                place: source.place(Span::new(end, end)),
            });
        }
        let mut file = match Self::read_plain(&source, scanner.clone())? {
            Some(file) => file,
            None => Self::read_any(&source, scanner.clone())?,
        };
        if let Some((id, offset)) = start {
            file.start =
                file.vertex(id).ok_or_else(|| fault(&source, offset, PgError::Undefined(id)))?;
        } else {
            let place = token(&source, scanner.offset());
            let first = file.vertex(scanner.number("a vertex's number")?);
            file.first = first.filter(|&it| it != file.start).map(|it| (it, place));
        }
        let highest = file.id(Vertex::new(file.game.vertex_count() - 1));
        if let Some((header, offset)) = header.filter(|it| it.0.saturating_sub(1) > highest) {
            file.warnings.insert(0, fault(&source, offset, PgError::CutOff { header, highest }));
        }
        Ok(file)
    }

    /// Lets the least priority that a play sees infinitely often decide it. Subtracting each from
    /// one even number reverses their order and keeps their parity.
    pub fn make_min_parity(&mut self) {
        let game = &self.game;
        let read = || game.vertices().map(|v| game.priority(v)).collect();
        let priorities = self.min_priorities.get_or_insert_with(read);
        let top = priorities.iter().max().map_or(0, |&it| u64::from(it).next_multiple_of(2));
        let reversed = narrow_priorities(priorities.iter().map(|&it| top - u64::from(it)));
        let mut builder = GameBuilder::default();
        for (v, priority) in game.vertices().zip(reversed) {
            builder.push(game.owner(v), priority, game.successors(v).iter().copied());
        }
        self.game = builder.finish();
    }

    /// Reads straight into the game, if the ids count up from 0 and every number fits.
    fn read_plain(source: &Arc<Source>, mut scanner: Scanner) -> Scanned<Option<Self>> {
        let (mut game, mut names) = (GameBuilder::default(), IndexVec::new());
        let (mut successors, mut count, mut highest) = (Vec::new(), 0, 0);
        while !scanner.at_end() {
            let record = read_record(&mut scanner, &mut successors, |id, _| {
                highest = id.max(highest);
                Vertex::from_raw(id as u32)
            })?;
            if record.id != count as Id || record.priority > Priority::MAX.into() {
                return Ok(None);
            }
            if record.name != Span::default() {
                names.resize(count, Span::default());
                names.push(record.name);
            }
            game.push(record.owner, record.priority as Priority, successors.drain(..));
            count += 1;
        }
        let is_closed = highest < count as Id;
        Ok(is_closed.then(|| Self { source: Arc::clone(source), names, ..game.finish().into() }))
    }

    fn read_any(source: &Arc<Source>, mut scanner: Scanner) -> Scanned<Self> {
        let (mut records, mut successors) = (Vec::new(), Vec::new());
        while !scanner.at_end() {
            records.push(read_record(&mut scanner, &mut successors, |id, _| id)?);
        }
        let warnings = Vec::from_iter(keep_last_of_each_id(&mut records, source));
        let ids = if records.last().is_some_and(|last| last.id == records.len() as Id - 1) {
            Ids::Dense(records.len())
        } else {
            Ids::Sparse(records.iter().map(|record| record.id).collect())
        };
        let mut game = GameBuilder::default();
        let priorities = narrow_priorities(records.iter().map(|record| record.priority));
        for (record, priority) in records.iter().zip(priorities) {
            let named =
                &successors[record.successors.start as usize..record.successors.end as usize];
            if let Some(index) = named.iter().position(|&id| ids.vertex(id).is_none()) {
                // Reading the record again is cheaper than keeping the place of every edge.
                let (mut scanner, mut offsets) =
                    (Scanner::new(source, record.offset as usize, HELP), Vec::new());
                read_record(&mut scanner, &mut offsets, |_, offset| offset)?;
                return Err(fault(source, offsets[index], PgError::Undefined(named[index])));
            }
            game.push(record.owner, priority, named.iter().filter_map(|&id| ids.vertex(id)));
        }
        let names = records.iter().map(|record| record.name).collect();
        Ok(Self { warnings, source: Arc::clone(source), ids, names, ..game.finish().into() })
    }

    pub fn id(&self, v: Vertex) -> Id {
        match &self.ids {
            Ids::Dense(_) => v.raw().into(),
            Ids::Sparse(ids) => ids[v],
        }
    }

    pub fn vertex(&self, id: Id) -> Option<Vertex> {
        self.ids.vertex(id)
    }

    /// As in `3` or `3 (idle)`.
    pub fn describe(&self, v: Vertex) -> String {
        match self.source.place(self.names.get(v).copied().unwrap_or_default()).text() {
            "" => self.id(v).to_string(),
            name => format!("{} ({})", self.id(v), name.replace(char::is_control, " ")),
        }
    }
}

/// Reads one record. Of each successor, it adds what `keep` makes of its id and its offset.
#[inline]
fn read_record<T>(
    scanner: &mut Scanner,
    successors: &mut Vec<T>,
    mut keep: impl FnMut(Id, usize) -> T,
) -> Scanned<Record> {
    let (offset, first) = (scanner.offset() as u32, successors.len() as u32);
    let id = scanner.number("a vertex's number")?;
    let priority = scanner.number("a priority")?;
    let owner = scanner.player("an owner, 0 or 1")?;
    let mut more = scanner.at_number();
    while more {
        let offset = scanner.offset();
        successors.push(keep(scanner.number("a successor")?, offset));
        more = scanner.eat(",");
    }
    let name = scanner.name()?;
    scanner.end_record()?;
    Ok(Record { id, priority, owner, offset, successors: first..successors.len() as u32, name })
}

/// Sorts the records by id, drops those that a later one replaces, and tells of the first such.
fn keep_last_of_each_id(
    records: &mut Vec<Record>,
    source: &Arc<Source>,
) -> Option<Located<PgError>> {
    records.sort_unstable_by_key(|record| (record.id, record.offset));
    let mut warning = None;
    records.dedup_by(|later, kept| {
        let repeated = later.id == kept.id;
        if repeated {
            warning.get_or_insert_with(|| {
                let earlier = token(source, kept.offset as usize);
                fault(source, later.offset as usize, PgError::Repeated { id: later.id, earlier })
            });
            std::mem::swap(later, kept);
        }
        repeated
    });
    warning
}

/// The priorities as they are if all fit, and otherwise small ones of the same order and parity.
fn narrow_priorities(written: impl Iterator<Item = u64> + Clone) -> Vec<Priority> {
    written.clone().map(Priority::try_from).collect::<Result<_, _>>().unwrap_or_else(|_| {
        let mut distinct: Vec<_> = written.clone().collect();
        distinct.sort_unstable();
        distinct.dedup();
        let rank = |priority| distinct.partition_point(|&other| other < priority) as Priority;
        written.map(|priority| 2 * rank(priority) + (priority % 2) as Priority).collect()
    })
}
