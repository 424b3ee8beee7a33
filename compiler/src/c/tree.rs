//! The syntax of C: types, expressions and statements.

use std::rc::Rc;

use cranelift_entity::entity_impl;

use super::Snippet;
use crate::source::Span;

pub(crate) type Name = Rc<str>;

/// A variable of a function. It gets its name last, once its scope is known.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Default)]
pub(crate) struct Local(u32);
entity_impl!(Local, "local");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Label(u32);
entity_impl!(Label, "label");

#[derive(Clone, PartialEq)]
pub(crate) enum Type {
    /// `int`, `unsigned char`, `FILE`.
    Basic(&'static str),
    Struct(Name),
    Union(Name),
    /// The name of a `typedef`.
    Named(Name),
    Pointer(Rc<Type>),
    Array(Rc<Type>, usize),
    /// The result and the parameters.
    Function(Rc<Type>, Rc<[Type]>),
    /// `const` or `volatile`.
    Qualified(&'static str, Rc<Type>),
}

impl Type {
    pub(crate) const VOID: Type = Type::Basic("void");
    pub(crate) const CHAR: Type = Type::Basic("char");
    pub(crate) const BYTE: Type = Type::Basic("unsigned char");
    pub(crate) const INT: Type = Type::Basic("int");
    /// The runtime's names for `long` and `unsigned long`, or on 64-bit Windows for wider types.
    pub(crate) const WORD: Type = Type::Basic("psrt_word");
    pub(crate) const UNSIGNED_WORD: Type = Type::Basic("psrt_uword");
    pub(crate) const DOUBLE: Type = Type::Basic("double");

    pub(crate) fn pointer(self) -> Type {
        Type::Pointer(Rc::new(self))
    }

    pub(crate) fn array(self, length: usize) -> Type {
        Type::Array(Rc::new(self), length)
    }

    pub(crate) fn constant(self) -> Type {
        Type::Qualified("const", Rc::new(self))
    }

    pub(crate) fn volatile(self) -> Type {
        Type::Qualified("volatile", Rc::new(self))
    }

    pub(crate) fn returned_from(self, parameters: Vec<Type>) -> Type {
        Type::Function(Rc::new(self), parameters.into())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unary {
    Not,
    Negate,
    Complement,
    AddressOf,
    Dereference,
    Increment,
    Decrement,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binary {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Radix {
    Decimal,
    Hexadecimal,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Expr {
    Name(Name),
    Local(Local),
    /// With its suffix, such as `ULL`. C has no negative literals.
    Integer(u64, Radix, &'static str),
    /// Finite, and not negative.
    Float(f64),
    Character(u8),
    Text(Rc<[u8]>),
    /// A user's C, in parentheses if its shape needs them.
    Pasted(Rc<Snippet>),
    /// A user's C, just as it is, before the operands of a call.
    Verbatim(Rc<Snippet>),
    /// Parentheses that precedence does not ask for: they keep a macro from expanding.
    Parenthesized(Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    Index(Box<[Expr; 2]>),
    Member(Box<Expr>, Name),
    Arrow(Box<Expr>, Name),
    Prefix(Unary, Box<Expr>),
    /// `Increment` or `Decrement`.
    Postfix(Unary, Box<Expr>),
    Cast(Type, Box<Expr>),
    Binary(Binary, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
    /// With an operator, it is a compound assignment.
    Assign(Option<Binary>, Box<[Expr; 2]>),
    /// An operand of `sizeof` or of a macro.
    Type(Type),
    /// As an operand of a macro.
    Label(Label),
    /// An initialiser. Under a cast, it is a compound literal.
    Braces(Vec<Expr>),
    /// `.field = value`, between braces.
    Designated(Name, Box<Expr>),
}

impl Expr {
    pub(crate) fn name(name: &str) -> Expr {
        Expr::Name(name.into())
    }

    pub(crate) fn number(value: u64) -> Expr {
        Expr::Integer(value, Radix::Decimal, "")
    }

    pub(crate) fn call(self, operands: impl Into<Vec<Expr>>) -> Expr {
        Expr::Call(Box::new(self), operands.into())
    }

    pub(crate) fn index(self, index: Expr) -> Expr {
        Expr::Index(Box::new([self, index]))
    }

    /// A field of this struct: `(*p).x` is `p->x`.
    pub(crate) fn member(self, field: Name) -> Expr {
        match self {
            Expr::Prefix(Unary::Dereference, pointer) => Expr::Arrow(pointer, field),
            whole => Expr::Member(Box::new(whole), field),
        }
    }

    /// What this points to: `*&x` is `x`.
    pub(crate) fn dereference(self) -> Expr {
        match self {
            Expr::Prefix(Unary::AddressOf, place) => *place,
            pointer => pointer.prefix(Unary::Dereference),
        }
    }

    pub(crate) fn prefix(self, operator: Unary) -> Expr {
        Expr::Prefix(operator, Box::new(self))
    }

    pub(crate) fn cast(self, ty: Type) -> Expr {
        Expr::Cast(ty, Box::new(self))
    }

    pub(crate) fn binary(self, operator: Binary, right: Expr) -> Expr {
        Expr::Binary(operator, Box::new([self, right]))
    }

    pub(crate) fn assign(self, value: Expr) -> Expr {
        Expr::Assign(None, Box::new([self, value]))
    }

    /// Visits this expression and all that is in it.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Expr)) {
        visit(self);
        let parts = match self {
            Expr::Name(_)
            | Expr::Local(_)
            | Expr::Integer(..)
            | Expr::Float(_)
            | Expr::Character(_)
            | Expr::Text(_)
            | Expr::Pasted(_)
            | Expr::Verbatim(_)
            | Expr::Type(_)
            | Expr::Label(_) => &[],
            Expr::Parenthesized(only)
            | Expr::Member(only, _)
            | Expr::Arrow(only, _)
            | Expr::Prefix(_, only)
            | Expr::Postfix(_, only)
            | Expr::Cast(_, only)
            | Expr::Designated(_, only) => std::slice::from_ref(&**only),
            Expr::Index(both) | Expr::Binary(_, both) | Expr::Assign(_, both) => &both[..],
            Expr::Conditional(all) => &all[..],
            Expr::Braces(all) => all,
            Expr::Call(function, operands) => {
                function.walk(visit);
                operands
            }
        };
        for part in parts {
            part.walk(visit);
        }
    }
}

/// `static long table[2] = {1, 2}`.
#[derive(Clone)]
pub(crate) struct Declaration {
    /// `static`, `extern` and their like, or nothing.
    pub(crate) storage: &'static str,
    pub(crate) ty: Type,
    /// A `Name` or a `Local`.
    pub(crate) name: Expr,
    pub(crate) value: Option<Expr>,
}

#[derive(Clone)]
pub(crate) struct Stmt {
    pub(crate) kind: StmtKind,
    /// The source that it comes from.
    pub(crate) span: Span,
}

#[derive(Clone)]
pub(crate) enum StmtKind {
    Expr(Expr),
    /// A call or a macro after which control does not go on.
    Leave(Expr),
    Declare(Declaration),
    Return(Option<Expr>),
    Goto(Label),
    Break,
    Continue,
    Label(Label),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    Loop(Box<Loop>),
    Switch(Expr, Vec<Arm>),
    /// A scope. It has braces if it declares something.
    Block(Vec<Stmt>),
}

/// A `for`, or a `while` if it has only a test.
#[derive(Clone, Default)]
pub(crate) struct Loop {
    /// An `Expr` or a `Declare`.
    pub(crate) start: Option<StmtKind>,
    pub(crate) test: Option<Expr>,
    pub(crate) step: Option<Expr>,
    pub(crate) body: Vec<Stmt>,
}

#[derive(Clone)]
pub(crate) struct Arm {
    /// `None` is `default`.
    pub(crate) cases: Vec<Option<Expr>>,
    pub(crate) body: Vec<Stmt>,
}

impl StmtKind {
    pub(crate) fn at(self, span: Span) -> Stmt {
        Stmt { kind: self, span }
    }

    /// Visits its own expressions, and not those of the statements inside it.
    pub(crate) fn each_expr(&self, visit: &mut impl FnMut(&Expr)) {
        match self {
            StmtKind::Expr(only)
            | StmtKind::Leave(only)
            | StmtKind::Return(Some(only))
            | StmtKind::If(only, ..) => only.walk(visit),
            StmtKind::Declare(Declaration { value: Some(value), .. }) => value.walk(visit),
            StmtKind::Switch(subject, arms) => {
                subject.walk(visit);
                for case in arms.iter().flat_map(|arm| &arm.cases).flatten() {
                    case.walk(visit);
                }
            }
            StmtKind::Loop(header) => {
                if let Some(start) = &header.start {
                    start.each_expr(visit);
                }
                for part in header.test.iter().chain(&header.step) {
                    part.walk(visit);
                }
            }
            _ => {}
        }
    }

    /// The lists of statements directly inside it.
    pub(crate) fn bodies(&mut self) -> Vec<&mut Vec<Stmt>> {
        match self {
            StmtKind::If(_, yes, no) => vec![yes, no],
            StmtKind::Loop(header) => vec![&mut header.body],
            StmtKind::Switch(_, arms) => arms.iter_mut().map(|arm| &mut arm.body).collect(),
            StmtKind::Block(body) => vec![body],
            _ => Vec::new(),
        }
    }
}

/// Whether control cannot run off the end of these statements.
pub(crate) fn leaves(body: &[Stmt]) -> bool {
    use StmtKind::*;
    match body.last().map(|last| &last.kind) {
        Some(Leave(_) | Return(_) | Goto(_) | Break | Continue) => true,
        Some(If(_, yes, no)) => leaves(yes) && leaves(no),
        Some(Block(inner)) => leaves(inner),
        _ => false,
    }
}

/// A member of a struct or a union.
pub(crate) enum Member {
    Field(Type, Name),
    /// A field with a comment after it.
    Explained(Type, Name, String),
    /// `struct` or `union`, with no tag.
    Nested(&'static str, Vec<Member>, Name),
}

pub(crate) struct Function {
    /// Its `value` is `None`.
    pub(crate) declaration: Declaration,
    pub(crate) parameters: Vec<Expr>,
    pub(crate) body: Vec<Stmt>,
    pub(crate) span: Span,
}
