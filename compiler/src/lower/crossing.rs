//! How a value crosses into a place that has a C type of its own: a parameter or a result of a
//! function, a field, an element, or an operand of an external.
//!
//! A number is converted to its storage type on the way in, and back on the way out. A procedure
//! is *copied* for each signature at which it is a value, so a function pointer always points to a
//! function of exactly its type:
//!
//! ```scheme
//! (define on-signal (external "on_signal" (=> ((=> (int) unit)) unit)))
//! (on-signal note)        ; a copy of `note` that takes an `int`
//! (on-signal *handler*)   ; whichever copy stands for the procedure that the variable holds
//! ```
//!
//! The second needs a *converter*. The whole program is here, so that is a function which compares
//! its argument with every pointer of that type that the program makes.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::smallvec;

use super::Lowering;
use super::builder::{Builder, Destination};
use super::instance::Convention;
use super::known::{Known, Knowns};
use crate::ast::{self, Comparison, Operation, Primitive};
use crate::diagnostic::Diagnostic;
use crate::freeze::Label;
use crate::ir::{Callee, ENTRY, Exit, Function, FunctionId, Op, Operand, Operands, Origin};
use crate::ir::{Type, TypeKind};
use crate::source::{Span, Symbol, symbol};
use crate::types::{Ground, Grounds};

#[derive(Default)]
pub(super) struct Crossings {
    /// What each function that is used as a value stands for, and its type.
    pointers: IndexMap<FunctionId, (Known, Ground), FxBuildHasher>,
    /// By the types that they convert from and to.
    converters: IndexMap<[Ground; 2], Converter, FxBuildHasher>,
}

struct Converter {
    function: FunctionId,
    /// How many pointers its body knows, once it has one.
    cases: Option<usize>,
}

const FOREIGN: &str = "a function pointer from C cannot be given other storage types";

impl Lowering<'_> {
    /// A procedure that captures nothing, as a C value of the type `ground`.
    pub(super) fn function_pointer(
        &mut self,
        callee: Known,
        ground: Ground,
        span: Span,
    ) -> Operand {
        let function = self.plain_instance(callee.clone(), ground, Convention::Direct, span);
        self.crossings.pointers.entry(function).or_insert((callee, ground));
        Operand::Function(function, self.c_type(ground))
    }

    fn converter(&mut self, [from, to]: [Ground; 2], span: Span) -> FunctionId {
        if let Some(known) = self.crossings.converters.get(&[from, to]) {
            return known.function;
        }
        let name = Symbol::new(&format!("as-{}", self.type_name(to)));
        let label = Label { package: symbol!("prescheme"), name };
        let mut function = Function::new(label, span, Origin::Local, vec![self.c_type(to)]);
        function.add_parameter(ENTRY, self.c_type(from), Some(symbol!("procedure")));
        let function = self.module.functions.push(function);
        self.crossings.converters.insert([from, to], Converter { function, cases: None });
        function
    }

    /// Writes the converters that do not know every pointer yet. Tells whether there were any.
    pub(super) fn update_converters(&mut self) -> bool {
        let mut any = false;
        for index in 0..self.crossings.converters.len() {
            let Crossings { pointers, converters } = &mut self.crossings;
            let (&[from, to], converter) =
                converters.get_index_mut(index).expect("none is removed");
            let of_type = pointers.values().filter(|(_, ground)| *ground == from);
            let callees: Vec<_> = of_type.map(|(callee, _)| callee.clone()).collect();
            if converter.cases.replace(callees.len()) != Some(callees.len()) {
                let function = converter.function;
                self.define_converter(function, callees, [from, to]);
                any = true;
            }
        }
        any
    }

    fn define_converter(&mut self, id: FunctionId, callees: Vec<Known>, [from, to]: [Ground; 2]) {
        let Function { label, span, ref results, .. } = self.module.functions[id];
        let mut function = Function::new(label, span, Origin::Local, results.clone());
        let given = function.add_parameter(ENTRY, self.c_type(from), Some(symbol!("procedure")));
        let mut cases = Vec::new();
        for callee in callees {
            cases
                .push([from, to].map(|ground| self.function_pointer(callee.clone(), ground, span)));
        }
        cases.push([from, to].map(|ground| Operand::zero(self.c_type(ground))));

        let mut builder = Builder::new(self, function, to);
        for [old, new] in cases {
            let [found, other] = [(); 2].map(|()| builder.function.new_block());
            let is_same = builder.compare(Comparison::Equal, &[given.into(), old]);
            builder.finish(Exit::Branch(is_same, [found, other]));
            builder.block = Some(found);
            builder.finish(Exit::Return(smallvec![new]));
            builder.block = Some(other);
        }
        builder.fail(FOREIGN);
        self.module.functions[id] = builder.function;
    }

    /// A converter that knows no pointer can be given only those from C.
    pub(super) fn warn_of_idle_converters(&mut self) {
        for converter in self.crossings.converters.values() {
            if converter.cases == Some(0) {
                let span = self.module.functions[converter.function].span;
                let warning = Diagnostic::warning(span, FOREIGN)
                    .note("the program ends here, unless the pointer is null")
                    .help("give both procedure types the storage types that C has");
                self.diagnostics.warn(warning);
            }
        }
    }
}

impl Builder<'_, '_> {
    /// A value of the type `from`, as one of the type `to`. They differ at most in a signature.
    pub(super) fn cross(&mut self, value: Known, [from, to]: [Ground; 2]) -> Known {
        let Known::Plain(mut pointer) = value else { return value };
        if from == to || !self.shared.typing.is_procedure(from) {
            return value;
        }
        let ty = self.shared.c_type(to);
        match pointer {
            Operand::Word(..) => return Known::Plain(Operand::zero(ty)),
            Operand::Function(id, _) => return self.shared.crossings.pointers[&id].0.clone(),
            Operand::Global(id, own) => {
                pointer = self.compute(Op::Load(crate::ir::Place::Global(id)), &[], own);
            }
            _ => {}
        }
        let converter = self.shared.converter([from, to], self.span);
        Known::Plain(self.compute(Op::Call(Callee::Direct(converter)), &[pointer], ty))
    }

    pub(super) fn cross_all(&mut self, values: &[Known], from: &[Ground], to: &[Ground]) -> Knowns {
        let pairs = from.iter().zip(to);
        values
            .iter()
            .zip(pairs)
            .map(|(value, (&a, &b))| self.cross(value.clone(), [a, b]))
            .collect()
    }

    /// The operands of a primitive and their types, as the fields or the element that it stores
    /// them in want them.
    pub(super) fn cross_to_slots(
        &mut self,
        primitive: Primitive,
        arguments: &[Known],
        grounds: &[Ground],
        result: Ground,
    ) -> (Knowns, Grounds) {
        let typing = &mut *self.shared.typing;
        let mut slots = Grounds::from(grounds);
        match (primitive, primitive.operation()) {
            _ if !grounds.iter().any(|&ground| typing.is_procedure(ground)) => {}
            (Primitive::Construct(id, variant), _) => {
                let fields = typing.fields(result).swap_remove(variant.into());
                let filled = &self.shared.definitions.types[id].variants[usize::from(variant)];
                slots = filled.arguments.iter().map(|&field| fields[field]).collect();
            }
            (Primitive::SetField(_, field), _) => {
                slots[1] = typing.fields(grounds[0])[0][usize::from(field)];
            }
            (_, Some(Operation::VectorSet)) => slots[2] = typing.parts(grounds[0]).1[0],
            _ => {}
        }
        (self.cross_all(arguments, grounds, &slots), slots)
    }

    /// The type of the field that a primitive reads from a `whole`, if not that of its `result`.
    pub(super) fn slot_read(
        &mut self,
        primitive: Primitive,
        whole: &[Ground],
        result: Ground,
    ) -> Ground {
        match primitive {
            Primitive::Field(_, variant, field) if self.shared.typing.is_procedure(result) => {
                self.shared.typing.fields(whole[0])[usize::from(variant)][usize::from(field)]
            }
            _ => result,
        }
    }

    /// `ground` is the type that the external has where it is used.
    pub(super) fn call_external(
        &mut self,
        id: ast::ExternalId,
        arguments: &[Known],
        ground: Ground,
    ) -> Knowns {
        if let Some(signature) = self.shared.definitions.imports.function(id) {
            return self.call_imported(id, signature, arguments, ground);
        }
        let declared = self.shared.ground(self.shared.typing.externals[&id]);
        let (own, wanted) = self.shared.typing.signature(ground);
        let (parameters, returns) = self.shared.typing.signature(declared);
        let arguments = self.cross_all(arguments, &own, &parameters);
        let operands = self.operands(&arguments, &parameters, "passed to C");
        let external = self.shared.external(id);
        let values = self.produce(Op::CallExternal(external), &operands, returns);
        if returns == Ground::UNIT {
            return values;
        }
        let [given, wanted] = [returns, wanted].map(|values| self.shared.typing.members(values));
        self.cross_all(&values, &given, &wanted)
    }

    /// Converts the arguments of a C call to what it takes, and gives the types of its results.
    pub(super) fn fit_call(&mut self, target: Callee, operands: &mut Operands) -> Vec<Type> {
        let (parameters, results): (Vec<_>, _) = match target {
            Callee::Direct(id) => {
                let function = &self.shared.module.functions[id];
                (
                    function.parameters().iter().map(|value| value.ty).collect(),
                    function.results.clone(),
                )
            }
            Callee::Pointer => match self.shared.module.types[operands[0].ty()].clone() {
                TypeKind::Procedure(parameters, results) => {
                    (std::iter::once(operands[0].ty()).chain(parameters).collect(), results)
                }
                _ => unreachable!("only a procedure is called"),
            },
        };
        self.narrow_to_storage(operands, &parameters);
        results
    }

    pub(super) fn narrow_to_storage(&mut self, operands: &mut [Operand], types: &[Type]) {
        for (operand, &ty) in operands.iter_mut().zip(types) {
            if matches!(self.shared.module.types[ty], TypeKind::Stored(_)) {
                *operand = self.convert(*operand, ty);
            }
        }
    }

    /// A parameter or a result of a C function, as the value that it reads as.
    pub(super) fn read_back(&mut self, value: Known) -> Known {
        let Known::Plain(operand) = value else { return value };
        Known::Plain(self.convert(operand, self.shared.module.types.reads_as(operand.ty())))
    }

    /// What some values would be after being stored with these layouts.
    fn narrowed(&mut self, mut values: Knowns, layouts: &[Ground]) -> Knowns {
        for (value, &layout) in values.iter_mut().zip(layouts) {
            if let Known::Plain(operand) = *value
                && layout != Ground::UNIT
            {
                let stored = self.shared.c_type(layout);
                let stored = Known::Plain(self.convert(operand, stored));
                *value = self.read_back(stored);
            }
        }
        values
    }

    /// Calls a known procedure as if through a pointer whose type has storage types in it.
    pub(super) fn apply_narrowly(
        &mut self,
        callee: Known,
        arguments: Knowns,
        ground: Ground,
        destination: Destination,
    ) {
        let [taken, given] = self.shared.typing.signature_layouts(ground);
        let arguments = self.narrowed(arguments, &taken);
        let plain = self.shared.typing.with_signature(ground, Grounds::new());
        let returns = self.shared.typing.signature(ground).1;
        let is_whole = given.iter().all(|&layout| layout == Ground::UNIT);
        if is_whole || destination == Destination::Return && given == self.result_layouts {
            return self.apply(callee, arguments, plain, returns, destination);
        }
        let values = self
            .join(returns, |this, meeting| this.apply(callee, arguments, plain, returns, meeting));
        let values = self.narrowed(values, &given);
        self.deliver(values, destination);
    }

    /// The type at which to copy a procedure that this one tail-calls. It returns the same storage
    /// types, since a call with a conversion after it would take stack.
    pub(super) fn for_tail_call(&mut self, ground: Ground) -> Ground {
        let (parameters, returns) = self.shared.typing.signature(ground);
        if returns != self.result
            || self.result_layouts.iter().all(|&layout| layout == Ground::UNIT)
        {
            return ground;
        }
        let mut layouts: Grounds = parameters.iter().map(|_| Ground::UNIT).collect();
        layouts.extend(self.result_layouts.iter().copied());
        self.shared.typing.with_signature(ground, layouts)
    }
}
