//! Finds the C name that a program means, and what that stands for.
//!
//! `sqlite-ok` means `SQLITE_OK`: case is ignored, and `-` is read as `_`.

use super::expression::Nature;
use super::{Entity, Macro, Unit, split};
use crate::ast::CType;

/// A name as `c-import` gives it.
#[derive(Clone)]
pub(crate) enum Wanted {
    Alike(String),
    Exactly(String),
}

/// Why a name cannot be imported.
pub(crate) enum Refusal {
    Unknown,
    /// The C names that it could mean.
    Ambiguous(Vec<String>),
    /// A declaration that mentions it and could not be parsed.
    Unreadable(String),
    /// A macro with parameters, and the type of each and of its result where that shows.
    HasParameters {
        name: String,
        parameters: Vec<Option<CType>>,
        result: Option<CType>,
        is_variadic: bool,
    },
    /// A macro that is no expression.
    NoValue {
        name: String,
        expansion: String,
    },
}

impl Wanted {
    pub(crate) fn text(&self) -> &str {
        let (Wanted::Alike(text) | Wanted::Exactly(text)) = self;
        text
    }

    pub(super) fn as_usual_macro(&self) -> String {
        match self {
            Wanted::Alike(text) => text.to_ascii_uppercase().replace('-', "_"),
            Wanted::Exactly(text) => text.clone(),
        }
    }

    pub(crate) fn matches(&self, name: &str) -> bool {
        let plain = |byte: u8| if byte == b'-' { b'_' } else { byte.to_ascii_lowercase() };
        match self {
            Wanted::Alike(text) => {
                text.len() == name.len() && text.bytes().map(plain).eq(name.bytes().map(plain))
            }
            Wanted::Exactly(text) => text == name,
        }
    }
}

impl Unit {
    pub(crate) fn value_names(&self) -> impl Iterator<Item = &str> {
        self.objects.keys().chain(self.macros.keys()).map(String::as_str)
    }

    pub(crate) fn type_names(&self) -> impl Iterator<Item = &str> {
        self.typedefs.keys().chain(self.tags.keys()).map(String::as_str)
    }

    /// The program did not ask for the standard headers, so their names give way to others.
    fn candidates<'a>(&self, wanted: &Wanted, all: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
        let mut names: Vec<_> = all.filter(|name| wanted.matches(name)).collect();
        names.sort_unstable();
        names.dedup();
        if names.iter().any(|name| !self.standard.contains(*name)) {
            names.retain(|name| !self.standard.contains(*name));
        }
        names
    }

    fn absence(&mut self, wanted: &Wanted) -> Refusal {
        // Any name may be worth suggesting.
        self.catch_up(|_| true);
        let mentions = |text: &&String| text.split(' ').any(|word| wanted.matches(word));
        self.unreadable.iter().find(mentions).cloned().map_or(Refusal::Unknown, Refusal::Unreadable)
    }

    /// The C name of a function, a variable or a constant.
    pub(crate) fn value_name(&mut self, wanted: &Wanted) -> Result<String, Refusal> {
        self.catch_up(|word| wanted.matches(word));
        match &self.candidates(wanted, self.value_names())[..] {
            [] => Err(self.absence(wanted)),
            [only] => Ok((*only).to_owned()),
            several => Err(Refusal::Ambiguous(several.iter().map(|&name| name.into()).collect())),
        }
    }

    /// Whether a name is a function, a variable, a constant or a macro.
    pub(super) fn declares(&mut self, name: &str) -> bool {
        self.catch_up(|word| word == name);
        self.objects.contains_key(name) || self.macros.contains_key(name)
    }

    /// Whether a macro lacks the parentheses that keep it whole, as `#define SIZE 1 + 2` does.
    pub(crate) fn is_bare_expression(&self, name: &str) -> bool {
        let Some(Macro { parameters: None, body, expansion }) = self.macros.get(name) else {
            return false;
        };
        let tokens = split::tokens(expansion.as_ref().unwrap_or(body));
        let mut depth = 0;
        let closes_early = tokens.iter().rev().skip(1).rev().any(|token| {
            depth += i32::from(*token == "(") - i32::from(*token == ")");
            depth == 0
        });
        closes_early && !matches!(tokens[..], ["-", _]) && !tokens[0].starts_with('"')
    }

    /// What a C name stands for. `Headers::read` must have been told that it is wanted.
    pub(crate) fn entity(&mut self, name: &str) -> Result<Entity, Refusal> {
        self.catch_up(|word| word == name);
        if self.needs_expansion(name) {
            let expansion = self.macros[name].body.clone();
            return Err(Refusal::NoValue { name: name.into(), expansion });
        }
        let text = match (self.macros.get(name), self.objects.get(name)) {
            (Some(Macro { parameters: None, body, expansion }), _) => {
                expansion.as_ref().unwrap_or(body).clone()
            }
            // A library may define a function as a macro too, which then means the same.
            (_, Some(entity)) => return Ok(entity.clone()),
            (Some(Macro { parameters: Some(list), body, .. }), None) => {
                let (list, body) = (list.clone(), body.clone());
                return Err(self.outline_macro(name, &list, &body));
            }
            (None, None) => return Err(self.absence(&Wanted::Exactly(name.to_owned()))),
        };
        let mut tokens = split::tokens(&text);
        tokens.retain(|token| *token != "__extension__");
        let Some(found) =
            self.read_expression(&tokens).filter(|found| *found.ty.bare() != CType::Void)
        else {
            return Err(Refusal::NoValue { name: name.into(), expansion: text });
        };
        Ok(match (found.ty.bare(), found.nature) {
            (CType::Function(_), _) => Entity::Function(found.ty),
            (_, Nature::Constant) => Entity::Constant(found.ty, found.value),
            (_, Nature::Computed) => Entity::Computed(found.ty),
            (_, Nature::Place) => Entity::Variable(found.ty),
        })
    }

    /// The types of a macro that passes its parameters on to a function are that function's.
    fn outline_macro(&mut self, name: &str, list: &str, body: &str) -> Refusal {
        let mut words = split::tokens(body);
        words.retain(|word| !["(", ")"].contains(word));
        self.catch_up(|word| words.first() == Some(&word));
        let callee = match words.first().and_then(|first| self.objects.get(*first)) {
            Some(Entity::Function(ty)) => ty.signature(),
            _ => None,
        };
        let operands: Vec<_> = words.get(1..).unwrap_or_default().split(|w| *w == ",").collect();
        let type_of = |name: &str| {
            let position = operands.iter().position(|operand| *operand == [name])?;
            callee?.parameters.get(position).cloned()
        };
        let names = list.split(',').map(str::trim).filter(|name| !name.is_empty());
        let result = callee.map(|callee| callee.result.clone());
        Refusal::HasParameters {
            name: name.into(),
            is_variadic: list.ends_with("..."),
            parameters: names.map(type_of).collect(),
            result,
        }
    }

    /// A typedef, a tag, or a macro that is a type. An exact name may start with `struct`.
    pub(crate) fn find_type(&mut self, wanted: &Wanted) -> Result<CType, Refusal> {
        // A function's declaration may be the only mention of a tag.
        if !self.type_names().any(|name| wanted.matches(name)) {
            self.catch_up(|word| wanted.matches(word));
        }
        let mut types: Vec<CType> = Vec::new();
        for name in self.candidates(wanted, self.type_names()) {
            let typedef = self.typedefs.get(name);
            let tag = self
                .tags
                .get(name)
                .filter(|_| typedef.is_none() || matches!(wanted, Wanted::Alike(_)));
            for ty in typedef.into_iter().chain(tag) {
                if types.iter().all(|earlier| earlier.bare() != ty.bare()) {
                    types.push(ty.clone());
                }
            }
        }
        if types.is_empty() {
            types.extend(self.tagged(wanted.text()).or_else(|| self.macro_type(wanted)));
        }
        match &types[..] {
            [] => Err(self.absence(wanted)),
            [only] if self.is_unread(only) => Err(self.absence(wanted)),
            [only] => Ok(only.clone()),
            several => Err(Refusal::Ambiguous(several.iter().map(|ty| ty.declare("")).collect())),
        }
    }

    fn tagged(&self, text: &str) -> Option<CType> {
        let (_, tag) = text.split_once(' ')?;
        self.tags.get(tag).filter(|ty| ty.declare("") == text).cloned()
    }

    fn macro_type(&mut self, wanted: &Wanted) -> Option<CType> {
        let [name] = self.candidates(wanted, self.macros.keys().map(String::as_str))[..] else {
            return None;
        };
        let Macro { parameters: None, body, expansion } = &self.macros[name] else { return None };
        let text = expansion.as_ref().unwrap_or(body).clone();
        self.read_type(&split::tokens(&text))
    }
}
