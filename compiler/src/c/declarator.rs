//! Types as C writes them, inside out around a name: `long (*handlers[2])(char *)`.

use super::line::Line;
use super::{Declaration, Dialect, Expr, Type};

/// Whether a pointer to it needs parentheses.
fn binds_tighter(ty: &Type) -> bool {
    matches!(ty, Type::Array(..) | Type::Function(..))
}

/// Whether it is written whole before the declarator, as `const char` is.
fn is_specifier(ty: &Type) -> bool {
    match ty {
        Type::Basic(_) | Type::Struct(_) | Type::Union(_) | Type::Named(_) => true,
        Type::Qualified(_, inner) => is_specifier(inner),
        _ => false,
    }
}

fn inner(ty: &Type) -> &Type {
    match ty {
        Type::Basic(_) | Type::Struct(_) | Type::Union(_) | Type::Named(_) => ty,
        Type::Pointer(inner)
        | Type::Array(inner, _)
        | Type::Function(inner, _)
        | Type::Qualified(_, inner) => inner,
    }
}

impl Line<'_> {
    pub(super) fn type_name(&mut self, ty: &Type) -> &mut Self {
        self.specifier(ty);
        if !is_specifier(ty) {
            self.word(" ").before_name(ty);
            self.text.truncate(self.text.trim_end().len());
            self.after_name(ty, &[]);
        }
        self
    }

    /// All but its value. `parameters` are the names of those of a function.
    pub(super) fn declared(&mut self, declaration: &Declaration, parameters: &[Expr]) -> &mut Self {
        if !declaration.storage.is_empty() {
            self.word(declaration.storage).word(" ");
        }
        self.specifier(&declaration.ty);
        self.word(" ").declarator(&declaration.ty, &declaration.name, parameters)
    }

    pub(super) fn declarator(&mut self, ty: &Type, name: &Expr, parameters: &[Expr]) -> &mut Self {
        self.before_name(ty);
        self.expr(name).after_name(ty, parameters);
        self
    }

    pub(super) fn specifier(&mut self, ty: &Type) {
        let dialect = self.spelling.dialect;
        match ty {
            &Type::WORD if dialect == Dialect::LongWords => _ = self.word("long"),
            &Type::UNSIGNED_WORD if dialect == Dialect::LongWords => _ = self.word("unsigned long"),
            Type::Basic(name) => _ = self.word(name),
            Type::Named(name) => _ = self.word(name),
            Type::Struct(tag) => _ = self.word("struct ").word(&dialect.identifier(tag)),
            Type::Union(tag) => _ = self.word("union ").word(tag),
            Type::Qualified(qualifier, inner) if is_specifier(inner) => {
                self.word(qualifier).word(" ").specifier(inner);
            }
            _ => self.specifier(inner(ty)),
        }
    }

    fn before_name(&mut self, ty: &Type) {
        if is_specifier(ty) {
            return;
        }
        self.before_name(inner(ty));
        match ty {
            Type::Pointer(pointee) => {
                _ = self.word(if binds_tighter(pointee) { "(*" } else { "*" })
            }
            Type::Qualified(qualifier, _) => _ = self.word(qualifier).word(" "),
            _ => {}
        }
    }

    fn after_name(&mut self, ty: &Type, names: &[Expr]) {
        match ty {
            _ if is_specifier(ty) => return,
            Type::Pointer(pointee) if binds_tighter(pointee) => _ = self.word(")"),
            // C counts the elements of its initialiser.
            Type::Array(_, 0) => _ = self.word("[]"),
            Type::Array(_, length) => _ = self.word(&format!("[{length}]")),
            Type::Function(_, parameters) if parameters.is_empty() => _ = self.word("(void)"),
            Type::Function(_, parameters) => {
                self.list(parameters.iter().enumerate(), |line, (index, ty)| {
                    let Some(name) = names.get(index) else {
                        line.type_name(ty);
                        return;
                    };
                    line.specifier(ty);
                    line.word(" ").declarator(ty, name, &[]);
                });
            }
            _ => {}
        }
        self.after_name(inner(ty), &[]);
    }
}
