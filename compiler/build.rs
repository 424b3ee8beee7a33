//! Generates the parser and the tables of embedded files.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);

    println!("cargo::rerun-if-changed=compiler/src/read/grammar.lalrpop");
    lalrpop::Configuration::new().set_in_dir("compiler/src/read").set_out_dir(&out).process()?;

    // The language server quotes the manual.
    for folder in ["prelude", "docs"] {
        println!("cargo::rerun-if-changed={folder}");
        let mut table = String::from("&[\n");
        list_files(&root.join(folder), "", &mut table)?;
        fs::write(out.join(format!("{folder}.rs")), table + "]\n")?;
    }

    // The `cc` crate asks for the target, which Cargo tells only to build scripts.
    println!("cargo::rustc-env=PRESCHEME_TARGET={}", env::var("TARGET")?);
    Ok(())
}

fn list_files(folder: &Path, prefix: &str, table: &mut String) -> Result<(), Box<dyn Error>> {
    let mut entries = fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            list_files(&entry.path(), &format!("{name}/"), table)?;
        } else if name.ends_with(".scm") || name.ends_with(".md") {
            writeln!(table, "({name:?}, include_str!({:?})),", entry.path())?;
        }
    }
    Ok(())
}
