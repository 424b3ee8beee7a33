//! `--profile-generate` and `--profile-use`.

use std::fs;

use crate::support::{Finish, STRICT_C, Sandbox, installed, repository};

/// A program, and the profile that the release which brought profiles wrote for it.
fn stored(program: &str, profile: &str) -> Sandbox {
    let read = |name| fs::read_to_string(repository("tests/profiles").join(name)).unwrap();
    Sandbox::with(&[("vm.scm", &read(program)), ("stored", &read(profile))])
}

fn machine() -> Sandbox {
    stored("vm.scm", "version-1.profile")
}

fn everyday() -> Sandbox {
    stored("everyday.scm", "everyday-1.profile")
}

const ANSWER: &str = "250000\n";

fn train(sandbox: &Sandbox, program: &str) -> String {
    sandbox.line(program).env("PRESCHEME_PROFILE", "counts").finish().prints(ANSWER).exits(0);
    sandbox.read("counts")
}

/// The C, which must come with no warning.
fn guided(sandbox: &Sandbox, profile: &str) -> String {
    let finished = sandbox.run(&format!("prescheme compile vm.scm --profile-use {profile} -o -"));
    assert_eq!(finished.stderr, "");
    finished.exits(0).text()
}

#[test]
fn a_run_writes_its_counts() {
    let sandbox = machine();
    sandbox.output("prescheme build -O0 vm.scm --profile-generate -o vm");
    sandbox.write("counts", "an earlier file");
    assert_eq!(train(&sandbox, "./vm"), sandbox.read("stored"));
    sandbox.line("./vm").env_remove("PRESCHEME_PROFILE").finish().prints(ANSWER).exits(0);
    let lost = sandbox.line("./vm").env("PRESCHEME_PROFILE", "no/such/folder").finish();
    lost.prints(ANSWER).says("cannot write the profile no/such/folder");
}

#[test]
fn a_stored_profile_guides_the_c_for_any_compiler() {
    let sandbox = machine();
    let (plain, c) = (sandbox.output("prescheme compile vm.scm -o -"), guided(&sandbox, "stored"));
    for choice in ["PSRT_CHANCE(", "PSRT_RARELY(", "static PSRT_COLD", "1, 0.999)) goto op_add"] {
        assert!(c.contains(choice) && !plain.contains(choice), "{choice}\n{c}");
    }
    sandbox.output("prescheme compile vm.scm --standalone --profile-use stored -o used.c");
    sandbox.output("prescheme compile vm.scm --standalone --profile-generate -o counting.c");
    for compiler in ["cc", "clang", "tcc"].into_iter().filter(|compiler| installed(compiler)) {
        for file in ["used.c", "counting.c"] {
            sandbox.command(compiler).args(STRICT_C).args([file, "-o", "vm"]).succeed();
            sandbox.run("./vm").prints(ANSWER).exits(0);
        }
    }
}

#[test]
fn a_wide_match_counts_what_follows_each_case() {
    let sandbox = everyday();
    sandbox.output("prescheme build -O0 vm.scm --profile-generate -o vm");
    assert_eq!(train(&sandbox, "./vm"), sandbox.read("stored"));
    let c = guided(&sandbox, "stored");
    assert!(c.contains("tag == INSTRUCTION_DOUBLE, 0.999)) goto double_;"), "{c}");
    sandbox.output("prescheme compile vm.scm --standalone --profile-use stored -o used.c");
    for compiler in ["cc", "clang", "tcc"].into_iter().filter(|compiler| installed(compiler)) {
        sandbox.command(compiler).args(STRICT_C).args(["used.c", "-o", "vm"]).succeed();
        sandbox.run("./vm").prints(ANSWER).exits(0);
    }
}

#[test]
fn a_case_that_runs_seldom_but_for_long_is_not_rare() {
    let c = guided(&everyday(), "stored");
    let is_rare = |label: &str| {
        let (_, after) = c.split_once(&format!("\n{label}:")).unwrap();
        after.lines().nth(1).unwrap().contains("PSRT_RARELY()")
    };
    assert!(is_rare("negate") && !is_rare("count_down"), "{c}");
}

#[test]
fn only_a_path_that_has_changed_nothing_starts_afresh() {
    let c = guided(&everyday(), "stored");
    assert!(c.contains("walk_tree_quick(") && !c.contains("visit_tree_quick("), "{c}");
}

/// Of more followers than it has places for, the count keeps the common ones.
#[test]
fn a_common_follower_outlasts_many_rare_ones() {
    let arms: String = (0..40).map(|n| format!("(({n}) (+ n {n}))")).collect();
    let source = format!(
        "(define (step case-number n) (case case-number {arms} (else n)))
         (define (main)
           (do ((i 0 (+ i 1))) ((= i 600) (display 250000) (newline) 0)
             (step 0 i)
             (step (if (< i 300) (+ 1 (remainder i 30)) 35) i)))"
    );
    let sandbox = Sandbox::with(&[("vm.scm", &source)]);
    sandbox.output("prescheme build -O0 vm.scm --profile-generate -o vm");
    let counts = train(&sandbox, "./vm");
    let line = counts.lines().find(|line| line.starts_with("case 0 of 0 calls 600")).unwrap();
    let (_, votes) = line.split_once(" next 35 ").unwrap();
    let votes: u32 = votes.split(' ').next().unwrap().parse().unwrap();
    assert!((250..=300).contains(&votes), "{line}");
}

#[test]
fn joined_profiles_add_up() {
    let sandbox = machine();
    let stored = sandbox.read("stored");
    sandbox.write(
        "both",
        stored.clone() + &stored.replace(" 999/1 ", " 1/999 ").replace(" 999/1\n", " 1/999\n"),
    );
    let chances = |profile| guided(&sandbox, profile).matches("PSRT_CHANCE(").count();
    assert!(chances("both") < chances("stored"));
}

#[test]
fn only_the_edited_procedures_go_stale() {
    let sandbox = machine();
    let source = sandbox.read("vm.scm");
    sandbox.write("vm.scm", format!(";; A comment.\n(define (unused) 1)\n{source}"));
    guided(&sandbox, "stored");
    let edited = source.replace("(+ *total* *last*)", "(if (< *last* 0) 0 (+ *total* *last*))");
    sandbox.write("vm.scm", edited.replace("op-halt", "op-stop"));
    let finished = sandbox.run("prescheme compile vm.scm --profile-use stored -o -");
    finished.exits(0).says("op-add` has changed").says("op-halt` is no longer in the program");
    assert_eq!(finished.stderr.matches("warning").count(), 2);
    assert!(finished.text().contains("PSRT_CHANCE("));
    let other = sandbox.run("prescheme compile vm.scm --init other --profile-use stored -o -");
    other.exits(0).says("no part for `other`");
}

#[test]
fn a_damaged_profile_is_refused() {
    let sandbox = machine();
    let stored = sandbox.read("stored");
    for (text, complaint) in [
        ("", "it is empty"),
        ("\0\0\u{1}", "cannot read the profile bad"),
        ("(define x 1)", "damaged: expected `prescheme profile`"),
        (&stored.replace("profile 1", "profile 2"), "is of version 2"),
        (stored.trim_end_matches("end\n"), "damaged: it ends where"),
        (&stored.replacen("calls ", "calls -", 1), "bad:3:"),
        (&stored.replacen("calls ", "calls 99999999999999999999", 1), "expected a count"),
        (&stored.replacen('/', "|", 1), "expected two counts"),
        (&stored.replace("\nend", "\ncase 1 of x\nend"), "expected the position of a test"),
        (&stored.replace("\nend", "\ncase 1 of 0 calls 1 next -1 1\nend"), "expected a case"),
    ] {
        sandbox.write("bad", text);
        sandbox.run("prescheme compile vm.scm --profile-use bad -o vm.c").exits(1).says(complaint);
        assert!(!sandbox.path("vm.c").exists());
    }
    sandbox.run("prescheme compile vm.scm --profile-use missing").exits(1).says("no such file");
    sandbox.run("prescheme compile vm.scm --profile-use stored -o stored").exits(2);
    assert_eq!(sandbox.read("stored"), stored);
}

#[test]
fn a_freestanding_program_cannot_write_one() {
    let finished = machine().run("prescheme compile vm.scm --freestanding --profile-generate");
    finished.exits(1).says("a freestanding program cannot write a profile");
}

#[test]
fn the_documented_example_works() {
    crate::documents::follow("profiles.md");
}

/// Each file of C that a script makes has its own runtime, and its own part of the profile.
#[test]
fn the_files_of_a_script_share_a_profile() {
    let structure = |name: &str| {
        format!(
            "(define-structure {name} (export {name}) (open prescheme)
               (begin (define ({name} n) (if (< n 5) 0 (+ n n)))))"
        )
    };
    let sandbox = Sandbox::with(&[
        ("packages.scm", &(structure("left") + &structure("right"))),
        (
            "build.scm",
            "(prescheme-compiler 'left '(\"packages.scm\") 'left-init \"left.c\")
             (prescheme-compiler 'right '(\"packages.scm\") 'right-init \"right.c\")",
        ),
        (
            "host.c",
            "#include <stdio.h>
             long left(long), right(long);
             int main(void) {
               long total = 0;
               for (int i = 0; i < 100; i++) total += left(1000) + right(250);
               printf(\"%ld\\n\", total);
               return 0;
             }",
        ),
    ]);
    sandbox.output("prescheme script --profile-generate build.scm");
    sandbox.output("cc host.c left.c right.c -o host");
    assert_eq!(train(&sandbox, "./host").matches("calls 100 branches 0/100").count(), 2);
    let finished = sandbox.run("prescheme script --profile-use counts build.scm");
    assert_eq!(finished.exits(0).stderr, "");
    assert!(["left.c", "right.c"].iter().all(|file| sandbox.read(file).contains("PSRT_CHANCE(")));
}

#[test]
fn the_passes_that_follow_a_profile() {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(repository("tests/profiles"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    for (pass, sandbox) in [("hints", machine()), ("guesses", machine()), ("quick", everyday())] {
        let line = format!("prescheme compile vm.scm --profile-use stored --dump-pass {pass}");
        settings.bind(|| insta::assert_snapshot!(pass, sandbox.output(&line)));
    }
}
