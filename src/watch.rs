//! Running a program that may hang, so that neither it nor its children outlive the wait.

use std::io::{self, BufRead, BufReader};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// The signal that has asked this process to end, or 0, and whether one may end it at once.
static SIGNAL: LazyLock<(Arc<AtomicUsize>, Arc<AtomicBool>)> = LazyLock::new(|| {
    let (caught, is_fatal) = (Arc::<AtomicUsize>::default(), Arc::new(AtomicBool::new(true)));
    for signal in [signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM] {
        let _ = signal_hook::flag::register_conditional_default(signal, is_fatal.clone());
        let _ = signal_hook::flag::register_usize(signal, caught.clone(), signal as usize);
    }
    (caught, is_fatal)
});

/// Lets `work` stop its programs and remove its files before Ctrl-C ends the process. A watched
/// program has a process group of its own, which the terminal does not signal.
pub(crate) fn deferring_signals<T>(work: impl FnOnce() -> T) -> T {
    let was_fatal = SIGNAL.1.swap(false, Ordering::SeqCst);
    let result = work();
    SIGNAL.1.store(was_fatal, Ordering::SeqCst);
    if let (signal @ 1.., true) = (SIGNAL.0.load(Ordering::SeqCst), was_fatal) {
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    }
    result
}

/// The process group of a watched program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Group {
    Own,
    /// For a process that is itself watched, so that it is killed with all its children.
    Callers,
}

struct Running(Child, Group);

impl Drop for Running {
    fn drop(&mut self) {
        #[cfg(unix)]
        if self.1 == Group::Own {
            let leader = rustix::process::Pid::from_child(&self.0);
            let _ = rustix::process::kill_process_group(leader, rustix::process::Signal::KILL);
        }
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Gives each line of output, from both streams, to `is_progress`. Kills the program, and gives no
/// status, once it has gone for `patience` without progress.
pub(crate) fn watch(
    mut command: Command,
    group: Group,
    patience: Duration,
    mut is_progress: impl FnMut(&str) -> bool,
) -> io::Result<Option<ExitStatus>> {
    let (output, input) = io::pipe()?;
    #[cfg(unix)]
    if group == Group::Own {
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
    }
    let mut running = Running(command.stdin(Stdio::null()).stdout(input.try_clone()?).stderr(input).spawn()?, group);
    // It holds the pipe open.
    drop(command);
    let (sender, lines) = mpsc::sync_channel(256);
    std::thread::spawn(move || BufReader::new(output).split(b'\n').try_for_each(|line| sender.send(line.ok()?).ok()));
    let mut since = Instant::now();
    while since.elapsed() < patience {
        if SIGNAL.0.load(Ordering::Relaxed) != 0 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        match lines.recv_timeout(Duration::from_millis(50)) {
            Ok(line) if is_progress(&String::from_utf8_lossy(&line)) => since = Instant::now(),
            Ok(_) | Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) if running.0.try_wait()?.is_some() => break,
            Err(RecvTimeoutError::Disconnected) => std::thread::sleep(Duration::from_millis(1)),
        }
    }
    running.0.try_wait()
}
