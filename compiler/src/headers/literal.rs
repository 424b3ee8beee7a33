//! The bytes that C's string and character literals stand for.

/// `None` for a wide literal, and for an escape that is not one byte.
pub(super) fn string(literal: &str) -> Option<Vec<u8>> {
    let quoted = literal.strip_prefix("u8").unwrap_or(literal);
    unescape(quoted.strip_prefix('"')?.strip_suffix('"')?)
}

pub(super) fn character(literal: &str) -> Option<u8> {
    match unescape(literal.strip_prefix('\'')?.strip_suffix('\'')?)?[..] {
        [only] => Some(only),
        _ => None,
    }
}

fn unescape(mut text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = text.split_once('\\') {
        bytes.extend(plain.as_bytes());
        let (byte, rest) = match escape.bytes().next()? {
            b'x' => number(&escape[1..], 16, usize::MAX)?,
            b'0'..=b'7' => number(escape, 8, 3)?,
            letter => (named(letter)?, &escape[1..]),
        };
        bytes.push(byte);
        text = rest;
    }
    bytes.extend(text.as_bytes());
    Some(bytes)
}

/// The byte that the first digits of `text` spell, and the rest.
fn number(text: &str, radix: u32, most_digits: usize) -> Option<(u8, &str)> {
    let length = text.chars().take(most_digits).take_while(|digit| digit.is_digit(radix)).count();
    let (digits, rest) = text.split_at(length);
    Some((u8::from_str_radix(digits, radix).ok()?, rest))
}

fn named(letter: u8) -> Option<u8> {
    Some(match letter {
        b'a' => 7,
        b'b' => 8,
        b't' => 9,
        b'n' => 10,
        b'v' => 11,
        b'f' => 12,
        b'r' => 13,
        b'e' => 27,
        b'\\' | b'\'' | b'"' | b'?' => letter,
        _ => return None,
    })
}
