//! The types that have no parts. All that the stages need to know of each is in one row.

use super::WordSize;

/// How much room a value takes in C.
#[derive(Clone, Copy)]
enum Width {
    Bytes(usize),
    Word,
}

macro_rules! table {
    ($(#[$doc:meta])* $type:ident: $row:ident { $($(#[$note:meta])* $member:ident $facts:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        pub(crate) enum $type {
            $($(#[$note])* $member,)*
        }

        impl $type {
            pub(crate) const ALL: [$type; [$($type::$member),*].len()] = [$($type::$member),*];

            const fn row(self) -> $row {
                match self {
                    $($type::$member => $facts,)*
                }
            }

            pub(crate) fn name(self) -> &'static str {
                self.row().name
            }
        }
    };
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Number,
    Port,
    Other,
}

struct ScalarRow {
    name: &'static str,
    width: Width,
    family: Family,
}

const fn scalar(name: &'static str, width: Width, family: Family) -> ScalarRow {
    ScalarRow { name, width, family }
}

table! {
    Scalar: ScalarRow {
        Integer scalar("integer", Width::Word, Family::Number),
        Unsigned scalar("unsigned-integer", Width::Word, Family::Number),
        Float scalar("float", Width::Bytes(8), Family::Number),
        Char scalar("char", Width::Bytes(1), Family::Other),
        Boolean scalar("boolean", Width::Bytes(1), Family::Other),
        Address scalar("address", Width::Word, Family::Other),
        InputPort scalar("input-port", Width::Word, Family::Port),
        OutputPort scalar("output-port", Width::Word, Family::Port),
        Unit scalar("unit", Width::Bytes(0), Family::Other),
    }
}

impl Scalar {
    pub(crate) fn bytes(self, word_size: WordSize) -> usize {
        match self.row().width {
            Width::Bytes(bytes) => bytes,
            Width::Word => word_size.bits() as usize / 8,
        }
    }

    /// Whether generic arithmetic works on it.
    pub(crate) fn is_number(self) -> bool {
        self.row().family == Family::Number
    }

    pub(crate) fn is_port(self) -> bool {
        self.row().family == Family::Port
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    Signed,
    Unsigned,
    Float,
}

struct StorageRow {
    name: &'static str,
    bytes: usize,
    encoding: Encoding,
}

const fn storage(name: &'static str, bytes: usize, encoding: Encoding) -> StorageRow {
    StorageRow { name, bytes, encoding }
}

table! {
    /// How a number is kept in memory. It reads as an integer or a float, and truncates on store.
    Storage: StorageRow {
        U8 storage("u8", 1, Encoding::Unsigned),
        S8 storage("s8", 1, Encoding::Signed),
        U16 storage("u16", 2, Encoding::Unsigned),
        S16 storage("s16", 2, Encoding::Signed),
        U32 storage("u32", 4, Encoding::Unsigned),
        S32 storage("s32", 4, Encoding::Signed),
        U64 storage("u64", 8, Encoding::Unsigned),
        S64 storage("s64", 8, Encoding::Signed),
        F32 storage("f32", 4, Encoding::Float),
        /// C's `int`, taken to have 32 bits.
        Int storage("int", 4, Encoding::Signed),
    }
}

impl Storage {
    pub(crate) fn bytes(self) -> usize {
        self.row().bytes
    }

    pub(crate) fn encoding(self) -> Encoding {
        self.row().encoding
    }

    pub(crate) const fn reads_as(self) -> Scalar {
        match self.row().encoding {
            Encoding::Signed | Encoding::Unsigned => Scalar::Integer,
            Encoding::Float => Scalar::Float,
        }
    }

    /// What reads back after `value` is stored in an integer storage type.
    pub(crate) fn truncate(self, value: i64) -> i64 {
        let spare = 64 - 8 * self.bytes();
        match self.row().encoding {
            Encoding::Signed => value << spare >> spare,
            Encoding::Unsigned => ((value as u64) << spare >> spare) as i64,
            Encoding::Float => value,
        }
    }
}
