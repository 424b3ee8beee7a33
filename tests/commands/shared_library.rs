//! `build --shared`, and the handler that lets a host outlive an error.

use crate::support::{Finish, STRICT_C, Sandbox, builds_c, installed};

/// `step` is also the name of a function in the GNU C library.
const LIBRARY: &str = r#"
(define *count* 0)
(define *divisor* 3)
(define helper (external "helper" (=> (integer) integer)))

(define (step n)
  (if (< n 2) (helper n) (+ (step (- n 1)) (step (- n 2)))))

(define (count) *count*)

(define (count-then-divide limit)
  (do ((i 0 (+ i 1)) (sum 0 (+ sum (quotient 60 (- limit i)))))
      ((= i 1000) sum)
    (set! *count* (+ *count* 1))))

(define (count-then-fail limit)
  (do ((i 0 (+ i 1))) ((= i 1000) 0)
    (set! *count* (+ *count* 1))
    (when (= i limit)
      (error "too many" i -7))))
"#;

const HOST: &str = r#"
#include <dlfcn.h>
#include <setjmp.h>
#include <stdio.h>

static jmp_buf recovery;
static void recover(const char *message) { puts(message); longjmp(recovery, 1); }
static void shrug(const char *message) { (void)message; }

int main(void) {
  void *library = dlopen("./libcounter.so", RTLD_NOW);
  void (*on_error)(void (*)(const char *));
  long (*count)(void), (*step)(long), (*divide)(long), (*fail)(long);
  *(void **)&on_error = dlsym(library, "on_error");
  *(void **)&count = dlsym(library, "count");
  *(void **)&step = dlsym(library, "step");
  *(void **)&divide = dlsym(library, "count_then_divide");
  *(void **)&fail = dlsym(library, "count_then_fail");
  on_error(recover);
  if (!setjmp(recovery)) divide(4);
  printf("%ld\n", count());
  if (!setjmp(recovery)) fail(9);
  printf("%ld %ld\n", count(), step(10));
  on_error(shrug);
  return (int)fail(0);
}
"#;

#[test]
fn a_host_loads_a_library_and_outlives_its_errors() {
    let helper = "long helper(long n);\nlong helper(long n) { return n; }\n";
    let files = [("counter.scm", LIBRARY), ("helper.c", helper), ("host.c", HOST)];
    let sandbox = Sandbox::with(&files);
    sandbox.output("cc host.c -ldl -o host");
    for compiler in ["cc", "clang-19"].into_iter().filter(|compiler| builds_c(compiler)) {
        let mut build =
            sandbox.line("prescheme build --shared counter.scm helper.c --error-handler on_error");
        build.env("CC", compiler).env("CFLAGS", STRICT_C.join(" ")).succeed();
        let finished = sandbox.run("./host");
        finished.prints("division by zero\n5\ntoo many 9 -7\n15 55\n");
        finished.exits(255).says("too many 0 -7");
        if installed("nm") {
            let symbols = sandbox.output("nm -D --defined-only --format=posix libcounter.so");
            let names: Vec<_> = symbols.lines().filter_map(|line| line.split(' ').next()).collect();
            assert_eq!(
                names,
                ["count", "count_then_divide", "count_then_fail", "on_error", "step"]
            );
        }
    }
}

#[test]
fn a_library_must_export_something() {
    let sandbox = Sandbox::with(&[("a.scm", "(define limit 3)")]);
    sandbox.run("prescheme build --shared a.scm").exits(1).says("exports nothing");
}
