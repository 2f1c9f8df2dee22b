//! How much memory a piece of work takes on its thread.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;

thread_local! {
    /// The bytes that this thread has taken and not given back, and the most that they were.
    static ALLOCATED: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

/// An allocator that keeps count for [`peak`].
pub struct CountingAllocator<A>(pub A);

#[inline]
fn count(bytes: isize) {
    let (allocated, most) = ALLOCATED.get();
    ALLOCATED.set((allocated.wrapping_add(bytes), most.max(allocated.wrapping_add(bytes))));
}

// SAFETY: every call is handed on unchanged, and the count neither allocates nor has a destructor.
#[allow(unsafe_code)]
unsafe impl<A: GlobalAlloc> GlobalAlloc for CountingAllocator<A> {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { self.0.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { self.0.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { self.0.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { self.0.dealloc(block, layout) }
    }
}

/// The result of `work`, and the most bytes that it had allocated on this thread: `None` unless the program's
/// allocator is [`CountingAllocator`].
pub fn peak<T>(work: impl FnOnce() -> T) -> (T, Option<usize>) {
    let (before, most) = ALLOCATED.get();
    ALLOCATED.set((before, before));
    let result = work();
    let (allocated, own) = ALLOCATED.get();
    ALLOCATED.set((allocated, most.max(own)));
    (result, (own > before).then(|| own.abs_diff(before)))
}
