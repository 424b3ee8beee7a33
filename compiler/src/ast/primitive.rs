//! The procedures that the compiler knows, with their types.
//!
//! Several names share one operation: `+`, `fl+` and `un+` differ only in the types they accept.

use super::{DeclarationId, Definitions, IntegerOp, PlaceOp, Scalar, Storage};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Primitive {
    /// An index into `BUILTINS`.
    Builtin(u16),
    /// The constructor of a record type (variant 0) or of a variant of a data type.
    Construct(DeclarationId, u16),
    /// Reads a field, given the variant and the field's index.
    Field(DeclarationId, u16, u16),
    /// Writes a record's field.
    SetField(DeclarationId, u16),
    /// Tests which variant a value of a data type is.
    IsVariant(DeclarationId, u16),
    Place(PlaceOp),
}

impl Primitive {
    /// A row of `BUILTINS` that the compiler itself calls.
    pub(crate) fn named(name: &str) -> Primitive {
        let index = super::BUILTINS.iter().position(|row| row.name == name);
        Primitive::Builtin(index.expect("it is built in") as u16)
    }

    pub(crate) fn builtin(self) -> Option<&'static Builtin> {
        match self {
            Primitive::Builtin(index) => Some(&super::BUILTINS[usize::from(index)]),
            _ => None,
        }
    }

    pub(crate) fn operation(self) -> Option<Operation> {
        self.builtin().map(|builtin| builtin.operation)
    }

    /// What messages call it.
    pub(crate) fn name(self, definitions: &Definitions) -> String {
        let variant = |id, variant: u16| &definitions.types[id].variants[usize::from(variant)];
        let field = |id, which, field: u16| {
            let field = variant(id, which).fields[usize::from(field)].name;
            format!("{}-{field}", definitions.types[id].name)
        };
        match self {
            Primitive::Builtin(index) => super::BUILTINS[usize::from(index)].name.to_owned(),
            Primitive::Construct(id, which) => variant(id, which).constructor.to_string(),
            Primitive::Field(id, which, index) => field(id, which, index),
            Primitive::Place(op) => op.name(definitions),
            Primitive::SetField(id, index) => format!("set-{}!", field(id, 0, index)),
            Primitive::IsVariant(id, which) => format!("{}?", variant(id, which).constructor),
        }
    }

    /// Whether what it does with a zero depends on that zero's type.
    pub(crate) fn acts_by_type(self) -> bool {
        matches!(
            self.operation(),
            Some(
                Operation::Display
                    | Operation::CharCode
                    | Operation::IsAddress
                    | Operation::SameType
                    | Operation::AsTypeOf
            )
        )
    }
}

#[derive(Debug)]
pub(crate) struct Builtin {
    pub(crate) name: &'static str,
    pub(crate) operation: Operation,
    pub(crate) parameters: &'static [Shape],
    pub(crate) arity: Arity,
    pub(crate) results: &'static [Shape],
}

/// How many operands a call may have.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Arity {
    Exact,
    /// The last parameter may be left out.
    LastOptional,
    /// The last parameter repeats.
    AtLeast(usize),
}

impl Builtin {
    pub(crate) fn accepts(&self, count: usize) -> bool {
        match self.arity {
            Arity::Exact => count == self.parameters.len(),
            Arity::LastOptional => matches!(self.parameters.len().checked_sub(count), Some(0 | 1)),
            Arity::AtLeast(least) => count >= least,
        }
    }

    /// How many operands it takes when it is passed as a value.
    pub(crate) fn usual_count(&self) -> usize {
        let mostly_left_out = matches!(self.operation, Operation::Display | Operation::Math(_));
        self.parameters.len() - usize::from(self.arity == Arity::LastOptional && mostly_left_out)
    }

    /// "2 operands", "at least 1 operand".
    pub(crate) fn describe_arity(&self) -> String {
        let (count, most) = (crate::diagnostic::count, self.parameters.len());
        match self.arity {
            Arity::Exact => count(most, "operand"),
            Arity::LastOptional => format!("{} or {}", most - 1, count(most, "operand")),
            Arity::AtLeast(least) => format!("at least {}", count(least, "operand")),
        }
    }
}

/// A type in a builtin's signature. The variable ones are shared within one signature.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Shape {
    Is(Scalar),
    String,
    /// A string or a `(slice char)`.
    Text,
    /// Integer, unsigned integer or float.
    Number,
    /// Any single value, `a`.
    Any,
    /// Any single value, of a type that need not be `a`.
    Other,
    /// A vector of `a`, stored in any way.
    Vector,
    /// A vector of `a`, stored as `a` itself.
    PlainVector,
    /// A vector of a storage type, or of a scalar stored as itself.
    VectorOf(Cell),
    /// A vector, string or record.
    Pointer,
    /// The result of a call that does not return.
    Never,
}

/// A number in raw memory or in a numeric vector.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Cell {
    Word,
    Double,
    Stored(Storage),
}

impl Cell {
    pub(crate) const fn reads_as(self) -> Scalar {
        match self {
            Cell::Word => Scalar::Integer,
            Cell::Double => Scalar::Float,
            Cell::Stored(storage) => storage.reads_as(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Operation {
    /// These three fold from the left over any kind of number. `Subtract` negates one operand.
    Add,
    Subtract,
    Multiply,
    /// On floats. One operand gives its reciprocal.
    Divide,
    /// On integers or unsigned integers. The bitwise ones fold from the left.
    Integer(IntegerOp),
    BitwiseNot,
    Bits(super::Bits),
    /// What reads back after a number is stored.
    Wrap(Storage),
    /// On integers as `IntegerOp::Expt`, on unsigned integers likewise but with no negative
    /// powers, and on floats as C's `pow`.
    Expt,
    /// Of a float, as C's `fabs`.
    Abs,
    /// Fold from the left: `(min a b)` is `(if (< b a) b a)`, `(max a b)` is `(if (< a b) b a)`.
    Min,
    Max,
    /// Between each pair of neighbours. Characters and addresses compare unsigned.
    Compare(Comparison),
    /// Identity of pointers and procedures; equality of scalars and of variants without fields.
    Same,
    Not,
    /// From any scalar that the signature allows. Floats go as `WordSize::float_to_integer`.
    Convert(Scalar),
    /// A function of `<math.h>`. `Atan` with two operands is `atan2`.
    Math(Math),
    /// Fills with its operand at top level, and with zeros at run time.
    MakeVector,
    MakeFilledVector(Cell),
    /// Room for that many characters and a nul, all zero.
    MakeString,
    /// Only at top level, or of a vector made there.
    VectorLength,
    VectorRef,
    VectorSet,
    StringLength,
    /// Whether two strings have the same characters.
    SameText,
    /// Of a vector, string, record or address. Null is ignored.
    Deallocate,
    NullPointer,
    /// Of a pointer or an address.
    IsNull,
    AllocateMemory,
    Load(Cell),
    Store(Cell),
    AddressAdd,
    AddressSubtract,
    AddressDifference,
    /// Only at top level.
    IsAddress,
    /// The code of a character, or -1 for a value of any other type.
    CharCode,
    /// A string itself, or the null pointer for a value of any other type. Given a radix too, it
    /// is null but at top level, where it is the text of a float.
    AsString,
    /// From, to and count. The two may overlap.
    CopyMemory,
    MemoryEqual,
    /// The string that starts at an address, sharing its memory. A length is ignored.
    AddressToString,
    /// The address of a string's first character.
    StringToAddress,
    Io(Io),
    Service(super::Service),
    /// Writes a value as its type demands, to the given port or to standard output.
    Display,
    Newline,
    Values,
    CallWithValues,
    /// `let/ec`. Its operand is always a lambda, of the escape.
    WithEscape,
    /// Whether two values have one type. Nothing else is asked of the first, here or in the next.
    SameType,
    /// The second operand, which is known to have the type of the first.
    AsTypeOf,
    /// Refuses the program with a literal message, if it is compiled or run. A second operand is
    /// the value whose type is at fault.
    Refuse,
    Unspecific,
    /// The result of a `do` that names none: `#t`, which may also stand for no value.
    LoopDone,
    /// Writes the message and integers to standard error, and exits with status 255.
    Error,
    /// Exits with the given status, or 0.
    Exit,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Comparison {
    Equal,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
}

impl Comparison {
    #[inline]
    pub(crate) fn holds<T: PartialOrd>(self, a: T, b: T) -> bool {
        match self {
            Comparison::Equal => a == b,
            Comparison::Less => a < b,
            Comparison::Greater => a > b,
            Comparison::LessOrEqual => a <= b,
            Comparison::GreaterOrEqual => a >= b,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Math {
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Floor,
    Ceiling,
    Truncate,
    /// Halves go to the even neighbour.
    Round,
}

/// The operations that `runtime-c` provides. A status is 0 or an `errno` value.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Io {
    CurrentInput,
    CurrentOutput,
    CurrentError,
    OpenInput,
    OpenOutput,
    Close,
    ReadChar,
    PeekChar,
    ReadInteger,
    ReadBlock,
    WriteChar,
    WriteString,
    WriteInteger,
    WriteBlock,
    Flush,
    ErrorString,
}
