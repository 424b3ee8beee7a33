//! From a name in Scheme to an identifier in C.

use std::fmt::Write;

/// Those of every edition, and the words that compilers define beside them.
const KEYWORDS: &str = "alignas alignof asm auto bool break case char const constexpr continue \
default do double else enum extern false float for goto i386 if inline int linux long nullptr \
register restrict return short signed sizeof static static_assert struct switch thread_local true \
typedef typeof typeof_unqual union unix unsigned void volatile while";

/// The keywords that no name from Scheme is spelt as.
const RESERVED_KEYWORDS: &str = "_Alignas _Alignof _Atomic _Bool _Complex _Generic _Pragma \
_Static_assert __FUNCTION__ __PRETTY_FUNCTION__ __alignof__ __asm__ __extension__ __func__ \
__imag__ __int128 __real__ __typeof__ __volatile__";

/// What the functions that gcc and clang provide without a header start with.
const BUILT_IN_PREFIXES: [&str; 4] = ["__builtin_", "__atomic_", "__sync_", "__c11_atomic_"];

/// The macros and types that `mangle` steps around as it does keywords. Users' C depends on this.
const MANGLED_AROUND: &str =
    "errno stderr stdin stdout BUFSIZ EOF FILE INFINITY NAN NULL math_errhandling";

fn is_among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// Whether the C compiler knows a name with no declaration, and would refuse one.
pub(crate) fn is_keyword(name: &str) -> bool {
    if name.starts_with('_') {
        return is_among(RESERVED_KEYWORDS, name)
            || BUILT_IN_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
    }
    is_among(KEYWORDS, name)
}

/// The name by which C knows an export, a record or a field: `*done?*` is `SdonePS`.
pub(crate) fn mangle(name: &str) -> String {
    let mut text = String::with_capacity(name.len());
    for letter in name.chars() {
        match "-+!:.=><?%*/#".find(letter) {
            Some(index) => text.push(char::from(b"_ABCDEGLPQSUW"[index])),
            None if letter.is_ascii_alphanumeric() || letter == '_' => text.push(letter),
            None => _ = write!(text, "X{:02X}", u32::from(letter)),
        }
    }
    let starts_well = text.starts_with(|first: char| !first.is_ascii_digit());
    if !starts_well || is_among(KEYWORDS, &text) || is_among(MANGLED_AROUND, &text) {
        text.insert(0, 'K');
    }
    text
}

/// The signs that stand for a word, longest first. Any other only parts two words.
const SIGNS: [(&str, &str); 8] = [
    ("->", "to"),
    ("<=", "less_or_equal"),
    (">=", "greater_or_equal"),
    ("=", "equal"),
    ("<", "less"),
    (">", "greater"),
    ("+", "plus"),
    ("&", "and"),
];

/// What a C programmer would call it: `*done?*` is `is_done`. Two names may give the same one.
pub(crate) fn readable(name: &str) -> String {
    let name = without_earmuffs(name);
    let mut words: Vec<String> = Vec::new();
    let mut rest = name;
    while let Some(letter) = rest.chars().next() {
        let length = rest.find(|next: char| !next.is_ascii_alphanumeric()).unwrap_or(rest.len());
        if length > 0 {
            words.push(rest[..length].into());
            rest = &rest[length..];
        } else if let Some((sign, word)) = SIGNS.iter().find(|(sign, _)| rest.starts_with(sign)) {
            words.push((*word).into());
            rest = &rest[sign.len()..];
        } else {
            rest = &rest[letter.len_utf8()..];
            match letter {
                '-' if rest.is_empty() => words.push("minus".into()),
                '*' if rest.is_empty() => words.push("star".into()),
                '/' if rest.is_empty() => words.push("divide".into()),
                _ if letter.is_ascii() => {}
                _ => words.push(format!("u{:x}", u32::from(letter))),
            }
        }
    }
    let is_question = name.strip_suffix('?').is_some_and(|stem| !stem.ends_with(['=', '<', '>']));
    let lead = match words.first().map(String::as_str) {
        None => Some("value"),
        Some("is" | "has" | "can") => None,
        Some(_) if is_question => Some("is"),
        Some("psrt" | "PSRT") => Some("own"),
        Some(first) if first.starts_with(|first: char| first.is_ascii_digit()) => Some("n"),
        Some(_) => None,
    };
    words.splice(0..0, lead.map(String::from));
    words.join("_")
}

fn without_earmuffs(name: &str) -> &str {
    for muff in ['*', '+'] {
        let inner = name.strip_prefix(muff).and_then(|rest| rest.strip_suffix(muff));
        if let Some(inner) = inner.filter(|inner| !inner.is_empty()) {
            return inner;
        }
    }
    name.strip_suffix('*').filter(|rest| rest.contains('*')).unwrap_or(name)
}
