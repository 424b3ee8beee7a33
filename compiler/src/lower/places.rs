//! Places, pointers and frame storage.
//!
//! A place becomes a chain of addresses and one load or store at its end, so that
//! `(vec2-x (cpu-home (vector-ref cpus i)))` is
//!
//! ```text
//! v1 = locate element cpus, i
//! v2 = locate field(2) v1
//! v3 = load field(0) v2
//! ```
//!
//! which the emitter writes as `cpus[i].home.x`. A variable that is assigned has an address too. One
//! that is not is a value, and its fields are taken out of that.

use smallvec::smallvec;

use super::builder::{Builder, Destination};
use super::known::{Known, Knowns};
use crate::ast::{
    Call, Comparison, Expr, ExprKind, Path, PlaceOp, Primitive, Reservation, Root, SpecId, Step,
};
use crate::diagnostic::Diagnostic;
use crate::freeze::Meaning;
use crate::ir::{GlobalId, Op, Operand, Operands, Place, StructKind, Type, TypeKind};
use crate::types::{Ground, Head};

/// A place as a load or a store takes it.
struct Site {
    place: Place,
    locators: Operands,
    /// The type of its value.
    ground: Ground,
}

impl Builder<'_, '_> {
    pub(super) fn place_op(
        &mut self,
        op: PlaceOp,
        arguments: &[Known],
        grounds: &[Ground],
        result: Ground,
    ) -> Known {
        let ty = self.shared.c_type(result);
        if let Some(path) = op.path() {
            let path = &self.shared.definitions.paths[path];
            let count = path.root.operand_count();
            let roots = self.operands(&arguments[..count], grounds, "used as a place");
            if path.root == Root::Value {
                return self.extract(roots[0], grounds[0], &path.steps, result);
            }
            let site = self.site(path, roots, grounds[0]);
            return match op {
                PlaceOp::Read(_) => self.read(&site, result),
                PlaceOp::Assign(_) => self.write(site, &arguments[count], grounds[count]),
                _ => Known::Plain(self.compute(Op::Locate(site.place), &site.locators, ty)),
            };
        }
        let operands = self.operands(arguments, grounds, "cast");
        Known::Plain(match op {
            PlaceOp::Deref => {
                let site = self.pointee(operands[0], grounds[0]);
                return self.read(&site, result);
            }
            PlaceOp::Advance => {
                let pointer = self.stepping(operands[0]);
                let moved =
                    self.compute(Op::Locate(Place::Element), &[pointer, operands[1]], pointer.ty());
                self.convert(moved, ty)
            }
            PlaceOp::Distance => {
                let pointers = [self.stepping(operands[0]), self.stepping(operands[1])];
                self.compute(Op::Distance, &pointers, ty)
            }
            PlaceOp::Precedes => self.compare(Comparison::Less, &operands),
            PlaceOp::Cast(_) => self.cast(operands.first().copied(), grounds[0], result),
            PlaceOp::SizeOf(spec) => self.size_of(spec),
            _ => return self.zero(result),
        })
    }

    /// A pointer that C can do arithmetic on, as it cannot on one to `unit`.
    fn stepping(&mut self, pointer: Operand) -> Operand {
        match self.shared.module.types.pointee(pointer.ty()) {
            Type::UNIT => self.convert(pointer, Type::STRING),
            _ => pointer,
        }
    }

    fn pointee(&mut self, pointer: Operand, ground: Ground) -> Site {
        let locators = smallvec![pointer, Operand::integer(0)];
        Site { place: Place::Element, locators, ground: self.shared.typing.parts(ground).1[0] }
    }

    fn site(&mut self, path: &Path, roots: Operands, ground: Ground) -> Site {
        let element = self.shared.typing.parts(ground).1[0];
        match path.root {
            Root::Element => {
                let site = Site { place: Place::Element, locators: roots, ground: element };
                self.descend(site, &path.steps)
            }
            Root::Deref if path.steps.is_empty() => self.pointee(roots[0], ground),
            Root::Deref => self.fields_of(roots[0], element, &path.steps),
            Root::Record | Root::Value => self.fields_of(roots[0], ground, &path.steps),
        }
    }

    /// `whole` is the type of the record that `pointer` is, or of the struct that it points to.
    fn fields_of(&mut self, pointer: Operand, whole: Ground, steps: &[Step]) -> Site {
        let ground = self.field_ground(whole, steps[0]);
        let site =
            Site { place: Place::Field(steps[0].field), locators: smallvec![pointer], ground };
        self.descend(site, &steps[1..])
    }

    fn descend(&mut self, site: Site, steps: &[Step]) -> Site {
        if steps.is_empty() {
            return site;
        }
        let held = self.shared.c_type(site.ground);
        let ty = self.shared.module.types.intern(TypeKind::Pointer(held));
        let pointer = self.compute(Op::Locate(site.place), &site.locators, ty);
        self.fields_of(pointer, site.ground, steps)
    }

    fn field_ground(&mut self, whole: Ground, step: Step) -> Ground {
        self.shared.typing.fields(whole)[0][usize::from(step.field)]
    }

    fn read(&mut self, site: &Site, result: Ground) -> Known {
        match self.shared.c_type(site.ground) {
            Type::UNIT => Known::Nothing,
            ty => {
                let value = self.compute(Op::Load(site.place), &site.locators, ty);
                self.cross(Known::Plain(value), [site.ground, result])
            }
        }
    }

    fn write(&mut self, mut site: Site, value: &Known, ground: Ground) -> Known {
        let value = self.cross(value.clone(), [ground, site.ground]);
        if let Some(value) = self.operand(&value, site.ground, "stored in memory") {
            site.locators.push(value);
            self.emit(Op::Store(site.place), &site.locators, &[]);
        }
        Known::Nothing
    }

    fn extract(
        &mut self,
        mut value: Operand,
        mut ground: Ground,
        steps: &[Step],
        result: Ground,
    ) -> Known {
        for &step in steps {
            ground = self.field_ground(ground, step);
            value = match self.shared.c_type(ground) {
                Type::UNIT => return Known::Nothing,
                ty => self.compute(Op::Payload(0, step.field), &[value], ty),
            };
        }
        self.cross(Known::Plain(value), [ground, result])
    }

    /// A load or a store is a volatile one if its place is.
    pub(super) fn minding_volatile(&self, op: Op, arguments: &[Operand]) -> Op {
        let module = &self.shared.module;
        let is_volatile = |place| {
            self.block.is_some()
                && module
                    .held(place, arguments)
                    .is_some_and(|ty| matches!(module.types[ty], TypeKind::Volatile(_)))
        };
        match op {
            Op::Load(place) if is_volatile(place) => Op::LoadVolatile(place),
            Op::Store(place) if is_volatile(place) => Op::StoreVolatile(place),
            _ => op,
        }
    }

    /// A global that holds a struct is only ever used through its address, so that no pass keeps a
    /// copy of it while a part changes.
    fn struct_address(&mut self, global: GlobalId) -> Option<Operand> {
        let module = &mut self.shared.module;
        let held = module.globals[global].ty;
        let is_struct = matches!(module.types[held], TypeKind::Struct(id) if module.structs[id].kind == StructKind::Value);
        let ty = is_struct.then(|| module.types.intern(TypeKind::Pointer(held)))?;
        Some(self.compute(Op::Locate(Place::Global(global)), &[], ty))
    }

    pub(super) fn load_global(&mut self, global: GlobalId) -> Operand {
        if let Some(pointer) = self.struct_address(global) {
            return self.load_through(pointer);
        }
        let module = &self.shared.module;
        self.compute(
            Op::Load(Place::Global(global)),
            &[],
            module.types.reads_as(module.globals[global].ty),
        )
    }

    pub(super) fn store_global(&mut self, global: GlobalId, value: Operand) {
        match self.struct_address(global) {
            Some(pointer) => self.store_through(pointer, value),
            None => _ = self.emit(Op::Store(Place::Global(global)), &[value], &[]),
        }
    }

    /// Where an expression's value is kept, if it is a variable that is assigned.
    fn variable_address(&mut self, expr: &Expr) -> Option<Operand> {
        match (&expr.kind, self.shared.program.meaning(self.owner, expr)) {
            (ExprKind::Local(_) | ExprKind::Global(_), Some(Meaning::Variable(variable))) => {
                let global = self.shared.global(variable)?;
                self.struct_address(global)
            }
            (ExprKind::Local(local), None) => match self.locals[local] {
                Known::Cell(pointer) => Some(pointer),
                _ => None,
            },
            _ => None,
        }
    }

    /// Reads a field of a variable where it lies. Tells whether the call was such a read.
    pub(super) fn read_in_variable(
        &mut self,
        call: &Call,
        expr: &Expr,
        destination: Destination,
    ) -> bool {
        let ExprKind::Primitive(Primitive::Place(PlaceOp::Read(path))) = call.operator.kind else {
            return false;
        };
        let (path, whole) = (&self.shared.definitions.paths[path], &call.operands[0]);
        let Some(pointer) =
            (path.root == Root::Value).then(|| self.variable_address(whole)).flatten()
        else {
            return false;
        };
        let (ground, result) = (self.type_of(whole.id), self.type_of(expr.id));
        let site = self.fields_of(pointer, ground, &path.steps);
        let value = self.read(&site, result);
        self.deliver(smallvec![value], destination);
        true
    }

    /// Carries out an assignment whose value is a `Replace`, by changing that one field. Tells whether
    /// it was one.
    pub(super) fn write_in_variable(&mut self, value: &Expr) -> bool {
        let ExprKind::Call(call) = &value.kind else { return false };
        let (ExprKind::Primitive(Primitive::Place(PlaceOp::Replace(path))), [whole, part]) =
            (&call.operator.kind, &call.operands[..])
        else {
            return false;
        };
        let (known, part_ground) = (self.value(part), self.type_of(part.id));
        self.span = value.span;
        if let Some(pointer) = self.variable_address(whole) {
            let ground = self.type_of(whole.id);
            let site = self.fields_of(pointer, ground, &self.shared.definitions.paths[*path].steps);
            self.write(site, &known, part_ground);
        }
        true
    }

    fn cast(&mut self, value: Option<Operand>, from: Ground, to: Ground) -> Operand {
        let ty = self.shared.c_type(to);
        let is_castable = |this: &Self, ground| {
            let head = this.shared.typing.parts(ground).0;
            head == Head::Pointer || head == Head::Scalar(crate::ast::Scalar::Address)
        };
        let Some(culprit) = [to, from].into_iter().find(|&ground| !is_castable(self, ground))
        else {
            let value = value.expect("a pointer has a value");
            self.shared.module.note_cast(value.ty(), ty);
            return self.convert(value, ty);
        };
        let name = self.shared.typing.describe_ground(culprit, self.shared.definitions);
        let direction = if culprit == to { "to" } else { "from" };
        let message =
            format!("`cast` converts among addresses, vectors and records, not {direction} {name}");
        let is_integer = culprit == Ground::scalar(crate::ast::Scalar::Integer);
        let help = match self.shared.typing.parts(culprit).0 {
            Head::Data(_) => format!("cast a pointer instead: (deref (cast (^ {name}) pointer))"),
            _ if !is_integer => "numbers are converted by `exact`, `inexact` and the like".into(),
            _ if culprit == to => "write (address->integer (cast address value))".into(),
            _ => "write (cast type (integer->address value))".into(),
        };
        self.shared.report(Diagnostic::error(self.span, message).help(help));
        Operand::zero(if ty == Type::UNIT { Type::INTEGER } else { ty })
    }

    /// The type of a pointer to the storage that a specifier describes.
    fn storage(&mut self, spec: SpecId) -> Ground {
        self.shared.ground(self.shared.typing.storage[&spec])
    }

    fn size_of(&mut self, spec: SpecId) -> Operand {
        let mut pointer = self.storage(spec);
        let typing = &self.shared.typing;
        let value = typing.parts(pointer).1[0];
        if let (Head::Pointer, parts) = typing.parts(value)
            && matches!(typing.parts(parts[0]).0, Head::Record(_))
        {
            pointer = value;
        }
        let pointer = self.shared.c_type(pointer);
        match self.shared.module.types.pointee(pointer) {
            Type::UNIT => Operand::integer(0),
            ty => {
                self.shared.module.laid_out.insert(ty);
                self.compute(Op::SizeOf(ty), &[], Type::INTEGER)
            }
        }
    }

    /// Lowers a `let-storage`. No call in its body is a tail call, so the frame stays.
    pub(super) fn with_storage(&mut self, reservation: &Reservation, body: &Expr) -> Knowns {
        let ground = self.storage(reservation.spec);
        let ty = self.shared.c_type(ground);
        let types = &mut self.shared.module.types;
        let element = Some(types.pointee(ty)).filter(|&ty| ty != Type::UNIT).unwrap_or(Type::CHAR);
        let held = reservation
            .array
            .map_or(element, |length| types.intern(TypeKind::Array(element, length)));
        let [whole, first] = [held, element].map(|ty| types.intern(TypeKind::Pointer(ty)));

        let name = self.shared.definitions.locals[reservation.local].name;
        let slot = Operand::Slot(self.function.slots.push((name, held)), whole);
        match self.shared.module.types[held] {
            TypeKind::Array(..) | TypeKind::Struct(_) => _ = self.emit(Op::Clear, &[slot], &[]),
            _ => {
                let zero = Operand::zero(self.shared.module.types.reads_as(held));
                self.emit(Op::Store(Place::Element), &[slot, Operand::integer(0), zero], &[]);
            }
        }
        // As a value, and not a constant, it can be captured.
        let pointer = self.compute(Op::Locate(Place::Element), &[slot, Operand::integer(0)], first);
        let pointer = self.convert(pointer, ty);
        self.locals.insert(reservation.local, Known::Plain(pointer));
        self.values(body)
    }
}
