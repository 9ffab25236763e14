//! The system's allocator, asking for huge pages for large blocks. Where the system refuses a block,
//! the command ends with an error, and not with an abort.
//!
//! PERF: propagation reads clauses and watches at random, and on a large formula nearly every read
//! misses the processor's table of small pages.

#![expect(unsafe_code, reason = "the memory of the solver's hot loop")]

use std::alloc::{GlobalAlloc, Layout, System};

const PAGE: usize = 1 << 12;
/// In a smaller block, the unused part of a huge page would be too much of it.
const LARGE: usize = 16 << 20;

/// The command's allocator.
pub struct HugePages;

/// Has the system take back each block of a mebibyte or more as soon as it is freed. Left to itself,
/// glibc raises this bound to 32 MiB, and the scratch tables of one pass after another add up.
pub(super) fn return_freed_blocks() {
    #[cfg(target_env = "gnu")]
    {
        const LEAST_MAPPED_BYTES: libc::c_int = 1 << 20;
        // SAFETY: it only sets a parameter of the allocator, under the allocator's lock.
        unsafe { libc::mallopt(libc::M_MMAP_THRESHOLD, LEAST_MAPPED_BYTES) };
    }
}

fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        super::failure::exit_for_lack_of_memory();
    } else if size >= LARGE {
        // Advice on less than the whole mapping would split it, and it could no longer grow in place.
        let start = block.map_addr(|address| address & !(PAGE - 1));
        // SAFETY: the range is mapped, as the block lies in it, and this advice changes no content.
        unsafe {
            libc::madvise(start.cast(), size + (block.addr() - start.addr()), libc::MADV_HUGEPAGE)
        };
    }
    block
}

// SAFETY: every block is one of `System`, which gets each call with its arguments unchanged.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the same.
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the same.
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promises are the same.
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are the same.
        unsafe { System.dealloc(block, layout) }
    }
}
