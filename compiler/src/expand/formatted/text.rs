//! Reads the text of a `format` into plain stretches and directives.

use std::ops::Range;

/// For a width, or a number of places.
const LARGEST: i64 = 1_000_000;
const DIRECTIVES: &str = "the directives are ~a ~s ~d ~x ~o ~b ~f, ~% for a newline and ~~ for ~";

pub(super) enum Piece {
    Plain(Vec<u8>),
    /// With the bytes of the text that spell it.
    Directive(Directive, Range<usize>),
}

pub(super) struct Directive {
    pub(super) style: Style,
    /// Negative if the padding goes after the value.
    pub(super) width: i64,
    pub(super) pad: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Display,
    Write,
    Integer { radix: i64 },
    Float { places: Option<i64> },
}

pub(super) struct Fault {
    pub(super) bytes: Range<usize>,
    /// What follows the directive in a message.
    pub(super) problem: String,
    pub(super) help: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Parameter {
    Omitted,
    Number(i64),
    Character(u8),
}

/// A directive as it is written: `~8,'0x` has two parameters and the letter `x`.
struct Written {
    parameters: Vec<Parameter>,
    has_at_sign: bool,
    letter: u8,
    bytes: Range<usize>,
}

pub(super) fn pieces(text: &[u8]) -> Result<Vec<Piece>, Fault> {
    let (mut pieces, mut at) = (Vec::new(), 0);
    while at < text.len() {
        if text[at] != b'~' {
            add_plain(&mut pieces, text[at]);
            at += 1;
            continue;
        }
        let written = read_directive(text, at)?;
        at = written.bytes.end;
        match written.letter {
            b'%' | b'~' => {
                written.allow(&[], "write it as often as you want it")?;
                add_plain(&mut pieces, if written.letter == b'%' { b'\n' } else { b'~' });
            }
            _ => pieces.push(Piece::Directive(written.meaning()?, written.bytes)),
        }
    }
    Ok(pieces)
}

/// A nul is a piece by itself, since it would end a string.
fn add_plain(pieces: &mut Vec<Piece>, byte: u8) {
    match pieces.last_mut() {
        Some(Piece::Plain(bytes)) if byte != 0 && bytes[0] != 0 => bytes.push(byte),
        _ => pieces.push(Piece::Plain(vec![byte])),
    }
}

fn read_directive(text: &[u8], start: usize) -> Result<Written, Fault> {
    let (mut parameters, mut at) = (Vec::new(), start + 1);
    loop {
        let digits = text[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (parameter, length) = match text[at..] {
            [b'\'', character, ..] => (Parameter::Character(character), 2),
            _ if digits > 0 => (Parameter::Number(number(&text[at..at + digits])), digits),
            _ => (Parameter::Omitted, 0),
        };
        parameters.push(parameter);
        at += length;
        if text.get(at) != Some(&b',') {
            break;
        }
        at += 1;
    }
    let has_at_sign = text.get(at) == Some(&b'@');
    at += usize::from(has_at_sign);
    let Some(letter) = text.get(at).map(u8::to_ascii_lowercase) else {
        let problem = "is unfinished where the text ends".into();
        return Err(Fault { bytes: start..at, problem, help: DIRECTIVES });
    };
    let continuation = text[at + 1..].iter().take_while(|&&byte| byte & 0xc0 == 0x80).count();
    Ok(Written { parameters, has_at_sign, letter, bytes: start..at + 1 + continuation })
}

fn number(digits: &[u8]) -> i64 {
    digits.iter().fold(0, |total, digit| (total * 10 + i64::from(digit - b'0')).min(LARGEST + 1))
}

/// What a parameter in some position may be.
#[derive(Clone, Copy)]
enum Slot {
    Number,
    Character,
    /// One of Common Lisp's that only keeps its place here.
    Unused,
}

impl Written {
    fn meaning(&self) -> Result<Directive, Fault> {
        use Slot::{Character, Number, Unused};
        let radix = |radix| Style::Integer { radix };
        let style = match self.letter {
            b'a' => Style::Display,
            b's' => Style::Write,
            b'd' => radix(10),
            b'x' => radix(16),
            b'o' => radix(8),
            b'b' => radix(2),
            b'f' => Style::Float { places: self.number(1) },
            b'c' => return Err(self.unknown("`~a` writes a character")),
            b'-' => return Err(self.unknown("`~10a` pads on the right, and `~10@a` on the left")),
            b'.' => return Err(self.unknown("a comma follows the width, as in `~8,3f`")),
            _ => return Err(self.unknown(DIRECTIVES)),
        };
        let (slots, usage): (&[_], _) = match style {
            Style::Display | Style::Write => (
                &[Number, Unused, Unused, Character],
                "`~10a` pads on the right, `~10@a` on the left, and `~10,,,'.a` with dots",
            ),
            Style::Integer { .. } => {
                (&[Number, Character], "`~8d` pads with spaces, and `~8,'0d` with zeros")
            }
            Style::Float { .. } => (
                &[Number, Number, Unused, Unused, Character],
                "`~8,3f` has three places, `~,3f` no width, and `~8,3,,,'0f` pads with zeros",
            ),
        };
        self.allow(slots, usage)?;
        let width = self.number(0).unwrap_or(0);
        if width.max(self.number(1).unwrap_or(0)) > LARGEST {
            return Err(self.fault(format!("has a number above {LARGEST}"), usage));
        }
        let pad = match self.parameters.get(slots.len() - 1) {
            Some(&Parameter::Character(pad)) => pad,
            _ => b' ',
        };
        let pads_after = matches!(style, Style::Display | Style::Write) && !self.has_at_sign;
        Ok(Directive { style, width: if pads_after { -width } else { width }, pad })
    }

    fn allow(&self, slots: &[Slot], usage: &'static str) -> Result<(), Fault> {
        let fits = |(index, parameter): (usize, &Parameter)| {
            matches!(
                (parameter, slots.get(index)),
                (Parameter::Omitted, _)
                    | (Parameter::Number(_), Some(Slot::Number))
                    | (Parameter::Character(_), Some(Slot::Character))
            )
        };
        if !self.parameters.iter().enumerate().all(fits) {
            return Err(self.fault("has a parameter that it cannot take".into(), usage));
        }
        if self.has_at_sign && !matches!(self.letter, b'a' | b's') {
            return Err(self.fault("has an `@`, which only `~a` and `~s` take".into(), usage));
        }
        Ok(())
    }

    fn number(&self, index: usize) -> Option<i64> {
        match self.parameters.get(index) {
            Some(&Parameter::Number(number)) => Some(number),
            _ => None,
        }
    }

    fn unknown(&self, help: &'static str) -> Fault {
        self.fault("is not a directive of `format`".into(), help)
    }

    fn fault(&self, problem: String, help: &'static str) -> Fault {
        Fault { bytes: self.bytes.clone(), problem, help }
    }
}
