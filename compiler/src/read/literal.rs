//! The meaning of the text of a single token.

use std::borrow::Cow;

use super::datum::CHARACTER_NAMES;
use super::{DatumKind, parse_number};
use crate::diagnostic::abbreviate;
use crate::source::Symbol;

/// A number, a boolean or a name.
pub(super) fn word(text: &str) -> Result<DatumKind, String> {
    if text.starts_with(|first: char| first.is_ascii_digit() || "+-.#".contains(first)) {
        if let Some(number) = parse_number(text, 10) {
            return Ok(number);
        }
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err("this number has too many digits".into());
        }
    }
    let folded = if text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.to_lowercase())
    };
    match &*folded {
        "#t" | "#true" => Ok(DatumKind::Boolean(true)),
        "#f" | "#false" => Ok(DatumKind::Boolean(false)),
        _ if text.starts_with('#') => {
            Err(format!("`{}` is not a number, boolean or character", abbreviate(text.into())))
        }
        name => Ok(DatumKind::Name(Symbol::new(name).into())),
    }
}

/// `text` is what follows `#\`.
pub(super) fn character(text: &str) -> Result<DatumKind, String> {
    let named = CHARACTER_NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    let mut letters = text.chars();
    let code = match (letters.next(), letters.as_str(), named) {
        (Some(only), "", _) => Some(u32::from(only)),
        (_, _, Some(&(_, byte))) => Some(u32::from(byte)),
        (Some('x' | 'X'), digits, _) => u32::from_str_radix(digits, 16).ok(),
        _ => None,
    };
    let shown = abbreviate(text.into());
    let code = code.ok_or_else(|| format!("`#\\{shown}` is not the name of a character"))?;
    u8::try_from(code)
        .map(DatumKind::Char)
        .map_err(|_| format!("`#\\{shown}` does not fit in a character, which is one byte"))
}

/// The bytes of a string or barred name. An error comes with the offset of its backslash.
pub(super) fn unescape(text: &str) -> Result<Vec<u8>, (usize, String)> {
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((plain, after)) = rest.split_once('\\') {
        bytes.extend_from_slice(plain.as_bytes());
        let offset = text.len() - after.len() - 1;
        rest = escape(after, &mut bytes).map_err(|message| (offset, message))?;
    }
    bytes.extend_from_slice(rest.as_bytes());
    Ok(bytes)
}

/// Decodes the escape at the start of `text` and returns what follows it.
fn escape<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Result<&'a str, String> {
    const BLANKS: [char; 2] = [' ', '\t'];
    if let Some(next_line) = text.trim_start_matches(BLANKS).strip_prefix('\n') {
        return Ok(next_line.trim_start_matches(BLANKS));
    }
    let mut letters = text.chars();
    bytes.push(match letters.next().unwrap_or(' ') {
        'a' => 7,
        'b' => 8,
        't' => b'\t',
        'n' => b'\n',
        'v' => 11,
        'f' => 12,
        'r' => b'\r',
        same @ ('"' | '\\' | '|' | '\'') => same as u8,
        'x' | 'X' => return hexadecimal(letters.as_str(), bytes),
        other => return Err(format!("`\\{other}` is not a string escape")),
    });
    Ok(letters.as_str())
}

/// A code up to 255 is that byte, as in a character; a larger one is its UTF-8.
fn hexadecimal<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Result<&'a str, String> {
    let (letter, rest) = text
        .split_once(';')
        .and_then(|(digits, rest)| Some((u32::from_str_radix(digits, 16).ok()?, rest)))
        .and_then(|(code, rest)| Some((char::from_u32(code)?, rest)))
        .ok_or("a `\\x` escape needs hexadecimal digits and a semicolon, as in `\\x41;`")?;
    match u8::try_from(letter) {
        Ok(byte) => bytes.push(byte),
        Err(_) => bytes.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes()),
    }
    Ok(rest)
}
