//! Structs as C sees them. The cases in `tests/cases/structs` cover 64-bit targets.

use std::fs;

use crate::support::{STRICT_C, Sandbox, builds_c, repository};

#[test]
fn structs_cross_to_c_with_32_bit_words() {
    let case = |ending| {
        fs::read_to_string(repository(&format!("tests/cases/structs/to-and-from-c.{ending}")))
            .unwrap()
    };
    let sandbox = Sandbox::with(&[("a.scm", &case("scm")), ("side.c", &case("c"))]);
    sandbox.output("prescheme compile --standalone --word-size 32 a.scm");
    for compiler in ["gcc -m32", "clang -m32"].into_iter().filter(|compiler| builds_c(compiler)) {
        sandbox.output(&format!("{compiler} -O2 {} a.c side.c -lm -o a", STRICT_C.join(" ")));
        sandbox.run("./a").exits(0).prints(case("out"));
    }
}

#[test]
fn a_header_defines_the_structs_of_exports() {
    let source = "(define-struct vec2 (x float) (y float))
        (define-struct path (length u8) (points (array vec2 3)))
        (define *last* (make-vec2 0.0 0.0))
        (define-volatile *calls* 0)
        (define (add! path point)
          (set! *calls* (+ *calls* 1))
          (set! (vec2-y *last*) (vec2-y point))
          (vector-set! (path-points (deref path)) (path-length (deref path)) point)
          (set! (path-length (deref path)) (+ (path-length (deref path)) 1))
          (deref path))";
    let caller = "#include \"a.h\"
        int main(void) {
          struct path path = {1, {{0, 0}}};
          struct vec2 point = {3, 4};
          struct path copy = addB(&path, point);
          return (int)(copy.points[1].x + SlastS.y) + path.length + (int)ScallsS;
        }\n";
    let sandbox = Sandbox::with(&[("a.scm", source), ("caller.c", caller)]);
    sandbox.output(
        "prescheme compile --standalone --emit-header a.h a.scm --export add! *last* *calls*",
    );
    sandbox.output(&format!("cc {} a.c caller.c -o a", STRICT_C.join(" ")));
    sandbox.run("./a").exits(10);
}

/// The C compiler cannot see that the pointers meet, so only the aliasing rule could guide it.
#[test]
fn a_cast_is_safe_from_the_aliasing_rule() {
    let source = "(define-struct real (value float))
        (define-struct whole (value integer) (parts (array u32 2)))
        (define (as-element words memory)
          (u32vector-set! words 0 1)
          (set! (deref (cast (^ f32) (the address memory))) 0.0)
          (deref words))
        (define (as-field words memory)
          (u32vector-set! words 0 1)
          (set! (real-value (deref (cast (^ real) (the address memory)))) 0.0)
          (deref words))
        (define (parts memory) (whole-parts (deref (cast (^ whole) (the address memory)))))
        (define (as-part halves parts)
          (u16vector-set! halves 4 1)
          (u32vector-set! parts 0 0)
          (vector-ref halves 4))";
    let caller = "#include <stdlib.h>
        #include \"a.h\"
        int main(void) {
          void *memory = calloc(4, sizeof(long));
          uint16_t *halves = (uint16_t *)(void *)parts(memory) - 4;
          printf(\"%ld\", as_element(memory, memory));
          printf(\"%ld\", as_field(memory, memory));
          printf(\"%ld\", as_part(halves, parts(memory)));
          return 0;
        }\n";
    let sandbox = Sandbox::with(&[("a.scm", source), ("caller.c", caller)]);
    let exports = "--export as-element as-field parts as-part";
    sandbox.output(&format!("prescheme compile --standalone --emit-header a.h a.scm {exports}"));
    for compiler in ["gcc", "clang"].into_iter().filter(|compiler| builds_c(compiler)) {
        sandbox.output(&format!("{compiler} -O2 {} a.c caller.c -o a", STRICT_C.join(" ")));
        sandbox.run("./a").prints("000");
    }
}
