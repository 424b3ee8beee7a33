//! Types as a C header writes them.
//!
//! An imported name has two types. Its `TypeSpec` is what the program sees, such as `(^ u8)`.
//! Its `CType` is what the header says, such as `const Bytef *`, and is what the generated C
//! converts to and from.

use std::rc::Rc;

use cranelift_entity::entity_impl;

use crate::source::Symbol;

/// A struct or a union of some header.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct AggregateId(u32);
entity_impl!(AggregateId, "aggregate");

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum CType {
    Void,
    Bool,
    /// Plain `char`, which is neither of the two small integers.
    Char,
    Integer(CInteger),
    Float,
    Double,
    LongDouble,
    VaList,
    /// An enumeration: how C names it, and the integer that holds it.
    Enum(Symbol, CInteger),
    /// A struct or a union, and how C names it.
    Aggregate(AggregateId, Symbol),
    Typedef(Symbol, Rc<CType>),
    Const(Rc<CType>),
    Volatile(Rc<CType>),
    Pointer(Rc<CType>),
    Array(Rc<CType>, Option<u64>),
    Function(Rc<CSignature>),
    /// One that Pre-Scheme has nothing like, such as `__int128`.
    Unsupported(Symbol),
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct CSignature {
    /// Arrays and functions among them have become pointers.
    pub(crate) parameters: Vec<CType>,
    pub(crate) result: CType,
    pub(crate) rest: CRest,
}

/// What a function takes after its parameters.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum CRest {
    Nothing,
    /// `...`
    Variadic,
    /// `()`, which before C23 says nothing of the parameters.
    Unstated,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct CInteger {
    pub(crate) rank: CRank,
    pub(crate) is_signed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub(crate) enum CRank {
    Char,
    Short,
    Int,
    Long,
    LongLong,
}

impl CSignature {
    /// Whether it takes more operands than it has parameters.
    pub(crate) fn is_open(&self) -> bool {
        self.rest == CRest::Variadic
    }
}

impl CInteger {
    pub(crate) const INT: CInteger = CInteger { rank: CRank::Int, is_signed: true };

    pub(crate) fn name(self) -> &'static str {
        let (signed, unsigned) = match self.rank {
            CRank::Char => ("signed char", "unsigned char"),
            CRank::Short => ("short", "unsigned short"),
            CRank::Int => ("int", "unsigned int"),
            CRank::Long => ("long", "unsigned long"),
            CRank::LongLong => ("long long", "unsigned long long"),
        };
        if self.is_signed { signed } else { unsigned }
    }
}

impl CType {
    pub(crate) fn pointer(self) -> CType {
        CType::Pointer(Rc::new(self))
    }

    /// This type, then what it is another name or a qualified form of, and so on.
    pub(crate) fn layers(&self) -> impl Iterator<Item = &CType> {
        std::iter::successors(Some(self), |ty| match ty {
            CType::Typedef(_, inner) | CType::Const(inner) | CType::Volatile(inner) => Some(inner),
            _ => None,
        })
    }

    /// What it is beneath its typedefs and qualifiers.
    pub(crate) fn bare(&self) -> &CType {
        self.layers().last().unwrap_or(self)
    }

    pub(crate) fn is_const(&self) -> bool {
        self.layers().any(|layer| matches!(layer, CType::Const(_)))
    }

    /// Whether it is this typedef, or another name for it.
    pub(crate) fn is_called(&self, name: &str) -> bool {
        self.layers().any(|layer| matches!(layer, CType::Typedef(own, _) if own.as_str() == name))
    }

    /// Whether it is `FILE *`, as a port is.
    pub(crate) fn is_stream(&self) -> bool {
        self.pointee().is_some_and(|pointee| pointee.is_called("FILE"))
    }

    pub(crate) fn is_volatile(&self) -> bool {
        self.layers().any(|layer| matches!(layer, CType::Volatile(_)))
    }

    /// The type of a copy of a value of this type. Names are kept unless they hide a qualifier.
    pub(crate) fn unqualified(&self) -> &CType {
        let mut plain = self.layers().filter(|layer| !layer.is_const() && !layer.is_volatile());
        plain.next().unwrap_or(self)
    }

    /// Whether it is a typedef that is the C library's own business: a name that starts with `_`,
    /// such as `__off_t`, may not exist on another system.
    pub(crate) fn is_private(&self) -> bool {
        matches!(self, CType::Typedef(name, _) if name.as_str().starts_with('_'))
            && !matches!(self.bare(), CType::Unsupported(_))
    }

    /// The same type, past its qualifiers and any private typedef.
    pub(crate) fn public_name(&self) -> &CType {
        self.unqualified().layers().find(|layer| !layer.is_private()).unwrap_or(self)
    }

    /// The type of a value of this type: an array or a function gives a pointer.
    pub(crate) fn decayed(&self) -> CType {
        match self.bare() {
            CType::Array(element, _) if self.is_const() => CType::Const(element.clone()).pointer(),
            CType::Array(element, _) => CType::Pointer(element.clone()),
            CType::Function(_) => self.clone().pointer(),
            _ => self.unqualified().clone(),
        }
    }

    pub(crate) fn pointee(&self) -> Option<&CType> {
        match self.bare() {
            CType::Pointer(pointee) => Some(pointee),
            _ => None,
        }
    }

    /// The signature of a function, or of a pointer to one.
    pub(crate) fn signature(&self) -> Option<&Rc<CSignature>> {
        match self.pointee().unwrap_or(self).bare() {
            CType::Function(signature) => Some(signature),
            _ => None,
        }
    }

    /// How it is written, unless it is made of other types.
    pub(crate) fn word(&self) -> Option<&'static str> {
        Some(match self {
            CType::Void => "void",
            CType::Bool => "_Bool",
            CType::Char => "char",
            CType::Integer(integer) => integer.name(),
            CType::Float => "float",
            CType::Double => "double",
            CType::LongDouble => "long double",
            CType::VaList => "va_list",
            CType::Enum(spelling, _)
            | CType::Aggregate(_, spelling)
            | CType::Typedef(spelling, _)
            | CType::Unsupported(spelling) => spelling.as_str(),
            _ => return None,
        })
    }

    /// Declares `name`, which may be empty, for a message.
    pub(crate) fn declare(&self, name: &str) -> String {
        let tight = || if name.starts_with('*') { format!("({name})") } else { name.to_owned() };
        let base = match self {
            CType::Const(inner) => return inner.declare_qualified("const", name),
            CType::Volatile(inner) => return inner.declare_qualified("volatile", name),
            CType::Pointer(pointee) => return pointee.declare(&format!("*{name}")),
            CType::Array(element, length) => {
                let length = length.map(|length| length.to_string()).unwrap_or_default();
                return element.declare(&format!("{}[{length}]", tight()));
            }
            CType::Function(signature) => {
                let parameters = signature.parameters.iter();
                let mut list: Vec<_> = parameters.map(|ty| ty.declare("")).collect();
                match signature.rest {
                    CRest::Variadic => list.push("...".into()),
                    CRest::Nothing if list.is_empty() => list.push("void".into()),
                    _ => {}
                }
                return signature.result.declare(&format!("{}({})", tight(), list.join(", ")));
            }
            _ => self.word().unwrap_or_default(),
        };
        if name.is_empty() { base.into() } else { format!("{base} {name}") }
    }

    fn declare_qualified(&self, qualifier: &str, name: &str) -> String {
        match self {
            CType::Pointer(_) => self.declare(format!("{qualifier} {name}").trim_end()),
            _ => format!("{qualifier} {}", self.declare(name)),
        }
    }
}
