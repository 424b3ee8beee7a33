//! Gets whole entries from a terminal, with line editing, or from a pipe, with no prompts.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::eval::Evaluator;
use crate::read::is_unfinished;
use crate::unix;

pub(super) struct Console {
    editor: Option<DefaultEditor>,
    /// Set by Ctrl-C on a terminal.
    interrupt: Arc<AtomicBool>,
}

impl Console {
    pub(super) fn open() -> Console {
        let editor = io::stdin().is_terminal().then(DefaultEditor::new).and_then(Result::ok);
        let interrupt = Arc::default();
        if editor.is_some() {
            eprintln!("Pre-Scheme {}. Type ,help for the commands.", env!("CARGO_PKG_VERSION"));
            unix::catch_interrupt(&interrupt);
        }
        Console { editor, interrupt }
    }

    /// The flag that Ctrl-C sets, cleared.
    pub(super) fn rearm_interrupt(&self) -> &Arc<AtomicBool> {
        self.interrupt.store(false, Ordering::Relaxed);
        &self.interrupt
    }

    /// As many lines as it takes to finish every form that they start. `None` ends the input.
    pub(super) fn entry(&mut self, evaluator: &mut Evaluator) -> Option<String> {
        let mut text = String::new();
        while text.is_empty() || is_unfinished(&text) {
            let line = match &mut self.editor {
                Some(editor) => editor.readline(if text.is_empty() { "> " } else { "  " }),
                None => {
                    let line = evaluator.read_line().ok_or(ReadlineError::Eof);
                    line.map(|line| String::from_utf8_lossy(&line).into_owned())
                }
            };
            match line {
                Ok(line) => text = text + line.trim_end_matches(['\r', '\n']) + "\n",
                Err(ReadlineError::Interrupted) => text.clear(),
                // An unfinished form still gets its error.
                Err(_) => return Some(text).filter(|text| !text.is_empty()),
            }
        }
        if let Some(editor) = &mut self.editor {
            let _ = editor.add_history_entry(text.trim_end());
        }
        Some(text)
    }
}
