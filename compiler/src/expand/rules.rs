//! `syntax-rules`: patterns, templates and their ellipses.

use smallvec::SmallVec;

use super::macros::Renamer;
use super::record::Mention;
use super::special::Special;
use super::{Expander, Outcome};
use crate::diagnostic::Diagnostic;
use crate::read::{Datum, DatumKind, Items, Name};
use crate::source::{Span, Symbol, symbol};

pub(super) struct Rules(Vec<Rule>);

struct Rule {
    written: Datum,
    pattern: Pattern,
    template: Template,
    variable_count: usize,
}

enum Pattern {
    Anything,
    Variable(usize),
    Keyword(Name),
    Constant(Datum),
    List(Box<Sequence>),
    Vector(Box<Sequence>),
}

struct Sequence {
    before: Vec<Pattern>,
    /// The pattern that an ellipsis follows, and the variables in it.
    repeated: Option<(Pattern, std::ops::Range<usize>)>,
    after: Vec<Pattern>,
    tail: Option<Pattern>,
}

enum Template {
    Variable(usize),
    Name(Mention),
    Constant(DatumKind),
    List(Vec<Element>, Option<Box<Template>>),
    Vector(Vec<Element>),
}

struct Element {
    template: Template,
    /// For each ellipsis after it, outermost first, the variables that it steps through.
    repeats: Vec<Vec<usize>>,
    span: Span,
}

#[derive(Default)]
enum Matched {
    #[default]
    Nothing,
    One(Datum),
    Many(Vec<Matched>),
}

struct Parser<'a> {
    ellipsis: Option<Symbol>,
    literals: &'a [Datum],
    /// Each pattern variable and the ellipses that govern it, outermost first. An ellipsis is
    /// known by the index of its first variable.
    variables: Vec<(Name, Vec<usize>)>,
    governing: Vec<usize>,
}

impl Rules {
    /// As a use of the macro would spell them.
    pub(super) fn patterns(&self, keyword: &str) -> impl Iterator<Item = String> {
        self.0
            .iter()
            .map(move |rule| rule.written.brief().replacen("(_", &format!("({keyword}"), 1))
    }

    pub(super) fn new(spec: &Datum) -> Outcome<Rules> {
        let malformed = |part| Special::SyntaxRules.malformed(part);
        let (ellipsis, literals, rules) = match spec.items().unwrap_or_default() {
            [_, own, literals, rules @ ..] if own.name().is_some() => {
                (own.symbol(), literals, rules)
            }
            [_, literals, rules @ ..] => (Some(symbol!("...")), literals, rules),
            _ => return Err(malformed(spec)),
        };
        let literals = literals.items().ok_or_else(|| malformed(literals))?;
        let ellipsis = ellipsis.filter(|_| literals.iter().all(|name| name.symbol() != ellipsis));
        let parse = |rule| {
            let Some([written, template]) = Datum::items(rule) else { return Err(malformed(rule)) };
            let Some(([_, operands @ ..], tail)) = written.items_and_tail() else {
                return Err(malformed(written));
            };
            let mut parser =
                Parser { ellipsis, literals, variables: Vec::new(), governing: Vec::new() };
            let mut sequence = parser.sequence(operands, tail)?;
            sequence.before.insert(0, Pattern::Anything);
            let mut template = parser.template(template, 0)?;
            parser.assign_repeats(&mut template, &vec![0; parser.variables.len()])?;
            let (pattern, variable_count) = (Pattern::List(sequence), parser.variables.len());
            Ok(Rule { written: written.clone(), pattern, template, variable_count })
        };
        rules.iter().map(parse).collect::<Outcome<_>>().map(Rules)
    }
}

impl Parser<'_> {
    fn is_ellipsis(&self, datum: &Datum) -> bool {
        self.ellipsis.is_some() && datum.symbol() == self.ellipsis
    }

    fn pattern(&mut self, datum: &Datum) -> Outcome<Pattern> {
        if let Some((items, tail)) = datum.items_and_tail() {
            return self.sequence(items, tail).map(Pattern::List);
        }
        Ok(match &datum.kind {
            DatumKind::Vector(items) => Pattern::Vector(self.sequence(items, None)?),
            _ if self.is_ellipsis(datum) => return Err(misplaced_ellipsis(datum)),
            DatumKind::Name(name)
                if self.literals.iter().any(|word| word.name() == Some(*name)) =>
            {
                Pattern::Keyword(*name)
            }
            DatumKind::Name(name) if name.symbol == symbol!("_") => Pattern::Anything,
            DatumKind::Name(name) => {
                self.variables.push((*name, self.governing.clone()));
                Pattern::Variable(self.variables.len() - 1)
            }
            _ => Pattern::Constant(datum.clone()),
        })
    }

    fn sequence(&mut self, items: &[Datum], tail: Option<&Datum>) -> Outcome<Box<Sequence>> {
        let each = |this: &mut Self, items: &[Datum]| -> Outcome<Vec<Pattern>> {
            items.iter().map(|item| this.pattern(item)).collect()
        };
        let (before, repeated, after) = match items.iter().position(|item| self.is_ellipsis(item)) {
            Some(dots @ 1..) => {
                let before = each(self, &items[..dots - 1])?;
                let first = self.variables.len();
                self.governing.push(first);
                let repeated = (self.pattern(&items[dots - 1])?, first..self.variables.len());
                self.governing.pop();
                (before, Some(repeated), each(self, &items[dots + 1..])?)
            }
            _ => (each(self, items)?, None, Vec::new()),
        };
        let tail = tail.map(|tail| self.pattern(tail)).transpose()?;
        Ok(Box::new(Sequence { before, repeated, after, tail }))
    }

    fn template(&mut self, datum: &Datum, depth: usize) -> Outcome<Template> {
        if let Some([escape, escaped]) = datum.items()
            && self.is_ellipsis(escape)
        {
            let ellipsis = self.ellipsis.take();
            let template = self.template(escaped, depth);
            self.ellipsis = ellipsis;
            return template;
        }
        if let Some((items, tail)) = datum.items_and_tail() {
            let tail = tail.map(|tail| self.template(tail, depth)).transpose()?;
            return Ok(Template::List(self.elements(items, depth)?, tail.map(Box::new)));
        }
        Ok(match &datum.kind {
            DatumKind::Vector(items) => Template::Vector(self.elements(items, depth)?),
            _ if self.is_ellipsis(datum) => return Err(misplaced_ellipsis(datum)),
            DatumKind::Name(name) => {
                match self.variables.iter().position(|(known, _)| known == name) {
                    Some(index) if self.variables[index].1.len() > depth => {
                        let message = format!("pattern variable `{datum}` needs an ellipsis here");
                        return Err(Diagnostic::error(datum.span, message));
                    }
                    Some(index) => Template::Variable(index),
                    None => Template::Name(Mention { name: *name, span: datum.span }),
                }
            }
            constant => Template::Constant(constant.clone()),
        })
    }

    fn elements(&mut self, mut items: &[Datum], depth: usize) -> Outcome<Vec<Element>> {
        let mut elements = Vec::new();
        while let [item, rest @ ..] = items {
            let dots = rest.iter().take_while(|next| self.is_ellipsis(next)).count();
            let template = self.template(item, depth + dots)?;
            elements.push(Element { template, repeats: vec![Vec::new(); dots], span: item.span });
            items = &rest[dots..];
        }
        Ok(elements)
    }

    /// Decides which variables each ellipsis steps through: those that the ellipses inside it are
    /// too few for, and those that were matched in step with them. `used` counts, for each
    /// variable, the outer ellipses that have stepped it.
    fn assign_repeats(&self, template: &mut Template, used: &[usize]) -> Outcome<()> {
        if let Template::List(_, Some(tail)) = template {
            self.assign_repeats(tail, used)?;
        }
        let (Template::List(elements, _) | Template::Vector(elements)) = template else {
            return Ok(());
        };
        for Element { template, repeats, span } in elements {
            let (mut used, mut uses) = (used.to_vec(), Vec::new());
            if !repeats.is_empty() {
                template.variables(0, &mut uses);
            }
            for (inner, stepped) in repeats.iter_mut().rev().enumerate().rev() {
                let left = |index: usize| &self.variables[index].1[used[index]..];
                let leaders: Vec<_> = uses
                    .iter()
                    .filter(|&&(index, below)| left(index).len() > below + inner)
                    .collect();
                let follows = |&&(index, below): &&(usize, usize)| {
                    leaders.iter().any(|&&(leader, deep)| {
                        left(leader).first() == left(index).first() && deep >= below
                    })
                };
                *stepped = uses.iter().filter(follows).map(|&(index, _)| index).collect();
                stepped.sort_unstable();
                stepped.dedup();
                if stepped.is_empty() {
                    return Err(Diagnostic::error(
                        *span,
                        "no pattern variable repeats under the ellipsis after this",
                    ));
                }
                for &index in stepped.iter() {
                    used[index] += 1;
                }
            }
            self.assign_repeats(template, &used)?;
        }
        Ok(())
    }
}

fn misplaced_ellipsis(datum: &Datum) -> Diagnostic {
    Diagnostic::error(datum.span, "this ellipsis has nothing of its own to repeat")
}

impl Template {
    /// Lists each use of a variable, with the number of ellipses between it and this template.
    fn variables(&self, below: usize, found: &mut Vec<(usize, usize)>) {
        match self {
            Template::Variable(index) => found.push((*index, below)),
            Template::List(elements, _) | Template::Vector(elements) => {
                for element in elements {
                    element.template.variables(below + element.repeats.len(), found);
                }
                if let Template::List(_, Some(tail)) = self {
                    tail.variables(below, found);
                }
            }
            Template::Name(_) | Template::Constant(_) => {}
        }
    }
}

/// The state of filling in one template.
struct Filling<'a> {
    values: SmallVec<[&'a Matched; 8]>,
    renamer: &'a mut Renamer,
    /// What the template adds is placed at the macro's use.
    span: Span,
}

impl Expander<'_> {
    pub(super) fn apply_rules(
        &mut self,
        rules: &Rules,
        form: &Datum,
        renamer: &mut Renamer,
    ) -> Outcome<Datum> {
        let mut matched = SmallVec::<[Matched; 8]>::new();
        for rule in &rules.0 {
            matched.clear();
            matched.resize_with(rule.variable_count, Matched::default);
            if self.matches(&rule.pattern, form, &mut matched, renamer) {
                let mut filling =
                    Filling { values: matched.iter().collect(), renamer, span: form.span };
                return self.fill(&rule.template, &mut filling);
            }
        }
        let keyword = form.items_and_tail().map_or(String::new(), |(items, _)| items[0].brief());
        let mut error = Diagnostic::error(
            form.span,
            format!("this use of `{keyword}` matches none of its patterns"),
        );
        for pattern in rules.patterns(&keyword).take(5) {
            error = error.note(format!("it accepts {pattern}"));
        }
        Err(error)
    }

    fn matches(
        &mut self,
        pattern: &Pattern,
        form: &Datum,
        matched: &mut [Matched],
        renamer: &Renamer,
    ) -> bool {
        match (pattern, &form.kind) {
            (Pattern::Anything, _) => true,
            (Pattern::Variable(index), _) => {
                matched[*index] = Matched::One(form.clone());
                true
            }
            (Pattern::Keyword(keyword), DatumKind::Name(name)) => {
                self.same_meaning((*keyword, renamer.definition), (*name, renamer.usage))
            }
            (Pattern::Constant(constant), _) => constant.same_constant(form),
            (Pattern::List(sequence), DatumKind::List(items) | DatumKind::Dotted(items))
            | (Pattern::Vector(sequence), DatumKind::Vector(items)) => {
                self.matches_sequence(sequence, form, items, matched, renamer)
            }
            _ => false,
        }
    }

    fn matches_sequence(
        &mut self,
        Sequence { before, repeated, after, tail }: &Sequence,
        form: &Datum,
        all: &Items,
        matched: &mut [Matched],
        renamer: &Renamer,
    ) -> bool {
        let (items, form_tail) = form.items_and_tail().unwrap_or((all, None));
        let Some(spare) = items.len().checked_sub(before.len() + after.len()) else { return false };
        if tail.is_none() && (form_tail.is_some() || repeated.is_none() && spare > 0) {
            return false;
        }
        let mut fixed = before.iter().zip(items).chain(after.iter().rev().zip(items.iter().rev()));
        if !fixed.all(|(pattern, item)| self.matches(pattern, item, matched, renamer)) {
            return false;
        }
        if let Some((pattern, variables)) = repeated {
            let mut runs: SmallVec<[_; 2]> =
                variables.clone().map(|_| Vec::with_capacity(spare)).collect();
            for item in &items[before.len()..][..spare] {
                if !self.matches(pattern, item, matched, renamer) {
                    return false;
                }
                for (run, one) in runs.iter_mut().zip(&mut matched[variables.clone()]) {
                    run.push(std::mem::take(one));
                }
            }
            for (run, slot) in runs.into_iter().zip(&mut matched[variables.clone()]) {
                *slot = Matched::Many(run);
            }
        }
        tail.as_ref().is_none_or(|tail| {
            let used = if repeated.is_some() { items.len() } else { before.len() };
            let rest = match form_tail {
                None => Datum::list(all.skip(used), form.span),
                Some(end) => Datum::dotted(items[used..].to_vec(), end.clone(), form.span),
            };
            self.matches(tail, &rest, matched, renamer)
        })
    }

    fn fill(&mut self, template: &Template, filling: &mut Filling) -> Outcome<Datum> {
        let span = filling.span;
        Ok(match template {
            Template::Variable(index) => match filling.values[*index] {
                Matched::One(datum) => datum.clone(),
                _ => {
                    let message = "the macro uses one pattern variable under different ellipses";
                    return Err(Diagnostic::error(span, message));
                }
            },
            Template::Name(name) => Datum::from_name(self.rename(filling.renamer, *name), span),
            Template::Constant(kind) => Datum::new(kind.clone(), span),
            Template::Vector(elements) => {
                Datum::new(DatumKind::Vector(self.fill_elements(elements, filling)?.into()), span)
            }
            Template::List(elements, None) => {
                Datum::list(self.fill_elements(elements, filling)?, span)
            }
            Template::List(elements, Some(tail)) => {
                let (items, tail) =
                    (self.fill_elements(elements, filling)?, self.fill(tail, filling)?);
                self.allowance.spend(tail.items().map_or(0, <[_]>::len), span)?;
                Datum::dotted(items, tail, span)
            }
        })
    }

    fn fill_elements(
        &mut self,
        elements: &[Element],
        filling: &mut Filling,
    ) -> Outcome<Vec<Datum>> {
        let mut items = Vec::with_capacity(elements.len());
        for element in elements {
            self.repeat(&element.template, &element.repeats, filling, &mut items)?;
        }
        Ok(items)
    }

    fn repeat(
        &mut self,
        template: &Template,
        repeats: &[Vec<usize>],
        filling: &mut Filling,
        items: &mut Vec<Datum>,
    ) -> Outcome<()> {
        let Some((stepped, inner)) = repeats.split_first() else {
            self.allowance.spend(1, filling.span)?;
            items.push(self.fill(template, filling)?);
            return Ok(());
        };
        let outer: SmallVec<[_; 4]> =
            stepped.iter().map(|&index| (index, filling.values[index])).collect();
        let runs = || {
            outer.iter().filter_map(|&(index, value)| match value {
                Matched::Many(run) => Some((index, run)),
                _ => None,
            })
        };
        let length = runs().next().map_or(1, |(_, run)| run.len());
        if runs().any(|(_, run)| run.len() != length) {
            let message = "parts that the macro repeats together have different lengths";
            return Err(Diagnostic::error(filling.span, message));
        }
        for position in 0..length {
            for (index, run) in runs() {
                filling.values[index] = &run[position];
            }
            self.repeat(template, inner, filling, items)?;
        }
        for &(index, value) in outer.iter() {
            filling.values[index] = value;
        }
        Ok(())
    }
}
