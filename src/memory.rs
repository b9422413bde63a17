//! How much more memory the machine and its control groups will give.
//!
//! Linux lends memory that it may not have, and kills the process that comes for it. So the only
//! way to end with a report is to stop a little earlier. The page cache counts as free. A reading
//! takes a few small files, and is repeated only when the memory could have run out since the
//! last. Where those files are missing, memory is never scarce.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

const MEGABYTE: u64 = 1 << 20;
/// More than several threads can fill in a millisecond.
const BYTES_PER_MILLISECOND: u64 = 8 * MEGABYTE;
/// A run that is shorter than this never reads.
const FIRST_READING_MILLIS: u64 = 4;
const MOST_MILLIS_BETWEEN_READINGS: u64 = 250;

/// The files of a control group, in one version of that interface.
struct Controller {
    /// How `/proc/self/cgroup` names it.
    name: &'static str,
    mount: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The keys of `memory.stat` that count the page cache.
    cache: [&'static str; 2],
}

const CONTROLLERS: [Controller; 2] = [
    Controller {
        name: "",
        mount: "sys/fs/cgroup",
        limit: "memory.max",
        usage: "memory.current",
        cache: ["active_file", "inactive_file"],
    },
    Controller {
        name: "memory",
        mount: "sys/fs/cgroup/memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cache: ["total_active_file", "total_inactive_file"],
    },
];

/// The bytes of the machine, or of one control group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Supply {
    total: u64,
    free: u64,
}

impl Supply {
    /// What may still be taken. A process smaller than the rest is not what uses it up.
    fn room(self, resident: u64) -> u64 {
        let margin = (self.total / 8).clamp(24 * MEGABYTE, 256 * MEGABYTE);
        self.free.saturating_sub(margin.min(resident))
    }
}

/// Whether the process must stop growing.
pub fn is_scarce() -> bool {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    static NEXT_READING: AtomicU64 = AtomicU64::new(FIRST_READING_MILLIS);
    static IS_SCARCE: AtomicBool = AtomicBool::new(false);
    let now = START.elapsed().as_millis() as u64;
    if now >= NEXT_READING.load(Relaxed) {
        let resident = memory_stats::memory_stats().map_or(0, |used| used.physical_mem as u64);
        let rooms = supplies(Path::new("/")).into_iter().map(|supply| supply.room(resident));
        let room = rooms.min().unwrap_or(u64::MAX);
        IS_SCARCE.store(room == 0, Relaxed);
        let wait = (room / BYTES_PER_MILLISECOND).clamp(2, MOST_MILLIS_BETWEEN_READINGS);
        NEXT_READING.store(now + wait, Relaxed);
    }
    IS_SCARCE.load(Relaxed)
}

/// That of the machine, and that of each limited control group from the process's own upwards.
fn supplies(root: &Path) -> Vec<Supply> {
    let read = |path: &Path| fs::read_to_string(path).unwrap_or_default();
    let machine = read(&root.join("proc/meminfo"));
    let bytes = |key| value(&machine, key).map(|kilobytes| kilobytes << 10);
    let Some((total, free)) = bytes("MemTotal:").zip(bytes("MemAvailable:")) else {
        return Vec::new();
    };
    let mut supplies = vec![Supply { total, free: free + bytes("SwapFree:").unwrap_or(0) }];
    for line in read(&root.join("proc/self/cgroup")).lines() {
        let [_, names, path] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let is_named = |it: &&Controller| names.split(',').any(|name| name == it.name);
        let Some(controller) = CONTROLLERS.iter().find(is_named) else { continue };
        // In a container, only the last of these folders may exist.
        for group in Path::new(path.trim_start_matches('/')).ancestors() {
            let folder = root.join(controller.mount).join(group);
            let number = |name| read(&folder.join(name)).trim().parse::<u64>().ok();
            let Some(limit) = number(controller.limit).filter(|&it| it < total) else { continue };
            let statistics = read(&folder.join("memory.stat"));
            let cache: u64 = controller.cache.iter().filter_map(|it| value(&statistics, it)).sum();
            let used = number(controller.usage).unwrap_or(0).saturating_sub(cache);
            supplies.push(Supply { total: limit, free: limit.saturating_sub(used) });
        }
    }
    supplies
}

/// The number after the word `key` at the start of a line.
fn value(table: &str, key: &str) -> Option<u64> {
    let mut rows = table.lines().map(str::split_whitespace);
    rows.find_map(|mut words| words.next().filter(|word| *word == key).and(words.next()))?
        .parse()
        .ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn supplies_of(files: &[(&str, &str)]) -> Vec<(u64, u64)> {
        let root = tempfile::tempdir().unwrap();
        let machine = ("proc/meminfo", "MemTotal: 8 kB\nMemAvailable: 4 kB\nSwapFree: 1 kB\n");
        for (name, text) in files.iter().chain([&machine]) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        supplies(root.path()).iter().map(|it| (it.total, it.free)).collect()
    }

    #[test]
    fn every_limited_group_above_the_process_counts() {
        let found = supplies_of(&[
            ("proc/self/cgroup", "0::/user/job\n"),
            ("sys/fs/cgroup/user/job/memory.max", "max\n"),
            ("sys/fs/cgroup/user/memory.max", "1000\n"),
            ("sys/fs/cgroup/user/memory.current", "900\n"),
            ("sys/fs/cgroup/user/memory.stat", "anon 600\ninactive_file 200\nactive_file 100\n"),
        ]);
        assert_eq!(found, [(8192, 5120), (1000, 400)]);
    }

    #[test]
    fn a_container_sees_its_own_group_as_the_root() {
        let found = supplies_of(&[
            ("proc/self/cgroup", "5:cpu:/docker/a\n4:memory:/docker/a\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "500\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "450\n"),
            ("sys/fs/cgroup/memory/memory.stat", "inactive_file 1\ntotal_inactive_file 50\n"),
        ]);
        assert_eq!(found, [(8192, 5120), (500, 100)]);
    }

    #[test]
    fn a_small_process_goes_on_where_a_large_one_stops() {
        let busy = Supply { total: 4096 * MEGABYTE, free: 100 * MEGABYTE };
        assert!(busy.room(10 * MEGABYTE) > 0);
        assert_eq!(busy.room(3000 * MEGABYTE), 0);
    }
}
