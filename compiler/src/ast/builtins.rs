//! The table of built-in procedures. `prelude/packages.scm` says which structure exports each.

use super::Arity::{AtLeast, Exact, LastOptional};
use super::Cell::{Double, Stored, Word};
use super::Comparison::*;
use super::IntegerOp::{
    And, LogicalShiftRight, Modulo, Or, Quotient, Remainder, ShiftLeft, ShiftRight,
    UnsignedQuotient, UnsignedRemainder, Xor,
};
use super::Io::*;
use super::Operation::*;
use super::Service::*;
use super::Shape::{Any, Never, PlainVector, Pointer, Vector, VectorOf};
use super::Storage::*;
use super::{Arity, Bits as Bit, Builtin, Checked, Operation, Scalar, Shape};

const N: Shape = Shape::Number;
const I: Shape = Shape::Is(Scalar::Integer);
const U: Shape = Shape::Is(Scalar::Unsigned);
const F: Shape = Shape::Is(Scalar::Float);
const C: Shape = Shape::Is(Scalar::Char);
const B: Shape = Shape::Is(Scalar::Boolean);
const A: Shape = Shape::Is(Scalar::Address);
const S: Shape = Shape::String;
const IN: Shape = Shape::Is(Scalar::InputPort);
const OUT: Shape = Shape::Is(Scalar::OutputPort);
const UNIT: Shape = Shape::Is(Scalar::Unit);

const fn row(
    name: &'static str,
    operation: Operation,
    parameters: &'static [Shape],
    arity: Arity,
    results: &'static [Shape],
) -> Builtin {
    Builtin { name, operation, parameters, arity, results }
}

/// Adds six rows for each sized number: its vectors, and its loads and stores on addresses.
macro_rules! with_sized_rows {
    ([$($row:expr,)*], $($name:literal $cell:expr => $value:ident,)*) => {
        &[$($row,)* $(
            row(concat!("make-", $name, "vector"), MakeFilledVector($cell), &[I, $value], LastOptional, &[VectorOf($cell)]),
            row(concat!($name, "vector-length"), VectorLength, &[VectorOf($cell)], Exact, &[I]),
            row(concat!($name, "vector-ref"), VectorRef, &[VectorOf($cell), I], Exact, &[$value]),
            row(concat!($name, "vector-set!"), VectorSet, &[VectorOf($cell), I, $value], Exact, &[UNIT]),
            row(concat!($name, "-ref"), Load($cell), &[A], Exact, &[$value]),
            row(concat!($name, "-set!"), Store($cell), &[A, $value], Exact, &[UNIT]),
        )*]
    };
}

pub(crate) static BUILTINS: &[Builtin] = with_sized_rows! {
    [
        // Numbers of any kind.
        row("+", Add, &[N, N], AtLeast(0), &[N]),
        row("-", Subtract, &[N, N], AtLeast(1), &[N]),
        row("*", Multiply, &[N, N], AtLeast(0), &[N]),
        row("=", Compare(Equal), &[N, N], AtLeast(1), &[B]),
        row("<", Compare(Less), &[N, N], AtLeast(1), &[B]),
        row(">", Compare(Greater), &[N, N], AtLeast(1), &[B]),
        row("<=", Compare(LessOrEqual), &[N, N], AtLeast(1), &[B]),
        row(">=", Compare(GreaterOrEqual), &[N, N], AtLeast(1), &[B]),
        row("abs", Abs, &[N], Exact, &[N]),
        row("min", Min, &[N, N], AtLeast(1), &[N]),
        row("max", Max, &[N, N], AtLeast(1), &[N]),
        row("expt", Expt, &[N, N], Exact, &[N]),
        row("exact", Convert(Scalar::Integer), &[N], Exact, &[I]),
        row("inexact->exact", Convert(Scalar::Integer), &[N], Exact, &[I]),
        row("inexact", Convert(Scalar::Float), &[N], Exact, &[F]),
        row("exact->inexact", Convert(Scalar::Float), &[N], Exact, &[F]),
        // Floats.
        row("fl+", Add, &[F, F], AtLeast(0), &[F]),
        row("fl-", Subtract, &[F, F], AtLeast(1), &[F]),
        row("fl*", Multiply, &[F, F], AtLeast(0), &[F]),
        row("fl=", Compare(Equal), &[F, F], AtLeast(1), &[B]),
        row("fl<", Compare(Less), &[F, F], AtLeast(1), &[B]),
        row("fl>", Compare(Greater), &[F, F], AtLeast(1), &[B]),
        row("fl<=", Compare(LessOrEqual), &[F, F], AtLeast(1), &[B]),
        row("fl>=", Compare(GreaterOrEqual), &[F, F], AtLeast(1), &[B]),
        row("fl/", Divide, &[F, F], AtLeast(1), &[F]),
        row("/", Divide, &[F, F], AtLeast(1), &[F]),
        row("sqrt", Math(super::Math::Sqrt), &[F], Exact, &[F]),
        row("exp", Math(super::Math::Exp), &[F], Exact, &[F]),
        row("log", Math(super::Math::Log), &[F], Exact, &[F]),
        row("sin", Math(super::Math::Sin), &[F], Exact, &[F]),
        row("cos", Math(super::Math::Cos), &[F], Exact, &[F]),
        row("tan", Math(super::Math::Tan), &[F], Exact, &[F]),
        row("asin", Math(super::Math::Asin), &[F], Exact, &[F]),
        row("acos", Math(super::Math::Acos), &[F], Exact, &[F]),
        row("floor", Math(super::Math::Floor), &[F], Exact, &[F]),
        row("ceiling", Math(super::Math::Ceiling), &[F], Exact, &[F]),
        row("truncate", Math(super::Math::Truncate), &[F], Exact, &[F]),
        row("round", Math(super::Math::Round), &[F], Exact, &[F]),
        row("atan", Math(super::Math::Atan), &[F, F], LastOptional, &[F]),
        // Unsigned integers.
        row("un+", Add, &[U, U], AtLeast(0), &[U]),
        row("un-", Subtract, &[U, U], AtLeast(1), &[U]),
        row("un*", Multiply, &[U, U], AtLeast(0), &[U]),
        row("un=", Compare(Equal), &[U, U], AtLeast(1), &[B]),
        row("un<", Compare(Less), &[U, U], AtLeast(1), &[B]),
        row("un>", Compare(Greater), &[U, U], AtLeast(1), &[B]),
        row("un<=", Compare(LessOrEqual), &[U, U], AtLeast(1), &[B]),
        row("un>=", Compare(GreaterOrEqual), &[U, U], AtLeast(1), &[B]),
        row("unquotient", Integer(UnsignedQuotient), &[U, U], Exact, &[U]),
        row("unremainder", Integer(UnsignedRemainder), &[U, U], Exact, &[U]),
        row("unsigned->integer", Convert(Scalar::Integer), &[U], Exact, &[I]),
        row("integer->unsigned", Convert(Scalar::Unsigned), &[I], Exact, &[U]),
        // Integers.
        row("quotient", Integer(Quotient), &[I, I], Exact, &[I]),
        row("remainder", Integer(Remainder), &[I, I], Exact, &[I]),
        row("modulo", Integer(Modulo), &[I, I], Exact, &[I]),
        row("shift-left", Integer(ShiftLeft), &[I, I], Exact, &[I]),
        row("arithmetic-shift-right", Integer(ShiftRight), &[I, I], Exact, &[I]),
        row("logical-shift-right", Integer(LogicalShiftRight), &[I, I], Exact, &[I]),
        row("bitwise-and", Integer(And), &[I, I], AtLeast(1), &[I]),
        row("bitwise-ior", Integer(Or), &[I, I], AtLeast(1), &[I]),
        row("bitwise-xor", Integer(Xor), &[I, I], AtLeast(1), &[I]),
        row("bitwise-not", BitwiseNot, &[I], Exact, &[I]),
        // Bits.
        row("bit-count", Bits(Bit::Count), &[I], Exact, &[I]),
        row("integer-length", Bits(Bit::Length), &[I], Exact, &[I]),
        row("first-set-bit", Bits(Bit::FirstSet), &[I], Exact, &[I]),
        row("rotate-left", Bits(Bit::RotateLeft), &[I, I], Exact, &[I]),
        row("byte-swap", Bits(Bit::ByteSwap), &[I], Exact, &[I]),
        row("%checked+", Bits(Bit::Checked(Checked::Add)), &[N, N], Exact, &[B, N]),
        row("%checked-", Bits(Bit::Checked(Checked::Subtract)), &[N, N], Exact, &[B, N]),
        row("%checked*", Bits(Bit::Checked(Checked::Multiply)), &[N, N], Exact, &[B, N]),
        row("multiply-wide", Bits(Bit::MultiplyWide), &[N, N], Exact, &[N, N]),
        row("flonum->bits", Bits(Bit::FromFloat), &[F], Exact, &[I]),
        row("bits->flonum", Bits(Bit::ToFloat), &[I], Exact, &[F]),
        row("flonum->f32-bits", Bits(Bit::FromF32), &[F], Exact, &[I]),
        row("f32-bits->flonum", Bits(Bit::ToF32), &[I], Exact, &[F]),
        // No program can name these. `(wrap u8 n)` finds its row by the storage type.
        row("wrap u8", Wrap(U8), &[I], Exact, &[I]),
        row("wrap s8", Wrap(S8), &[I], Exact, &[I]),
        row("wrap u16", Wrap(U16), &[I], Exact, &[I]),
        row("wrap s16", Wrap(S16), &[I], Exact, &[I]),
        row("wrap u32", Wrap(U32), &[I], Exact, &[I]),
        row("wrap s32", Wrap(S32), &[I], Exact, &[I]),
        row("wrap u64", Wrap(U64), &[I], Exact, &[I]),
        row("wrap s64", Wrap(S64), &[I], Exact, &[I]),
        row("wrap int", Wrap(Int), &[I], Exact, &[I]),
        row("wrap f32", Wrap(F32), &[F], Exact, &[F]),
        // Booleans and characters.
        row("not", Not, &[B], Exact, &[B]),
        row("eq?", Same, &[Any, Any], Exact, &[B]),
        row("eqv?", Same, &[Any, Any], Exact, &[B]),
        row("char=?", Compare(Equal), &[C, C], AtLeast(1), &[B]),
        row("char<?", Compare(Less), &[C, C], AtLeast(1), &[B]),
        row("char>?", Compare(Greater), &[C, C], AtLeast(1), &[B]),
        row("char<=?", Compare(LessOrEqual), &[C, C], AtLeast(1), &[B]),
        row("char>=?", Compare(GreaterOrEqual), &[C, C], AtLeast(1), &[B]),
        row("char->ascii", Convert(Scalar::Integer), &[C], Exact, &[I]),
        row("char->integer", Convert(Scalar::Integer), &[C], Exact, &[I]),
        row("ascii->char", Convert(Scalar::Char), &[I], Exact, &[C]),
        row("integer->char", Convert(Scalar::Char), &[I], Exact, &[C]),
        // Vectors and strings.
        row("make-vector", MakeVector, &[I, Any], Exact, &[PlainVector]),
        row("vector-length", VectorLength, &[Vector], Exact, &[I]),
        row("vector-ref", VectorRef, &[Vector, I], Exact, &[Any]),
        row("vector-set!", VectorSet, &[Vector, I, Any], Exact, &[UNIT]),
        row("make-string", MakeString, &[I], Exact, &[S]),
        row("string-length", StringLength, &[S], Exact, &[I]),
        row("string-ref", VectorRef, &[S, I], Exact, &[C]),
        row("string-set!", VectorSet, &[S, I, C], Exact, &[UNIT]),
        row("%same-text?", SameText, &[S, S], Exact, &[B]),
        row("deallocate", Deallocate, &[Pointer], Exact, &[UNIT]),
        row("null-pointer", NullPointer, &[], Exact, &[Pointer]),
        row("null-pointer?", IsNull, &[Pointer], Exact, &[B]),
        // Raw memory.
        row("allocate-memory", AllocateMemory, &[I], Exact, &[A]),
        row("deallocate-memory", Deallocate, &[A], Exact, &[UNIT]),
        row("address?", IsAddress, &[Any], Exact, &[B]),
        row("null-address?", IsNull, &[A], Exact, &[B]),
        row("address+", AddressAdd, &[A, I], Exact, &[A]),
        row("address-", AddressSubtract, &[A, I], Exact, &[A]),
        row("address-difference", AddressDifference, &[A, A], Exact, &[I]),
        row("address=", Compare(Equal), &[A, A], Exact, &[B]),
        row("address<", Compare(Less), &[A, A], Exact, &[B]),
        row("address>", Compare(Greater), &[A, A], Exact, &[B]),
        row("address<=", Compare(LessOrEqual), &[A, A], Exact, &[B]),
        row("address>=", Compare(GreaterOrEqual), &[A, A], Exact, &[B]),
        row("address->integer", Convert(Scalar::Integer), &[A], Exact, &[I]),
        row("integer->address", Convert(Scalar::Address), &[I], Exact, &[A]),
        row("copy-memory!", CopyMemory, &[A, A, I], Exact, &[UNIT]),
        row("memory-equal?", MemoryEqual, &[A, A, I], Exact, &[B]),
        row("char-pointer->string", AddressToString, &[A, I], Exact, &[S]),
        row("char-pointer->nul-terminated-string", AddressToString, &[A], Exact, &[S]),
        row("string->address", StringToAddress, &[S], Exact, &[A]),
        row("unsigned-byte-ref", Load(Stored(U8)), &[A], Exact, &[I]),
        row("unsigned-byte-set!", Store(Stored(U8)), &[A, I], Exact, &[UNIT]),
        row("word-ref", Load(Word), &[A], Exact, &[I]),
        row("word-set!", Store(Word), &[A, I], Exact, &[UNIT]),
        row("flonum-ref", Load(Double), &[A], Exact, &[F]),
        row("flonum-set!", Store(Double), &[A, F], Exact, &[UNIT]),
        // Input and output.
        row("current-input-port", Io(CurrentInput), &[], Exact, &[IN]),
        row("current-output-port", Io(CurrentOutput), &[], Exact, &[OUT]),
        row("current-error-port", Io(CurrentError), &[], Exact, &[OUT]),
        row("open-input-file", Io(OpenInput), &[S], Exact, &[IN, I]),
        row("open-output-file", Io(OpenOutput), &[S], Exact, &[OUT, I]),
        row("close-input-port", Io(Close), &[IN], Exact, &[I]),
        row("close-output-port", Io(Close), &[OUT], Exact, &[I]),
        row("read-char", Io(ReadChar), &[IN], Exact, &[C, B, I]),
        row("peek-char", Io(PeekChar), &[IN], Exact, &[C, B, I]),
        row("read-integer", Io(ReadInteger), &[IN], Exact, &[I, B, I]),
        row("read-block", Io(ReadBlock), &[IN, A, I], Exact, &[I, B, I]),
        row("write-char", Io(WriteChar), &[C, OUT], Exact, &[I]),
        row("write-string", Io(WriteString), &[S, OUT], Exact, &[I]),
        row("write-integer", Io(WriteInteger), &[I, OUT], Exact, &[I]),
        row("write-block", Io(WriteBlock), &[OUT, A, I], Exact, &[I]),
        row("force-output", Io(Flush), &[OUT], Exact, &[I]),
        row("error-string", Io(ErrorString), &[I], Exact, &[S]),
        row("newline", Newline, &[OUT], LastOptional, &[I]),
        row("%char-code", CharCode, &[Any], Exact, &[I]),
        row("%float-text", AsString, &[Any, I], Exact, &[S]),
        row("%as-string", AsString, &[Any], Exact, &[S]),
        row("display", Display, &[Any, OUT], LastOptional, &[I]),
        // For the library.
        row("%shortest-digits", Service(ShortestDigits), &[F], Exact, &[I, I, I]),
        row("%fixed-digits", Service(FixedDigits), &[F, I, I], Exact, &[I, I]),
        row("%digits->flonum", Service(DigitsToFloat), &[S, I, I, I], Exact, &[F]),
        row("%copy-text!", Service(CopyText), &[S, I, S, I, I], Exact, &[UNIT]),
        row("%try-resize", Service(TryResize), &[Vector, I], Exact, &[Vector]),
        row("%at-top-level?", Service(AtTopLevel), &[], Exact, &[B]),
        // Control. Inference has its own rules for the first three, and for `%loop-done`.
        row("values", Values, &[Any], AtLeast(0), &[Any]),
        row("call-with-values", CallWithValues, &[Any, Any], Exact, &[Any]),
        row("%let/ec", WithEscape, &[Any], Exact, &[Any]),
        row("%require-text", Unspecific, &[Shape::Text], Exact, &[UNIT]),
        row("%same-type?", SameType, &[Any, Shape::Other], Exact, &[B]),
        row("%as-type-of", AsTypeOf, &[Any, Shape::Other], Exact, &[Any]),
        row("%refuse", Refuse, &[S, Any], LastOptional, &[Never]),
        row("%loop-done", LoopDone, &[], Exact, &[B]),
        row("unspecific", Unspecific, &[], Exact, &[UNIT]),
        row("error", Error, &[S, I], AtLeast(1), &[Never]),
        row("exit", Exit, &[I], LastOptional, &[Never]),
    ],
    "u8" Stored(U8) => I,
    "s8" Stored(S8) => I,
    "u16" Stored(U16) => I,
    "s16" Stored(S16) => I,
    "u32" Stored(U32) => I,
    "s32" Stored(S32) => I,
    "u64" Stored(U64) => I,
    "s64" Stored(S64) => I,
    "f32" Stored(F32) => F,
    "f64" Double => F,
};
