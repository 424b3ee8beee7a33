//! Defines macros and applies them.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::namespace::{Binding, Env, MacroId, PackageId, Role};
use super::record::{Mention, Note};
use super::rules::Rules;
use super::special::Special;
use super::{Expander, Outcome};
use crate::ast::Enumerand;
use crate::diagnostic::Diagnostic;
use crate::eval::{Step, Value, blame_caller};
use crate::read::{Datum, DatumKind, Name};
use crate::source::{Span, Symbol, symbol};

/// The procedures that the expander carries out for the evaluator.
const RENAME: u32 = 0;
const COMPARE: u32 = 1;
pub(super) const EVAL: u32 = 2;

/// How often one form may turn into another macro use.
const LONGEST_CHAIN: usize = 100_000;

#[derive(Clone)]
pub(super) struct Macro {
    transformer: Transformer,
    pub(super) env: Env,
    span: Span,
}

#[derive(Clone)]
enum Transformer {
    Rules(Rc<Rules>),
    /// A procedure of the form, `rename` and `compare`.
    Renaming(Value),
    /// An enumeration's own keyword. A table keeps large enumerations fast.
    Enumerands(Rc<Enumerands>),
    /// One whose definition was faulty.
    Invalid,
}

pub(super) struct Enumerands {
    names_vector: Datum,
    /// In order, with any that is repeated.
    members: Vec<Symbol>,

    pub(super) expansions: IndexMap<Symbol, Datum, FxBuildHasher>,
}

impl Enumerands {
    /// `rows` are each a member and what it expands to.
    fn new(names_vector: &Datum, rows: &[Datum]) -> Outcome<Enumerands> {
        let (mut members, mut expansions) = (Vec::new(), IndexMap::default());
        for row in rows {
            let Some([name, expansion]) = row.items() else { continue };
            let member = name.symbol().ok_or_else(|| {
                Diagnostic::error(name.span, "a member of an enumeration must be a name")
            })?;
            members.push(member);
            expansions.entry(member).or_insert_with(|| expansion.clone());
        }
        Ok(Enumerands { names_vector: names_vector.clone(), members, expansions })
    }

    /// `(e members (keyword datum ...))` is `(keyword datum ... names-vector (member "member") ...)`.
    fn described_to(&self, start: &[Datum], span: Span) -> Datum {
        let mut form = start.to_vec();
        form.push(self.names_vector.clone());
        for &member in &self.members {
            let text = Datum::new(DatumKind::String(member.as_str().as_bytes().into()), span);
            form.push(Datum::list(vec![Datum::from_name(member, span), text], span));
        }
        Datum::list(form, span)
    }
}

impl Macro {
    /// What it accepts, if it is made of rules.
    pub(super) fn patterns(&self, keyword: Symbol) -> Vec<String> {
        match &self.transformer {
            Transformer::Rules(rules) => rules.patterns(keyword.as_str()).collect(),
            _ => Vec::new(),
        }
    }
}

/// The aliases made in one expansion.
pub(super) struct Renamer {
    pub(super) definition: Env,
    pub(super) usage: Env,
    made: smallvec::SmallVec<[(Name, Name); 8]>,
}

impl Expander<'_> {
    pub(super) fn rename(&mut self, renamer: &mut Renamer, written: Mention) -> Name {
        self.allowance.search(renamer.made.len());
        let known = renamer.made.iter().find(|(original, _)| *original == written.name);
        let alias = known.map(|&(_, alias)| alias).unwrap_or_else(|| {
            let alias = self.namespace.alias(written.name, renamer.definition);
            renamer.made.push((written.name, alias));
            alias
        });
        self.namespace.note(|| Note::Alias(alias, written));
        self.namespace.relate(alias, renamer.made[0].1);
        alias
    }

    /// Expands `form` until it is no macro use, and tells what its operator then means.
    pub(super) fn expand_head(
        &mut self,
        form: &Datum,
        env: Env,
    ) -> Outcome<(Datum, Option<Binding>)> {
        self.expand_head_watching(form, env, |_, _| {})
    }

    /// As `expand_head`, showing `watch` each macro that is applied and the keyword that names it.
    pub(super) fn expand_head_watching(
        &mut self,
        form: &Datum,
        env: Env,
        mut watch: impl FnMut(MacroId, &Datum),
    ) -> Outcome<(Datum, Option<Binding>)> {
        let mut current = form.clone();
        for _ in 0..LONGEST_CHAIN {
            let head = self.head_binding(&current, env);
            if head == Some(Binding::Special(Special::Enum)) {
                current = self.ask_enumeration(&current, env)?;
                continue;
            }
            let Some(Binding::Macro(id)) = head else { return Ok((current, head)) };
            if let Some([keyword, ..]) = current.items() {
                watch(id, keyword);
            }
            match self.transform(id, &current, env) {
                Ok(next) => current = next,
                Err(error) if self.allowance.exhausted => return Err(abandon(current, error)),
                Err(error) => return Err(error),
            }
        }
        self.allowance.exhausted = true;
        let keyword = current.items().and_then(<[_]>::first).map_or(String::new(), Datum::brief);
        let message = format!("the expansion of macro `{keyword}` does not end");
        Err(abandon(current, Diagnostic::error(form.span, message)))
    }

    /// The table of an enumeration's keyword, and where it was defined.
    pub(super) fn enumerands(&self, id: MacroId) -> Option<(Rc<Enumerands>, Env)> {
        match &self.namespace.macros[id] {
            Macro { transformer: Transformer::Enumerands(table), env, .. } => {
                Some((table.clone(), *env))
            }
            _ => None,
        }
    }

    /// Whether a macro is the one that the prelude defines by this name, however it was imported.
    pub(super) fn is_prelude_macro(&self, id: MacroId, name: Symbol) -> bool {
        let home = &self.namespace.packages[self.namespace.macros[id].env.package];
        home.role == Role::Prelude && home.own.get(&Name::from(name)) == Some(&Binding::Macro(id))
    }

    /// `(%enum e request ...)` is `(e request ...)`, once `e` is known to be a macro.
    fn ask_enumeration(&mut self, form: &Datum, env: Env) -> Outcome<Datum> {
        let request = Datum::list(form.items().unwrap_or_default()[1..].to_vec(), form.span);
        let name = &request.items().unwrap_or_default()[0];
        match (self.head_binding(&request, env), name.symbol()) {
            (Some(Binding::Macro(_)), _) => Ok(request),
            (None, Some(symbol)) => Err(self.unbound(symbol, name.span, env)),
            _ => Err(Diagnostic::error(
                name.span,
                format!("`{}` is not an enumeration", name.brief()),
            )),
        }
    }

    fn head_binding(&mut self, form: &Datum, env: Env) -> Option<Binding> {
        self.namespace.note_form(form, env);
        let head = form.items_and_tail()?.0.first()?;
        match (head.name(), head.items()) {
            (Some(name), _) => self.lookup(name, env).or_else(|| self.scheme_macro(name, env)),
            (_, Some([keyword, _, _])) if self.is_keyword(keyword, Special::StructureRef, env) => {
                self.structure_ref(head, env).ok()
            }
            _ => None,
        }
    }

    /// Expands the macro uses at the head of a form of the configuration language.
    pub(crate) fn expand_configuration(
        &mut self,
        form: &Datum,
        package: PackageId,
    ) -> Outcome<Datum> {
        self.start_form();
        self.allowance.spend(8, form.span)?;
        let (expanded, head) = self.expand_head(form, package.into())?;
        if let (Some(Binding::Special(Special::DefineSyntax)), Some([_, name, spec, ..])) =
            (head, expanded.items())
        {
            self.define_syntax(name, spec, package.into())?;
            return Ok(Datum::list(vec![Datum::from_name(symbol!("begin"), form.span)], form.span));
        }
        match self.head_binding(form, package.into()) {
            Some(Binding::Macro(_)) => self.rebuild(&expanded, &|datum| {
                Ok(datum
                    .symbol()
                    .map_or(datum.clone(), |symbol| Datum::from_name(symbol, datum.span)))
            }),
            _ => Ok(expanded),
        }
    }

    fn transform(&mut self, id: MacroId, form: &Datum, usage: Env) -> Outcome<Datum> {
        let Macro { transformer, env, span } = self.namespace.macros[id].clone();
        let mut renamer = Renamer { definition: env, usage, made: Default::default() };
        match transformer {
            Transformer::Rules(rules) => self.apply_rules(&rules, form, &mut renamer),
            Transformer::Renaming(procedure) => self.apply_renaming(procedure, form, &mut renamer),
            Transformer::Enumerands(table) => {
                if let Some([_, _, member]) = form.items() {
                    self.namespace.note_name(member, |member| Note::MemberUse(member, id));
                }
                let expansion = self.apply_enumerands(&table, form, &mut renamer)?;
                Ok(self.note_enumerand(expansion, form, span))
            }
            Transformer::Invalid => {
                Err(Diagnostic::error(span, "this macro cannot be used until its error is mended"))
            }
        }
    }

    fn apply_renaming(
        &mut self,
        procedure: Value,
        form: &Datum,
        renamer: &mut Renamer,
    ) -> Outcome<Datum> {
        let keyword = || form.items_and_tail().map_or(String::new(), |(items, _)| items[0].brief());
        let blame = |error: Diagnostic| {
            let message = format!("macro `{}` failed: {}", keyword(), error.message);
            let place = error.span;
            let moved = Diagnostic { message, span: form.span, labels: Vec::new(), ..error };
            if place == form.span { moved } else { moved.label(place, "in its transformer") }
        };
        let input = self.measure(form)?;
        let arguments = vec![Value::from_datum(form), Value::Host(RENAME), Value::Host(COMPARE)];
        let step = self.evaluator.apply(self.definitions, procedure, arguments, form.span);
        let result = self.serve(step, Some(renamer)).map_err(blame)?;
        let expansion = result.to_datum(form.span);
        let expansion =
            expansion.map_err(|problem| blame(Diagnostic::error(form.span, problem)))?;
        // What the transformer quoted is placed at the macro's use.
        self.rebuild(&expansion, &|datum| {
            Ok(if input.contains(&datum.span) { datum } else { Datum::new(datum.kind, form.span) })
        })
    }

    /// Answers the evaluator's requests until it has a result.
    pub(super) fn serve(
        &mut self,
        mut step: Outcome<Step>,
        mut renamer: Option<&mut Renamer>,
    ) -> Outcome<Value> {
        loop {
            self.allowance.exhausted |= self.evaluator.is_exhausted() && step.is_err();
            let (procedure, arguments, span, suspended) =
                match step.map_err(|fault| blame_caller(fault, self.sources))? {
                    Step::Done(value) => return Ok(value),
                    Step::Request { procedure, arguments, span, suspended } => {
                        (procedure, arguments, span, suspended)
                    }
                };
            self.allowance.spend(2, span)?;
            let answer = match (procedure, &arguments[..], &mut renamer) {
                (RENAME, &[Value::Name(name, written)], Some(renamer)) => Value::Name(
                    self.rename(renamer, Mention { name, span: written.or(span) }),
                    Span::NONE,
                ),
                (COMPARE, [Value::Name(a, _), Value::Name(b, _)], Some(renamer)) => Value::Boolean(
                    a == b || self.same_meaning((*a, renamer.usage), (*b, renamer.usage)),
                ),
                (COMPARE, [a, b], Some(_)) => Value::Boolean(a.is_eqv(b)),
                (EVAL, [form], _) => {
                    let form =
                        form.to_datum(span).map_err(|problem| Diagnostic::error(span, problem))?;
                    self.nested(span, |this| this.eval_scheme(&form))?
                }
                (RENAME, _, Some(_)) => {
                    return Err(Diagnostic::error(span, "`rename` takes one name"));
                }
                (COMPARE, _, Some(_)) => {
                    return Err(Diagnostic::error(span, "`compare` takes two names"));
                }
                (EVAL, ..) => return Err(Diagnostic::error(span, "`eval` takes one form")),
                _ => return Err(Diagnostic::error(span, "this procedure works only in a macro")),
            };
            step = self.evaluator.resume(self.definitions, suspended, answer);
        }
    }

    fn apply_enumerands(
        &mut self,
        table: &Enumerands,
        form: &Datum,
        renamer: &mut Renamer,
    ) -> Outcome<Datum> {
        let chosen = match form.items().unwrap_or_default() {
            [_, key] if key.symbol() == Some(symbol!("components")) => &table.names_vector,
            [_, key, receiver]
                if key.symbol() == Some(symbol!("members"))
                    && let Some(start) = receiver.items() =>
            {
                self.allowance.spend(3 * table.members.len(), form.span)?;
                return Ok(table.described_to(start, form.span));
            }
            [keyword, key, member] if key.symbol() == Some(symbol!("enum")) => member
                .symbol()
                .and_then(|symbol| table.expansions.get(&symbol))
                .ok_or_else(|| {
                    let (member, names) = (member.brief(), table.expansions.keys());
                    let message = format!("`{member}` is not in the enumeration `{keyword}`");
                    Diagnostic::error(form.span, message)
                        .suggest(&member, names.map(|name| name.as_str()))
                })?,
            _ => {
                return Err(Diagnostic::error(form.span, "an enumeration cannot be called")
                    .help("a member is written (enum enumeration name)"));
            }
        };
        Ok(match Mention::of(chosen) {
            Some(name) => Datum::from_name(self.rename(renamer, name), form.span),
            None => Datum::new(chosen.kind.clone(), form.span),
        })
    }

    /// Remembers which member an integer stands for, if it is the expansion of `(e enum member)`.
    fn note_enumerand(&mut self, expansion: Datum, form: &Datum, defined: Span) -> Datum {
        let (&DatumKind::Integer(value), Some([keyword, _, member])) =
            (&expansion.kind, form.items())
        else {
            return expansion;
        };
        let (Some(enumeration), Some(name), Some(span)) =
            (keyword.symbol(), member.symbol(), self.sources.twin(form.span))
        else {
            return expansion;
        };
        let enumerand = Enumerand { enumeration, defined, name, value };
        self.definitions.enumerands.written.insert(span, enumerand);
        Datum::new(expansion.kind, span)
    }

    pub(super) fn define_syntax(&mut self, name: &Datum, spec: &Datum, env: Env) -> Outcome<()> {
        let binding = self.make_macro(spec, env);
        self.bind_name(name, binding, env)
    }

    /// The scope that a `let-syntax` or `letrec-syntax` makes.
    pub(super) fn bind_keywords(
        &mut self,
        special: Special,
        bindings: &Datum,
        outer: Env,
    ) -> Outcome<Env> {
        let inner = self.namespace.enter(outer);
        let home = if special == Special::LetrecSyntax { inner } else { outer };
        for binding in bindings.items().ok_or_else(|| special.malformed(bindings))? {
            let Some([name, spec] | [name, spec, _]) = binding.items() else {
                return Err(special.malformed(binding));
            };
            let made = self.make_macro(spec, home);
            self.bind_name(name, made, inner)?;
        }
        Ok(inner)
    }

    fn make_macro(&mut self, spec: &Datum, env: Env) -> Binding {
        let transformer = self.transformer(spec, env).unwrap_or_else(|error| {
            self.report(error);
            Transformer::Invalid
        });
        Binding::Macro(self.namespace.macros.push(Macro { transformer, env, span: spec.span }))
    }

    fn transformer(&mut self, spec: &Datum, env: Env) -> Outcome<Transformer> {
        let scheme = Env::from(self.namespace.syntax_package(env.package));
        // A package need not see `syntax-rules` itself: its transformers do.
        let head = self.head_binding(spec, env).or_else(|| self.head_binding(spec, scheme));
        match (head, spec.items()) {
            (Some(Binding::Special(Special::SyntaxRules)), _) => {
                self.measure(spec)?;
                self.namespace.note(|| Note::Rules(spec.clone(), env));
                return Ok(Transformer::Rules(Rc::new(Rules::new(spec)?)));
            }
            (Some(Binding::Special(Special::Enumerands)), Some([_, names_vector, rows @ ..])) => {
                let keyword = self.namespace.macros.next_key();
                for member in rows.iter().filter_map(|row| row.items()?.first()) {
                    self.namespace
                        .note_name(member, |member| Note::MemberDefinition(member, keyword));
                }
                return Ok(Transformer::Enumerands(Rc::new(Enumerands::new(names_vector, rows)?)));
            }
            _ => {}
        }
        self.load(scheme.package);
        let Some(value) = self.evaluate(spec, scheme)? else { return Ok(Transformer::Invalid) };
        let procedure = value.car().unwrap_or(value);
        if !procedure.is_procedure() {
            let message =
                format!("a transformer must be a procedure, not {}", procedure.kind_name());
            return Err(Diagnostic::error(spec.span, message));
        }
        Ok(Transformer::Renaming(procedure))
    }
}

/// Gives up a runaway expansion without freeing it, as it may be too deep to walk.
fn abandon(form: Datum, error: Diagnostic) -> Diagnostic {
    std::mem::forget(form);
    error
}
