//! Hands one declaration, expression or type to the lang-c parser.

use lang_c::ast::{Declaration, ExternalDeclaration, Initializer};
use lang_c::driver::{Config, parse_preprocessed};

use super::declare::Reader;
use super::expression::Typed;
use super::{Unit, split};
use crate::ast::CType;

/// The types that compilers have built in and the parser has not.
const BUILT_IN_TYPES: &[&str] =
    &["__int128", "__int128_t", "__uint128_t", "__float80", "__float128", "__fp16", "__bf16"];

/// The one member of a struct whose real members could not be read.
pub(super) const UNREAD_MEMBER: &str = "psrt_unread";

impl Unit {
    pub(super) fn read_declaration(&mut self, declaration: &split::Declaration) {
        let text = declaration.tokens.join(" ");
        if text.is_empty() || !self.seen.insert(text.clone()) {
            return;
        }
        let mut parsed = self.parse(&declaration.tokens);
        if parsed.is_none() {
            self.unreadable.push(text);
            // What only points to a struct does not need its members.
            parsed = self.parse(&without_members(&declaration.tokens));
        }
        if let Some(parsed) = parsed {
            Reader { unit: self, attributes: &declaration.attributes }.declaration(&parsed);
        }
    }

    pub(super) fn read_expression(&mut self, tokens: &[&str]) -> Option<Typed> {
        let parsed = self.parse(&[&["int", "psrt_value", "=", "("], tokens, &[")"]].concat())?;
        let [only] = &parsed.declarators[..] else { return None };
        let Initializer::Expression(expression) = &only.node.initializer.as_ref()?.node else {
            return None;
        };
        Reader { unit: self, attributes: &[] }.evaluate(&expression.node)
    }

    pub(super) fn read_type(&mut self, tokens: &[&str]) -> Option<CType> {
        const NAME: &str = "psrt_type";
        let parsed = self.parse(&[&["typedef"], tokens, &[NAME]].concat())?;
        Reader { unit: self, attributes: &[] }.declaration(&parsed);
        self.typedefs.swap_remove(NAME)?.layers().nth(1).cloned()
    }

    /// C cannot be parsed without knowing which words are types, so those come first.
    fn parse(&self, tokens: &[&str]) -> Option<Declaration> {
        if split::is_too_complex(tokens) {
            return None;
        }
        let is_type =
            |word: &&str| self.typedefs.contains_key(*word) || BUILT_IN_TYPES.contains(word);
        let mut types: Vec<_> = tokens.iter().copied().filter(is_type).collect();
        types.sort_unstable();
        types.dedup();
        let mut text = match types.is_empty() {
            true => String::new(),
            false => format!("typedef int {};", types.join(",")),
        };
        for (index, token) in tokens.iter().enumerate() {
            let is_sign = ["signed", "__signed__", "unsigned"].contains(token);
            if !(is_sign && tokens.get(index + 1) == Some(&"__int128")) {
                text.extend([token, " "]);
            }
        }
        text.push(';');
        let mut unit = parse_preprocessed(&Config::with_clang(), text).ok()?.unit;
        match unit.0.pop()?.node {
            ExternalDeclaration::Declaration(declaration) => Some(declaration.node),
            _ => None,
        }
    }
}

fn without_members<'a>(tokens: &[&'a str]) -> Vec<&'a str> {
    let open = tokens.iter().position(|token| *token == "{");
    let close = tokens.iter().rposition(|token| *token == "}");
    match open.zip(close) {
        Some((open, close)) => {
            [&tokens[..=open], &["int", UNREAD_MEMBER, ";"], &tokens[close..]].concat()
        }
        None => Vec::new(),
    }
}
