//! Has glibc give back what is freed. Otherwise it keeps a plan's edits while the output is read back,
//! which costs a model of 200,000 welds a tenth more memory.
#![allow(unsafe_code, reason = "the allocator's settings are C functions")]

use crate::migrate::Plan;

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

/// Whether planning has left so much behind, beside the model's own size, that [`give_back`] is worth its time.
pub fn is_wasteful(plan: &Plan) -> bool {
    plan.expected.size > 1 << 24 && plan.patch.splices().count() > plan.expected.size / 512
}

pub fn give_back() {
    // SAFETY: it takes no pointer, and touches only what is free.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0);
    }
}
