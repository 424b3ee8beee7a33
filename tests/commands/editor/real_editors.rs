//! Real editors drive the server, set up as docs/editors.md says.

use std::env;
use std::path::Path;
use std::process::Command;

use super::SHAPES;
use crate::documents::document;
use crate::format::INDENT_IN_EMACS;
use crate::support::{Finish, PRESCHEME, Sandbox, installed, usable};

/// A sandbox with a program and the editor's set-up, and the editor to be run in it.
fn prepare(editor: &str, language: &str, driver: &str) -> (Sandbox, Command) {
    let manual = document("editors.md");
    let (_, from_block) = manual.split_once(&format!("```{language}\n")).unwrap();
    let sandbox = Sandbox::with(&SHAPES);
    sandbox.write("set-up", from_block.split_once("```").unwrap().0);
    sandbox.write("driver", driver);
    sandbox.write(".git/HEAD", "");
    sandbox.write("home/.keep", "");
    let folder = Path::new(PRESCHEME).parent().unwrap().display();
    let mut command = sandbox.command(editor);
    command
        .env("PATH", format!("{folder}:{}", env::var("PATH").unwrap()))
        .env("HOME", sandbox.path("home"));
    for variable in ["XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"] {
        command.env_remove(variable);
    }
    (sandbox, command)
}

#[test]
fn neovim_gets_messages_hover_definition_and_rename() {
    if !installed("nvim") {
        return;
    }
    let (sandbox, mut neovim) = prepare("nvim", "lua", include_str!("neovim.lua"));
    neovim.args(["--headless", "--clean", "-n", "--cmd", "luafile set-up", "-c", "luafile driver"]);
    neovim.finish().exits(0).prints(
        "message 3:21 `sied` is not defined\n\
         hover side : (=> () integer)\n\
         definition square.scm 2:10\n",
    );
    assert_renamed(&sandbox);
}

#[test]
fn eglot_gets_messages_hover_definition_and_rename() {
    // Unlike `-Q`, this lets Emacs find the system's packages.
    const EMACS: &str = "emacs --batch -f package-initialize -l eglot";
    if !usable("eglot", |sandbox| Ok(sandbox.line(EMACS).output()?.status.success())) {
        return;
    }
    let (sandbox, mut emacs) = prepare("emacs", "elisp", include_str!("eglot.el"));
    emacs.env("LC_ALL", "C.UTF-8").args(EMACS.split(' ').skip(1));
    emacs.args(["-l", "./set-up", "-l", "./driver"]).finish().exits(0).prints(
        "message sied\n\
         hover side : (=> () integer)\n\
         definition square.scm 2:10\n",
    );
    assert_renamed(&sandbox);
}

fn assert_renamed(sandbox: &Sandbox) {
    for (name, text) in SHAPES {
        let renamed = text.replace("(side)", "(width)").replace("export side", "export width");
        assert_eq!(sandbox.read(name), renamed);
    }
}

#[test]
fn emacs_indents_this_languages_forms_as_the_formatter_does() {
    if !installed("emacs") {
        return;
    }
    let heads = "define-record-type enum-case match while let/ec let-storage option-let* \
                 result-let* c-import destructure structure structures define-struct";
    let forms = heads.split_whitespace().map(|head| format!("({head} a\nb\nc)\n({head} a b\nc)\n"));
    let (sandbox, mut emacs) = prepare("emacs", "elisp", "");
    sandbox.write("a.scm", forms.collect::<String>());
    emacs.args(["-Q", "--batch", "-l", "./set-up", "--eval", "(setq scheme-mode-hook nil)"]);
    let indented = emacs.args(["a.scm", "--eval", INDENT_IN_EMACS]).succeed();
    sandbox.output("prescheme fmt a.scm");
    assert_eq!(sandbox.read("a.scm"), indented);
}
