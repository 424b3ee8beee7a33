//! Source data to values, and back.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Evaluator, Pair, Phase, Text, Value, Vector};
use crate::ast::{Expr, ExprId, ExprKind};
use crate::read::{DEEPEST_NESTING, Datum, DatumKind};
use crate::source::Span;

const MOST_NODES: usize = 4_000_000;

/// The objects that literals have evaluated to.
#[derive(Default)]
pub(super) struct Literals {
    objects: FxHashMap<ExprId, Value>,
    purpose: Purpose,
}

impl Evaluator {
    /// For a script, whose quotations are forms and operands that errors must point into.
    pub(crate) fn keep_places_in_quotations(&mut self) {
        self.literals.purpose = Purpose::PlacedQuotation;
    }
}

impl Literals {
    pub(super) fn get(&mut self, literal: &Expr) -> Value {
        let ExprKind::Literal(datum) = &literal.kind else { return Value::Unspecific };
        match datum.kind {
            DatumKind::String(_)
            | DatumKind::List(_)
            | DatumKind::Dotted(_)
            | DatumKind::Vector(_) => self
                .objects
                .entry(literal.id)
                .or_insert_with(|| convert(datum, self.purpose))
                .clone(),
            _ => convert(datum, self.purpose),
        }
    }
}

#[derive(Clone, Copy, Default)]
enum Purpose {
    /// A form for a transformer, with its aliases and spans.
    Form,
    /// Plain data. It has no spans, so that an error in a macro's output points at the use.
    #[default]
    Quotation,
    PlacedQuotation,
}

impl Value {
    pub(crate) fn from_datum(datum: &Datum) -> Value {
        convert(datum, Purpose::Form)
    }

    pub(super) fn quoted(datum: &Datum) -> Value {
        convert(datum, Purpose::Quotation)
    }

    /// What has no span of its own gets `fallback`.
    pub(crate) fn to_datum(&self, fallback: Span) -> Result<Datum, String> {
        Unconverter { fallback, nodes: 0 }.datum(self, Span::NONE, 0)
    }
}

fn convert(datum: &Datum, purpose: Purpose) -> Value {
    let kept = |span| match purpose {
        Purpose::Form | Purpose::PlacedQuotation => span,
        Purpose::Quotation => Span::NONE,
    };
    match &datum.kind {
        DatumKind::Boolean(value) => Value::Boolean(*value),
        DatumKind::Integer(value) => Value::Integer(*value),
        DatumKind::Exact(value) => Value::Exact(value.clone()),
        DatumKind::Float(value) => Value::Float(*value),
        DatumKind::Char(value) => Value::Char(*value),
        DatumKind::String(bytes) => {
            let text = Text::new(bytes.to_vec(), datum.span, Phase::Compile);
            text.is_literal.set(true);
            Value::String(Rc::new(text))
        }
        DatumKind::Name(name) => match purpose {
            Purpose::Form => Value::Name(*name, datum.span),
            _ => Value::Name(name.symbol.into(), kept(datum.span)),
        },
        DatumKind::Vector(items) => {
            let items = items.iter().map(|item| convert(item, purpose)).collect();
            Value::Vector(Rc::new(Vector::new(items, None, datum.span, Phase::Compile)))
        }
        DatumKind::List(_) | DatumKind::Dotted(_) => {
            let (items, tail) = datum.items_and_tail().unwrap_or_default();
            let tail = tail.map_or(Value::EmptyList, |tail| convert(tail, purpose));
            items.iter().enumerate().rfold(tail, |rest, (index, item)| {
                Value::Pair(Rc::new(Pair {
                    car: Cell::new(convert(item, purpose)),
                    cdr: Cell::new(rest),
                    span: if index == 0 { kept(datum.span) } else { Span::NONE },
                    car_span: kept(item.span),
                }))
            })
        }
    }
}

struct Unconverter {
    fallback: Span,
    nodes: usize,
}

impl Unconverter {
    /// `held_at` is where the pair that holds `value` says that it was written.
    fn datum(&mut self, value: &Value, held_at: Span, depth: usize) -> Result<Datum, String> {
        self.nodes += 1;
        if self.nodes > MOST_NODES {
            return Err(format!("it is circular, or has more than {MOST_NODES} parts"));
        }
        if depth > DEEPEST_NESTING {
            return Err(format!("it is circular, or nested more than {DEEPEST_NESTING} deep"));
        }
        let span = held_at.or(self.fallback);
        let kind = match value {
            Value::Boolean(value) => DatumKind::Boolean(*value),
            Value::Integer(value) => DatumKind::Integer(*value),
            Value::Exact(value) => DatumKind::Exact(value.clone()),
            Value::Float(value) => DatumKind::Float(*value),
            Value::Char(value) => DatumKind::Char(*value),
            Value::String(text) => {
                let bytes = text.bytes.borrow();
                self.nodes += bytes.len() / 64;
                let own = if text.is_literal.get() { text.span } else { Span::NONE };
                let kind = DatumKind::String(bytes.as_slice().into());
                return Ok(Datum::new(kind, held_at.or(own).or(self.fallback)));
            }
            Value::Name(name, own) => return Ok(Datum::from_name(*name, own.or(span))),
            Value::EmptyList => DatumKind::List(Vec::new().into()),
            Value::Vector(vector) => {
                let items = vector.items.borrow();
                let items = items.iter().map(|item| self.datum(item, Span::NONE, depth + 1));
                DatumKind::Vector(items.collect::<Result<_, _>>()?)
            }
            Value::Pair(first) => {
                let (mut items, mut rest) = (Vec::new(), value.clone());
                while let Value::Pair(pair) = &rest {
                    items.push(self.datum(&pair.car(), pair.car_span, depth + 1)?);
                    rest = pair.cdr();
                }
                let span = first.span.or(span);
                return Ok(match rest {
                    Value::EmptyList => Datum::list(items, span),
                    tail => Datum::dotted(items, self.datum(&tail, Span::NONE, depth + 1)?, span),
                });
            }
            Value::Unspecific => {
                return Err("it holds the result of something that has no value".into());
            }
            other => {
                return Err(format!("it holds {}, which has no written form", other.kind_name()));
            }
        };
        Ok(Datum::new(kind, span))
    }
}
