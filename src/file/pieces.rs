//! Parses the pieces of an input side by side, and merges the results in the order of the file.
//!
//! Where the pieces are cut and the order of merging do not depend on the number of threads, so
//! neither does the result, nor which error is reported. Each thread holds one piece at a time.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::{Input, InputError};
use crate::diagnostic::Source;

/// Below this many pieces, starting threads costs more than it saves.
const PIECES_READ_ALONE: usize = 4;
/// Reading and merging are serial, and keep no more threads than this busy.
const MOST_THREADS: usize = 16;

struct Merger<M, E> {
    merge: M,
    /// The number of the piece whose turn it is.
    turn: usize,
    /// Set by the end of the input, or by the first error.
    outcome: Option<Result<(), E>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Input {
    /// Calls `parse` on each remaining piece, on any thread, and then `merge`, in order. Each
    /// thread has a workspace `W`, which carries a piece's result from the one to the other.
    pub fn parse_pieces<W: Default, E: From<InputError> + Send>(
        self,
        parse: impl Fn(&mut W, &Arc<Source>) -> Result<(), E> + Sync,
        merge: impl FnMut(&mut W, &Arc<Source>) -> Result<(), E> + Send,
    ) -> Result<(), E> {
        let reader = Mutex::new((self, 0..));
        let merger = Mutex::new(Merger { merge, turn: 0, outcome: None });
        let turn_passed = Condvar::new();
        // Takes one piece through both steps, and says whether to go on.
        let step = |workspace: &mut W| {
            let (piece, number) = {
                let (input, numbers) = &mut *lock(&reader);
                (input.next_piece(), numbers.next())
            };
            let parsed = (piece.map_err(E::from))
                .and_then(|piece| piece.map(|p| parse(workspace, &p).map(|()| p)).transpose());
            let waits = |m: &mut Merger<_, E>| Some(m.turn) != number && m.outcome.is_none();
            let mut merger = turn_passed
                .wait_while(lock(&merger), waits)
                .unwrap_or_else(PoisonError::into_inner);
            if merger.outcome.is_none() {
                merger.outcome = match parsed {
                    Ok(Some(piece)) => (merger.merge)(workspace, &piece).err().map(Err),
                    ended => Some(ended.map(drop)),
                };
                merger.turn += 1;
                turn_passed.notify_all();
            }
            merger.outcome.is_none()
        };
        let mut workspace = W::default();
        if (0..PIECES_READ_ALONE).all(|_| step(&mut workspace)) {
            std::thread::scope(|scope| {
                for _ in 1..rayon::current_num_threads().min(MOST_THREADS) {
                    let helper = || {
                        let mut workspace = W::default();
                        while step(&mut workspace) {}
                    };
                    // If the system refuses a thread, the others do its share.
                    let _ = std::thread::Builder::new().spawn_scoped(scope, helper);
                }
                while step(&mut workspace) {}
            });
        }
        lock(&merger).outcome.take().expect("the threads stop only on an outcome")
    }
}
