//! Reads the patterns of a `match`, and binds their variables.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::ast::{
    DeclarationId, DeclarationKind, ExprKind, GlobalId, LocalId, Operation, Primitive,
};
use crate::diagnostic::{Diagnostic, count};
use crate::expand::namespace::{Binding, Env, MacroId};
use crate::expand::{Expander, Outcome};
use crate::read::{Datum, DatumKind};
use crate::source::{Span, Symbol, symbol};

pub(super) enum Pattern {
    Anything,
    Variable(LocalId, Span),
    Test(Demand),
    Or(Vec<Pattern>),
    /// Only as a whole pattern, or as an alternative of one.
    Values(Vec<Pattern>, Span),
}

/// What a pattern asks of one part of the value.
pub(super) struct Demand {
    pub(super) test: Test,
    /// A pattern for each operand of a constructor.
    pub(super) inner: Vec<Pattern>,
    /// The enumeration that the constant was written as a member of.
    pub(super) enumeration: Option<Rc<Enumeration>>,
    pub(super) span: Span,
}

#[derive(Clone)]
pub(super) enum Test {
    Variant(DeclarationId, u16),
    Constant(Datum),
    /// A member of an external enumeration. Only C knows its value, so it may equal any other.
    External(GlobalId),
}

pub(super) struct Enumeration {
    pub(super) name: Symbol,
    pub(super) members: Vec<(Symbol, Test)>,
}

pub(super) type Enumerations = FxHashMap<MacroId, Rc<Enumeration>>;

/// The state of reading one clause's pattern.
struct Reading<'e> {
    /// Where constructors and constants are looked up.
    outer: Env,
    /// Where variables are bound.
    inner: Env,
    variables: Vec<(Datum, LocalId)>,
    /// Those of `variables` that the alternatives being read have bound so far.
    bound: Vec<LocalId>,
    enumerations: &'e mut Enumerations,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Whole,
    Part,
}

impl PartialEq for Test {
    fn eq(&self, other: &Test) -> bool {
        match (self, other) {
            (Test::Variant(a, i), Test::Variant(b, j)) => (a, i) == (b, j),
            (Test::Constant(a), Test::Constant(b)) => a.same_constant(b),
            (Test::External(a), Test::External(b)) => a == b,
            _ => false,
        }
    }
}

impl Test {
    pub(super) fn has_type_of(&self, other: &Test) -> bool {
        match (self, other) {
            (Test::Variant(a, _), Test::Variant(b, _)) => a == b,
            (Test::Constant(a), Test::Constant(b)) => {
                std::mem::discriminant(&a.kind) == std::mem::discriminant(&b.kind)
            }
            (Test::External(_), Test::External(_)) => true,
            (Test::External(_), Test::Constant(constant))
            | (Test::Constant(constant), Test::External(_)) => {
                matches!(constant.kind, DatumKind::Integer(_))
            }
            _ => false,
        }
    }
}

impl Pattern {
    /// How many values it matches, if it is a `values` pattern.
    pub(super) fn value_count(&self) -> Option<usize> {
        match self {
            Pattern::Values(members, _) => Some(members.len()),
            Pattern::Or(alternatives) => alternatives.iter().find_map(Pattern::value_count),
            _ => None,
        }
    }
}

pub(super) fn is_variable(binding: Binding) -> bool {
    matches!(binding, Binding::Local(_) | Binding::Global(_))
}

impl Expander<'_> {
    /// Gives the pattern and its variables, which it binds in `inner`.
    pub(super) fn clause_pattern(
        &mut self,
        datum: &Datum,
        enumerations: &mut Enumerations,
        outer: Env,
        inner: Env,
    ) -> Outcome<(Pattern, Vec<(Datum, LocalId)>)> {
        let mut reading =
            Reading { outer, inner, variables: Vec::new(), bound: Vec::new(), enumerations };
        let pattern = self.pattern(datum, Position::Whole, &mut reading)?;
        Ok((pattern, reading.variables))
    }

    fn pattern(
        &mut self,
        datum: &Datum,
        position: Position,
        reading: &mut Reading,
    ) -> Outcome<Pattern> {
        if datum.name().is_some() {
            return self.variable_pattern(datum, reading);
        }
        let Some([head, operands @ ..]) = datum.items() else {
            return self.constant_pattern(datum, reading);
        };
        self.namespace.note_use(head, reading.outer);
        if let Some((id, variant)) = self.constructor(head, reading.outer) {
            let wanted = self.definitions.types[id].variants[usize::from(variant)].arguments.len();
            if operands.len() != wanted {
                let fields = count(wanted, "field");
                let message = format!("`{head}` has {fields}, not {}", operands.len());
                return Err(Diagnostic::error(datum.span, message));
            }
            let (test, inner) = (Test::Variant(id, variant), self.parts(operands, reading)?);
            return Ok(Pattern::Test(Demand { test, inner, enumeration: None, span: datum.span }));
        }
        match head.name().and_then(|name| self.lookup(name, reading.outer)) {
            Some(Binding::Macro(id))
                if !operands.is_empty() && self.is_prelude_macro(id, symbol!("or")) =>
            {
                self.nested(datum.span, |this| this.or_pattern(operands, position, reading))
            }
            Some(Binding::Primitive(primitive))
                if primitive.operation() == Some(Operation::Values) =>
            {
                if position == Position::Part {
                    return Err(Diagnostic::error(datum.span, "`values` cannot match one part")
                        .help("it is the whole pattern of a clause: ((values p q) body ...)"));
                }
                Ok(Pattern::Values(self.parts(operands, reading)?, datum.span))
            }
            _ => self.constant_pattern(datum, reading),
        }
    }

    fn parts(&mut self, written: &[Datum], reading: &mut Reading) -> Outcome<Vec<Pattern>> {
        let mut parts = Vec::new();
        for part in written {
            parts.push(self.nested(part.span, |this| this.pattern(part, Position::Part, reading))?);
        }
        Ok(parts)
    }

    fn variable_pattern(&mut self, name: &Datum, reading: &mut Reading) -> Outcome<Pattern> {
        if name.symbol().is_some_and(|symbol| ["_", "else"].contains(&symbol.as_str())) {
            return Ok(Pattern::Anything);
        }
        if let Some((id, variant)) = self.constructor(name, reading.outer)
            && self.definitions.types[id].variants[usize::from(variant)].fields.is_empty()
        {
            let message = format!("this pattern binds a new `{name}`, and matches anything");
            let help = format!("to match the constructor, write `({name})`");
            self.diagnostics.warn(Diagnostic::warning(name.span, message).help(help));
        }
        let of_another_alternative = reading
            .variables
            .iter()
            .find(|(other, local)| other.name() == name.name() && !reading.bound.contains(local));
        let local = match of_another_alternative {
            Some(&(_, local)) => local,
            None => {
                let local = self.bind_local(name, reading.inner)?;
                reading.variables.push((name.clone(), local));
                local
            }
        };
        reading.bound.push(local);
        Ok(Pattern::Variable(local, name.span))
    }

    fn or_pattern(
        &mut self,
        written: &[Datum],
        position: Position,
        reading: &mut Reading,
    ) -> Outcome<Pattern> {
        let start = reading.bound.len();
        let mut alternatives = Vec::new();
        let mut first: Option<Vec<LocalId>> = None;
        for alternative in written {
            alternatives.push(self.pattern(alternative, position, reading)?);
            let own = reading.bound.split_off(start);
            let first = first.get_or_insert_with(|| own.clone());
            for (having, lacking, span) in
                [(&*first, &own, alternative.span), (&own, &*first, written[0].span)]
            {
                if let Some(&local) = having.iter().find(|local| !lacking.contains(local)) {
                    let variable = &self.definitions.locals[local];
                    let message = format!("this alternative does not bind `{}`", variable.name);
                    return Err(Diagnostic::error(span, message)
                        .label(variable.span, "another one binds it here")
                        .help("bind the same variables in each, and write `_` for the rest"));
                }
            }
        }
        reading.bound.extend(first.unwrap_or_default());
        Ok(Pattern::Or(alternatives))
    }

    fn constructor(&mut self, name: &Datum, env: Env) -> Option<(DeclarationId, u16)> {
        match self.lookup(name.name()?, env)? {
            Binding::Primitive(Primitive::Construct(id, variant)) => {
                (self.definitions.types[id].kind != DeclarationKind::Record)
                    .then_some((id, variant))
            }
            _ => None,
        }
    }

    /// A literal, or a macro use such as `(enum colour red)` that gives one.
    fn constant_pattern(&mut self, datum: &Datum, reading: &mut Reading) -> Outcome<Pattern> {
        let env = reading.outer;
        if let Some(name) = datum.items().and_then(<[_]>::first).and_then(Datum::name)
            && self.lookup(name, env).is_none()
        {
            return Err(self.unbound(name.symbol, datum.span, env));
        }
        let mut last = None;
        let (expanded, _) = self.expand_head_watching(datum, env, |id, keyword| {
            last = keyword.symbol().map(|name| (id, name));
        })?;
        let enumeration = match last {
            Some((id, name)) => self.enumeration(id, name, reading.enumerations)?,
            None => None,
        };
        match self.constant_test(&expanded, env)? {
            Some(test) if enumeration.is_some() || matches!(test, Test::Constant(_)) => {
                Ok(Pattern::Test(Demand { test, inner: Vec::new(), enumeration, span: datum.span }))
            }
            _ => Err(Diagnostic::error(
                datum.span,
                format!("`{}` is not a pattern", datum.brief()),
            )
            .help(
                "a pattern is _, a variable, a literal or (constructor pattern ...) of a data type",
            )),
        }
    }

    fn constant_test(&mut self, datum: &Datum, env: Env) -> Outcome<Option<Test>> {
        use DatumKind::{Boolean, Char, Exact, Float, Integer, Name, String};
        Ok(match datum.kind {
            Integer(_) | Exact(_) | Float(_) | Char(_) | Boolean(_) | String(_) => {
                match self.literal(datum, env)?.kind {
                    ExprKind::Literal(constant) => Some(Test::Constant(constant)),
                    _ => None,
                }
            }
            Name(name) => match self.lookup(name, env) {
                Some(Binding::Global(global)) => Some(Test::External(global)),
                _ => None,
            },
            _ => None,
        })
    }

    /// The enumeration that a macro is the keyword of, if any.
    fn enumeration(
        &mut self,
        id: MacroId,
        name: Symbol,
        known: &mut Enumerations,
    ) -> Outcome<Option<Rc<Enumeration>>> {
        if !known.contains_key(&id)
            && let Some((table, home)) = self.enumerands(id)
        {
            let mut members = Vec::new();
            for (&member, expansion) in &table.expansions {
                members.extend(self.constant_test(expansion, home)?.map(|test| (member, test)));
            }
            known.insert(id, Rc::new(Enumeration { name, members }));
        }
        Ok(known.get(&id).cloned())
    }
}
