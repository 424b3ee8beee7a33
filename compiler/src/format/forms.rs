//! How each form is laid out. Like an editor, the formatter knows a form only by its spelling.
//!
//! A program's own macros are declared as they are to Emacs, so that the two agree:
//! `(put 'let-ok 'scheme-indent-function 1)`, in a comment or in `.dir-locals.el`.

use std::io::Read;
use std::path::Path;

use rustc_hash::FxHashMap;

use crate::outside::Outside;
use crate::source::LARGEST_FILE;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// A list that no name heads. Its items line up.
    Data,
    /// The operands line up.
    Call,
    /// Whatever follows the first line is a body.
    Definition,
    /// So many special operands, and then a body.
    Body(usize),
    /// One special operand, or two if the first is a name, as in a named `let`.
    MaybeNamed,
}

/// The layouts that a file or its folder declares.
#[derive(Default)]
pub(super) struct Forms(FxHashMap<String, Layout>);

impl Forms {
    /// Takes in the nearest `.dir-locals.el` above a file.
    pub(super) fn for_file(path: &Path, outside: &dyn Outside) -> Forms {
        let mut forms = Forms::default();
        let path = std::path::absolute(path).unwrap_or_default();
        let mut settings = path.ancestors().skip(1).map(|folder| folder.join(".dir-locals.el"));
        let mut bytes = Vec::new();
        if let Some(found) = settings.find(|path| outside.is_file(path))
            && let Ok(stream) = outside.open(&found)
            && stream.take(LARGEST_FILE).read_to_end(&mut bytes).is_ok()
        {
            forms.declare(&String::from_utf8_lossy(&bytes));
        }
        forms
    }

    /// Takes in each `put` in some Emacs Lisp, of which nothing is run.
    pub(super) fn declare(&mut self, text: &str) {
        for form in text.split("(put ").skip(1) {
            let operands: Vec<_> =
                form.split(')').next().unwrap_or_default().split_whitespace().collect();
            let [name, "'scheme-indent-function", value] = operands[..] else { continue };
            let layout = match value.parse() {
                Ok(special) => Layout::Body(special),
                Err(_) if value == "'defun" => Layout::Definition,
                Err(_) => continue,
            };
            self.0.insert(name.trim_start_matches('\'').to_lowercase(), layout);
        }
    }

    pub(super) fn layout(&self, head: &str) -> Layout {
        let head = head.to_lowercase();
        self.0.get(&head).copied().unwrap_or_else(|| built_in(&head))
    }
}

fn built_in(head: &str) -> Layout {
    match head {
        "begin" | "delay" | "with-output-to-string" => Layout::Body(0),
        "let" | "syntax-rules" => Layout::MaybeNamed,
        "lambda"
        | "let*"
        | "letrec"
        | "letrec*"
        | "let-values"
        | "let*-values"
        | "let-syntax"
        | "letrec-syntax"
        | "fluid-let"
        | "parameterize"
        | "case"
        | "when"
        | "unless"
        | "define-values"
        | "define-library"
        | "call-with-values"
        | "call-with-port"
        | "call-with-input-file"
        | "call-with-output-file"
        | "with-input-from-file"
        | "with-output-to-file" => Layout::Body(1),
        "do" | "receive" => Layout::Body(2),
        "dynamic-wind" => Layout::Body(3),

        // Those that Emacs does not know.
        "match" | "while" | "let/ec" | "let-storage" | "option-let*" | "result-let*"
        | "c-import" | "destructure" | "structure" | "structures" => Layout::Body(1),
        "enum-case" => Layout::Body(2),

        _ if head.starts_with("def") && head != "def" => Layout::Definition,
        _ => Layout::Call,
    }
}
