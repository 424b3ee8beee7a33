//! The C that a user writes in an `external`, read once, when it is first met.
//!
//! It may be a name, an expression, a type or half of a call, and any name in it may be a macro,
//! so it cannot be parsed. Its tokens still tell what it mentions, and whether it is sure to hold
//! no call and no assignment. Where they leave a doubt, it counts as having an effect.

use std::rc::Rc;

use logos::Logos;

use super::standard;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Shape {
    /// One identifier: `getchar`.
    Name,
    /// A cast and then an identifier: `(char *)make`.
    CastName,
    /// It needs no parentheses, and may be a type or a designator that allows none: `struct tm *`,
    /// `state.hits[2]`.
    Words,
    Expression,
}

#[derive(PartialEq, Eq, Hash, Debug)]
pub(crate) struct Snippet {
    pub(crate) text: Rc<str>,
    pub(crate) shape: Shape,
    /// Its identifiers, in order, apart from fields and tags.
    pub(crate) mentions: Vec<Rc<str>>,
    /// The identifiers that follow `struct`.
    pub(crate) tags: Vec<Rc<str>>,
    /// Whether it may call a function or assign something.
    pub(crate) may_act: bool,
}

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f]+")]
enum Token {
    #[token("sizeof")]
    #[token("_Alignof")]
    SizeOf,
    #[token("struct")]
    #[token("union")]
    Struct,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Identifier,
    #[regex(r"\.?[0-9][A-Za-z0-9_.]*")]
    #[regex(r#""([^"\\]|\\.)*""#)]
    #[regex(r"'([^'\\]|\\.)*'")]
    Literal,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    OpenIndex,
    #[token("]")]
    CloseIndex,
    #[token(".")]
    #[token("->")]
    Dot,
    #[token("*")]
    Star,
    #[token("{")]
    OpenBrace,
    #[regex(r"[-+/%&|^~!<>?:,}]|==|!=|<=|>=")]
    Operator,
    /// Also stands for whatever is not understood.
    #[regex(r"=|\+\+|--|<<=|>>=")]
    Assignment,
}

impl Snippet {
    pub(crate) fn new(text: &str) -> Snippet {
        let mut tokens = Vec::new();
        let (mut mentions, mut tags) = (Vec::new(), Vec::new());
        for (token, bytes) in Token::lexer(text).spanned() {
            match (tokens.last(), token) {
                (Some(Token::Dot), _) => {}
                (Some(Token::Struct), Ok(Token::Identifier)) => tags.push(text[bytes].into()),
                (_, Ok(Token::Identifier)) => mentions.push(text[bytes].into()),
                _ => {}
            }
            tokens.push(token.unwrap_or(Token::Assignment));
        }
        let may_act = may_act(&tokens);
        Snippet { text: text.into(), shape: shape(&tokens), mentions, tags, may_act }
    }

    /// The function or macro that is called when operands are written after it.
    pub(crate) fn callee(&self) -> Option<&Rc<str>> {
        self.mentions.last().filter(|_| matches!(self.shape, Shape::Name | Shape::CastName))
    }

    /// Whether it is sure to do no more than read. Any name but C's own may be a macro that acts.
    pub(crate) fn only_reads(&self) -> bool {
        let is_known =
            |name: &Rc<str>| super::is_keyword(name) || standard::find_ordinary(name).is_some();
        !self.may_act && self.mentions.iter().all(is_known)
    }
}

fn may_act(tokens: &[Token]) -> bool {
    use Token::*;
    let calls = |pair: &[Token]| {
        // A brace after a parenthesis starts GNU C's statement expression.
        matches!(pair, [Identifier | Close | CloseIndex, Open] | [Open, OpenBrace])
    };
    // What follows `{ .field` is a designator's sign, not an assignment.
    let assigns = |(at, token): (usize, &Token)| {
        *token == Assignment && !matches!(tokens[..at], [.., OpenBrace | Operator, Dot, Identifier])
    };
    tokens.windows(2).any(calls) || tokens.iter().enumerate().any(assigns)
}

fn shape(tokens: &[Token]) -> Shape {
    use Token::*;
    let is_word = |token: &Token| {
        matches!(token, Identifier | Struct | Literal | Dot | OpenIndex | CloseIndex)
    };
    let stars = tokens.iter().rev().take_while(|&&token| token == Star).count();
    match tokens {
        [Identifier] => Shape::Name,
        [Open, .., Close, Identifier] => Shape::CastName,
        _ if tokens[..tokens.len() - stars].iter().all(is_word) => Shape::Words,
        _ => Shape::Expression,
    }
}
