//! Lays out statements and definitions as text.

use std::fmt::Write;

use cranelift_entity::SecondaryMap;

use super::line::{Line, WIDTH, quote};
use super::{
    Arm, Declaration, Dialect, Expr, Function, Label, Local, Loop, Member, Name, Stmt, StmtKind,
    Type,
};
use crate::source::{Sources, Span};

/// The names of one function's variables and labels, and whom the text is for.
#[derive(Default)]
pub(crate) struct Spelling {
    pub(crate) locals: SecondaryMap<Local, Name>,
    pub(crate) labels: SecondaryMap<Label, Name>,
    pub(crate) dialect: Dialect,
}

pub(crate) struct Printer<'a> {
    pub(crate) text: String,
    spelling: &'a Spelling,
    /// Given if lines are to be marked with their place in the source.
    sources: Option<&'a Sources>,
    /// The place that the last line was marked with.
    place: Span,
    depth: usize,
}

fn declares(body: &[Stmt]) -> bool {
    body.iter().any(|stmt| matches!(stmt.kind, StmtKind::Declare(_)))
}

impl<'a> Printer<'a> {
    pub(crate) fn new(spelling: &'a Spelling, sources: Option<&'a Sources>) -> Self {
        Printer { text: String::new(), spelling, sources, place: Span::NONE, depth: 0 }
    }

    fn start(&self, text: &str) -> Line<'a> {
        let mut line = Line::new(self.spelling);
        line.word(text);
        line
    }

    fn put(&mut self, line: &Line, span: Span) {
        let Some(sources) = self.sources else {
            return line.finish(2 * self.depth, WIDTH, &mut self.text);
        };
        let previous = sources.locate(self.place).map(|location| location.id);
        self.place = span.or(self.place);
        if let Some(location) = sources.locate(self.place) {
            _ = write!(self.text, "#line {}", location.file.line(location.bytes.start));
            if previous != Some(location.id) {
                let path = location.file.path.as_os_str().as_encoded_bytes();
                _ = write!(self.text, " {}", quote(path, b'"'));
            }
            self.text.push('\n');
        }
        // The rest of a wrapped line would be taken for the next line of the source.
        line.finish(2 * self.depth, usize::MAX, &mut self.text);
    }

    fn put_text(&mut self, text: &str) {
        self.put(&self.start(text), Span::NONE);
    }

    /// Leaves one blank line before what comes next.
    pub(crate) fn paragraph(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    /// A line that starts at the margin: a directive, or a macro that stands for some.
    pub(crate) fn directive(&mut self, text: &str) {
        _ = writeln!(self.text, "{text}");
    }

    pub(crate) fn comment(&mut self, text: &str) {
        // Nothing in the text may open or end a comment, join lines or make a trigraph.
        let text = text.replace("*/", "* /").replace("/*", "/ *").replace("??", "? ?");
        _ = writeln!(self.text, "/* {} */", text.replace(char::is_control, " "));
    }

    pub(crate) fn define(&mut self, call: &Expr, body: &[Expr]) {
        if body.len() > 1 {
            // A list has an entry on each line, so that a new one changes no other.
            let mut lines = vec![self.start("#define ").expr(call).text.clone()];
            lines.extend(body.iter().map(|entry| self.start("  ").expr(entry).text.clone()));
            return self.directive(&lines.join(" \\\n"));
        }
        let mut line = self.start("#define ");
        line.expr(call);
        for part in body {
            line.space().expr(part);
        }
        let mut wrapped = String::new();
        line.finish(0, WIDTH - 2, &mut wrapped);
        self.directive(&wrapped.trim_end().replace('\n', " \\\n"));
    }

    pub(crate) fn declaration(&mut self, declaration: &Declaration, span: Span) {
        let mut line = self.start("");
        line.declared(declaration, &[]);
        let opening = line.text.len();
        if let Some(value) = &declaration.value {
            line.word(" = ").expr(value);
        }
        match &declaration.value {
            Some(Expr::Braces(items)) if line.text.len() + 2 * self.depth >= WIDTH => {
                self.put(self.start(&line.text[..opening]).word(" = {"), span);
                self.items(items);
                self.put_text("};");
            }
            _ => self.put(line.word(";"), span),
        }
    }

    /// One with no value, and something such as an attribute at its end.
    pub(crate) fn declaration_with(&mut self, declaration: &Declaration, ending: &str) {
        let mut line = self.start("");
        line.declared(declaration, &[]).word(" ").word(ending).word(";");
        self.put(&line, Span::NONE);
    }

    /// The elements of a long initialiser, several to a line.
    fn items(&mut self, items: &[Expr]) {
        const SHORT_ITEM: usize = 28;
        self.depth += 1;
        let mut row = self.start("");
        for item in items {
            let mut own = self.start("");
            own.expr(item).word(",");
            // A long item gets a line of its own, so that an edit moves no other.
            let is_long = own.text.len() > SHORT_ITEM;
            let is_full = 2 * self.depth + row.text.len() + own.text.len() >= WIDTH;
            if !row.text.is_empty() && (is_long || is_full) {
                self.put(&row, Span::NONE);
                row = self.start("");
            }
            if is_long {
                self.put(&own, Span::NONE);
            } else {
                row.word(if row.text.is_empty() { "" } else { " " }).word(&own.text);
            }
        }
        if !row.text.is_empty() {
            self.put(&row, Span::NONE);
        }
        self.depth -= 1;
    }

    /// `enum { A, B = 5 };`. A constant with a value gets a line, as others may come and go.
    pub(crate) fn enumeration(&mut self, constants: &[Expr]) {
        let mut line = self.start("enum ");
        line.enclosed(["{ ", " };"], constants, |line, constant| _ = line.expr(constant));
        if line.text.len() <= WIDTH {
            return self.put(&line, Span::NONE);
        }
        self.put_text("enum {");
        self.depth += 1;
        for constant in constants {
            self.put(self.start("").expr(constant).word(","), Span::NONE);
        }
        self.depth -= 1;
        self.put_text("};");
    }

    pub(crate) fn announce_struct(&mut self, tag: &str) {
        let tag = self.spelling.dialect.identifier(tag);
        self.put(self.start("struct ").word(&tag).word(";"), Span::NONE);
    }

    pub(crate) fn define_struct(&mut self, attribute: Option<&str>, tag: &str, all: &[Member]) {
        let attribute = attribute.map_or(String::new(), |attribute| format!("{attribute} "));
        let tag = self.spelling.dialect.identifier(tag);
        self.put_text(&format!("struct {attribute}{tag} {{"));
        self.members(all);
        self.put_text("};");
    }

    pub(crate) fn define_union(&mut self, tag: &str, all: &[Member]) {
        self.put_text(&format!("union {tag} {{"));
        self.members(all);
        self.put_text("};");
    }

    fn members(&mut self, members: &[Member]) {
        self.depth += 1;
        for member in members {
            let mut line = self.start("");
            write_member(&mut line, member);
            match member {
                Member::Nested(keyword, inner, name)
                    if *keyword == "union" || 2 * self.depth + line.text.len() > WIDTH =>
                {
                    self.put_text(&format!("{keyword} {{"));
                    self.members(inner);
                    self.put_text(&format!("}} {};", self.spelling.dialect.identifier(name)));
                }
                _ => self.put(&line, Span::NONE),
            }
        }
        self.depth -= 1;
    }

    pub(crate) fn function(&mut self, function: &Function) {
        let mut line = self.start("");
        line.declared(&function.declaration, &function.parameters).word(" {");
        self.put(&line, function.span);
        self.indented(&function.body);
        self.put_text("}");
    }

    fn indented(&mut self, body: &[Stmt]) {
        self.depth += 1;
        self.statements(body);
        self.depth -= 1;
    }

    fn statements(&mut self, mut body: &[Stmt]) {
        while let [first, rest @ ..] = body {
            body = rest;
            match &first.kind {
                StmtKind::Label(label) => body = self.labelled(*label, rest),
                StmtKind::Declare(declaration) if declaration.value.is_none() => {
                    body = self.declare_alike(declaration, first.span, rest);
                }
                StmtKind::Declare(declaration) => self.declaration(declaration, first.span),
                StmtKind::If(..) => self.if_chain(first),
                StmtKind::Loop(header) => self.repeat(header, first.span),
                StmtKind::Switch(subject, arms) => self.switch(subject, arms, first.span),
                StmtKind::Block(inner) if declares(inner) => {
                    self.put_text("{");
                    self.indented(inner);
                    self.put_text("}");
                }
                StmtKind::Block(inner) => self.statements(inner),
                simple => {
                    let mut line = self.start("");
                    write_simple(&mut line, simple);
                    self.put(line.word(";"), first.span);
                }
            }
        }
    }

    /// Gives the statements that are still to be written.
    fn labelled<'s>(&mut self, label: Label, rest: &'s [Stmt]) -> &'s [Stmt] {
        let name = &self.spelling.labels[label];
        let margin = "  ".repeat(self.depth.saturating_sub(1));
        let mut next = rest.first().map(|stmt| &stmt.kind);
        if let Some(StmtKind::Block(inner)) = next {
            self.text.push('\n');
            if declares(inner) {
                _ = writeln!(self.text, "{margin}{name}: {{");
                self.statements(inner);
                _ = writeln!(self.text, "{margin}}}");
                return &rest[1..];
            }
            next = inner.first().map(|stmt| &stmt.kind);
        }
        // In C99, only a statement can have a label.
        let is_bare = matches!(next, None | Some(StmtKind::Declare(_)));
        _ = writeln!(self.text, "{margin}{name}:{}", if is_bare { ";" } else { "" });
        rest
    }

    /// Variables of one type with no value share a line. Gives the statements after them.
    fn declare_alike<'s>(
        &mut self,
        first: &Declaration,
        span: Span,
        rest: &'s [Stmt],
    ) -> &'s [Stmt] {
        let mut line = self.start("");
        line.declared(first, &[]);
        let mut rest = rest;
        while let [Stmt { kind: StmtKind::Declare(next), .. }, after @ ..] = rest
            && next.value.is_none()
            && next.ty == first.ty
        {
            line.word(",").space().declarator(&next.ty, &next.name, &[]);
            rest = after;
        }
        self.put(line.word(";"), span);
        rest
    }

    fn if_chain(&mut self, mut stmt: &Stmt) {
        let mut opening = "if (";
        while let StmtKind::If(test, yes, no) = &stmt.kind {
            let mut line = self.start(opening);
            line.expr(test).word(")");
            if opening == "if (" && no.is_empty() && self.put_with(&line, yes) {
                return;
            }
            self.put(line.word(" {"), stmt.span);
            self.indented(yes);
            match &no[..] {
                [] => break,
                [next @ Stmt { kind: StmtKind::If(..), .. }] => {
                    stmt = next;
                    opening = "} else if (";
                }
                _ => {
                    self.put_text("} else {");
                    self.indented(no);
                    break;
                }
            }
        }
        self.put_text("}");
    }

    /// Writes a heading and a body of one simple statement on one line, if they fit.
    fn put_with(&mut self, heading: &Line, body: &[Stmt]) -> bool {
        let [only] = body else { return false };
        let mut line = self.start(&heading.text);
        let fits = self.sources.is_none()
            && !matches!(only.kind, StmtKind::Declare(_))
            && write_simple(line.word(" "), &only.kind)
            && 2 * self.depth + line.text.len() < WIDTH;
        if fits {
            self.put(line.word(";"), only.span);
        }
        fits
    }

    fn repeat(&mut self, Loop { start, test, step, body }: &Loop, span: Span) {
        let mut line = self.start("");
        if let (None, Some(test), None) = (start, test, step) {
            line.word("while (").expr(test);
        } else {
            line.word("for (");
            if let Some(start) = start {
                write_simple(&mut line, start);
            }
            for part in [test, step] {
                line.word(";");
                if let Some(part) = part {
                    line.space().expr(part);
                }
            }
        }
        if !self.put_with(line.word(")"), body) {
            self.put(line.word(" {"), span);
            self.indented(body);
            self.put_text("}");
        }
    }

    fn switch(&mut self, subject: &Expr, arms: &[Arm], span: Span) {
        self.put(self.start("switch (").expr(subject).word(") {"), span);
        for Arm { cases, body } in arms {
            let mut line = self.start("");
            for (index, case) in cases.iter().enumerate() {
                if index > 0 {
                    line.space();
                }
                match case {
                    Some(constant) => line.word("case ").expr(constant).word(":"),
                    None => line.word("default:"),
                };
            }
            if declares(body) {
                self.put(line.word(" {"), span);
                self.indented(body);
                self.put_text("}");
            } else if !self.put_with(&line, body) {
                self.put(&line, span);
                self.indented(body);
            }
        }
        self.put_text("}");
    }
}

/// Writes a statement that holds no other, without its semicolon. Tells whether it is one.
fn write_simple(line: &mut Line, stmt: &StmtKind) -> bool {
    let spelling = line.spelling;
    match stmt {
        StmtKind::Expr(expr) | StmtKind::Leave(expr) => line.expr(expr),
        StmtKind::Declare(declaration @ Declaration { value: Some(value), .. }) => {
            line.declared(declaration, &[]).word(" = ").expr(value)
        }
        StmtKind::Return(Some(value)) => line.word("return ").expr(value),
        StmtKind::Return(None) => line.word("return"),
        StmtKind::Goto(label) => line.word("goto ").word(&spelling.labels[*label]),
        StmtKind::Break => line.word("break"),
        StmtKind::Continue => line.word("continue"),
        _ => return false,
    };
    true
}

fn write_member(line: &mut Line, member: &Member) {
    let mut field = |ty: &Type, name: &Name| {
        line.specifier(ty);
        line.word(" ").declarator(ty, &Expr::Name(name.clone()), &[]).word(";");
    };
    match member {
        Member::Field(ty, name) => field(ty, name),
        Member::Explained(ty, name, comment) => {
            field(ty, name);
            line.word(" /* ").word(comment).word(" */");
        }
        Member::Nested(keyword, members, name) => {
            line.word(keyword).word(" {");
            for inner in members {
                write_member(line.word(" "), inner);
            }
            line.word(" } ").expr(&Expr::Name(name.clone())).word(";");
        }
    }
}
