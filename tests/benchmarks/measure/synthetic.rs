//! Writes a one-file program of about a given number of lines, for measuring compile time.
//!
//! The program is a run of units, each with a record type, mutable globals, a macro, small
//! procedures, loops and two opcode handlers. Units call into earlier units, and all the handlers
//! share one dispatch table. `main` runs every handler three times and prints a checksum. Stored
//! integers have 24 bits and expressions are shallow, so nothing overflows.

/// Sizes in lines, each with what its program prints.
pub const CHECKSUMS: [(usize, &str); 3] =
    [(2_000, "864582654\n"), (20_000, "864067167\n"), (200_000, "425885397\n")];

const OPENING: &str = r#"(define *code*)
(define *pc*)
(define *val*)
(define *checksum*)

(define (wrap n)
  (bitwise-and n 16777215))

(define (note! n)
  (set! *checksum* (remainder (+ (* *checksum* 31) n) 1000000007)))

(define-syntax increment!
  (syntax-rules ()
    ((increment! place amount)
     (set! place (wrap (+ place amount))))))

(define (unknown-opcode)
  (error "unknown opcode" *pc*)
  -1)

(define opcode-dispatch (make-vector op-count unknown-opcode))

(define-syntax define-opcode
  (syntax-rules ()
    ((define-opcode name body ...)
     (vector-set! opcode-dispatch (enum op name) (lambda () body ...)))))

(define (continue)
  (let ((opcode (vector-ref *code* *pc*)))
    (set! *pc* (+ *pc* 1))
    (note! *val*)
    ((vector-ref opcode-dispatch opcode))))

(define (continue-with-value value)
  (set! *val* value)
  (goto continue))

(define-opcode halt
  *val*)
"#;

const MAIN: &str = "\
(define (main)
  (let ((size (* 3 (- op-count 1)))
        (out (current-output-port)))
    (set! *code* (make-vector (+ size 1) 0))
    (do ((i 0 (+ i 1)))
        ((= i size))
      (vector-set! *code* i (+ 1 (remainder i (- op-count 1)))))
    (vector-set! *code* size (enum op halt))
    (set! *pc* 0)
    (set! *val* 1)
    (set! *checksum* 0)
    (note! (continue))
    (write-integer *checksum* out)
    (newline out)
    0))
";

/// The same size always gives the same text.
pub fn program(lines: usize) -> String {
    let mut generator = Generator { state: 1 };
    let (mut units, mut names) = (Vec::new(), String::new());
    let mut written = OPENING.lines().count() + MAIN.lines().count() + 5;
    while written < lines || units.is_empty() {
        let u = units.len();
        units.push(generator.unit(u));
        names += &format!("\n   collect-{u} update-{u}");
        written += units[u].lines().count() + 2;
    }
    format!("(define-enumeration op\n  (halt{names}))\n\n{OPENING}\n{}\n{MAIN}", units.join("\n"))
}

/// Draws every choice from one linear congruential stream.
struct Generator {
    state: u64,
}

impl Generator {
    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % limit
    }

    fn pick(&mut self, choices: &[String]) -> String {
        choices[self.below(choices.len())].clone()
    }

    fn term(&mut self, name: &str) -> String {
        let choices = [
            name.to_owned(),
            format!("(* {name} {})", 3 + self.below(250)),
            format!("(+ {name} {})", 1 + self.below(9999)),
            format!("(quotient {name} {})", 2 + self.below(9)),
            format!("(shift-left {name} {})", 1 + self.below(7)),
            format!("(arithmetic-shift-right {name} {})", 1 + self.below(7)),
        ];
        self.pick(&choices)
    }

    /// A 24-bit function of two 24-bit operands.
    fn expression(&mut self, a: &str, b: &str) -> String {
        let operator = ["+", "-", "bitwise-xor"][self.below(3)];
        format!("(wrap ({operator} {} {}))", self.term(a), self.term(b))
    }

    fn test(&mut self, a: &str, b: &str) -> String {
        let choices = [
            format!("(< {a} {b})"),
            format!("(= 0 (bitwise-and {a} {}))", 1 << self.below(6)),
            format!("(and (> {a} {}) (not (= {a} {b})))", self.below(9999)),
            format!("(or (= {b} 0) (< (remainder {a} 7) {}))", 1 + self.below(5)),
        ];
        self.pick(&choices)
    }

    /// An earlier unit: usually a near one, sometimes a basic one.
    fn neighbour(&mut self, u: usize) -> usize {
        let reach = if u == 0 { 0 } else { self.below(u.min(16)) };
        if self.below(4) == 0 { reach } else { u.saturating_sub(1 + reach) }
    }

    fn use_calls_of_neighbour(&mut self, u: usize) -> String {
        let calls = format!("*calls-{}*", self.neighbour(u));
        self.expression("n", &calls)
    }

    /// One of several shapes for the two-argument procedure `scan-U`.
    fn scan(&mut self, u: usize) -> String {
        let other = self.neighbour(u);
        let choices = [
            format!(
                "\
(define (scan-{u} x y)
  (do ((i 0 (+ i 1))
       (sum y (mix-{other} sum (wrap (+ x i)))))
      ((= i {}) sum)
    (increment! *total-{u}* {})))
",
                2 + self.below(9),
                self.expression("sum", "i")
            ),
            format!(
                "\
(define (scan-{u} x y)
  (let loop ((x x) (y y))
    (cond ((= x 0) y)
          ({}
           (loop (quotient x 4) (mix-{other} x y)))
          (else
           (loop (quotient x 8) {})))))
",
                self.test("x", "y"),
                self.expression("x", "y")
            ),
            format!(
                "\
(define (scan-{u} x y)
  (let ((table (make-vector 8 0)))
    (do ((i 0 (+ i 1)))
        ((= i 8))
      (vector-set! table i {}))
    (let ((found (vector-ref table (bitwise-and y 7))))
      (deallocate table)
      (mix-{other} found y))))
",
                self.expression("x", "i")
            ),
            format!(
                "\
(define (scan-{u} x y)
  (if (< x 16)
      (mix-{other} x y)
      (let ((rest (scan-{u} (quotient x 16) y)))
        {})))
",
                self.expression("rest", "x")
            ),
        ];
        self.pick(&choices)
    }

    fn unit(&mut self, u: usize) -> String {
        format!(
            "\
;;; Unit {u}

(define-record-type item-{u} :item-{u}
  (make-item-{u} key weight next)
  (key integer item-{u}-key)
  (weight integer item-{u}-weight set-item-{u}-weight!)
  (next item-{u} item-{u}-next))

(define *total-{u}* {})
(define *calls-{u}* 0)

(define-syntax counting-{u}
  (syntax-rules ()
    ((counting-{u} body ...)
     (begin (increment! *calls-{u}* {}) body ...))))

(define (mix-{u} a b)
  (if {}
      {}
      {}))

(define (classify-{u} n)
  (case (bitwise-and n 7)
    ((0 {}) (mix-{u} n *total-{u}*))
    (({}) {})
    (else (mix-{u} *calls-{u}* n))))

(define (split-{u} n)
  (values (classify-{u} n) (remainder n {})))

{}
(define (build-{u} seed count)
  (do ((i 0 (+ i 1))
       (items (null-pointer) (make-item-{u} (mix-{u} seed i) i items)))
      ((= i count) items)))

(define (weigh-{u}! item n)
  (counting-{u}
   (set-item-{u}-weight! item {})))

(define (drain-{u}! items sum)
  (let loop ((items items) (sum sum))
    (if (null-pointer? items)
        sum
        (let ((next (item-{u}-next items))
              (weight (item-{u}-weight items)))
          (deallocate items)
          (loop next {})))))

(define-opcode collect-{u}
  (let ((items (build-{u} *val* (+ 1 (bitwise-and *val* 3)))))
    (weigh-{u}! items (classify-{u} *val*))
    (increment! *total-{u}* (drain-{u}! items *val*))
    (goto continue-with-value (scan-{u} *total-{u}* *val*))))

(define-opcode update-{u}
  (receive (high low)
      (split-{u} *val*)
    (if {}
        (goto continue-with-value (scan-{} high low))
        (counting-{u}
         (increment! *val* {})
         (goto continue)))))
",
            self.below(1000),
            1 + self.below(9),
            self.test("a", "b"),
            self.expression("a", "b"),
            self.expression("b", "a"),
            1 + self.below(3),
            4 + self.below(4),
            self.use_calls_of_neighbour(u),
            3 + self.below(97),
            self.scan(u),
            self.expression(&format!("(item-{u}-key item)"), "n"),
            self.expression("sum", "weight"),
            self.test("high", "*val*"),
            self.neighbour(u),
            self.expression("high", "low")
        )
    }
}
