//! How much memory this process may still take.
//!
//! The system grants any allocation, and ends the process only once it is used, so work is sized beforehand.

use std::fs;
use std::path::Path;

use sysinfo::System;

/// Smaller needs are granted without asking the system.
const TRIFLE: f64 = (32u64 << 20) as f64;

/// The bytes that are left under the machine's memory, the process's control group and its `ulimit`, if the system
/// tells any of them.
pub fn room() -> Option<u64> {
    let mut system = System::new();
    system.refresh_memory();
    room_under(Path::new("/"), Some(system.total_memory()).filter(|bytes| *bytes > 0))
}

/// Says how far `bytes` exceed [`room`], if they do: "3 GiB of memory, and there is room for 1.2 GiB".
pub fn shortage(bytes: f64) -> Option<String> {
    let room = (bytes > TRIFLE).then(room).flatten()? as f64;
    (bytes > room).then(|| format!("{} of memory, and there is room for {}", size(bytes), size(room)))
}

pub(crate) fn size(bytes: f64) -> String {
    let units =
        [("GiB", 1 << 30), ("MiB", 1 << 20), ("KiB", 1 << 10)].map(|(name, size)| (name, f64::from(size)));
    let (name, size) = units.into_iter().find(|(_, size)| bytes >= *size).unwrap_or(("bytes", 1.0));
    format!("{} {name}", (bytes / size * 10.0).round() / 10.0)
}

fn room_under(root: &Path, machine: Option<u64>) -> Option<u64> {
    let text = |name: &str| fs::read_to_string(root.join("proc/self").join(name)).unwrap_or_default();
    let (status, limits) = (text("status"), text("limits"));
    let used = |key: &str| 1024 * number_after(&status, key).unwrap_or(0);
    let resident = used("RssAnon:");
    let physical = machine.into_iter().chain(group_limits(root, &text("cgroup")));
    // An allocator maps address space long before it hands it out, so part of what is mapped is still free.
    let mapped = [("Max address space", "VmSize:"), ("Max data size", "VmData:")].map(|(limit, usage)| {
        number_after(&limits, limit)
            .map(|limit| limit.saturating_sub(used(usage)).max(limit.saturating_sub(resident) / 2))
    });
    physical.map(|limit| limit.saturating_sub(resident)).chain(mapped.into_iter().flatten()).min()
}

fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// The limits of the process's own control group and of all above it, in version 1 or 2.
fn group_limits(root: &Path, groups: &str) -> Vec<u64> {
    let mut limits = Vec::new();
    for line in groups.lines() {
        let (mount, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("sys/fs/cgroup", "memory.max", group),
            [_, kinds, group] if kinds.split(',').any(|kind| kind == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes", group)
            }
            _ => continue,
        };
        limits.extend(Path::new(group.trim_start_matches('/')).ancestors().filter_map(|group| {
            fs::read_to_string(root.join(mount).join(group).join(file)).ok()?.trim().parse::<u64>().ok()
        }));
    }
    limits
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files.iter().chain(&[("proc/self/status", "VmSize:\t 4 kB\nRssAnon:\t 1 kB\n")]) {
            crate::write_atomically(&root.path().join(name), |out| out.write_all(text.as_bytes())).unwrap();
        }
        room_under(root.path(), Some(1_001_024))
    }

    #[test]
    fn the_tightest_of_the_processs_own_limits_holds() {
        assert_eq!(room_with(&[]), Some(1_000_000));
        let slurm = [
            ("proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.max", "51024\n"),
            ("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
            ("sys/fs/cgroup/slurm/job_8/memory.max", "2000\n"),
        ];
        assert_eq!(room_with(&slurm), Some(50_000));
        let older = [
            ("proc/self/cgroup", "5:cpu:/other\n4:memory:/job\n"),
            ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "31024\n"),
        ];
        assert_eq!(room_with(&older), Some(30_000));
        let limits =
            "Max data size  unlimited  unlimited  bytes\nMax address space  24096  unlimited  bytes\n";
        assert_eq!(room_with(&[("proc/self/limits", limits)]), Some(20_000));
    }
}
