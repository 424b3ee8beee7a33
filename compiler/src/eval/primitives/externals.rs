//! The few externals whose meaning is known without a C compiler.

use std::rc::Rc;

use super::{coerce, fits};
use crate::ast::{CValue, Definitions, External, ExternalId, ImportKind, Scalar, Shape, SpecKind};
use crate::eval::call::{Call, Fault, Outcome};
use crate::eval::{Phase, Text, Value, World};

macro_rules! c_constants {
    ($($name:ident)*) => { &[$((stringify!($name), libc::$name)),*] };
}

const CONSTANTS: &[(&str, i32)] = c_constants! {
    EXIT_SUCCESS EXIT_FAILURE EOF
    E2BIG EACCES EAGAIN EBADF EBUSY ECHILD EDOM EEXIST EFAULT EFBIG EILSEQ EINTR EINVAL EIO EISDIR
    EMFILE ENAMETOOLONG ENFILE ENODEV ENOENT ENOMEM ENOSPC ENOSYS ENOTDIR ENOTEMPTY ENOTTY EPERM
    EPIPE ERANGE EROFS ESPIPE ESRCH
};

impl Value {
    /// The value that an imported constant stands for, where the header shows it. Any other value
    /// is as it is.
    pub(crate) fn revealed(self, definitions: &Definitions) -> Value {
        match self {
            Value::External(id) => imported(id, definitions).unwrap_or(self),
            _ => self,
        }
    }
}

fn imported(id: ExternalId, definitions: &Definitions) -> Option<Value> {
    let ImportKind::Constant(Some(value)) = &definitions.imports.externals.get(&id)?.kind else {
        return None;
    };
    let External { spec, span, text, .. } = &definitions.externals[id];
    if let CValue::Integer(number) = value {
        definitions.imports.assumed.values.borrow_mut().insert(text.clone(), *number as i64);
    }
    Some(match (value, &spec.kind) {
        (CValue::Integer(code), SpecKind::Scalar(Scalar::Char)) => Value::Char(*code as u8),
        (CValue::Integer(bit), SpecKind::Scalar(Scalar::Boolean)) => Value::Boolean(*bit != 0),
        (CValue::Integer(number), _) => Value::Integer(*number as i64),
        (CValue::Float(number), _) => Value::Float(*number),
        (CValue::Text(bytes), _) => {
            let text = Text::new(bytes.to_vec(), *span, Phase::Compile);
            text.is_literal.set(true);
            Value::String(Rc::new(text))
        }
    })
}

pub(in crate::eval) fn constant(id: ExternalId, definitions: &Definitions) -> Option<Value> {
    if definitions.imports.externals.contains_key(&id) {
        return imported(id, definitions);
    }
    let external = &definitions.externals[id];
    if matches!(external.spec.kind, SpecKind::Procedure(..)) {
        return None;
    }
    let (_, number) = CONSTANTS.iter().find(|(name, _)| *name == external.text)?;
    Some(Value::Integer((*number).into()))
}

/// The fault of needing an external's value.
#[cold]
pub(in crate::eval) fn opaque(external: &External, world: &World) -> Fault {
    let reason = match world.phase {
        Phase::Compile => "at compile time: only C knows it",
        Phase::Run => "by the interpreter, which runs no C",
    };
    Fault::from(format!("the external `{}` cannot be used {reason}", external.text))
        .label(external.span, "it is declared here")
}

/// A running program may call the functions of `<math.h>`.
pub(in crate::eval) fn call_external(id: ExternalId, call: &mut Call) -> Outcome {
    let external = &call.definitions.externals[id];
    let refusal = || opaque(external, call.world);
    let SpecKind::Procedure(parameters, results) = &external.spec.kind else {
        return Err(refusal());
    };
    let mut operands = Vec::new();
    for (argument, parameter) in call.arguments.iter().zip(parameters) {
        let shape = match parameter.kind {
            SpecKind::Scalar(scalar) => Shape::Is(scalar),
            SpecKind::Stored(storage) => Shape::Is(storage.reads_as()),
            _ => return Err(refusal()),
        };
        let operand =
            if fits(argument, shape) { argument.clone() } else { coerce(call, argument, shape)? };
        operands.push(match operand {
            Value::Float(value) => value,
            Value::Integer(value) => value as f64,
            _ => return Err(refusal()),
        });
    }
    let result = math(&external.text, &operands).filter(|_| call.world.phase == Phase::Run);
    match (result, results.first().map(|result| &result.kind)) {
        (Some(value), Some(SpecKind::Scalar(Scalar::Float))) => Ok(Value::Float(value)),
        (Some(value), Some(SpecKind::Scalar(Scalar::Integer))) => {
            Ok(Value::Integer(call.world.word_size.float_to_integer(value)))
        }
        _ => Err(refusal()),
    }
}

fn math(name: &str, operands: &[f64]) -> Option<f64> {
    Some(match (name, operands) {
        ("sqrt", [x]) => x.sqrt(),
        ("cbrt", [x]) => x.cbrt(),
        ("exp", [x]) => x.exp(),
        ("exp2", [x]) => x.exp2(),
        ("expm1", [x]) => x.exp_m1(),
        ("log", [x]) => x.ln(),
        ("log2", [x]) => x.log2(),
        ("log10", [x]) => x.log10(),
        ("log1p", [x]) => x.ln_1p(),
        ("sin", [x]) => x.sin(),
        ("cos", [x]) => x.cos(),
        ("tan", [x]) => x.tan(),
        ("asin", [x]) => x.asin(),
        ("acos", [x]) => x.acos(),
        ("atan", [x]) => x.atan(),
        ("sinh", [x]) => x.sinh(),
        ("cosh", [x]) => x.cosh(),
        ("tanh", [x]) => x.tanh(),
        ("asinh", [x]) => x.asinh(),
        ("acosh", [x]) => x.acosh(),
        ("atanh", [x]) => x.atanh(),
        ("fabs", [x]) => x.abs(),
        ("floor", [x]) => x.floor(),
        ("ceil", [x]) => x.ceil(),
        ("trunc", [x]) => x.trunc(),
        ("round" | "lround", [x]) => x.round(),
        ("rint" | "lrint" | "nearbyint", [x]) => x.round_ties_even(),
        ("pow", [x, y]) => x.powf(*y),
        ("atan2", [y, x]) => y.atan2(*x),
        ("hypot", [x, y]) => x.hypot(*y),
        ("fmod", [x, y]) => x % y,
        ("fmin", [x, y]) => x.min(*y),
        ("fmax", [x, y]) => x.max(*y),
        ("copysign", [x, y]) => x.copysign(*y),
        ("ldexp" | "scalbn", [x, n]) => x * (n / 2.0).floor().exp2() * (n / 2.0).ceil().exp2(),
        ("fma", [x, y, z]) => x.mul_add(*y, *z),
        _ => return None,
    })
}
