//! Writes results without losing anything.
//!
//! A file is written beside its destination and then renamed, so it is never seen half done, and
//! no file of a set is replaced until all have been written. No output may be one of the inputs.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::{Failure, Outcome, error};
use crate::source::describe_io_error;
use crate::unix;

/// The kernel's own limit on a chain of symbolic links.
const MOST_LINKS: usize = 40;

pub(super) struct Output<'a> {
    path: &'a Path,
    contents: &'a [u8],
    /// The permissions of a new file, before the umask.
    mode: u32,
}

/// An output that is ready to be put in place.
enum Staged {
    StandardOutput,
    /// A device or a pipe, which cannot be replaced.
    Stream(File),
    Replacement(NamedTempFile, PathBuf),
}

impl<'a> Output<'a> {
    pub(super) fn file(path: &'a Path, contents: &'a (impl AsRef<[u8]> + ?Sized)) -> Self {
        Output { path, contents: contents.as_ref(), mode: 0o666 }
    }

    pub(super) fn executable(path: &'a Path, contents: &'a [u8]) -> Self {
        Output { path, contents, mode: 0o777 }
    }

    /// For a file of the user's own, which keeps its permissions.
    pub(super) fn new_contents(path: &'a Path, contents: &'a [u8]) -> Outcome<Self> {
        let output = Output::file(path, contents);
        let permissions = fs::metadata(path).map_err(|cause| output.failure(&cause))?.permissions();
        if permissions.readonly() {
            return Err(output.failure(&io::Error::other("it is read-only")));
        }
        Ok(Output { mode: unix::mode(&permissions), ..output })
    }

    fn stage(&self) -> io::Result<Staged> {
        if is_standard_output(self.path) {
            return Ok(Staged::StandardOutput);
        }
        let target = follow_links(self.path)?;
        let existing = fs::metadata(&target).ok();
        if is_descriptor(&target) || existing.as_ref().is_some_and(|found| !found.is_file()) {
            return File::options().append(true).open(&target).map(Staged::Stream);
        }
        let mut file = tempfile::Builder::new()
            .prefix(".prescheme-")
            .permissions(unix::permissions(self.mode))
            .tempfile_in(folder_of(&target))
            // The message would name the temporary file, which means nothing to the user.
            .map_err(|failure| io::Error::from(failure.kind()))?;
        file.as_file_mut().write_all(self.contents)?;
        if let Some(existing) =
            existing.filter(|found| unix::mode(&found.permissions()) & 0o100 == self.mode & 0o100)
        {
            file.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Staged::Replacement(file, target))
    }

    fn commit(&self, staged: Staged) -> io::Result<()> {
        match staged {
            Staged::StandardOutput => {
                let mut stream = io::stdout().lock();
                stream.write_all(self.contents).and_then(|()| stream.flush())
            }
            Staged::Stream(mut stream) => stream.write_all(self.contents),
            Staged::Replacement(file, target) => Ok(file.persist(target).map(drop)?),
        }
    }

    fn failure(&self, cause: &io::Error) -> Failure {
        let reason = match cause.kind() {
            ErrorKind::BrokenPipe => return Failure::Silent,
            ErrorKind::NotFound => "its folder does not exist".to_owned(),
            _ => describe_io_error(cause),
        };
        Failure::Error(error(if is_standard_output(self.path) {
            format!("cannot write to standard output: {reason}")
        } else {
            format!("cannot write {}: {reason}", self.path.display())
        }))
    }
}

pub(super) fn print(text: impl AsRef<[u8]>) -> Outcome<()> {
    write(&[Output::file(Path::new("-"), &text)], &[])
}

pub(super) fn write(outputs: &[Output], inputs: &[PathBuf]) -> Outcome<()> {
    refuse_clashes(outputs, inputs)?;
    let stage = |output: &Output| output.stage().map_err(|cause| output.failure(&cause));
    let staged = outputs.iter().map(stage).collect::<Outcome<Vec<_>>>()?;
    for (output, staged) in outputs.iter().zip(staged) {
        output.commit(staged).map_err(|cause| output.failure(&cause))?;
    }
    Ok(())
}

/// What to call the results of a program: its first file's name, or for `packages.scm`, its
/// folder's.
pub(super) fn program_name(input: &Path) -> PathBuf {
    let folder = fs::canonicalize(folder_of(input)).unwrap_or_default();
    match (input.file_stem(), folder.file_name()) {
        (Some(stem), Some(folder)) if stem == "packages" => folder.into(),
        (Some(stem), _) => stem.into(),
        (None, _) => "program".into(),
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(super) fn is_standard_output(path: &Path) -> bool {
    path == "-" || path == "/dev/stdout"
}

fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd")
}

/// Finds the file that a link stands for, even if it does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) if !is_descriptor(&path) => path = folder_of(&path).join(target),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

fn refuse_clashes(outputs: &[Output], inputs: &[PathBuf]) -> Outcome<()> {
    for (index, Output { path, .. }) in outputs.iter().enumerate() {
        let complaint = if inputs.iter().any(|input| is_same_file(input, path)) {
            "is an input, and would be overwritten"
        } else if outputs[..index].iter().any(|earlier| is_same_file(earlier.path, path)) {
            "is named for two outputs"
        } else {
            continue;
        };
        let clash = error(format!("{} {complaint}", path.display()));
        return Err(Failure::Usage(clash.help("choose another name for the output")));
    }
    Ok(())
}

/// Whether two paths name one ordinary file, or would if it were made.
fn is_same_file(a: &Path, b: &Path) -> bool {
    let future = |path: &Path| {
        let path = follow_links(path).ok().filter(|path| !is_standard_output(path))?;
        Some(fs::canonicalize(folder_of(&path)).ok()?.join(path.file_name()?))
    };
    match (fs::metadata(a), fs::metadata(b)) {
        (Ok(a), Ok(b)) => a.is_file() && unix::is_same_file(&a, &b),
        (Err(_), Err(_)) => future(a).is_some_and(|a| Some(a) == future(b)),
        _ => false,
    }
}
