//! The few ways in which one tree is spelt for different readers.

use std::borrow::Cow;

/// Those that C does not have too, and the namespace that any of its headers may open.
const CXX_KEYWORDS: &str = "and and_eq bitand bitor catch char16_t char32_t char8_t class \
co_await co_return co_yield compl concept const_cast consteval constinit contract_assert decltype \
delete dynamic_cast explicit export friend mutable namespace new noexcept not not_eq operator or \
or_eq private protected public reinterpret_cast requires static_cast std template this throw try \
typeid typename using virtual wchar_t xor xor_eq";

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Dialect {
    #[default]
    Portable,
    /// A word is written `long`.
    LongWords,
    /// A keyword of C++ gets the prefix `K`, as those of C do everywhere.
    CPlusPlus,
}

impl Dialect {
    pub(crate) fn identifier(self, name: &str) -> Cow<'_, str> {
        match self == Dialect::CPlusPlus && CXX_KEYWORDS.split(' ').any(|word| word == name) {
            true => format!("K{name}").into(),
            false => name.into(),
        }
    }
}
