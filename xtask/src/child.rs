//! Waiting for a program, and learning its peak memory.

use std::process::{Child, ExitStatus};

use anyhow::Result;

/// How the child ended, and its peak resident memory in megabytes, which only `wait4` tells for one
/// child.
#[cfg(unix)]
#[allow(unsafe_code)]
pub(crate) fn wait(child: Child) -> Result<(ExitStatus, f64)> {
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, for which zero is valid, and both pointers are to locals
    // that outlive the call. Nothing else waits for this child.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child.id() as libc::pid_t, &raw mut status, 0, &raw mut usage), usage)
    };
    anyhow::ensure!(waited > 0, std::io::Error::last_os_error());
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let status = std::os::unix::process::ExitStatusExt::from_raw(status);
    Ok((status, usage.ru_maxrss as f64 * unit / 1e6))
}

#[cfg(not(unix))]
pub(crate) fn wait(mut child: Child) -> Result<(ExitStatus, f64)> {
    Ok((child.wait()?, f64::NAN))
}
