//! Between the editor's URIs and the compiler's paths. Each file has one path, whatever links
//! lead to it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::{Component, Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use crate::outside::path_from_bytes;
use crate::source::{PRELUDE, PRELUDE_FILES};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');
/// The folder in which documents appear that are not files.
const UNSAVED: &str = "/<unsaved>";

/// The prelude is inside the binary, so an editor is shown copies of its files, in this folder.
static PRELUDE_COPY: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let chosen = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let cache = chosen.or_else(|| Some(env::home_dir()?.join(".cache")))?;
    let mut hasher = DefaultHasher::new();
    PRELUDE_FILES.hash(&mut hasher);
    Some(canonical(&cache).join(format!("prescheme/prelude-{:016x}", hasher.finish())))
});

pub(super) fn canonical(path: &Path) -> PathBuf {
    if path.starts_with(PRELUDE) {
        return path.to_owned();
    }
    // A file need not exist yet.
    path.canonicalize().unwrap_or_else(|_| match (path.parent(), path.components().next_back()) {
        (Some(folder), Some(Component::Normal(name))) => canonical(folder).join(name),
        _ => path.to_owned(),
    })
}

pub(super) fn from_uri(uri: &Uri) -> PathBuf {
    if uri.scheme().is_none_or(|scheme| !scheme.eq_lowercase("file")) {
        return Path::new(UNSAVED)
            .join(percent_encode(uri.as_str().as_bytes(), NON_ALPHANUMERIC).to_string());
    }
    let bytes: Vec<u8> = percent_decode_str(uri.path().as_str()).collect();
    let path = canonical(&path_from_bytes(&bytes));
    match PRELUDE_COPY.as_ref().and_then(|copy| path.strip_prefix(copy).ok()) {
        Some(inner) => Path::new(PRELUDE).join(inner),
        None => path,
    }
}

/// `None` for a file of the prelude that cannot be copied.
pub(super) fn to_uri(path: &Path) -> Option<Uri> {
    let path = match path.strip_prefix(PRELUDE) {
        Ok(inner) => copy_from_prelude(inner)?,
        Err(_) => path.to_owned(),
    };
    format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED)).parse().ok()
}

fn copy_from_prelude(inner: &Path) -> Option<PathBuf> {
    let path = PRELUDE_COPY.as_ref()?.join(inner);
    let (_, text) = PRELUDE_FILES.iter().find(|(name, _)| Path::new(name) == inner)?;
    if fs::read(&path).is_ok_and(|found| found == text.as_bytes()) {
        return Some(path);
    }
    fs::create_dir_all(path.parent()?).ok()?;
    let mut copy = tempfile::NamedTempFile::new_in(path.parent()?).ok()?;
    copy.write_all(text.as_bytes()).ok()?;
    let mut permissions = copy.as_file().metadata().ok()?.permissions();
    permissions.set_readonly(true);
    copy.as_file().set_permissions(permissions).ok()?;
    copy.persist(&path).ok()?;
    Some(path)
}
