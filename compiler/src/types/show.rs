//! Writes types as programs write them, and words the errors of unification.

use super::Inference;
use super::table::{Class, Head, LARGEST_TYPE, Mismatch, Table, TypeId, Unknown, Var, View};
use crate::ast::{DeclarationId, Definitions, Scalar};
use crate::diagnostic::{Diagnostic, abbreviate, count};
use crate::source::Span;

/// Names variables consistently across the types that it writes.
pub(super) struct Printer<'a> {
    table: &'a mut Table,
    definitions: &'a Definitions,
    variables: Vec<(Var, Class)>,
    /// The declared types that it has written.
    declared: Vec<DeclarationId>,
    built_in: Vec<Scalar>,
    /// How many more parts it will write.
    room: usize,
}

const REFERENCE: &str = "an address or a pointer";
const TEXT: &str = "string (^ char) or (slice char)";
const NUMBER: &str = "integer, unsigned-integer or float";

impl<'a> Printer<'a> {
    pub(super) fn new(table: &'a mut Table, definitions: &'a Definitions) -> Self {
        Printer {
            table,
            definitions,
            variables: Vec::new(),
            declared: Vec::new(),
            built_in: Vec::new(),
            room: LARGEST_TYPE,
        }
    }

    /// The types written so far that have the name of this one, itself included.
    fn namesakes(&self, id: DeclarationId) -> Vec<DeclarationId> {
        let types = &self.definitions.types;
        self.declared.iter().copied().filter(|&other| types[other].name == types[id].name).collect()
    }

    fn hides_built_in(&self, id: DeclarationId) -> bool {
        self.built_in.iter().any(|scalar| scalar.name() == self.definitions.types[id].name.as_str())
    }

    /// `node`; but `tree:node` beside another package's, and `node#2` beside its own package's.
    fn declared_name(&mut self, id: DeclarationId) -> String {
        if !self.declared.contains(&id) {
            self.declared.push(id);
        }
        let (types, namesakes) = (&self.definitions.types, self.namesakes(id));
        let (name, package) = (types[id].name, types[id].package);
        if namesakes.len() == 1 && !self.hides_built_in(id) {
            name.to_string()
        } else if namesakes.iter().all(|&other| other == id || types[other].package != package) {
            format!("{package}:{name}")
        } else {
            format!("{name}#{}", namesakes.iter().filter(|&&other| other <= id).count())
        }
    }

    /// Shows where the types are defined that it could not tell apart by name alone.
    fn label_namesakes(&mut self, mut error: Diagnostic) -> Diagnostic {
        for id in self.declared.clone() {
            let (declaration, namesakes) = (&self.definitions.types[id], self.namesakes(id));
            if namesakes.len() > 1 || self.hides_built_in(id) {
                let label = format!("{} is defined here", self.declared_name(id));
                error = error.label(declaration.span, label);
            }
            if namesakes.get(1) == Some(&id) || self.hides_built_in(id) {
                let name = declaration.name;
                error = error.note(format!("there are two different types called `{name}`"));
            }
        }
        error
    }

    fn list(&mut self, types: &[TypeId]) -> String {
        types.iter().map(|&ty| self.specifier(ty)).collect::<Vec<_>>().join(" ")
    }

    /// Types, each as its storage type if its layout has one.
    fn laid_out(&mut self, types: &[TypeId], layouts: &[TypeId]) -> String {
        let mut words = Vec::new();
        for (index, &ty) in types.iter().enumerate() {
            words.push(match layouts.get(index).and_then(|&layout| self.table.storage(layout)) {
                Some(storage) => storage.name().into(),
                None => self.specifier(ty),
            });
        }
        words.join(" ")
    }

    fn procedure(&mut self, parts: &[TypeId]) -> String {
        let [parameters, results] = [parts[0], parts[1]]
            .map(|values| self.table.members(values).unwrap_or(smallvec::smallvec![values]));
        let layouts = match self.table.view(parts[2]) {
            View::Known(_, layouts, _) => layouts,
            View::Unknown(..) => Default::default(),
        };
        let taken = self.laid_out(&parameters, &layouts);
        let given = self.laid_out(&results, layouts.get(parameters.len()..).unwrap_or_default());
        format!("(=> ({taken}) {given})").replace(" )", ")")
    }

    pub(super) fn specifier(&mut self, ty: TypeId) -> String {
        let Some(room) = self.room.checked_sub(1) else { return "...".into() };
        self.room = room;
        let (head, arguments) = match self.table.view(ty) {
            View::Known(head, arguments, _) => (head, arguments),
            View::Unknown(_, unknown) if unknown.valueless && unknown.class == Class::Values => {
                return "null".into();
            }
            View::Unknown(var, unknown) => {
                let known = self.variables.iter().position(|(known, _)| *known == var);
                self.variables.extend(known.is_none().then_some((var, unknown.class)));
                return variable_name(known.unwrap_or(self.variables.len() - 1));
            }
        };
        match head {
            Head::Scalar(scalar) => {
                self.built_in.push(scalar);
                scalar.name().into()
            }
            Head::Layout(storage) => storage.name().into(),
            Head::Volatile => "volatile".into(),
            Head::Ignored(_) => Scalar::Unit.name().into(),
            Head::Pointer => match self.table.view(arguments[0]) {
                View::Known(Head::Record(_), ..) => self.specifier(arguments[0]),
                _ => {
                    let element = self.laid_out(&arguments[..1], &arguments[1..]);
                    match self.table.view(arguments[1]) {
                        View::Known(Head::Volatile, ..) => format!("(^ (volatile {element}))"),
                        _ => format!("(^ {element})"),
                    }
                }
            },
            Head::Record(id) | Head::Data(id) if arguments.is_empty() => self.declared_name(id),
            Head::Record(id) | Head::Data(id) => {
                let (types, layouts) = arguments.split_at(arguments.len() / 2);
                format!("({} {})", self.declared_name(id), self.laid_out(types, layouts))
            }
            Head::Procedure => self.procedure(&arguments),
            Head::Tuple | Head::Signature => {
                format!("(tuple {})", self.list(&arguments)).replace(" )", ")")
            }
        }
    }

    /// A specifier, followed by what its variables are limited to.
    pub(super) fn scheme(&mut self, ty: TypeId) -> String {
        let mut text = self.specifier(ty);
        for (limit, meaning) in
            [(Class::Number, NUMBER), (Class::Reference, REFERENCE), (Class::Text, TEXT)]
        {
            let limited = self.variables.iter().enumerate().filter(|(_, (_, own))| *own == limit);
            match &limited.map(|(index, _)| variable_name(index)).collect::<Vec<_>>()[..] {
                [] => {}
                [only] => text += &format!(", where {only} is {meaning}"),
                several => text += &format!(", where each of {} is {meaning}", several.join(", ")),
            }
        }
        text
    }

    /// A type as a message names it.
    pub(super) fn phrase(&mut self, ty: TypeId) -> String {
        match self.table.view(ty) {
            View::Unknown(_, unknown) if unknown.class == Class::Number => {
                format!("a number ({NUMBER})")
            }
            View::Unknown(_, unknown) if unknown.class == Class::Reference => REFERENCE.into(),
            View::Unknown(_, unknown) if unknown.class == Class::Text => TEXT.into(),
            View::Unknown(..) => "a single value".into(),
            View::Known(Head::Tuple, members, _) if members.is_empty() => "no values".into(),
            View::Known(Head::Tuple, members, _) => {
                format!("{} ({})", count(members.len(), "value"), self.list(&members))
            }
            _ => match self.specifier(ty) {
                text if text == "(^ char)" => "string (^ char)".into(),
                text => abbreviate(text),
            },
        }
    }
}

fn variable_name(index: usize) -> String {
    let letter = char::from(b'a' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{letter}{}", index / 26) }
}

impl Inference<'_> {
    pub(super) fn phrase(&mut self, ty: TypeId) -> String {
        Printer::new(&mut self.table, self.definitions).phrase(ty)
    }

    /// Requires what stands at `span` to have the expected type. `what` says what that is.
    pub(super) fn expect(
        &mut self,
        expected: TypeId,
        found: TypeId,
        span: Span,
        what: impl FnOnce(&mut Self) -> String,
    ) {
        let Err(mismatch) = self.table.unify(expected, found) else { return self.meet_demands() };
        let what = what(self);
        let error = self.mismatch(expected, found, span, &mismatch, |expected, found| {
            format!("type mismatch in {what}: expected {expected}, found {found}")
        });
        self.report(error);
    }

    /// Shows both types and where each came from.
    pub(super) fn mismatch(
        &mut self,
        expected: TypeId,
        found: TypeId,
        span: Span,
        mismatch: &Mismatch,
        wording: impl FnOnce(&str, &str) -> String,
    ) -> Diagnostic {
        let Mismatch::Different(inner_expected, inner_found) = *mismatch else {
            return Diagnostic::error(span, "this would need an infinite type")
                .note("a type cannot contain itself, except through a record");
        };
        let mut printer = Printer::new(&mut self.table, self.definitions);
        // Only once it has seen both types does it know which names it must tell apart.
        _ = (printer.phrase(expected), printer.phrase(found));
        let (wanted, given) = (printer.phrase(expected), printer.phrase(found));
        let mut error = Diagnostic::error(span, wording(&wanted, &given));
        for (whole, phrase, inner) in
            [(found, given, inner_found), (expected, wanted, inner_expected)]
        {
            let is_layout = |view| {
                matches!(
                    view,
                    View::Known(
                        Head::Layout(_)
                            | Head::Volatile
                            | Head::Scalar(Scalar::Unit)
                            | Head::Record(_),
                        ..
                    ) | View::Unknown(_, Unknown { class: Class::Pointee, .. })
                )
            };
            let (part, phrase) = match is_layout(printer.table.view(inner)) || inner == whole {
                true => (whole, phrase),
                false => (inner, printer.phrase(inner)),
            };
            if let View::Unknown(_, Unknown { class: Class::Single, .. }) = printer.table.view(part)
            {
                continue;
            }
            let origin = printer.table.origin(part);
            // One primitive can be the origin of both. What was found is then shown where it is.
            if let Some((earlier, _)) = error.labels.iter_mut().find(|label| label.0 == origin) {
                *earlier = span;
            }
            if error.labels.iter().all(|(labelled, _)| *labelled != origin) {
                error = error.label(origin, format!("{phrase} comes from here"));
            }
        }
        let error = printer.label_namesakes(error);
        match [inner_expected, inner_found].map(|ty| self.table.view(ty)) {
            [View::Known(expected, ..), View::Known(found, ..)] => {
                self.advise(error, [expected, found])
            }
            [
                View::Unknown(_, Unknown { class: Class::Number, .. }),
                View::Known(Head::Pointer, ..),
            ] => {
                error.help("pointers have `pointer+`, `pointer-difference`, `pointer<?` and `eq?`")
            }
            [View::Unknown(..), View::Known(Head::Tuple, members, _)] if !members.is_empty() => {
                let names = ["a", "b", "c", "..."][..members.len().min(4)].join(" ");
                error.help(format!("bind them all, with `(receive ({names}) expression body ...)`"))
            }
            _ => error,
        }
    }

    /// Explains the differences that puzzle people.
    fn advise(&self, error: Diagnostic, heads: [Head; 2]) -> Diagnostic {
        let mixes = |other| {
            heads.contains(&Head::Scalar(Scalar::Integer)) && heads.contains(&Head::Scalar(other))
        };
        let is_struct = |id| self.definitions.types[id].kind == crate::ast::DeclarationKind::Struct;
        let is_slice = |id| self.definitions.types[id].is_slice();
        let convert = |how| format!("kinds of number do not mix: convert with {how}");
        match heads {
            [Head::Data(id), Head::Pointer] if is_slice(id) => {
                error.help("make a slice with `string->slice` or `vector->slice`")
            }
            [Head::Pointer, Head::Data(id)] if is_slice(id) => error
                .help("a slice has `slice-ref` and `slice-length`, and `slice->string` copies one"),
            [Head::Data(id), Head::Pointer] if is_struct(id) => {
                error.help("if this points to the struct, write (deref pointer)")
            }
            [Head::Pointer, Head::Data(id)] if is_struct(id) => error
                .help("a struct is a value: for its address, use `pointer-to` or `let-storage`"),
            [Head::Pointer, Head::Scalar(Scalar::Address)] => {
                error.help("(cast type address) makes a pointer of an address")
            }
            [Head::Scalar(Scalar::Address), Head::Pointer] => {
                error.help("(cast address pointer) makes an address of a pointer")
            }
            _ if heads.contains(&Head::Volatile) => error.help("`cast` adds or removes `volatile`"),
            _ if mixes(Scalar::Float) => error.help(convert("`inexact` or `exact`")),
            _ if mixes(Scalar::Unsigned) => {
                error.help(convert("`integer->unsigned` or `unsigned->integer`"))
            }
            _ => error,
        }
    }
}
