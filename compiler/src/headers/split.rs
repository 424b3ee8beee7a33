//! Cuts the preprocessor's output into directives and top-level declarations.
//!
//! The parser stops at the first thing that it does not know, and every compiler's headers have
//! some. So it is given one declaration at a time, without what has no bearing on types: the
//! bodies of functions, `asm` labels and attributes.

use std::path::PathBuf;

use logos::Logos;

#[derive(Logos, Clone, Copy, PartialEq, Debug)]
#[logos(skip r"[ \t\r\n\f\x0b]+")]
#[logos(skip r"/\*[^*]*\*+([^/*][^*]*\*+)*/")]
enum Token {
    #[regex(r"#[^\n]*", allow_greedy = true)]
    Directive,
    #[regex(r"[A-Za-z_$][A-Za-z0-9_$]*")]
    Word,
    #[regex(r"\.?[0-9]([0-9A-Za-z_.]|[eEpP][+-])*")]
    #[regex(r#"(L|u|U|u8)?"([^"\\\n]|\\[^\n])*""#)]
    #[regex(r"(L|u|U|u8)?'([^'\\\n]|\\[^\n])*'")]
    Literal,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[regex(r"[-+*/%&|^~!=<>?:.]+|[,;]")]
    Punctuation,
}

/// Words that are left out, each with the parentheses after it.
const ANNOTATIONS: &[&str] =
    &["__attribute__", "__attribute", "__declspec", "__asm__", "__asm", "asm", "_Alignas"];

/// More than these could exhaust the parser's stack or time.
const DEEPEST_NESTING: usize = 64;
const MOST_TOKENS: usize = 100_000;

pub(super) enum Piece<'a> {
    Define {
        name: &'a str,
        parameters: Option<&'a str>,
        body: &'a str,
    },
    Undefine(&'a str),
    /// What follows comes from this file.
    File(PathBuf),
    /// The words after `#pragma`.
    Pragma(&'a str),
    Declaration(Declaration<'a>),
}

#[derive(Default)]
pub(super) struct Declaration<'a> {
    pub(super) tokens: Vec<&'a str>,
    /// The words in its annotations, with no underscores at their ends: `packed`, `mode`.
    pub(super) attributes: Vec<&'a str>,
}

pub(super) fn is_too_complex(tokens: &[&str]) -> bool {
    let mut depth = 0_usize;
    for token in tokens {
        match *token {
            "(" | "[" | "{" if depth == DEEPEST_NESTING => return true,
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    tokens.len() > MOST_TOKENS
}

pub(super) fn is_word(token: &str) -> bool {
    let mut lexer = Token::lexer(token);
    lexer.next() == Some(Ok(Token::Word)) && lexer.remainder().is_empty()
}

/// Leaves out directives.
pub(super) fn tokens(text: &str) -> Vec<&str> {
    let all = Token::lexer(text).spanned();
    all.filter(|(token, _)| *token != Ok(Token::Directive)).map(|(_, span)| &text[span]).collect()
}

pub(super) fn split(text: &str) -> Vec<Piece<'_>> {
    let mut splitter = Splitter { lexer: Token::lexer(text), pieces: Vec::new() };
    while let Some(declaration) = splitter.declaration() {
        splitter.pieces.push(Piece::Declaration(declaration));
    }
    splitter.pieces
}

struct Splitter<'a> {
    lexer: logos::Lexer<'a, Token>,
    pieces: Vec<Piece<'a>>,
}

impl<'a> Splitter<'a> {
    /// The next token of C. Directives on the way become pieces.
    fn next(&mut self) -> Option<(Token, &'a str)> {
        loop {
            match self.lexer.next()?.unwrap_or(Token::Punctuation) {
                Token::Directive => self.pieces.extend(directive(&self.lexer.slice()[1..])),
                token => return Some((token, self.lexer.slice())),
            }
        }
    }

    fn declaration(&mut self) -> Option<Declaration<'a>> {
        let mut declaration = Declaration::default();
        let mut depth = 0;
        let mut has_initializer = false;
        let mut is_annotation = false;
        loop {
            let (token, text) = self.next()?;
            let follows_annotation = std::mem::take(&mut is_annotation);
            let follows_parameters = declaration.tokens.last() == Some(&")") && !has_initializer;
            match (token, text) {
                (_, "__extension__") => continue,
                (Token::Word, _) if ANNOTATIONS.contains(&text) => {
                    is_annotation = true;
                    continue;
                }
                (_, "(") if follows_annotation => {
                    let words = self.skip_group();
                    declaration.attributes.extend(words.iter().map(|word| word.trim_matches('_')));
                    continue;
                }
                (_, "{") if depth == 0 && follows_parameters => {
                    self.skip_group();
                    break;
                }
                (_, ";") if depth == 0 => break,
                (_, "=") if depth == 0 => has_initializer = true,
                (Token::Open, _) => depth += 1,
                (Token::Close, _) => depth = usize::saturating_sub(depth, 1),
                _ => {}
            }
            declaration.tokens.push(text);
        }
        Some(declaration)
    }

    /// Passes the bracket that closes the one just read. Gives the words on the way.
    fn skip_group(&mut self) -> Vec<&'a str> {
        let mut words = Vec::new();
        let mut depth = 1;
        while depth > 0 {
            match self.next() {
                Some((Token::Open, _)) => depth += 1,
                Some((Token::Close, _)) => depth -= 1,
                Some((Token::Word, word)) => words.push(word),
                Some(_) => {}
                None => break,
            }
        }
        words
    }
}

fn directive(line: &str) -> Option<Piece<'_>> {
    let (keyword, rest) = line.trim().split_once(' ')?;
    match keyword {
        "define" => {
            let (name, rest) = rest.split_at(rest.find([' ', '(']).unwrap_or(rest.len()));
            let (parameters, body) = match rest.strip_prefix('(') {
                Some(rest) => rest.split_once(')').map(|(list, body)| (Some(list), body))?,
                None => (None, rest),
            };
            Some(Piece::Define { name, parameters, body: body.trim() })
        }
        "undef" => Some(Piece::Undefine(rest.trim())),
        "pragma" => Some(Piece::Pragma(rest.trim())),
        // A line marker: `# 12 "/usr/include/stdio.h" 3`.
        _ => {
            let quoted = &rest[rest.find('"')?..=rest.rfind('"')?];
            let name = super::literal::string(quoted)?;
            Some(Piece::File(String::from_utf8_lossy(&name).into_owned().into()))
        }
    }
}
