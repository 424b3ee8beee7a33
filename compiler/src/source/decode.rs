//! Turns the bytes of a file, however an editor saved it, into text with `\n` line ends.

/// What Windows-1252 puts at 0x80 to 0x9F, where Latin-1 has only control codes.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    /// UTF-8, in which a byte that makes no sense is taken as Windows-1252.
    Bytes,
    LittleEndian16,
    BigEndian16,
}

impl Encoding {
    /// Also gives what follows any byte order mark.
    pub(crate) fn detect(bytes: &[u8]) -> (Encoding, &[u8]) {
        match bytes {
            [0xEF, 0xBB, 0xBF, rest @ ..] => (Encoding::Bytes, rest),
            [0xFF, 0xFE, rest @ ..] => (Encoding::LittleEndian16, rest),
            [0xFE, 0xFF, rest @ ..] => (Encoding::BigEndian16, rest),
            // Source starts with an ASCII character, so a zero beside it means unmarked UTF-16.
            [1..=127, 0, ..] => (Encoding::LittleEndian16, bytes),
            [0, 1..=127, ..] => (Encoding::BigEndian16, bytes),
            _ => (Encoding::Bytes, bytes),
        }
    }

    pub(crate) fn ascii(self, letter: u8) -> Vec<u8> {
        match self {
            Encoding::Bytes => vec![letter],
            Encoding::LittleEndian16 => vec![letter, 0],
            Encoding::BigEndian16 => vec![0, letter],
        }
    }
}

/// Returns `None` for a file that is not text.
pub(super) fn decode(bytes: &[u8]) -> Option<String> {
    let text = match Encoding::detect(bytes) {
        (Encoding::Bytes, rest) => utf8_or_latin1(rest),
        (Encoding::LittleEndian16, rest) => utf16(rest, u16::from_le_bytes)?,
        (Encoding::BigEndian16, rest) => utf16(rest, u16::from_be_bytes)?,
    };
    if text.contains('\0') {
        return None;
    }
    Some(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

fn utf8_or_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| {
            WINDOWS_1252.chars().nth(usize::from(byte.wrapping_sub(0x80))).unwrap_or(byte.into())
        }));
    }
    text
}
