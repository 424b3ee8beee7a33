//! Lexemes to the tokens of the grammar: comments go, and atoms get their values.

use std::ops::Range;

use super::lexeme::{Kind, Lexeme};
use super::problem::{Problem, Remedy};
use super::{DEEPEST_NESTING, DatumKind, literal};
use crate::source::{Symbol, symbol};

#[derive(Clone, Debug)]
pub(crate) enum Token {
    Open,
    OpenVector,
    Close,
    Dot,
    /// One of the four abbreviations, as the name it stands for.
    Prefix(Symbol),
    DatumComment,
    Atom(DatumKind),
}

pub(super) struct Tokens<'a, I> {
    source: &'a str,
    lexemes: I,
    /// Each open bracket, with the depth outside it and its prefixes.
    open: Vec<(Range<usize>, usize)>,
    depth: usize,
    /// Quotation marks and the like that wait for their datum.
    prefixes: usize,
}

impl<'a, I: Iterator<Item = Lexeme>> Tokens<'a, I> {
    pub(super) fn new(source: &'a str, lexemes: I) -> Self {
        Tokens { source, lexemes, open: Vec::new(), depth: 0, prefixes: 0 }
    }

    fn token(&mut self, lexeme: &Lexeme) -> Result<Token, Problem> {
        let text = lexeme.text(self.source);
        let token = match lexeme.kind {
            Kind::Close => return self.leave(lexeme),
            Kind::Open => {
                self.open.push((lexeme.bytes.clone(), self.depth));
                self.depth += std::mem::take(&mut self.prefixes) + 1;
                if text == "#(" { Token::OpenVector } else { Token::Open }
            }
            Kind::Prefix => {
                self.prefixes += 1;
                Token::Prefix(match text {
                    "'" => symbol!("quote"),
                    "`" => symbol!("quasiquote"),
                    "," => symbol!("unquote"),
                    _ => symbol!("unquote-splicing"),
                })
            }
            Kind::DatumComment => Token::DatumComment,
            Kind::Word if text == "." => Token::Dot,
            _ => {
                self.prefixes = 0;
                Token::Atom(atom(lexeme, text)?)
            }
        };
        if self.depth + self.prefixes > DEEPEST_NESTING {
            let message = format!("forms are nested more than {DEEPEST_NESTING} deep");
            return Err(Problem::new(lexeme.bytes.clone(), message, Remedy::None));
        }
        Ok(token)
    }

    fn leave(&mut self, lexeme: &Lexeme) -> Result<Token, Problem> {
        let bytes = lexeme.bytes.clone();
        let (opener, depth) = self.open.pop().ok_or_else(|| Problem::stray(bytes.clone()))?;
        self.depth = depth;
        let (open, close) = (&self.source[opener.clone()], lexeme.text(self.source));
        // A bracket that `recover` put in has no text, and closes anything.
        if !close.is_empty() && (open == "[") != (close == "]") {
            let message = format!("`{close}` cannot close `{open}`");
            return Err(Problem::new(bytes, message, Remedy::Close).label(opener, "opened here"));
        }
        Ok(Token::Close)
    }
}

fn atom(lexeme: &Lexeme, text: &str) -> Result<DatumKind, Problem> {
    let start = lexeme.bytes.start;
    let refuse = |message| Problem::new(lexeme.bytes.clone(), message, Remedy::Replace);
    let unescaped = || {
        literal::unescape(&text[1..text.len() - 1]).map_err(|(offset, message)| {
            let backslash = start + 1 + offset;
            Problem::new(backslash..backslash + 1, message, Remedy::Replace)
        })
    };
    match lexeme.kind {
        Kind::Word => literal::word(text).map_err(refuse),
        Kind::Character => literal::character(&text[2..]).map_err(refuse),
        Kind::String => Ok(DatumKind::String(unescaped()?.into())),
        Kind::BarredName => {
            Ok(DatumKind::Name(Symbol::new(&String::from_utf8_lossy(&unescaped()?)).into()))
        }
        Kind::Placeholder => Ok(DatumKind::Boolean(false)),
        Kind::Unterminated => {
            let (what, mark) = match text.as_bytes()[0] {
                b'"' => ("string", 1),
                b'|' => ("barred name", 1),
                _ => ("comment", 2),
            };
            let message = format!("this {what} never ends");
            Err(Problem::new(start..start + mark, message, Remedy::Replace).unfinished())
        }
        _ => Err(refuse(format!("unexpected character {text:?}"))),
    }
}

impl<I: Iterator<Item = Lexeme>> Iterator for Tokens<'_, I> {
    type Item = Result<(usize, Token, usize), Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        let Some(lexeme) = self.lexemes.find(|lexeme| !lexeme.is_comment()) else {
            let (outermost, _) = std::mem::take(&mut self.open).into_iter().next()?;
            return Some(Err(Problem::unclosed(outermost)));
        };
        Some(self.token(&lexeme).map(|token| (lexeme.bytes.start, token, lexeme.bytes.end)))
    }
}
