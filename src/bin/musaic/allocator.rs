//! Turns a failed allocation into a report, where Rust would abort.
//!
//! This is the system's allocator, and the only `unsafe` code of the project. A thread that is
//! refused memory may hold any lock, so it only raises a flag and waits. The watchdog then frees a
//! reserve and ends the run as at any other limit.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::RefCell;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

/// Enough for a report. It is never touched, so it takes only addresses.
const RESERVE_BYTES: usize = 4 << 20;
#[cfg(target_os = "linux")]
const LEAST_HUGE_BLOCK: usize = 2 << 20;
#[cfg(target_os = "linux")]
const PAGE_BYTES: usize = 4 << 10;
/// How long the watchdog has to end the run.
const PATIENCE: Duration = Duration::from_secs(2);

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;
static HAS_FAILED: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// Only the watchdog has one. Without a destructor, reaching it allocates nothing.
    static RESERVE: RefCell<std::mem::ManuallyDrop<Vec<u8>>> =
        const { RefCell::new(std::mem::ManuallyDrop::new(Vec::new())) };
}

struct Allocator;

// SAFETY: each method hands its arguments to `System` unchanged and returns what that returns. A
// call that fails changes nothing, so it may be repeated. Nothing here unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        in_huge_pages(insist(|| unsafe { System.alloc(layout) }), layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        in_huge_pages(insist(|| unsafe { System.alloc_zeroed(layout) }), layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        in_huge_pages(insist(|| unsafe { System.realloc(block, layout, size) }), size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn insist(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    loop {
        let block = allocate();
        if !block.is_null() {
            return block;
        }
        fail();
    }
}

/// Asks Linux for huge pages under a large block. Hash tables are read at random, and with small
/// pages most of such a read goes to translating its address.
#[inline]
fn in_huge_pages(block: *mut u8, size: usize) -> *mut u8 {
    #[cfg(target_os = "linux")]
    if size >= LEAST_HUGE_BLOCK {
        let skipped = block.addr() % PAGE_BYTES;
        // SAFETY: this advice changes neither the content of any page nor the right to use it.
        unsafe {
            libc::madvise(block.wrapping_sub(skipped).cast(), size + skipped, libc::MADV_HUGEPAGE)
        };
    }
    block
}

/// Says that memory has run out. It returns only on the watchdog, and only once.
#[cold]
pub fn fail() {
    HAS_FAILED.store(true, Relaxed);
    if !free_reserve() {
        std::thread::sleep(PATIENCE);
        let _ = io::stderr().write_all(b"error: no answer: out of memory\n");
        std::process::exit(3);
    }
}

pub fn has_failed() -> bool {
    HAS_FAILED.load(Relaxed)
}

/// Makes this thread the one that can go on once memory has run out.
pub fn take_reserve() {
    let reserve = Vec::with_capacity(RESERVE_BYTES);
    RESERVE.with_borrow_mut(|it| **it = reserve);
}

/// Says whether this thread had a reserve.
pub fn free_reserve() -> bool {
    RESERVE.with_borrow_mut(|it| std::mem::take(&mut **it)).capacity() > 0
}

/// Under `ulimit -v`, keeps glibc from taking 64 MB of addresses for each thread.
pub fn save_addresses() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `getrlimit` writes only to `limit`, and `mallopt` takes two numbers.
    unsafe {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        libc::getrlimit(libc::RLIMIT_AS, &mut limit);
        if limit.rlim_cur != libc::RLIM_INFINITY {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}
