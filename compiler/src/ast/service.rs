//! The primitives that only the library sees, for work that Pre-Scheme would do slowly or not at
//! all. Their names start with `%`.

use super::Effect;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Service {
    /// The fewest rounded digits that read back as a finite float, whatever its sign: the first
    /// nine, the next nine, and the power of ten that the very first counts. Zeros pad the end.
    ShortestDigits,
    /// Given a finite float, a number of places to round it to, and a power of ten: the nine
    /// digits from that power down, and the power of the very first digit, or 0 if that is more.
    FixedDigits,
    /// Given a string, a range of it that holds digits and at most one point, and the power of
    /// ten that the last digit counts: the nearest float.
    DigitsToFloat,
    /// Given a string, an index, another string, an index and a count. The two may overlap.
    CopyText,
    /// Given a vector and a greater length: a vector that starts the same and replaces it. It may
    /// decline, giving null and leaving the vector as it was.
    TryResize,
    /// Whether what is allocated now will become static data.
    AtTopLevel,
}

impl Service {
    pub(crate) const fn effect(self) -> Effect {
        match self {
            Service::ShortestDigits | Service::FixedDigits | Service::AtTopLevel => Effect::Pure,
            Service::DigitsToFloat => Effect::Loads,
            Service::CopyText | Service::TryResize => Effect::Stores,
        }
    }
}
