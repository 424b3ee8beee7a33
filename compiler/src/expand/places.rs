//! Places: struct accessors, `set!` of anything but a name, and `pointer-to`.
//!
//! A place is first expanded as the expression that reads it, so macros may stand for places. That
//! call is then taken apart, and its operands are given to the operation that is wanted.

use super::namespace::{Binding, Env};
use super::{Expander, Outcome};
use crate::ast::{
    BUILTINS, Call, CallStyle, DeclarationId, DeclarationKind, Expr, ExprKind, LocalId, Operation,
    Path, PathId, PlaceOp, Primitive, Root, Step,
};
use crate::diagnostic::Diagnostic;
use crate::read::Datum;
use crate::source::Span;

const PLACES: &str = "a place is a variable, (vector-ref v i), (deref p), a field of a record, \
                      or a field of a struct that is in a place";

struct Place {
    /// The operands that have to run first.
    early: Vec<(LocalId, Expr)>,
    /// What reads it, unless it is a whole value.
    reader: Option<Primitive>,
    path: Path,
    operands: Vec<Expr>,
}

impl Expander<'_> {
    /// Whether a call of this accessor is an operation on a path.
    pub(super) fn extends_path(&self, owner: DeclarationId, field: u16) -> bool {
        match self.definitions.types[owner].kind {
            DeclarationKind::Struct => true,
            DeclarationKind::Record => self.definitions.field(owner, field).array.is_some(),
            DeclarationKind::Data => false,
        }
    }

    /// `(accessor whole)`.
    pub(super) fn field_access(
        &mut self,
        step: Step,
        whole: &Datum,
        span: Span,
        env: Env,
    ) -> Outcome<Expr> {
        let whole = self.expression(whole, env);
        let mut place = match self.definitions.types[step.owner].kind {
            DeclarationKind::Record => Place::whole(whole, Root::Record),
            // Its own error says best why `string-ref`, say, gives no struct.
            _ if self.path_in(&whole).is_some_and(|(reader, _)| is_typed_reader(reader)) => {
                Place::whole(whole, Root::Value)
            }
            _ => self.take_apart(whole),
        };
        place.path.steps.push(step);
        if self.definitions.field(step.owner, step.field).array.is_none() {
            return Ok(self.operate(place, PlaceOp::Read, span));
        }
        if place.path.root == Root::Value && !is_invalid(&place) {
            return Err(self.array_in_value(step, span));
        }
        Ok(self.operate(place, PlaceOp::Locate, span))
    }

    /// The accessor of an array, as a value.
    pub(super) fn array_accessor(&mut self, step: Step) -> Outcome<Primitive> {
        if self.definitions.types[step.owner].kind == DeclarationKind::Struct {
            let name = self.definitions.accessor_name(step);
            let message =
                format!("`{name}` gives a pointer into a place, so it must be applied to one");
            return Err(Diagnostic::error(step.span, message)
                .help(format!("as a procedure, write (lambda (p) ({name} (deref p)))")));
        }
        let path = self.definitions.paths.push(Path { root: Root::Record, steps: vec![step] });
        Ok(Primitive::Place(PlaceOp::Locate(path)))
    }

    fn array_in_value(&self, step: Step, span: Span) -> Diagnostic {
        let (name, owner) =
            (self.definitions.accessor_name(step), self.definitions.types[step.owner].name);
        let message =
            format!("`{name}` gives a pointer, so its struct must lie in a vector or a record");
        Diagnostic::error(span, message).help(format!(
            "pass a pointer `p`, or make one with (let-storage ((p {owner})) ...), and write ({name} (deref p))"
        ))
    }

    /// `(set! target value)`, where the target is not a name.
    pub(super) fn assign_place(
        &mut self,
        target: &Datum,
        value: &Datum,
        span: Span,
        env: Env,
    ) -> Outcome<Expr> {
        let (read, value) = (self.expression(target, env), self.expression(value, env));
        let mut place = self.take_apart(read);
        if matches!(place.reader, Some(Primitive::Place(PlaceOp::Locate(_)))) {
            return Err(Diagnostic::error(target.span, "an array cannot be assigned as a whole")
                .help("assign its elements, as in (set! (vector-ref array i) value)"));
        }
        self.check_place(&place, target)?;
        let imports = &self.definitions.imports;
        let mut members =
            place.path.steps.iter().filter_map(|it| imports.field(it.owner, it.field));
        if let Some(member) = members.find(|member| member.ty.is_const()) {
            let message = format!("`{}` cannot be assigned: in C it is `const`", member.path);
            return Err(Diagnostic::error(target.span, message));
        }
        place.operands.push(value);
        if let Some(setter) = place.reader.and_then(setter_of) {
            // Unlike `vector-set!`, a `set!` has no value.
            let store = self.finish_place(place.early, setter, place.operands, span);
            let nothing = self.node(ExprKind::Missing, span);
            return Ok(self.sequence(vec![store, nothing], span));
        }
        if place.path.root != Root::Value {
            return Ok(self.operate(place, PlaceOp::Assign, span));
        }
        let variable = match place.operands[0].kind {
            ExprKind::Local(local) => Binding::Local(local),
            ExprKind::Global(global) => Binding::Global(global),
            _ => return Ok(self.node(ExprKind::Invalid, span)),
        };
        let early = std::mem::take(&mut place.early);
        let whole = match place.path.steps.is_empty() {
            true => place.operands.remove(1),
            false => self.operate(place, PlaceOp::Replace, span),
        };
        let assignment = self.assignment(variable, target, whole, env)?;
        let assignment = self.node(assignment, span);
        Ok(self.bind(early, assignment, span))
    }

    pub(super) fn pointer_to(&mut self, target: &Datum, span: Span, env: Env) -> Outcome<Expr> {
        let read = self.expression(target, env);
        let place = self.take_apart(read);
        self.check_place(&place, target)?;
        if is_invalid(&place) {
            return Ok(self.node(ExprKind::Invalid, span));
        }
        if place.path.root == Root::Value {
            let message =
                "`pointer-to` needs a place that lies in a vector or a record, not in a variable";
            return Err(Diagnostic::error(target.span, message).help(
                "(let-storage ((p type)) ...) gives a pointer `p` into the frame, \
                 and (make-vector 1 value) at top level one to static storage",
            ));
        }
        let last = place.path.steps.last();
        let field = last.and_then(|step| self.definitions.imports.field(step.owner, step.field));
        if field.is_some_and(|field| field.is_bit_field) {
            return Err(Diagnostic::error(target.span, "a bit-field has no address"));
        }
        Ok(self.operate(place, PlaceOp::Locate, span))
    }

    fn check_place(&self, place: &Place, written: &Datum) -> Outcome<()> {
        let refuse = |message: String| Diagnostic::error(written.span, message);
        match (place.path.root, &place.path.steps[..], &place.operands[0].kind) {
            (Root::Value, _, ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Invalid) => {
                Ok(())
            }
            (Root::Value, _, ExprKind::Call(call))
                if matches!(call.operator.kind, ExprKind::Invalid) =>
            {
                Ok(())
            }
            (Root::Value, [], _) => {
                Err(refuse(format!("`{}` is not a place", written.brief())).help(PLACES))
            }
            (Root::Value, ..) => Err(refuse(format!(
                "`{}` is not a place, but part of a copy",
                written.brief()
            ))
            .label(place.operands[0].span, "this gives a struct by value")
            .help("bind the struct to a variable, or get a pointer `p` to it and use (deref p)")),
            (Root::Record, &[step], _) => {
                let field = self.definitions.field(step.owner, step.field);
                let held = self.definitions.declaration_of(&field.spec);
                let holds_struct = held
                    .is_some_and(|id| self.definitions.types[id].kind == DeclarationKind::Struct);
                if field.has_modifier || field.array.is_some() || holds_struct {
                    return Ok(());
                }
                let accessor = self.definitions.accessor_name(step);
                Err(refuse(format!(
                    "the field `{}` is not a place: it has no modifier",
                    field.name
                ))
                .label(field.spec.span, "the field is defined here")
                .help(format!("name a modifier, such as `set-{accessor}!`, after its accessor")))
            }
            _ => Ok(()),
        }
    }

    /// The primitive that an expression ends by calling and the path that it takes, if it is a place.
    fn path_in(&self, expr: &Expr) -> Option<(Primitive, Path)> {
        let call = match &expr.kind {
            ExprKind::Let(_, body) => return self.path_in(body),
            ExprKind::Call(call) if call.style == CallStyle::Plain => call,
            _ => return None,
        };
        let ExprKind::Primitive(reader) = call.operator.kind else { return None };
        let whole = |root| Path { root, steps: Vec::new() };
        let path = match reader {
            Primitive::Place(PlaceOp::Deref) => whole(Root::Deref),
            Primitive::Place(PlaceOp::Read(path)) => self.definitions.paths[path].clone(),
            Primitive::Place(PlaceOp::Locate(path)) if self.ends_in_array(path) => {
                self.definitions.paths[path].clone()
            }
            Primitive::Field(owner, _, field)
                if self.definitions.types[owner].kind == DeclarationKind::Record =>
            {
                Path {
                    root: Root::Record,
                    steps: vec![Step { owner, field, span: call.operator.span }],
                }
            }
            _ if reader.operation() == Some(Operation::VectorRef) => whole(Root::Element),
            _ => return None,
        };
        (call.operands.len() == path.root.operand_count()).then_some((reader, path))
    }

    fn ends_in_array(&self, path: PathId) -> bool {
        let last = self.definitions.paths[path].steps.last();
        last.is_some_and(|step| self.definitions.field(step.owner, step.field).array.is_some())
    }

    fn take_apart(&self, mut expr: Expr) -> Place {
        let Some((reader, path)) = self.path_in(&expr) else {
            return Place::whole(expr, Root::Value);
        };
        let mut early = Vec::new();
        loop {
            match expr.kind {
                ExprKind::Let(bindings, body) => {
                    early.extend(bindings);
                    expr = *body;
                }
                ExprKind::Call(call) => {
                    return Place { early, reader: Some(reader), path, operands: call.operands };
                }
                _ => unreachable!("it has a path"),
            }
        }
    }

    fn operate(&mut self, place: Place, op: fn(PathId) -> PlaceOp, span: Span) -> Expr {
        let primitive = Primitive::Place(op(self.definitions.paths.push(place.path)));
        self.finish_place(place.early, primitive, place.operands, span)
    }

    fn finish_place(
        &mut self,
        early: Vec<(LocalId, Expr)>,
        primitive: Primitive,
        operands: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let operator = self.node(ExprKind::Primitive(primitive), span);
        let call = self.ordered_call(Call { operator, operands, style: CallStyle::Plain }, span);
        self.bind(early, call, span)
    }
}

impl Place {
    fn whole(expr: Expr, root: Root) -> Place {
        let path = Path { root, steps: Vec::new() };
        Place { early: Vec::new(), reader: None, path, operands: vec![expr] }
    }
}

fn is_invalid(place: &Place) -> bool {
    matches!(place.operands[0].kind, ExprKind::Invalid)
}

/// Whether it gives what can only be a number, a character or a pointer.
fn is_typed_reader(reader: Primitive) -> bool {
    matches!(reader, Primitive::Place(PlaceOp::Locate(_)))
        || reader.builtin().is_some_and(|builtin| builtin.name != "vector-ref")
}

/// `string-set!` for `string-ref`, and so on: the one that takes the same kind of vector.
fn setter_of(reader: Primitive) -> Option<Primitive> {
    let vector = reader.builtin()?.parameters[0];
    let index = BUILTINS
        .iter()
        .position(|row| row.operation == Operation::VectorSet && row.parameters[0] == vector)?;
    Some(Primitive::Builtin(index as u16))
}
