//! One statement or declaration as text, wrapped if it is too long.
//!
//! Nearly every line fits. So a line is written flat, with marks where it may break, and the
//! pretty-printer sees only those that turn out too long.

use std::fmt::Write;

use pretty::RcDoc;

use super::print::Spelling;
use super::{Binary, Expr, Radix, Shape, Unary};

pub(super) const WIDTH: usize = 100;
const CONTINUATION_INDENT: isize = 4;

#[derive(Clone, Copy)]
enum Mark {
    Open,
    Close,
    /// As `Close`, for a list, whose new lines are indented further.
    CloseList,
    /// The space here may become a new line. All those of a group do, or none.
    Space,
    /// The space here becomes a new line if what follows does not fit.
    LooseSpace,
    /// A new line may be put here.
    Gap,
}

pub(super) struct Line<'a> {
    pub(super) text: String,
    marks: Vec<(usize, Mark)>,
    pub(super) spelling: &'a Spelling,
}

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Assignment,
    Conditional,
    Or,
    And,
    Bits,
    Comparison,
    Shift,
    Sum,
    Product,
    Prefix,
    Postfix,
}

fn describe(operator: Binary) -> (&'static str, Precedence) {
    match operator {
        Binary::Multiply => ("*", Precedence::Product),
        Binary::Divide => ("/", Precedence::Product),
        Binary::Remainder => ("%", Precedence::Product),
        Binary::Add => ("+", Precedence::Sum),
        Binary::Subtract => ("-", Precedence::Sum),
        Binary::ShiftLeft => ("<<", Precedence::Shift),
        Binary::ShiftRight => (">>", Precedence::Shift),
        Binary::Less => ("<", Precedence::Comparison),
        Binary::Greater => (">", Precedence::Comparison),
        Binary::LessOrEqual => ("<=", Precedence::Comparison),
        Binary::GreaterOrEqual => (">=", Precedence::Comparison),
        Binary::Equal => ("==", Precedence::Comparison),
        Binary::NotEqual => ("!=", Precedence::Comparison),
        Binary::BitAnd => ("&", Precedence::Bits),
        Binary::BitXor => ("^", Precedence::Bits),
        Binary::BitOr => ("|", Precedence::Bits),
        Binary::And => ("&&", Precedence::And),
        Binary::Or => ("||", Precedence::Or),
    }
}

fn sign(operator: Unary) -> &'static str {
    match operator {
        Unary::Not => "!",
        Unary::Negate => "-",
        Unary::Complement => "~",
        Unary::AddressOf => "&",
        Unary::Dereference => "*",
        Unary::Increment => "++",
        Unary::Decrement => "--",
    }
}

fn precedence(expr: &Expr) -> Precedence {
    match expr {
        Expr::Assign(..) | Expr::Designated(..) => Precedence::Assignment,
        Expr::Conditional(_) => Precedence::Conditional,
        Expr::Binary(operator, _) => describe(*operator).1,
        // Braces do not hide their commas from a macro, so `((struct s){1, 2}).x` has parentheses.
        Expr::Cast(_, inner) if matches!(**inner, Expr::Braces(_)) => Precedence::Or,
        Expr::Prefix(..) | Expr::Cast(..) => Precedence::Prefix,
        // Text such as `(char *)make` gives a call that binds as its cast does.
        Expr::Call(function, _) => match &**function {
            Expr::Verbatim(snippet) if snippet.shape == Shape::CastName => Precedence::Prefix,
            Expr::Verbatim(snippet) if snippet.shape == Shape::Expression => {
                Precedence::Conditional
            }
            _ => Precedence::Postfix,
        },
        _ => Precedence::Postfix,
    }
}

/// What an operand of `operator` must bind as. That is more than C asks wherever a reader, or a
/// compiler's warning, would want parentheses.
fn demand(operator: Binary, operand: &Expr, is_left: bool) -> Precedence {
    let level = describe(operator).1;
    let repeats = matches!(operand, Expr::Binary(inner, _) if *inner == operator);
    match level {
        Precedence::And | Precedence::Or if repeats => level,
        Precedence::And | Precedence::Or => Precedence::Comparison,
        Precedence::Bits if repeats && is_left => level,
        Precedence::Comparison if matches!(operand, Expr::Prefix(Unary::Not, _)) => {
            Precedence::Postfix
        }
        Precedence::Comparison => Precedence::Shift,
        Precedence::Sum | Precedence::Product if is_left => level,
        Precedence::Sum => Precedence::Product,
        _ => Precedence::Prefix,
    }
}

impl<'a> Line<'a> {
    pub(super) fn new(spelling: &'a Spelling) -> Self {
        Line { text: String::with_capacity(WIDTH), marks: Vec::new(), spelling }
    }

    pub(super) fn word(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }

    fn mark(&mut self, mark: Mark) {
        self.marks.push((self.text.len(), mark));
        if let Mark::Space | Mark::LooseSpace = mark {
            self.text.push(' ');
        }
    }

    /// Items between parentheses, filling each line.
    pub(super) fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        write: impl FnMut(&mut Self, T),
    ) {
        self.enclosed(["(", ")"], items, write);
    }

    pub(super) fn enclosed<T>(
        &mut self,
        [open, close]: [&str; 2],
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        self.word(open).mark(Mark::Open);
        for (index, item) in items.into_iter().enumerate() {
            self.word(if index == 0 { "" } else { "," });
            self.after_break(if index == 0 { Mark::Gap } else { Mark::Space }, |line| {
                write(line, item)
            });
        }
        self.word(close).mark(Mark::CloseList);
    }

    /// A space at which the line may be broken, as between the parts of a `for`.
    pub(super) fn space(&mut self) -> &mut Self {
        self.mark(Mark::LooseSpace);
        self
    }

    fn operand(&mut self, expr: &Expr, least: Precedence) -> &mut Self {
        if precedence(expr) >= least {
            self.expr(expr)
        } else {
            self.word("(").expr(expr).word(")")
        }
    }

    pub(super) fn expr(&mut self, expr: &Expr) -> &mut Self {
        let spelling = self.spelling;
        match expr {
            Expr::Name(name) => self.word(&spelling.dialect.identifier(name)),
            Expr::Local(local) => self.word(&spelling.locals[*local]),
            Expr::Integer(value, radix, suffix) => {
                _ = match radix {
                    Radix::Decimal => write!(self.text, "{value}"),
                    Radix::Hexadecimal => write!(self.text, "{value:#x}"),
                };
                self.word(suffix)
            }
            Expr::Float(value) => self.word(&format!("{value:?}")),
            Expr::Character(byte) => self.word(&quote(&[*byte], b'\'')),
            Expr::Text(bytes) => self.text_literal(bytes),
            Expr::Pasted(snippet)
                if matches!(snippet.shape, Shape::CastName | Shape::Expression) =>
            {
                self.word("(").word(&snippet.text).word(")")
            }
            Expr::Pasted(snippet) | Expr::Verbatim(snippet) => self.word(&snippet.text),
            Expr::Parenthesized(inner) => self.word("(").expr(inner).word(")"),
            Expr::Call(function, operands) => {
                self.operand(function, Precedence::Postfix);
                self.list(operands, |line, operand| _ = line.expr(operand));
                self
            }
            Expr::Index(parts) => {
                self.operand(&parts[0], Precedence::Postfix).word("[").expr(&parts[1]).word("]")
            }
            Expr::Member(whole, field) => {
                self.operand(whole, Precedence::Postfix).word(".").word(field)
            }
            Expr::Arrow(pointer, field) => {
                self.operand(pointer, Precedence::Postfix).word("->").word(field)
            }
            // Two minus signs must not run together.
            Expr::Prefix(Unary::Negate, inner) if matches!(**inner, Expr::Prefix(..)) => {
                self.word("-").operand(inner, Precedence::Postfix)
            }
            Expr::Prefix(operator, inner) => {
                self.word(sign(*operator)).operand(inner, Precedence::Prefix)
            }
            Expr::Postfix(operator, inner) => {
                self.operand(inner, Precedence::Postfix).word(sign(*operator))
            }
            Expr::Cast(ty, inner) => {
                self.word("(").type_name(ty).word(")").operand(inner, Precedence::Prefix)
            }
            Expr::Binary(..) => self.group(|line| line.chain(expr)),
            Expr::Conditional(parts) => self.group(|line| line.conditional(parts)),
            Expr::Assign(operator, parts) => {
                let sign = operator.map_or("", |operator| describe(operator).0);
                self.expr(&parts[0]).word(" ").word(sign).word("= ").expr(&parts[1])
            }
            Expr::Type(ty) => self.type_name(ty),
            Expr::Label(label) => self.word(&spelling.labels[*label]),
            Expr::Braces(items) if items.is_empty() => self.word("{0}"),
            Expr::Braces(items) => {
                self.enclosed(["{", "}"], items, |line, item| _ = line.expr(item));
                self
            }
            Expr::Designated(field, value) => self.word(".").word(field).word(" = ").expr(value),
        }
    }

    fn group(&mut self, write: impl FnOnce(&mut Self)) -> &mut Self {
        self.mark(Mark::Open);
        write(self);
        self.mark(Mark::Close);
        self
    }

    /// Writes something that starts a new line if it does not fit on this one.
    fn after_break(&mut self, mark: Mark, write: impl FnOnce(&mut Self)) {
        self.group(|line| {
            line.mark(mark);
            line.group(write);
        });
    }

    /// Operators of one precedence share a group, so that their operands line up.
    fn chain(&mut self, expr: &Expr) {
        let Expr::Binary(operator, parts) = expr else { return };
        let (sign, level) = describe(*operator);
        let [left, right] = &**parts;
        match demand(*operator, left, true) {
            least if least == level && precedence(left) == level => self.chain(left),
            least => _ = self.operand(left, least),
        }
        self.word(" ").word(sign);
        self.after_break(Mark::Space, |line| {
            _ = line.operand(right, demand(*operator, right, false))
        });
    }

    fn conditional(&mut self, [test, yes, no]: &[Expr; 3]) {
        self.operand(test, Precedence::Or).mark(Mark::Space);
        self.word("? ").operand(yes, Precedence::Or).mark(Mark::Space);
        self.word(": ").operand(no, Precedence::Conditional);
    }

    /// A long literal is written as several, which C joins.
    fn text_literal(&mut self, bytes: &[u8]) -> &mut Self {
        const LONGEST_PIECE: usize = 72;
        if bytes.len() <= LONGEST_PIECE {
            return self.word(&quote(bytes, b'"'));
        }
        let pieces = bytes.split_inclusive(|&byte| byte == b'\n');
        self.group(|line| {
            for (index, piece) in pieces.flat_map(|line| line.chunks(LONGEST_PIECE)).enumerate() {
                line.mark(if index == 0 { Mark::Gap } else { Mark::Space });
                line.word(&quote(piece, b'"'));
            }
        })
    }

    /// Adds the line to `out`, indented, and wrapped to `width`.
    pub(super) fn finish(&self, indent: usize, width: usize, out: &mut String) {
        out.extend(std::iter::repeat_n(' ', indent));
        if indent + self.text.len() <= width {
            out.push_str(&self.text);
        } else {
            let doc = self.document().nest(indent as isize + CONTINUATION_INDENT);
            // The indentation has been written, so the first line has that much less room.
            let padded = RcDoc::text(" ".repeat(indent)).append(doc).pretty(width).to_string();
            out.push_str(&padded[indent..]);
        }
        out.push('\n');
    }

    fn document(&self) -> RcDoc<'_> {
        let mut open = vec![Vec::new()];
        let mut written = 0;
        for &(at, mark) in &self.marks {
            let mut parts = open.pop().unwrap_or_default();
            parts.push(RcDoc::text(&self.text[written..at]));
            written = at + usize::from(matches!(mark, Mark::Space | Mark::LooseSpace));
            match mark {
                Mark::Open => open.push(std::mem::take(&mut parts)),
                Mark::Close | Mark::CloseList => {
                    // The line as a whole is indented for its outermost list.
                    let is_inner_list = matches!(mark, Mark::CloseList) && open.len() > 1;
                    let indent = if is_inner_list { CONTINUATION_INDENT } else { 0 };
                    let group = RcDoc::concat(parts).nest(indent).group();
                    parts = open.pop().unwrap_or_default();
                    parts.push(group);
                }
                Mark::Space => parts.push(RcDoc::line()),
                Mark::LooseSpace => parts.push(RcDoc::softline()),
                Mark::Gap => parts.push(RcDoc::line_()),
            }
            open.push(parts);
        }
        RcDoc::concat(open.pop().unwrap_or_default()).append(&self.text[written..])
    }
}

/// A literal of plain ASCII, with no trigraph.
pub(super) fn quote(bytes: &[u8], delimiter: u8) -> String {
    let mut text = String::from(char::from(delimiter));
    for (index, &byte) in bytes.iter().enumerate() {
        match byte {
            b'\\' => text.push_str("\\\\"),
            b'\n' => text.push_str("\\n"),
            b'\t' => text.push_str("\\t"),
            b'\r' => text.push_str("\\r"),
            0x07 => text.push_str("\\a"),
            0x08 => text.push_str("\\b"),
            0x0b => text.push_str("\\v"),
            0x0c => text.push_str("\\f"),
            b'?' if index > 0 && bytes[index - 1] == b'?' => text.push_str("\\?"),
            _ if byte == delimiter => text.extend(['\\', char::from(byte)]),
            b' '..=b'~' => text.push(byte.into()),
            0 if !bytes.get(index + 1).is_some_and(u8::is_ascii_digit) => text.push_str("\\0"),
            // In a string, a hexadecimal escape would take in the letters after it.
            _ if bytes.len() == 1 => _ = write!(text, "\\x{byte:02x}"),
            _ => _ = write!(text, "\\{byte:03o}"),
        }
    }
    text.push(delimiter.into());
    text
}
