//! Waiting for a program, and learning what it used.

use std::process::{Child, ExitStatus};

use anyhow::Result;

/// How a program ended. Its figures are NaN where the system does not tell them.
pub(crate) struct Ended {
    pub(crate) status: ExitStatus,
    /// The peak resident memory, in megabytes.
    pub(crate) peak: f64,
    /// The processor time of all threads, in seconds.
    pub(crate) cpu: f64,
}

/// Only `wait4` gives the figures of one child.
#[cfg(unix)]
#[allow(unsafe_code)]
pub(crate) fn wait(child: Child) -> Result<Ended> {
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, for which zero is valid, and both pointers are to locals
    // that outlive the call. Nothing else waits for this child.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child.id() as libc::pid_t, &raw mut status, 0, &raw mut usage), usage)
    };
    anyhow::ensure!(waited > 0, std::io::Error::last_os_error());
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Ok(Ended {
        status: std::os::unix::process::ExitStatusExt::from_raw(status),
        peak: usage.ru_maxrss as f64 * unit / 1e6,
        cpu: seconds(usage.ru_utime) + seconds(usage.ru_stime),
    })
}

#[cfg(not(unix))]
pub(crate) fn wait(mut child: Child) -> Result<Ended> {
    Ok(Ended { status: child.wait()?, peak: f64::NAN, cpu: f64::NAN })
}
