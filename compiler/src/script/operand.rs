//! The few expressions that scripts use to put operands together.

use rustc_hash::FxHashMap;

use super::Outcome;
use crate::diagnostic::Diagnostic;
use crate::read::{Datum, DatumKind};
use crate::source::Symbol;

/// No real script builds a longer list or string.
const LONGEST: usize = 100_000;

/// What each variable was defined as. A definition that cannot be followed matters only if used.
#[derive(Default)]
pub(super) struct Variables(FxHashMap<Symbol, Outcome<Datum>>);

impl Variables {
    pub(super) fn define(&mut self, name: &Datum, value: &Datum) {
        let value = self.evaluate(value);
        self.0.extend(name.symbol().map(|name| (name, value)));
    }

    pub(super) fn evaluate(&self, form: &Datum) -> Outcome<Datum> {
        let each = |operands: &[Datum]| {
            operands.iter().map(|operand| self.evaluate(operand)).collect::<Outcome<Vec<_>>>()
        };
        let value = match (&form.kind, form.keyword_form()) {
            (DatumKind::Name(name), _) if self.0.contains_key(&name.symbol) => {
                return self.0[&name.symbol].clone();
            }
            (DatumKind::String(_), _) => Some(form.clone()),
            (_, Some(("quote", [datum]))) => Some(datum.clone()),
            (_, Some(("quasiquote", [template]))) => Some(self.fill(template)?),
            (_, Some(("list", operands))) => Some(Datum::list(each(operands)?, form.span)),
            (_, Some(("append", operands))) => {
                let lists = each(operands)?;
                let items = lists
                    .iter()
                    .map(Datum::items)
                    .collect::<Option<Vec<_>>>()
                    .map(|lists| lists.concat());
                items
                    .filter(|items| items.len() < LONGEST)
                    .map(|items| Datum::list(items, form.span))
            }
            (_, Some(("string-append", operands))) => {
                let text = each(operands)?
                    .iter()
                    .map(Datum::text)
                    .collect::<Option<String>>()
                    .filter(|text| text.len() < LONGEST);
                text.map(|text| Datum::new(DatumKind::String(text.into_bytes().into()), form.span))
            }
            _ => None,
        };
        value.ok_or_else(|| {
            Diagnostic::error(form.span, format!("`{}` cannot be evaluated in a script", form.brief()))
                .note("an operand is a string, a quotation, a variable, or `list`, `append` or `string-append` of those")
        })
    }

    fn fill(&self, template: &Datum) -> Outcome<Datum> {
        let mut items = Vec::new();
        match (template.keyword_form(), template.items()) {
            (Some(("unquote", [form])), _) => return self.evaluate(form),
            (_, None) => return Ok(template.clone()),
            (_, Some(parts)) => {
                for part in parts {
                    match part.keyword_form() {
                        Some(("unquote-splicing", [form])) => items.extend(
                            self.evaluate(form)?
                                .items()
                                .unwrap_or_default()
                                .iter()
                                .take(LONGEST)
                                .cloned(),
                        ),
                        _ => items.push(self.fill(part)?),
                    }
                }
            }
        }
        Ok(Datum::list(items, template.span))
    }
}
