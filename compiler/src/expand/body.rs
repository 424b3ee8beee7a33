//! Scans a sequence of forms for definitions, at top level or in a body.

use super::build::named;
use super::c_import::Implied;
use super::letrec::Definition;
use super::namespace::{Binding, Env, Role};
use super::special::Special;
use super::structs::ArrayLength;
use super::{Expander, Outcome};
use crate::ast::{DeclarationId, Expr, ExprKind, Global, LocalId};
use crate::diagnostic::Diagnostic;
use crate::read::{Datum, DatumKind, Name};
use crate::source::Span;

/// A form whose names are bound but whose expressions are not yet expanded.
pub(super) enum Pending {
    Expression(Datum),
    /// `(define name [value])`
    Variable(Binding, Datum),
    /// `(define (name . parameters) body ...)`
    Procedure(Binding, Datum),
    /// `(define-values (name ...) value)`
    Values(Vec<Binding>, Datum),
    /// The definition of a type with arrays.
    Lengths(Vec<ArrayLength>, Span),
    /// A form whose error has been reported.
    Invalid(Span),
}

#[derive(Default)]
pub(super) struct Scan {
    pub(super) forms: Vec<Pending>,
    /// Field types wait for the end of the scan, since they may name later types.
    field_types: Vec<FieldTypes>,
    /// These wait too, since they give way to the package's own definitions.
    pub(super) implied: Vec<Implied>,
}

struct FieldTypes {
    declaration: DeclarationId,
    written: Vec<Datum>,
    /// How many forms come before the definition.
    position: usize,
}

impl Scan {
    pub(super) fn expect_fields(&mut self, declaration: DeclarationId, written: Vec<Datum>) {
        self.field_types.push(FieldTypes { declaration, written, position: self.forms.len() });
    }
}

impl Expander<'_> {
    /// Binds what `forms` define in the innermost scope of `env`, or in its package.
    pub(super) fn scan(&mut self, forms: &[Datum], env: Env) -> Vec<Pending> {
        let mut scan = Scan::default();
        for form in forms {
            if env.scope.is_none() {
                self.start_form();
            }
            self.scan_each(std::slice::from_ref(form), env, &mut scan);
        }
        let mut added = 0;
        for FieldTypes { declaration, written, position } in scan.field_types {
            let lengths = self.resolve_field_types(declaration, &written, env);
            if env.scope.is_some() {
                self.compute_lengths(&lengths, env);
            } else if !lengths.is_empty() {
                let span = self.definitions.types[declaration].span;
                scan.forms.insert(position + added, Pending::Lengths(lengths, span));
                added += 1;
            }
            self.offer_hidden_type(declaration, env);
        }
        self.bind_implied(scan.implied, env);
        scan.forms
    }

    fn scan_each(&mut self, forms: &[Datum], env: Env, scan: &mut Scan) {
        for form in forms {
            if !self.allowance.exhausted
                && let Err(error) = self.scan_form(form, env, scan)
            {
                self.excuse_names(form, &error, env);
                self.report(error);
                scan.forms.push(Pending::Invalid(form.span));
            }
        }
    }

    /// Keeps the names in a faulty definition from drawing errors of their own when they are used.
    fn excuse_names(&mut self, form: &Datum, error: &Diagnostic, env: Env) {
        let parts = match form.keyword_form() {
            _ if self.namespace.packages[env.package].role == Role::Interactive => return,
            Some(("define", [header, ..])) => std::slice::from_ref(header),
            Some((keyword, parts)) if keyword.starts_with("define") => parts,
            _ => return,
        };
        for part in parts {
            let items =
                part.items_and_tail().map_or(std::slice::from_ref(part), |(items, _)| items);
            let names = items.iter().filter_map(Datum::symbol);
            self.namespace.failures.unfinished.extend(names.map(|name| (name, error.clone())));
        }
    }

    fn scan_form(&mut self, form: &Datum, env: Env, scan: &mut Scan) -> Outcome<()> {
        self.allowance.spend(1, form.span)?;
        let (form, head) = self.expand_head(form, env)?;
        let (Some(Binding::Special(special)), Some([_, operands @ ..])) = (head, form.items())
        else {
            scan.forms.push(Pending::Expression(form));
            return Ok(());
        };
        let pending = match (special, operands) {
            (Special::Begin | Special::Include | Special::CondExpand, _) => {
                let forms = self.spliced_forms(special, &form)?;
                return self.nested(form.span, |this| {
                    this.scan_each(&forms, env, scan);
                    Ok(())
                });
            }
            (Special::Define, [name] | [name, _]) if name.name().is_some() => {
                Pending::Variable(self.bind_variable(name, env)?, form)
            }
            (Special::Define, [header, _, ..]) => match header.items_and_tail() {
                Some(([name, ..], _)) => Pending::Procedure(self.bind_variable(name, env)?, form),
                _ => return Err(special.malformed(&form)),
            },
            (Special::DefineValues, [names, value]) => {
                let names = names.items().ok_or_else(|| special.malformed(names))?;
                let bound: Outcome<_> =
                    names.iter().map(|name| self.bind_variable(name, env)).collect();
                Pending::Values(bound?, value.clone())
            }
            (Special::DefineSyntax, [name, spec] | [name, spec, _]) => {
                return self.define_syntax(name, spec, env);
            }
            (Special::DefineRecordType, _) => return self.define_record_type(&form, env, scan),
            (Special::DefineDataType, _) => return self.define_data_type(&form, env, scan),
            (Special::CImport, _) => return self.c_import(&form, env, scan),
            (Special::DefineStruct, _) => return self.define_struct(&form, env, scan),
            (Special::DefineVolatile, _) => self.define_volatile(&form, env)?,
            (Special::CInclude, _) => return self.c_include(operands, env),

            (Special::Define | Special::DefineValues | Special::DefineSyntax, _) => {
                return Err(special.malformed(&form));
            }
            _ => Pending::Expression(form),
        };
        scan.forms.push(pending);
        Ok(())
    }

    pub(super) fn bind_variable(&mut self, datum: &Datum, env: Env) -> Outcome<Binding> {
        if env.scope.is_some() {
            return self.bind_local(datum, env).map(Binding::Local);
        }
        let (name, span) = (name_to_bind(datum)?, datum.span);
        if let Some(global) = self.global_in_use(name, env.package) {
            self.definitions.globals[global].span = span;
            self.namespace.packages[env.package].own.insert(name, Binding::Global(global));
            return Ok(Binding::Global(global));
        }
        let package = &self.namespace.packages[env.package];
        let global = Global { name: name.symbol, span, package: package.name };
        let global = self.definitions.globals.push(global);
        if self.sources.locate(span).is_some_and(|at| at.file.text[at.bytes].ends_with([')', ']']))
        {
            self.namespace.usage.generated.insert(global);
        }
        self.bind_name(datum, Binding::Global(global), env).map(|()| Binding::Global(global))
    }

    pub(super) fn bind_local(&mut self, datum: &Datum, env: Env) -> Outcome<LocalId> {
        let local = self.new_local(name_to_bind(datum)?.symbol, datum.span);
        self.bind_name(datum, Binding::Local(local), env).map(|()| local)
    }

    pub(super) fn bind_name(&mut self, datum: &Datum, binding: Binding, env: Env) -> Outcome<()> {
        let name = name_to_bind(datum)?;
        self.namespace.note_definition(datum, binding);
        let earlier = match env.scope {
            Some(scope) => {
                let bindings = &mut self.namespace.scopes[scope].bindings;
                let earlier = bindings.iter().find(|(bound, _)| *bound == name).map(|pair| pair.1);
                bindings.push((name, binding));
                self.allowance.search(bindings.len());
                self.allowance.spend(0, datum.span)?;
                earlier
            }
            None => {
                self.warn_of_shadowing(name, datum.span, env);
                let package = &mut self.namespace.packages[env.package];
                let earlier = package.own.insert(name, binding);
                let replaces_macro = matches!(earlier, Some(Binding::Macro(_)));
                earlier.filter(|_| package.role != Role::Interactive && !replaces_macro)
            }
        };
        let first = match earlier {
            None => return Ok(()),
            Some(Binding::Local(local)) => self.definitions.locals[local].span,
            Some(Binding::Global(global)) => self.definitions.globals[global].span,
            Some(_) => Span::NONE,
        };
        Err(Diagnostic::error(datum.span, format!("`{datum}` is defined twice"))
            .label(first, "first defined here"))
    }

    fn warn_of_shadowing(&mut self, name: Name, span: Span, env: Env) {
        let package = &self.namespace.packages[env.package];
        if package.role == Role::Module
            && name.alias == 0
            && package.opens.iter().any(|structure| structure.exports.contains_key(&name.symbol))
            && self.imported(env.package, name.symbol).is_some()
        {
            let message = format!("this definition of `{}` hides an imported one", name.symbol);
            self.diagnostics.warn(Diagnostic::warning(span, message));
        }
    }

    /// The expression that a scanned form holds, if it has one.
    pub(super) fn expand_pending(&mut self, pending: &Pending, env: Env) -> Option<Expr> {
        let (binding, value) = match pending {
            Pending::Invalid(span) => return Some(self.node(ExprKind::Invalid, *span)),
            Pending::Lengths(lengths, span) => {
                self.compute_lengths(lengths, env);
                return Some(self.node(ExprKind::Missing, *span));
            }
            Pending::Expression(form) | Pending::Values(_, form) => {
                return Some(self.expression(form, env));
            }
            Pending::Variable(binding, form) => {
                (binding, self.expression(form.items()?.get(2)?, env))
            }
            Pending::Procedure(binding, form) => {
                let [_, header, body @ ..] = form.items()? else { return None };
                let parameters = match &header.kind {
                    DatumKind::List(items) => Datum::list(items.skip(1), header.span),
                    _ => {
                        let (items, tail) = header.items_and_tail()?;
                        Datum::dotted(items[1..].to_vec(), tail?.clone(), header.span)
                    }
                };
                let lambda =
                    self.nested(form.span, |this| this.lambda(&parameters, body, form, env));
                (binding, self.or_invalid(lambda, form.span))
            }
        };
        Some(match *binding {
            Binding::Local(local) => named(value, self.definitions.locals[local].name),
            Binding::Global(global) => named(value, self.definitions.globals[global].name),
            _ => value,
        })
    }

    pub(super) fn body(&mut self, forms: &[Datum], span: Span, env: Env) -> Outcome<Expr> {
        let env = self.namespace.enter(env);
        let pending = self.scan(forms, env);
        let env = self.namespace.leave_if_empty(env);
        let defining =
            |form: &Pending| !matches!(form, Pending::Expression(_) | Pending::Invalid(_));
        let (head, tail) =
            pending.split_at(pending.iter().rposition(defining).map_or(0, |at| at + 1));
        if tail.is_empty() && !self.allowance.exhausted {
            return Err(Diagnostic::error(span, "this body has no expression"));
        }
        self.deeper(head.len(), span, |this| this.definitions_then(head, tail, span, env))
    }

    fn definitions_then(
        &mut self,
        head: &[Pending],
        tail: &[Pending],
        span: Span,
        env: Env,
    ) -> Outcome<Expr> {
        let mut definitions = Vec::new();
        for form in head {
            let value = self.expand_pending(form, env);
            let value = value.unwrap_or_else(|| self.node(ExprKind::Missing, span));
            let local = |binding: &Binding| match binding {
                Binding::Local(local) => *local,
                _ => unreachable!("a body's variables are local"),
            };
            definitions.push(match form {
                Pending::Expression(_) | Pending::Lengths(..) | Pending::Invalid(_) => {
                    Definition::Effect(value)
                }
                Pending::Variable(binding, _) | Pending::Procedure(binding, _) => {
                    Definition::Single(local(binding), value)
                }
                Pending::Values(bindings, _) => {
                    Definition::Several(bindings.iter().map(local).collect(), value)
                }
            });
        }
        let steps = tail.iter().filter_map(|form| self.expand_pending(form, env)).collect();
        let result = self.sequence(steps, span);
        self.arrange(definitions, result, span)
    }
}

fn name_to_bind(datum: &Datum) -> Outcome<Name> {
    datum.name().ok_or_else(|| {
        Diagnostic::error(datum.span, format!("expected a name to bind, found `{}`", datum.brief()))
    })
}
