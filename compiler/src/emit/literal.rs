//! Constants as C writes them.

use std::fmt::Write;

use cranelift_entity::EntityRef;

use super::Unit;
use super::tree::{Binding, Expr};
use crate::ir::{Contents, Operand, Type, TypeKind};

/// C promises no longer string literal.
pub(super) const LONGEST_LITERAL: usize = 4095;

/// A string literal of plain ASCII, with no trigraph.
pub(super) fn quoted(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for (index, &byte) in bytes.iter().enumerate() {
        match byte {
            b'"' => text.push_str("\\\""),
            b'?' if index > 0 && bytes[index - 1] == b'?' => text.push_str("\\?"),
            _ => escape(byte, &mut text),
        }
    }
    text + "\""
}

fn escape(byte: u8, text: &mut String) {
    match byte {
        b'\\' => text.push_str("\\\\"),
        b'\n' => text.push_str("\\n"),
        b'\t' => text.push_str("\\t"),
        b' '..=b'~' => text.push(byte.into()),
        _ => _ = write!(text, "\\{byte:03o}"),
    }
}

pub(super) fn character(byte: u8) -> String {
    let mut text = String::from('\'');
    match byte {
        b'\'' => text.push_str("\\'"),
        0 => text.push_str("\\0"),
        _ => escape(byte, &mut text),
    }
    text + "'"
}

/// Items between braces, several to a line.
pub(super) fn braced(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<_> = items.into_iter().collect();
    if items.iter().map(|item| item.len() + 2).sum::<usize>() < 60 {
        return format!("{{{}}}", if items.is_empty() { "0".into() } else { items.join(", ") });
    }
    let (mut text, mut column) = (String::from("{"), usize::MAX / 2);
    for item in items {
        // A long item gets a line of its own, so that an edit moves no other.
        if column + item.len() > 78 || item.len() > 20 {
            text.push_str("\n ");
            column = 1;
        }
        column += item.len() + 2;
        _ = write!(text, " {item},");
    }
    text + "\n}"
}

impl Unit<'_> {
    pub(super) fn integer(&self, value: i64) -> Expr {
        if i32::try_from(value).is_err() {
            self.needs_64_bits.set(true);
        }
        match value {
            i64::MIN => Expr::atom("LONG_MIN"),
            // C would read this as the negation of a number that needs a wider type.
            -2147483648 => Expr::atom("(-2147483647L - 1)"),
            _ if value < 0 => Expr::new(value.to_string(), Binding::Prefix),
            _ => Expr::atom(value.to_string()),
        }
    }

    fn float(&self, value: f64) -> Expr {
        self.needs_math.set(self.needs_math.get() || !value.is_finite());
        let sign = if value.is_sign_negative() && !value.is_nan() { "-" } else { "" };
        match value.abs() {
            magnitude if magnitude.is_nan() => Expr::atom("NAN").cast("double"),
            f64::INFINITY => Expr::new(format!("{sign}HUGE_VAL"), Binding::Prefix),
            magnitude => Expr::new(format!("{sign}{magnitude:?}"), Binding::Prefix),
        }
    }

    /// Any operand but a value or a slot.
    pub(super) fn constant(&self, operand: Operand) -> Expr {
        match operand {
            Operand::Word(value, Type::INTEGER | Type::BOOLEAN) => self.integer(value),
            Operand::Word(value @ 0.., Type::UNSIGNED) => {
                Expr::atom(self.integer(value).text + "UL")
            }
            Operand::Word(value, Type::UNSIGNED) => self.integer(value).cast("unsigned long"),
            Operand::Word(value, Type::CHAR) => Expr::atom(character(value as u8)),
            Operand::Word(value, ty) => match self.module.types[ty] {
                TypeKind::Struct(_) => Expr::atom(format!(
                    "({}){}",
                    self.declare(ty, ""),
                    self.variant(ty, value as u16, Vec::new())
                )),
                _ if self.module.numbered.contains_key(&ty) => self.integer(value),
                _ if value == 0 => Expr::atom("NULL"),
                _ => self.long(value).cast("char *"),
            },
            Operand::Float(bits) => self.float(f64::from_bits(bits)),
            Operand::Text(id) => match self.long_texts.get(&id) {
                Some(name) => Expr::atom(name),
                None => Expr::atom(quoted(&self.module.texts[id.index()])),
            },
            Operand::Static(id, _) => match self.module.statics[id].contents {
                Contents::Fields(_) => {
                    Expr::new(format!("&{}", self.names.statics[id]), Binding::Prefix)
                }
                _ => Expr::atom(&self.names.statics[id]),
            },
            Operand::Function(id, ty) if self.module.numbered.contains_key(&ty) => {
                Expr::atom(&self.numbers[&id])
            }
            Operand::Function(id, _) => Expr::atom(&self.names.functions[id]),
            Operand::Global(id, _) => Expr::atom(&self.names.globals[id]),
            Operand::Value(_) | Operand::Slot(..) => unreachable!("these belong to a function"),
        }
    }

    /// An integer that must be a `long`, because no prototype will make it one.
    pub(super) fn long(&self, value: i64) -> Expr {
        let mut expr = self.integer(value);
        if expr.text.ends_with(|last: char| last.is_ascii_digit()) {
            expr.text.push('L');
        }
        expr
    }

    /// The initialiser of one variant of a union.
    pub(super) fn variant(&self, ty: Type, tag: u16, fields: Vec<String>) -> String {
        let id = self.module.types.struct_of(ty);
        match fields.is_empty() {
            true => format!("{{.tag = {tag}}}"),
            false => format!(
                "{{.tag = {tag}, .as = {{.{} = {{{}}}}}}}",
                self.variant_name(id, tag),
                fields.join(", ")
            ),
        }
    }
}
