//! The one description of the machine that a program is made for.
//!
//! It comes from a Rust triple, from Cargo, or from asking the C compiler. Each of those names the
//! same few facts in its own way, and the tables here say how.

use std::cell::Cell;
use std::env;

use target_lexicon::{Endianness, Triple};

use crate::ast::{Storage, WordSize};

/// The triple of the machine that this compiler runs on.
pub(crate) const HOST: &str = env!("PRESCHEME_TARGET");

const HOOKS: [&str; 4] =
    ["prescheme-allocate", "prescheme-deallocate", "prescheme-fail", "prescheme-write-byte"];

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct Target {
    /// That of a pointer, and so of `integer`.
    pub(crate) word_size: WordSize,
    pub(crate) byte_order: ByteOrder,
    pub(crate) processor: Option<&'static Kind>,
    pub(crate) system: Option<&'static Kind>,
    /// Whether the program must do without a C library.
    pub(crate) is_freestanding: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// The first `size` of these are the bytes of a number of that size.
    pub(crate) fn bytes(self, bits: u64, size: usize) -> [u8; 8] {
        let mut bytes = bits.to_le_bytes();
        if self == ByteOrder::Big {
            bytes[..size.min(8)].reverse();
        }
        bytes
    }

    /// The number that up to eight bytes hold.
    pub(crate) fn number(self, bytes: &[u8]) -> u64 {
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        match self {
            ByteOrder::Little => bytes.iter().take(8).rev().fold(0, append),
            ByteOrder::Big => bytes.iter().take(8).fold(0, append),
        }
    }
}

/// A kind of processor or of operating system.
#[derive(PartialEq, Eq, Debug)]
pub(crate) struct Kind {
    /// What it adds for `cond-expand`. The first is its name.
    features: &'static [&'static str],
    /// How Rust's names for it begin.
    prefixes: &'static [&'static str],
    /// A macro that its C compilers define.
    pub(crate) c_macro: &'static str,
}

const fn kind(
    features: &'static [&'static str],
    prefixes: &'static [&'static str],
    c_macro: &'static str,
) -> Kind {
    Kind { features, prefixes, c_macro }
}

/// In both tables, the first row that fits is the one.
pub(crate) static PROCESSORS: &[Kind] = &[
    kind(&["x86-64"], &["x86_64"], "__x86_64__"),
    kind(&["i386"], &["x86", "i386", "i586", "i686"], "__i386__"),
    kind(&["aarch64"], &["aarch64", "arm64"], "__aarch64__"),
    kind(&["arm"], &["arm", "thumb"], "__arm__"),
    kind(&["ppc"], &["powerpc"], "__powerpc__"),
    kind(&["riscv"], &["riscv"], "__riscv"),
    kind(&["s390x"], &["s390x"], "__s390x__"),
    kind(&["wasm"], &["wasm"], "__wasm__"),
];

pub(crate) static SYSTEMS: &[Kind] = &[
    kind(&["windows"], &["windows"], "_WIN32"),
    kind(&["wasi"], &["wasi"], "__wasi__"),
    kind(&["linux", "unix", "posix"], &["linux", "android"], "__linux__"),
    kind(&["darwin", "unix", "posix"], &["darwin", "macos", "ios"], "__APPLE__"),
    kind(
        &["unix", "posix"],
        &["freebsd", "netbsd", "openbsd", "dragonfly", "solaris", "illumos", "aix", "cygwin"],
        "__unix__",
    ),
];

fn kind_named(table: &'static [Kind], name: &str) -> Option<&'static Kind> {
    table.iter().find(|kind| kind.prefixes.iter().any(|prefix| name.starts_with(prefix)))
}

/// The system at hand, with the words that make its C the same wherever it is generated.
impl Default for Target {
    fn default() -> Self {
        Target::named(env::consts::ARCH, env::consts::OS, WordSize::Bits64, ByteOrder::Little)
    }
}

impl Target {
    fn named(processor: &str, system: &str, word_size: WordSize, byte_order: ByteOrder) -> Target {
        let (processor, system) = (kind_named(PROCESSORS, processor), kind_named(SYSTEMS, system));
        Target { word_size, byte_order, processor, system, is_freestanding: false }
    }

    pub(crate) fn from_triple(text: &str) -> Result<Target, String> {
        let unknown = |why: &dyn std::fmt::Display| {
            format!("`{text}` is not a target ({why}); `rustc --print target-list` lists them")
        };
        let triple: Triple = text.parse().map_err(|why| unknown(&why))?;
        let (Ok(width), Ok(order)) = (triple.pointer_width(), triple.endianness()) else {
            return Err(unknown(&"it names no processor"));
        };
        let word_size = word_size_of(width.bits().into())
            .ok_or_else(|| format!("`{text}` has words of {} bits, not 32 or 64", width.bits()))?;
        let order = if order == Endianness::Big { ByteOrder::Big } else { ByteOrder::Little };
        let (processor, system) = (triple.architecture, triple.operating_system);
        Ok(Target::named(&processor.to_string(), &system.to_string(), word_size, order))
    }

    /// In a build script, the triple that Cargo is building for, and what it is like.
    pub(crate) fn of_cargo() -> Option<(String, Target)> {
        let fact = |name: &str| env::var(format!("CARGO_CFG_TARGET_{name}")).ok();
        let word_size = word_size_of(fact("POINTER_WIDTH")?.parse().ok()?)?;
        let order = if fact("ENDIAN")? == "big" { ByteOrder::Big } else { ByteOrder::Little };
        let target = Target::named(&fact("ARCH")?, &fact("OS")?, word_size, order);
        Some((env::var("TARGET").ok()?, target))
    }

    /// Whether `cond-expand` finds a feature of the processor or the system.
    pub(crate) fn is(&self, feature: &str) -> bool {
        let system = self.system.filter(|_| !self.is_freestanding);
        let mut kinds = self.processor.into_iter().chain(system);
        kinds.any(|kind| kind.features.contains(&feature))
            || feature == "freestanding" && self.is_freestanding
    }

    /// Whether `cond-expand` finds any feature. Asking about the words is relying on them.
    pub(crate) fn has(&self, feature: &str, reliance: &Reliance) -> bool {
        let (asked, holds) = match feature {
            "word-size-32" => (&reliance.word_size, self.word_size == WordSize::Bits32),
            "word-size-64" => (&reliance.word_size, self.word_size == WordSize::Bits64),
            "little-endian" => (&reliance.byte_order, self.byte_order == ByteOrder::Little),
            "big-endian" => (&reliance.byte_order, self.byte_order == ByteOrder::Big),
            _ => return ["prescheme", "ieee-float"].contains(&feature) || self.is(feature),
        };
        asked.set(true);
        holds
    }

    /// That of an 8-byte number in a struct.
    pub(crate) fn strictest_alignment(&self) -> usize {
        let is_x86 = self.is("i386") || self.is("x86-64");
        if is_x86 && self.word_size == WordSize::Bits32 && !self.is("windows") { 4 } else { 8 }
    }

    /// What the runtime calls in place of a C library. A plain program exports those it defines.
    pub(crate) fn hooks(&self) -> &'static [&'static str] {
        if self.is_freestanding { &HOOKS } else { &[] }
    }

    /// With its dot.
    pub(crate) fn executable_ending(&self) -> &'static str {
        match () {
            _ if self.is("windows") => ".exe",
            _ if self.is("wasm") => ".wasm",
            _ => "",
        }
    }

    /// What this system calls a shared library.
    pub(crate) fn library_name(&self, name: impl std::fmt::Display) -> String {
        match () {
            _ if self.is("windows") => format!("{name}.dll"),
            _ if self.is("darwin") => format!("lib{name}.dylib"),
            _ => format!("lib{name}.so"),
        }
    }

    /// Whether this system can be expected to run its programs unaided.
    pub(crate) fn is_native(&self) -> bool {
        let host = Target::default();
        self.system == host.system
            && (self.processor == host.processor || self.is("i386") && host.is("x86-64"))
    }
}

impl std::fmt::Display for Target {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let order = if self.byte_order == ByteOrder::Big { "big" } else { "little" };
        write!(f, "{}-bit {order}-endian", self.word_size.bits())?;
        for kind in self.processor.into_iter().chain(self.system) {
            write!(f, " {}", kind.features[0])?;
        }
        Ok(())
    }
}

pub(crate) fn word_size_of(bits: u32) -> Option<WordSize> {
    [WordSize::Bits32, WordSize::Bits64].into_iter().find(|size| size.bits() == bits)
}

/// The facts about the target that have had a say in what the compiler worked out. C that was made
/// with their help must refuse to build where they are otherwise.
#[derive(Clone, Default, Debug)]
pub(crate) struct Reliance {
    pub(crate) word_size: Cell<bool>,
    pub(crate) byte_order: Cell<bool>,
}

impl Reliance {
    /// The word that a storage type gives for these bits. A `u32` may not fit in one of 32.
    pub(crate) fn read_back(&self, bits: i64, storage: Storage, word_size: WordSize) -> i64 {
        let whole = storage.truncate(bits);
        self.word_size.update(|was| was || word_size.wrap(whole) != whole);
        word_size.wrap(whole)
    }
}
