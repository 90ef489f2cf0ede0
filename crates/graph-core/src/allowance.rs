//! How much more memory this process may take.

/// No allocation is larger, whatever the system says or fails to say.
const ADDRESSABLE: u64 = isize::MAX as u64;

/// The least that is left of physical memory, of the limits on this process, and of those on its
/// control groups. Swap does not count.
#[cfg(target_os = "linux")]
pub(crate) fn available() -> u64 {
    linux::available(&|path| std::fs::read_to_string(path).unwrap_or_default())
}

/// The physical memory.
#[cfg(not(target_os = "linux"))]
pub(crate) fn available() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    Some(system.total_memory()).filter(|&total| total > 0).unwrap_or(u64::MAX).min(ADDRESSABLE)
}

#[cfg(target_os = "linux")]
mod linux {
    use std::path::Path;

    /// Gives a file's text, which is empty if there is no such file.
    type Read<'a> = &'a dyn Fn(&Path) -> String;

    pub(super) fn available(read: Read) -> u64 {
        let [machine, limits, status, groups] =
            ["meminfo", "self/limits", "self/status", "self/cgroup"]
                .map(|name| read(&Path::new("/proc").join(name)));
        let kibibytes = |text: &str, key: &str| Some(number(text, key)?.saturating_mul(1024));
        let of_process =
            |(limit, used)| Some(number(&limits, limit)?.saturating_sub(kibibytes(&status, used)?));
        ([("Max address space", "VmSize:"), ("Max data size", "VmData:")].into_iter())
            .filter_map(of_process)
            .chain(kibibytes(&machine, "MemAvailable:"))
            .chain(groups.lines().filter_map(|line| of_group(read, line)))
            .fold(super::ADDRESSABLE, u64::min)
    }

    /// The least room in the group on a line of `/proc/self/cgroup`, and in those above it. Cached
    /// files give way, and so do not count as used.
    fn of_group(read: Read, line: &str) -> Option<u64> {
        let (controllers, path) = line.split_once(':')?.1.split_once(":/")?;
        let (mount, limit, used) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max", "anon "),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "),
            _ => return None,
        };
        let room = |group: &Path| {
            let file = |name: &str| read(&Path::new(mount).join(group).join(name));
            let limit = number(&file(limit), "")?;
            Some(limit.saturating_sub(number(&file("memory.stat"), used).unwrap_or(0)))
        };
        Path::new(path).ancestors().filter_map(room).min()
    }

    /// The number after `key` at the start of a line. `unlimited` and `max` are none.
    fn number(text: &str, key: &str) -> Option<u64> {
        text.lines()
            .find_map(|line| line.strip_prefix(key))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    }

    #[cfg(test)]
    mod tests {
        use super::*;

        #[test]
        fn the_tightest_limit_holds_less_what_is_in_use() {
            let mut files = vec![
                ("/proc/self/status", "VmPeak:\t 900 kB\nVmSize:\t 300 kB\nVmData:\t 100 kB\n"),
                ("/proc/self/cgroup", "4:memory:/docker/1f\n3:cpu:/\n0::/jobs/7\n"),
                ("/sys/fs/cgroup/jobs/7/memory.max", "max\n"),
                ("/sys/fs/cgroup/jobs/memory.stat", "anon_thp 1\nanon 1000\nfile 5000\n"),
                ("/sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_rss 2000\n"),
            ];
            let left = |files: &[(&str, &str)]| {
                let find = |path: &Path| files.iter().rfind(|file| Path::new(file.0) == path);
                available(&|path| find(path).map_or("", |file| file.1).into())
            };
            assert_eq!(left(&files), isize::MAX as u64);
            for (path, text, expected) in [
                ("/proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:   8000 kB\n", 8_192_000),
                (
                    "/proc/self/limits",
                    "Max data size  unlimited  unlimited  bytes\n\
                     Max address space  2000000  unlimited  bytes\n",
                    1_692_800,
                ),
                ("/proc/self/limits", "Max data size  1000000  3000000  bytes\n", 897_600),
                ("/sys/fs/cgroup/jobs/memory.max", "500000\n", 499_000),
                ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "400000\n", 398_000),
                ("/sys/fs/cgroup/jobs/memory.max", "900\n", 0),
            ] {
                files.push((path, text));
                assert_eq!(left(&files), expected, "{path}");
            }
        }
    }
}
