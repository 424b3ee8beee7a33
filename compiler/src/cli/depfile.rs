//! Dependency files, in the subset of Make's syntax that Ninja also reads.

use std::path::{Path, PathBuf};

/// Says that `target` depends on `sources`.
///
/// Each source but the first also gets an empty rule, so that deleting one does not stop Make.
pub(super) fn rule(target: &Path, sources: &[PathBuf]) -> Vec<u8> {
    let mut text = escape(target);
    text.push(b':');
    for source in sources {
        text.push(b' ');
        text.extend(escape(source));
    }
    text.push(b'\n');
    for source in sources.iter().skip(1) {
        text.extend(escape(source));
        text.extend(b":\n");
    }
    text
}

fn escape(path: &Path) -> Vec<u8> {
    let mut text = Vec::new();
    for &byte in path.as_os_str().as_encoded_bytes() {
        match byte {
            b'$' => text.push(b'$'),
            b' ' | b'\t' | b'#' | b':' => text.push(b'\\'),
            _ => {}
        }
        text.push(byte);
    }
    text
}
