//! How much memory and time a process takes.

/// Resident memory, in bytes.
#[derive(Debug, Clone, Copy)]
pub struct Memory {
    /// What the process has now.
    pub now: u64,
    /// The most that it has had.
    pub peak: u64,
    /// What it has now, without mapped files, whose pages the system can take back.
    pub allocated: u64,
}

/// The memory of a running process, on Linux.
pub fn memory(process: u32) -> Option<Memory> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let bytes = |key| {
        let kibibytes = status.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?;
        Some(kibibytes.parse::<u64>().ok()? * 1024)
    };
    Some(Memory { now: bytes("VmRSS:")?, peak: bytes("VmHWM:")?, allocated: bytes("RssAnon:")? })
}

/// Has the system end a running process once it has used this much processor time in all.
pub fn cap_processor_time(process: u32, seconds: u32) {
    let arguments = [format!("--pid={process}"), format!("--cpu={seconds}")];
    assert!(std::process::Command::new("prlimit").args(arguments).status().unwrap().success());
}
