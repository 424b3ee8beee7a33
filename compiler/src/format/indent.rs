//! Follows the lists that are open, to say where the next line starts.
//!
//! ```text
//! (list a      (list      ((f x) a    (do ((i 0 (+ i 1)))
//!       b)      a          b)             ((= i n))          <- a special operand
//!               b)                      (show i))            <- the body
//! ```

use super::forms::{Forms, Layout};
use crate::read::Kind;

const BODY: usize = 2;
const SPECIAL_OPERAND: usize = 4;

pub(super) struct Nesting {
    forms: Forms,
    open: Vec<List>,
    line: usize,
    /// The column of the first datum that starts on this line, at any depth.
    first_on_line: Option<usize>,
}

struct List {
    /// Of its bracket.
    column: usize,
    line: usize,
    layout: Layout,
    items: usize,
    /// The lines on which its first and its latest item start.
    first_line: usize,
    latest_line: usize,
    /// Where a further item goes if the layout has nothing to say.
    alignment: usize,
    /// Whether a prefix such as `'` has started an item that is still to come.
    is_prefixed: bool,
    /// How many of the data to come are commented out by `#;`.
    skipped: usize,
}

impl Nesting {
    pub(super) fn new(forms: Forms) -> Nesting {
        Nesting { forms, open: Vec::new(), line: 0, first_on_line: None }
    }

    pub(super) fn start_line(&mut self) {
        self.line += 1;
        self.first_on_line = None;
    }

    /// Takes in a lexeme, which will stand at `column`.
    pub(super) fn meet(&mut self, kind: Kind, text: &str, column: usize) {
        match kind {
            Kind::LineComment | Kind::BlockComment => return,
            Kind::Close => {
                self.open.pop();
                return;
            }
            _ => {}
        }
        let first_on_line = *self.first_on_line.get_or_insert(column);
        if let Some(list) = self.open.last_mut() {
            match kind {
                Kind::DatumComment => list.skipped += 1,
                _ if list.skipped > 0 => list.skipped -= usize::from(kind != Kind::Prefix),
                _ => {
                    if !list.is_prefixed {
                        list.start_item(self.line, column, first_on_line);
                    }
                    list.is_prefixed = kind == Kind::Prefix;
                    if kind == Kind::Word {
                        list.meet_word(text, &self.forms);
                    }
                }
            }
        }
        if kind == Kind::Open {
            self.open.push(List::new(self.line, column + text.len() - 1));
        }
    }

    /// Where a line starts that comes next.
    pub(super) fn indentation(&self) -> usize {
        self.open.last().map_or(0, List::indentation)
    }
}

impl List {
    fn new(line: usize, column: usize) -> List {
        List {
            column,
            line,
            layout: Layout::Data,
            items: 0,
            first_line: line,
            latest_line: line,
            alignment: column + 1,
            is_prefixed: false,
            skipped: 0,
        }
    }

    fn start_item(&mut self, line: usize, column: usize, first_on_line: usize) {
        if self.items == 0 {
            self.first_line = line;
            self.alignment = column;
        } else if line != self.first_line {
            self.alignment = first_on_line;
        } else if self.items == 1
            && self.layout != Layout::Data
            && self.alignment == self.column + 1
        {
            self.alignment = column;
        }
        self.items += 1;
        self.latest_line = line;
    }

    /// The latest item is a name, or something spelt like one.
    fn meet_word(&mut self, word: &str, forms: &Forms) {
        if self.items == 1 {
            self.layout = forms.layout(word);
        } else if self.items == 2
            && self.layout == Layout::MaybeNamed
            && self.latest_line == self.line
        {
            self.layout = Layout::Body(2);
        }
    }

    fn indentation(&self) -> usize {
        let body = self.column + BODY;
        let special = match self.layout {
            Layout::Definition if self.latest_line == self.line => return body,
            Layout::Definition | Layout::Data | Layout::Call => return self.alignment,
            Layout::MaybeNamed => 1,
            Layout::Body(special) => special,
        };
        let operands = self.items - 1;
        if operands < special.min(2) {
            self.column + SPECIAL_OPERAND
        } else if operands == special && (special == 0 || body <= self.alignment) {
            body
        } else {
            self.alignment
        }
    }
}
