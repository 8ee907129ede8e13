//! Has glibc give back what is freed. Otherwise it keeps a plan's edits while the output is read back,
//! which costs a model of 200,000 welds a tenth more memory.
#![allow(unsafe_code, reason = "the allocator's settings are C functions")]

/// Large lists are then mapped one by one, and leave no holes. The heap grows in few steps.
pub fn prepare() {
    // SAFETY: these take no pointer, and only change thresholds.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
        libc::mallopt(libc::M_TOP_PAD, 1 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 1 << 22);
    }
}

/// For a model of this size. A small one is not worth the time.
pub fn give_back(size: usize) {
    if size > 1 << 24 {
        // SAFETY: it takes no pointer, and touches only what is free.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        unsafe {
            libc::malloc_trim(0);
        }
    }
}
