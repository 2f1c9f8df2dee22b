//! How much memory this process may still take.
//!
//! The system grants any allocation, and ends the process only once it is used, so work is sized beforehand.

use bytesize::ByteSize;
use sysinfo::{Process, ProcessRefreshKind, ProcessesToUpdate, System};

/// Smaller needs are granted without asking the system.
const ALWAYS_GRANTED: f64 = (32u64 << 20) as f64;

/// Describes the shortage if `bytes` exceed what is available: "3.0 GiB of memory, and there is room for 1.2 GiB".
pub fn shortage(bytes: f64) -> Option<String> {
    if bytes <= ALWAYS_GRANTED {
        return None;
    }
    let available = available_bytes()? as f64;
    (bytes > available)
        .then(|| format!("{} of memory, and there is room for {}", size(bytes), size(available)))
}

/// A number of bytes, for a message.
pub(crate) fn size(bytes: f64) -> String {
    ByteSize::b(bytes as u64).display().iec().to_string()
}

/// The bytes that are left under the machine's memory, the process's control group and its `ulimit`.
fn available_bytes() -> Option<u64> {
    let pid = sysinfo::get_current_pid().ok()?;
    let mut system = System::new().ok()?;
    system.refresh_memory();
    let only_memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, only_memory);
    let process = system.process(pid)?;
    // The process's own size includes mapped files, whose pages the system can take back.
    let on_machine = system.total_memory().saturating_sub(process.memory()).max(system.available_memory());
    let in_group = process.cgroup_limits().map(|group| group.total_memory.saturating_sub(group.rss));
    [Some(on_machine), in_group, under_ulimit(process)].into_iter().flatten().min()
}

#[cfg(target_os = "linux")]
fn under_ulimit(process: &Process) -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    let limit =
        [Resource::As, Resource::Data].into_iter().filter_map(|kind| getrlimit(kind).current).min()?;
    let unmapped = limit.saturating_sub(process.virtual_memory());
    // An allocator maps address space long before it hands it out, so part of what is mapped is still free.
    Some(unmapped.max(limit.saturating_sub(process.memory()) / 2))
}

#[cfg(not(target_os = "linux"))]
fn under_ulimit(_: &Process) -> Option<u64> {
    None
}
