//! Text to tokens. Brackets are matched here, where the best message can be given.

use std::ops::Range;

use logos::Logos;

use super::{DEEPEST_NESTING, DatumKind, Problem, literal};
use crate::source::{Symbol, symbol};

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[\s\x1a\u{feff}]+")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
enum Lexeme {
    #[token("(")]
    #[token("[")]
    Open,
    #[token("#(")]
    OpenVector,
    #[token(")")]
    #[token("]")]
    Close,
    #[token("'")]
    Quote,
    #[token("`")]
    Quasiquote,
    #[token(",")]
    Unquote,
    #[token(",@")]
    UnquoteSplicing,
    #[token("#;")]
    DatumComment,
    #[token("#|")]
    BlockComment,
    #[token("\"")]
    String,
    #[token("|")]
    BarredName,
    #[regex(r"#\\([a-zA-Z][a-zA-Z0-9]*|[^a-zA-Z])")]
    Character,
    #[regex(r#"[^\s\x00-\x1f\x7f\u{feff}()\[\]";'`,|\\][^\s\x00-\x1f\x7f\u{feff}()\[\]";`,|\\]*"#)]
    Word,
}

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

pub(super) struct Lexer<'a> {
    lexemes: logos::Lexer<'a, Lexeme>,
    /// Each open bracket, with the depth outside it and its prefixes.
    open: Vec<(Range<usize>, usize)>,
    depth: usize,
    /// Quotation marks and the like that wait for their datum.
    prefixes: usize,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut lexemes = Lexeme::lexer(text);
        if text.starts_with("#!") {
            lexemes.bump(text.find('\n').unwrap_or(text.len()));
        }
        Lexer { lexemes, open: Vec::new(), depth: 0, prefixes: 0 }
    }

    fn problem(&self, message: impl Into<String>) -> Problem {
        Problem::new(self.lexemes.span(), message)
    }

    fn token(&mut self, lexeme: Lexeme) -> Result<Token, Problem> {
        let text = self.lexemes.slice();
        let atom = match lexeme {
            Lexeme::Open => return self.enter(Token::Open),
            Lexeme::OpenVector => return self.enter(Token::OpenVector),
            Lexeme::Close => return self.leave(),
            Lexeme::Quote => return self.prefix(symbol!("quote")),
            Lexeme::Quasiquote => return self.prefix(symbol!("quasiquote")),
            Lexeme::Unquote => return self.prefix(symbol!("unquote")),
            Lexeme::UnquoteSplicing => return self.prefix(symbol!("unquote-splicing")),
            Lexeme::DatumComment | Lexeme::BlockComment => return Ok(Token::DatumComment),
            Lexeme::Word if text == "." => return Ok(Token::Dot),
            Lexeme::Word => literal::word(text),
            Lexeme::Character => literal::character(&text[2..]),
            Lexeme::String => Ok(DatumKind::String(self.delimited(b'"', "string")?.into())),
            Lexeme::BarredName => {
                let bytes = self.delimited(b'|', "barred name")?;
                Ok(DatumKind::Name(Symbol::new(&String::from_utf8_lossy(&bytes)).into()))
            }
        };
        self.prefixes = 0;
        atom.map(Token::Atom).map_err(|message| self.problem(message))
    }

    fn prefix(&mut self, name: Symbol) -> Result<Token, Problem> {
        self.prefixes += 1;
        self.check_depth().map(|()| Token::Prefix(name))
    }

    fn enter(&mut self, token: Token) -> Result<Token, Problem> {
        self.open.push((self.lexemes.span(), self.depth));
        self.depth += std::mem::take(&mut self.prefixes) + 1;
        self.check_depth().map(|()| token)
    }

    fn check_depth(&self) -> Result<(), Problem> {
        if self.depth + self.prefixes > DEEPEST_NESTING {
            return Err(self.problem(format!("forms are nested more than {DEEPEST_NESTING} deep")));
        }
        Ok(())
    }

    fn leave(&mut self) -> Result<Token, Problem> {
        let (opener, depth) =
            self.open.pop().ok_or_else(|| self.problem("this parenthesis closes nothing"))?;
        self.depth = depth;
        let (open, close) = (&self.lexemes.source()[opener.clone()], self.lexemes.slice());
        if (open == "[") != (close == "]") {
            let problem = self.problem(format!("`{close}` cannot close `{open}`"));
            return Err(Problem { related: Some((opener, "opened here")), ..problem });
        }
        Ok(Token::Close)
    }

    fn delimited(&mut self, end: u8, what: &str) -> Result<Vec<u8>, Problem> {
        let (rest, start) = (self.lexemes.remainder(), self.lexemes.span().end);
        let mut length = 0;
        loop {
            match rest.as_bytes().get(length) {
                None => return Err(self.problem(format!("this {what} never ends")).unfinished()),
                Some(b'\\') => length += 2,
                Some(&byte) if byte == end => break,
                Some(_) => length += 1,
            }
        }
        self.lexemes.bump(length + 1);
        literal::unescape(&rest[..length])
            .map_err(|(offset, message)| Problem::new(start + offset..start + offset + 1, message))
    }

    fn skip_block_comment(&mut self) -> Result<(), Problem> {
        let rest = self.lexemes.remainder().as_bytes();
        let (mut depth, mut length) = (1, 0);
        while depth > 0 {
            match rest[length..] {
                [] => return Err(self.problem("this comment never ends").unfinished()),
                [b'#', b'|', ..] => (depth, length) = (depth + 1, length + 2),
                [b'|', b'#', ..] => (depth, length) = (depth - 1, length + 2),
                _ => length += 1,
            }
        }
        self.lexemes.bump(length);
        Ok(())
    }

    /// Blames the outermost open form, and points to where a new top-level form seems to start.
    fn unclosed(&mut self) -> Option<Problem> {
        let (opener, _) = std::mem::take(&mut self.open).into_iter().next()?;
        let next_form =
            self.lexemes.source()[opener.end..].find("\n(").map(|at| opener.end + at + 1);
        let related = next_form.map(|at| (at..at + 1, "it is still open at this form"));
        let problem = Problem::new(opener, "this parenthesis is never closed").unfinished();
        Some(Problem { related, ..problem })
    }
}

impl Iterator for Lexer<'_> {
    type Item = Result<(usize, Token, usize), Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        let token = loop {
            match self.lexemes.next() {
                None => return self.unclosed().map(Err),
                Some(Ok(Lexeme::BlockComment)) => match self.skip_block_comment() {
                    Ok(()) => {}
                    Err(problem) => break Err(problem),
                },
                Some(Ok(lexeme)) => break self.token(lexeme),
                Some(Err(())) => {
                    let text = self.lexemes.slice();
                    break Err(self.problem(format!("unexpected character {text:?}")));
                }
            }
        };
        Some(token.map(|token| (self.lexemes.span().start, token, self.lexemes.span().end)))
    }
}
