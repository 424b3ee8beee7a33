//! What can be typed at the prompt. A command is a word after a comma, as in Scheme 48.

use std::path::PathBuf;

use crate::diagnostic::Diagnostic;
use crate::read::Datum;
use crate::source::Span;

pub(super) const HELP: &str = "\
Type a definition or an expression, or one of these:
  ,type EXPRESSION  Show its type, without running it
  ,expand FORM      Show it with every macro expanded
  ,load FILE        Add a file's definitions; (load \"FILE\") does the same
  ,help             Show this
  ,quit             Leave, as (exit) and the end of the input do
A command may be shortened to its first letter.";

const NAMES: [&str; 6] = ["type", "expand", "load", "help", "quit", "exit"];

pub(super) enum Command {
    Evaluate(Datum),
    Type(Datum),
    Expand(Datum),
    Load(PathBuf, Span),
    Help,
    Quit,
}

/// After `,load` a name may go without quotes, and must then not be folded to lower case.
pub(super) fn quote_file_name(entry: String) -> String {
    match entry.trim().split_once(char::is_whitespace) {
        Some((word, name))
            if word.len() > 1 && ",load".starts_with(word) && !name.contains('"') =>
        {
            format!("{word} \"{}\"", name.trim().replace('\\', "\\\\"))
        }
        _ => entry,
    }
}

pub(super) fn parse(forms: Vec<Datum>) -> Result<Vec<Command>, Diagnostic> {
    let (mut forms, mut commands) = (forms.into_iter(), Vec::new());
    while let Some(form) = forms.next() {
        commands.push(match form.keyword_form() {
            Some(("unquote", [word])) => command(word, &mut forms)?,
            _ => Command::Evaluate(form),
        });
    }
    Ok(commands)
}

fn command(word: &Datum, rest: &mut impl Iterator<Item = Datum>) -> Result<Command, Diagnostic> {
    let typed = word.brief();
    let mut operand = |what| {
        rest.next().ok_or_else(|| Diagnostic::error(word.span, format!("`,{typed}` needs {what}")))
    };
    match NAMES.into_iter().find(|name| name.starts_with(&typed)) {
        Some("type") => operand("an expression").map(Command::Type),
        Some("expand") => operand("a form").map(Command::Expand),
        Some("load") => load(&operand("the name of a file")?),
        Some("help") => Ok(Command::Help),
        Some(_) => Ok(Command::Quit),
        None => Err(Diagnostic::error(word.span, format!("`,{typed}` is not a command"))
            .help("`,help` lists the commands")
            .suggest(&typed, NAMES)),
    }
}

fn load(name: &Datum) -> Result<Command, Diagnostic> {
    let path = name
        .text()
        .ok_or_else(|| Diagnostic::error(name.span, "the name of a file is a string"))?;
    Ok(Command::Load(path.into(), name.span))
}
