//! The keywords that the expander itself understands.

use crate::diagnostic::Diagnostic;
use crate::read::Datum;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Special {
    Quote,
    If,
    Lambda,
    Set,
    Begin,
    Letrec,
    Goto,
    Jump,
    WithOperands,
    LetEscape,
    Wrap,
    Format,
    External,
    The,
    Match,
    StructureRef,
    Define,
    DefineValues,
    DefineRecordType,
    DefineDataType,
    DefineStruct,
    DefineVolatile,
    LetStorage,
    PointerTo,
    SizeOf,
    ZeroOf,
    Cast,
    DefineSyntax,
    LetSyntax,
    LetrecSyntax,
    SyntaxRules,
    Enumerands,
    Enum,
    SyntaxError,
    Include,
    IncludeString,
    CInclude,
    CImport,
    CondExpand,
}

/// Each keyword, and the operands that it expects.
pub(crate) const SPECIAL_FORMS: &[(&str, Special, &str)] = &[
    ("quote", Special::Quote, "datum"),
    ("if", Special::If, "test consequent [alternative]"),
    ("lambda", Special::Lambda, "(parameter ...) body ..."),
    ("set!", Special::Set, "variable value"),
    ("begin", Special::Begin, "form ..."),
    ("letrec", Special::Letrec, "((variable value) ...) body ..."),
    ("letrec*", Special::Letrec, "((variable value) ...) body ..."),
    ("goto", Special::Goto, "procedure operand ..."),
    ("let/ec", Special::LetEscape, "name body ..."),
    ("wrap", Special::Wrap, "storage-type number"),
    ("%format", Special::Format, "library-name operand ..."),
    ("%jump", Special::Jump, "label operand ..."),
    ("%with-operands", Special::WithOperands, "(keyword datum ...) operand ..."),
    ("external", Special::External, "\"c_name\" type"),
    ("the", Special::The, "type expression"),
    ("match", Special::Match, "expression (pattern body ...) ..."),
    ("structure-ref", Special::StructureRef, "structure name"),
    ("define", Special::Define, "variable [value]) or (define (name parameter ...) body ..."),
    ("define-values", Special::DefineValues, "(variable ...) expression"),
    (
        "define-record-type",
        Special::DefineRecordType,
        "name :name (constructor field ...) (field type accessor [modifier]) ...",
    ),
    ("define-data-type", Special::DefineDataType, "name (constructor (field type) ...) ..."),
    ("define-struct", Special::DefineStruct, "name (field type) ..."),
    ("define-volatile", Special::DefineVolatile, "variable value"),
    ("let-storage", Special::LetStorage, "((name type) ...) body ..."),
    ("pointer-to", Special::PointerTo, "place"),
    ("size-of", Special::SizeOf, "type"),
    ("zero-of", Special::ZeroOf, "type"),
    ("cast", Special::Cast, "type value"),
    ("define-syntax", Special::DefineSyntax, "keyword transformer"),
    ("let-syntax", Special::LetSyntax, "((keyword transformer) ...) body ..."),
    ("letrec-syntax", Special::LetrecSyntax, "((keyword transformer) ...) body ..."),
    ("syntax-rules", Special::SyntaxRules, "(literal ...) (pattern template) ..."),
    ("%enumerands", Special::Enumerands, "names-vector (name expansion) ..."),
    ("%enum", Special::Enum, "enumeration request ..."),
    ("syntax-error", Special::SyntaxError, "\"message\" form ..."),
    ("include", Special::Include, "\"file\" ..."),
    ("include-string", Special::IncludeString, "\"file\" ..."),
    ("c-include", Special::CInclude, "\"<header.h>\""),
    ("c-import", Special::CImport, "\"<header.h>\" name (name \"c_name\") (type name) ..."),
    ("cond-expand", Special::CondExpand, "(requirement form ...) ..."),
];

impl Special {
    /// The error for a use of this keyword in which `part` has the wrong shape.
    pub(super) fn malformed(self, part: &Datum) -> Diagnostic {
        let (name, _) = self.spelling();
        Diagnostic::error(part.span, format!("this `{name}` is malformed"))
            .help(format!("the form is {}", self.usage()))
    }

    /// Such as `(if test consequent [alternative])`.
    pub(crate) fn usage(self) -> String {
        let (name, operands) = self.spelling();
        format!("({name} {operands})")
    }

    fn spelling(self) -> (&'static str, &'static str) {
        let row = SPECIAL_FORMS.iter().find(|(_, special, _)| *special == self);
        row.map(|&(name, _, operands)| (name, operands)).expect("all are listed")
    }
}
