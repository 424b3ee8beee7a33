//! Walks over data that macros made, which may be far larger and deeper than any source.

use std::ops::RangeInclusive;

use super::{Expander, Outcome};
use crate::read::{Datum, DatumKind};
use crate::source::Span;

impl Expander<'_> {
    /// Copies a datum, passing each part through `change`, the inner ones first.
    pub(super) fn rebuild(
        &mut self,
        datum: &Datum,
        change: &impl Fn(Datum) -> Outcome<Datum>,
    ) -> Outcome<Datum> {
        self.allowance.spend(1, datum.span)?;
        let mut each = |items: &[Datum]| {
            self.nested(datum.span, |this| {
                items.iter().map(|item| this.rebuild(item, change)).collect()
            })
        };
        let kind = match &datum.kind {
            DatumKind::List(items) => DatumKind::List(each(items)?),
            DatumKind::Dotted(items) => DatumKind::Dotted(each(items)?),
            DatumKind::Vector(items) => DatumKind::Vector(each(items)?),
            other => other.clone(),
        };
        change(Datum::new(kind, datum.span))
    }

    /// Checks that a datum is small enough to walk, and gives the range of its spans.
    pub(super) fn measure(&mut self, datum: &Datum) -> Outcome<RangeInclusive<Span>> {
        self.allowance.spend(1, datum.span)?;
        let (mut first, mut last) = (datum.span, datum.span);
        if let DatumKind::List(items) | DatumKind::Dotted(items) | DatumKind::Vector(items) =
            &datum.kind
        {
            for item in items.iter() {
                let inner = self.nested(datum.span, |this| this.measure(item))?;
                (first, last) = (first.min(*inner.start()), last.max(*inner.end()));
            }
        }
        Ok(first..=last)
    }
}
