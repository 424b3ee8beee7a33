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

/// A declaration that defines no type, and so can wait until a name in it is wanted. Nearly all
/// are functions that the program never imports.
pub(super) struct Postponed {
    text: String,
    attributes: String,
    is_standard: bool,
}

impl Unit {
    pub(super) fn add_declaration(&mut self, declaration: &split::Declaration) {
        let text = declaration.tokens.join(" ");
        if text.is_empty() || !self.seen.insert(text.clone()) {
            return;
        }
        let has = |token| declaration.tokens.contains(&token);
        if has("typedef") || has("{") || !has("(") {
            return self.read_declaration(declaration);
        }
        let attributes = declaration.attributes.join(" ");
        self.postponed.push(Postponed { text, attributes, is_standard: self.standard.is_empty() });
    }

    /// Reads the postponed declarations that have a wanted word in them.
    pub(crate) fn catch_up(&mut self, is_wanted: impl Fn(&str) -> bool) {
        let due = self.postponed.extract_if(.., |waiting| waiting.text.split(' ').any(&is_wanted));
        for Postponed { text, attributes, is_standard } in due.collect::<Vec<_>>() {
            let earlier = self.objects.len();
            let (tokens, attributes) = (split::tokens(&text), split::tokens(&attributes));
            self.read_declaration(&split::Declaration { tokens, attributes });
            if is_standard {
                self.standard.extend(self.objects.keys().skip(earlier).cloned());
            }
        }
    }

    fn read_declaration(&mut self, declaration: &split::Declaration) {
        let mut parsed = self.parse(&declaration.tokens);
        if parsed.is_none() {
            self.unreadable.push(declaration.tokens.join(" "));
            // What only points to a struct does not need its members.
            parsed = self.parse(&without_members(&declaration.tokens));
        }
        if let Some(parsed) = parsed {
            Reader { unit: self, attributes: &declaration.attributes }.declaration(&parsed);
        }
    }

    pub(super) fn read_expression(&mut self, tokens: &[&str]) -> Option<Typed> {
        let names = tokens.iter().filter(|token| split::is_word(token));
        let names: Vec<_> = names.filter(|name| !self.typedefs.contains_key(**name)).collect();
        if !names.is_empty() {
            self.catch_up(|word| names.contains(&&word));
        }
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
