//! The options that make a shared library.

use std::ffi::OsString;

use super::scratch::Scratch;
use crate::diagnostic::Diagnostic;
use crate::target::Target;

/// Of all the symbols in the program, the runtime and the user's C, only `exports` are offered.
pub(super) fn options(
    exports: &[String],
    target: Target,
    is_tcc: bool,
    scratch: &Scratch,
) -> Result<Vec<OsString>, Diagnostic> {
    let mut options: Vec<OsString> = vec!["-shared".into(), "-fPIC".into()];
    // `-Wl,` would split a path at its commas.
    let mut for_linker = |word: OsString| options.extend(["-Xlinker".into(), word]);
    if is_tcc {
        // Its linker takes no list of exports.
        options.push("-Wl,-Bsymbolic".into());
    } else if target.is("darwin") {
        let list: String = exports.iter().map(|name| format!("_{name}\n")).collect();
        for_linker("-exported_symbols_list".into());
        for_linker(scratch.write("exports.txt", &list)?.into());
    } else {
        let list: String = exports.iter().map(|name| format!("\"{name}\"; ")).collect();
        let script = format!("{{ global: {list}local: *; }};\n");
        for_linker("--version-script".into());
        for_linker(scratch.write("exports.txt", &script)?.into());
        // Otherwise the library's own call of an export named `step` would reach the C library's.
        for_linker("-Bsymbolic-functions".into());
    }
    Ok(options)
}
