//! Gives each program those forms of `preamble.scm` that it uses.

use std::collections::BTreeSet;
use std::sync::LazyLock;

struct Form {
    text: &'static str,
    names: Vec<&'static str>,
}

#[derive(Default)]
pub struct Preamble {
    pub text: String,
    /// All that it defines.
    pub names: Vec<&'static str>,
}

static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
    let paragraphs = include_str!("preamble.scm").split("\n\n");
    paragraphs.filter(|text| !text.starts_with(";;")).map(form).collect()
});

/// A form that defines several names has them in a comment above it.
fn form(text: &'static str) -> Form {
    match text.strip_prefix(';').and_then(|rest| rest.split_once('\n')) {
        Some((names, text)) => Form { text, names: words(names).collect() },
        None => Form { text, names: words(text).skip(1).take(1).collect() },
    }
}

pub fn words(scheme: &str) -> impl Iterator<Item = &str> {
    scheme.split(['(', ')', ' ', '\n']).filter(|word| !word.is_empty())
}

pub fn needed_by(program: &str) -> Preamble {
    let mut used: BTreeSet<_> = words(program).collect();
    let mut preamble = Preamble::default();
    // A form uses only those before it.
    for form in FORMS.iter().rev() {
        if form.names.iter().any(|name| used.contains(name)) {
            preamble.text.insert_str(0, &format!("{}\n", form.text.trim()));
            preamble.names.extend(&form.names);
            used.extend(words(form.text));
        }
    }
    preamble
}
