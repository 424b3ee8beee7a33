//! Keeps a `cast` from breaking C's rule that memory is used at one type.
//!
//! A struct that may alias is defined so. Any other type has a second name that may, and each access
//! through a pointer goes by that name:
//!
//! ```c
//! typedef PSRT_MAY_ALIAS uint32_t any_u32;
//! ((any_u32 *)words)[i] = 0;
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use crate::c::{self, Declaration, Expr, Name, Printer};
use crate::ir::{Type, TypeKind};
use crate::source::Span;

#[derive(Default)]
pub(super) struct Aliasing {
    pub(super) types: FxHashSet<Type>,
    names: FxHashMap<Type, Name>,
}

impl Unit<'_> {
    pub(super) fn name_aliases(&mut self) {
        let module = self.module;
        let mut types: Vec<_> =
            self.aliasing.types.iter().map(|&ty| (module.show_type(ty), ty)).collect();
        types.sort();
        for (shown, ty) in types {
            if !matches!(module.types[ty], TypeKind::Struct(_)) {
                let name =
                    self.names.private(&format!("any-{}", shown.replace('^', "pointer-to-")), None);
                self.aliasing.names.insert(ty, name);
            }
        }
    }

    /// A pointer to an `element`, as one that may point into memory of any type.
    pub(super) fn aliased(&self, pointer: Expr, element: Type) -> Expr {
        let Some(name) = self.aliasing.names.get(&element) else { return pointer };
        self.needs.borrow_mut().aliases.insert(element);
        let pointer = match pointer {
            Expr::Cast(ty, inner) if ty == self.c_type(element).pointer() => *inner,
            other => other,
        };
        pointer.cast(c::Type::Named(name.clone()).pointer())
    }

    pub(super) fn define_aliases(&self, printer: &mut Printer) {
        let mut used: Vec<_> = self.needs.borrow().aliases.iter().copied().collect();
        used.sort_by_key(|ty| &self.aliasing.names[ty]);
        printer.paragraph();
        for ty in used {
            self.use_runtime("PSRT_MAY_ALIAS");
            let (name, storage) =
                (Expr::Name(self.aliasing.names[&ty].clone()), "typedef PSRT_MAY_ALIAS");
            printer.declaration(
                &Declaration { storage, ty: self.c_type(ty), name, value: None },
                Span::NONE,
            );
        }
    }
}
