//! All that the command line needs of Unix: signals, `exec`, permissions and inodes.

// Neither the standard library nor a crate tells which signals this process was started ignoring.
#![allow(unsafe_code)]

use std::fs::{File, Metadata, Permissions};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, mem, ptr, thread};

use rustix::process::{Pid, Signal, kill_process, kill_process_group};
use signal_hook::consts::{SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

pub(crate) fn mode(permissions: &Permissions) -> u32 {
    permissions.mode()
}

pub(crate) fn permissions(mode: u32) -> Permissions {
    Permissions::from_mode(mode)
}

pub(crate) fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

/// A path by which an open file can still be run once it is deleted, if the system has one.
pub(crate) fn lasting_path(file: &File) -> Option<PathBuf> {
    Some(PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()))).filter(|path| path.exists())
}

/// Lets `kill_with_children` reach whatever the command starts.
pub(crate) fn lead_a_group(command: &mut Command) -> &mut Command {
    command.process_group(0)
}

/// Does nothing unless the process leads a group.
pub(crate) fn kill_with_children(process: u32) {
    if let Some(leader) = Pid::from_raw(process as i32) {
        let _already_ended = kill_process_group(leader, Signal::KILL);
    }
}

/// Has a program start as it would from the user's shell: under `name`, and ignoring the signals
/// that this process was started ignoring.
pub(crate) fn start_as(command: &mut Command, name: &Path) {
    command.arg0(name);
    // The others stay ignored by themselves, but `Command` restores this one.
    if PIPE_WAS_IGNORED.load(Ordering::Relaxed) {
        let ignore = || {
            // SAFETY: `signal` may be called between `fork` and `exec`.
            unsafe { libc::signal(SIGPIPE, libc::SIG_IGN) };
            Ok(())
        };
        // SAFETY: the closure allocates nothing and takes no lock.
        unsafe { command.pre_exec(ignore) };
    }
}

/// Replaces this process by a program, or says why it cannot.
pub(crate) fn replace_process(command: &mut Command) -> io::Error {
    command.exec()
}

/// As a shell shows it.
pub(crate) fn shell_status(status: ExitStatus) -> i32 {
    status.signal().map(|signal| 128 + signal).or(status.code()).unwrap_or_default()
}

/// Ends this process by the signal that ended a child, if one did.
pub(crate) fn share_fatal_signal(status: ExitStatus) {
    if let Some(signal) = status.signal() {
        let _ = emulate_default_handler(signal);
    }
}

/// Makes Ctrl-C set a flag. If it cannot, Ctrl-C ends the process, which is only less convenient.
pub(crate) fn catch_interrupt(flag: &Arc<AtomicBool>) {
    let _ = signal_hook::flag::register(SIGINT, Arc::clone(flag));
}

/// Has `tidy` called before a signal ends this process. What it returns is kept until the end.
pub(crate) fn before_fatal_signal<T: 'static>(tidy: fn(i32) -> T) {
    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter().filter(|&one| !is_ignored(one));
    let Ok(mut signals) = Signals::new(fatal) else { return };
    thread::spawn(move || {
        for signal in &mut signals {
            let _kept = tidy(signal);
            let _ = emulate_default_handler(signal);
        }
    });
}

pub(crate) fn send_signal(process: u32, signal: i32) {
    let process = i32::try_from(process).ok().and_then(Pid::from_raw);
    if let (Some(process), Some(signal)) = (process, Signal::from_named_raw(signal)) {
        let _it_may_have_ended = kill_process(process, signal);
    }
}

fn is_ignored(signal: i32) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

static PIPE_WAS_IGNORED: AtomicBool = AtomicBool::new(false);

/// Rust ignores `SIGPIPE` before `main` starts, so the loader is asked to look earlier still.
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static AT_START: extern "C" fn() = {
    extern "C" fn look() {
        PIPE_WAS_IGNORED.store(is_ignored(SIGPIPE), Ordering::Relaxed);
    }
    look
};
