//! What the exports can reach, and what C can see.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::{
    Callee, ExternalId, Function, FunctionId, GlobalId, Initial, Module, Op, Operand, Place,
    StaticId, Type, TypeKind,
};

/// What the exports and `main` can reach.
#[derive(Default)]
pub(crate) struct Reach {
    pub(crate) functions: SecondaryMap<FunctionId, bool>,
    /// The functions that are used as values.
    pub(crate) values: SecondaryMap<FunctionId, bool>,
    pub(crate) globals: SecondaryMap<GlobalId, bool>,
    pub(crate) statics: SecondaryMap<StaticId, bool>,
    pub(crate) externals: SecondaryMap<ExternalId, bool>,
    /// The statics that are used other than by reading their elements, and so may change.
    pub(crate) exposed: SecondaryMap<StaticId, bool>,
    /// The procedure types that are called through.
    pub(crate) called: FxHashSet<Type>,
}

impl Module {
    pub(crate) fn reach(&self) -> Reach {
        let mut reach = Reach::default();
        let exported = self.functions.iter().filter(|(_, function)| function.export.is_some());
        let mut functions: Vec<_> = exported.map(|(id, _)| id).chain(self.main).collect();
        let exported = self.globals.iter().filter(|(_, global)| global.export.is_some());
        let mut operands: Vec<_> =
            exported.map(|(id, global)| Operand::Global(id, global.ty)).collect();
        loop {
            if let Some(id) = functions.pop() {
                if !std::mem::replace(&mut reach.functions[id], true) {
                    self.reach_from(&self.functions[id], &mut reach, &mut functions, &mut operands);
                }
                continue;
            }
            let initials = match operands.pop() {
                None => return reach,
                Some(Operand::Function(id, ty)) => {
                    reach.values[id] = true;
                    // A number needs no code behind it, unless some call goes through it.
                    functions.extend((!self.numbered.contains_key(&ty)).then_some(id));
                    continue;
                }
                Some(Operand::Global(id, _))
                    if !std::mem::replace(&mut reach.globals[id], true) =>
                {
                    std::slice::from_ref(&self.globals[id].initial)
                }
                Some(Operand::Static(id, _))
                    if !std::mem::replace(&mut reach.statics[id], true) =>
                {
                    self.statics[id].initials()
                }
                Some(_) => continue,
            };
            for initial in initials {
                initial.each_leaf(&mut |leaf| match *leaf {
                    Initial::Constant(operand) => reach.mention(operand, &mut operands),
                    Initial::External(id) => reach.externals[id] = true,
                    _ => {}
                });
            }
        }
    }

    fn reach_from(
        &self,
        function: &Function,
        reach: &mut Reach,
        functions: &mut Vec<FunctionId>,
        operands: &mut Vec<Operand>,
    ) {
        function.each_call(|callee, arguments| match callee {
            Callee::Direct(id) => functions.push(id),
            Callee::Pointer if reach.called.insert(arguments[0].ty()) => {
                functions.extend(self.numbered.get(&arguments[0].ty()).into_iter().flatten());
            }
            _ => {}
        });
        for block in function.blocks.values() {
            for inst in &block.insts {
                let mut arguments = &inst.arguments[..];
                match inst.op {
                    Op::Load(Place::Global(id))
                    | Op::Store(Place::Global(id))
                    | Op::LoadVolatile(Place::Global(id))
                    | Op::StoreVolatile(Place::Global(id))
                    | Op::Locate(Place::Global(id))
                    | Op::Poll(id)
                    | Op::Post(id) => {
                        operands.push(Operand::Global(id, Type::UNIT));
                    }
                    Op::Load(Place::Element) => {
                        operands.push(arguments[0]);
                        arguments = &arguments[1..];
                    }
                    Op::CallExternal(id) | Op::External(id, _) => reach.externals[id] = true,
                    _ => {}
                }
                for &operand in arguments.iter() {
                    reach.mention(operand, operands);
                }
            }
            for &operand in block.exit.operands().iter() {
                reach.mention(operand, operands);
            }
        }
    }
}

impl Reach {
    /// The types of the values that go to externals, or come from them.
    pub(crate) fn external_types(&self, module: &Module) -> impl Iterator<Item = Type> + use<> {
        let mut types = Vec::new();
        for (_, external) in module.externals.iter().filter(|(id, _)| self.externals[*id]) {
            // An external's own type is that of no value.
            match &module.types[external.ty] {
                TypeKind::Procedure(parameters, results) => {
                    types.extend(parameters.iter().chain(results))
                }
                _ => types.push(external.ty),
            }
        }
        types.into_iter()
    }

    fn mention(&mut self, operand: Operand, pending: &mut Vec<Operand>) {
        match operand {
            Operand::Static(id, _) => self.exposed[id] = true,
            Operand::Pasted(id, _) => return self.externals[id] = true,
            Operand::Function(..) | Operand::Global(..) => {}
            _ => return,
        }
        pending.push(operand);
    }
}

impl Module {
    /// The types of the externals and exports, and every type that those are made of.
    pub(crate) fn types_shared_with_c(&self, reach: &Reach) -> FxHashSet<Type> {
        let mut types: Vec<_> = reach.external_types(self).chain(self.exported_types()).collect();
        types.extend(self.types.all().filter(|&ty| self.is_imported(ty)));
        self.types_within(types)
    }

    /// The types whose bytes C or a `cast` can read and write, and all that those are made of.
    pub(crate) fn types_seen_as_bytes(&self, reach: &Reach) -> FxHashSet<Type> {
        let shared = self.types_shared_with_c(reach);
        self.types_within(shared.union(&self.laid_out).copied().collect())
    }

    /// Whether a type is a struct of some header's.
    pub(crate) fn is_imported(&self, ty: Type) -> bool {
        matches!(self.types[ty], TypeKind::Struct(id) if self.imports.structs.contains_key(&id))
    }

    pub(crate) fn exported_types(&self) -> impl Iterator<Item = Type> {
        let functions = self.functions.values().filter(|function| function.export.is_some());
        let signatures = functions.flat_map(|function| {
            function.parameters().iter().map(|value| &value.ty).chain(&function.results)
        });
        self.globals
            .values()
            .filter(|global| global.export.is_some())
            .map(|global| global.ty)
            .chain(signatures.copied())
    }

    /// Some types, and every type that they are made of.
    pub(crate) fn types_within(&self, mut pending: Vec<Type>) -> FxHashSet<Type> {
        let mut shared = FxHashSet::default();
        while let Some(ty) = pending.pop() {
            match &self.types[ty] {
                _ if !shared.insert(ty) => {}
                TypeKind::Pointer(inner)
                | TypeKind::Volatile(inner)
                | TypeKind::Array(inner, _) => pending.push(*inner),
                TypeKind::Struct(id) => pending.extend(
                    self.structs[*id]
                        .variants
                        .iter()
                        .flat_map(|variant| &variant.fields)
                        .map(|field| field.1),
                ),
                TypeKind::Procedure(parameters, results) => {
                    pending.extend(parameters.iter().chain(results))
                }
                TypeKind::Scalar(_) | TypeKind::Stored(_) => {}
            }
        }
        shared
    }
}
