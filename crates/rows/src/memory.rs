//! The memory budget: how much this process may still allocate.
//!
//! The system grants almost any allocation, and kills the process once it is used. So large work is sized beforehand.

use bytesize::ByteSize;

/// Smaller needs are granted without asking the system.
const ALWAYS_GRANTED: f64 = (32u64 << 20) as f64;

/// The error of work that needs more memory than is available. It reads "3.0 GiB of memory, and 1.2 GiB are available".
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub struct Shortage {
    needed_bytes: f64,
    available_bytes: Option<u64>,
}

impl std::fmt::Display for Shortage {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let needed = format_bytes(self.needed_bytes);
        match self.available_bytes {
            Some(available) => {
                write!(out, "{needed} of memory, and {} are available", format_bytes(available as f64))
            }
            None => write!(out, "{needed} of memory, which is not available"),
        }
    }
}

/// Checks that so many more `bytes` fit in memory.
///
/// With the feature `system-memory`, which `antihebb-data` turns on, the budget is what is left of the machine's memory,
/// the process's control group and its `ulimit`. Without it, the budget is what the allocator would grant.
///
/// # Errors
///
/// [`Shortage`] if they do not fit.
///
/// ```
/// use antihebb_rows::memory;
///
/// assert!(memory::require(1e6).is_ok());
/// assert!(memory::require(1e18).unwrap_err().to_string().starts_with("888.2 PiB of memory"));
/// ```
pub fn require(bytes: f64) -> Result<(), Shortage> {
    if bytes <= ALWAYS_GRANTED {
        return Ok(());
    }
    let available_bytes = available_bytes();
    let fits = match available_bytes {
        Some(available) => bytes <= available as f64,
        None => can_reserve(bytes as usize),
    };
    if fits { Ok(()) } else { Err(Shortage { needed_bytes: bytes, available_bytes }) }
}

/// Formats a number of bytes for a message, as in "1.2 GiB".
pub fn format_bytes(bytes: f64) -> String {
    ByteSize::b(bytes as u64).display().iec().to_string()
}

/// Asks the allocator for address space, without touching it.
fn can_reserve(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_granted = probe.try_reserve_exact(bytes).is_ok();
    // Otherwise the unused allocation would be optimised away, and always succeed.
    std::hint::black_box(&probe);
    is_granted
}

#[cfg(not(feature = "system-memory"))]
fn available_bytes() -> Option<u64> {
    None
}

#[cfg(feature = "system-memory")]
fn available_bytes() -> Option<u64> {
    use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

    let pid = sysinfo::get_current_pid().ok()?;
    let mut system = System::new().ok()?;
    system.refresh_memory();
    let only_memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, only_memory);
    let process = system.process(pid)?;

    // The process's own size includes mapped files, whose pages the system can take back.
    let on_machine = system.total_memory().saturating_sub(process.memory()).max(system.available_memory());
    let in_group = process.cgroup_limits().map(|group| group.total_memory.saturating_sub(group.rss));
    let under_ulimit = ulimit().map(|limit| {
        let unmapped = limit.saturating_sub(process.virtual_memory());
        // An allocator maps address space long before it hands it out, so part of what is mapped is still free.
        unmapped.max(limit.saturating_sub(process.memory()) / 2)
    });
    [Some(on_machine), in_group, under_ulimit].into_iter().flatten().min()
}

#[cfg(all(feature = "system-memory", target_os = "linux"))]
fn ulimit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};

    [Resource::As, Resource::Data].into_iter().filter_map(|kind| getrlimit(kind).current).min()
}

#[cfg(all(feature = "system-memory", not(target_os = "linux")))]
fn ulimit() -> Option<u64> {
    None
}
