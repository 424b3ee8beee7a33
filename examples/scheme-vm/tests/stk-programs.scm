;;; What STk's libraries rely on beyond part 1 of its manual.

;;; Macros

(define whole (macro call (list 'quote call)))              ;=> whole
(list (whole 1 2) (macro? whole))                           ;=> ((whole 1 2) #t)
(define early (lambda () (late (1 2))))                     ;=> early
(define-macro (late form) (cons + form))                    ;=> late
(define declare define)                                     ;=> declare
(declare (three) (early))                                   ;=> three
(receive (a . b) (values (three) 4) (list a b))             ;=> (3 (4))
(define-macro (twice form) (list 'late (list form form)))   ;=> twice
(list (macro-expand-1 '(twice 1)) (cdr (macro-expand '(twice 1)))) ;=> ((late (1 1)) (1 1))
(define (uncalled) 1)                                       ;=> uncalled
(list uncalled (read-from-string ":a b") (version))         ;=> (#<procedure uncalled> :a "4.0")

;;; Modules

(define-module shapes (export area sides) (define scale 2) (define (area n) (* scale n n))) ;=> shapes
(define-module plans (import shapes) (define scale 'own) (define (count) sides)) ;=> plans
(with-module shapes (define sides 3) (set! sides 4))
(with-module plans (list (area 3) scale (count)))           ;=> (18 own 4)
(with-module plans (define area 0) (set! sides 5) (with-module shapes (list (area 1) sides))) ;=> (2 5)
(list (symbol-bound? 'area) (symbol-bound? 'scale (module-environment (find-module 'plans)))) ;=> (#f #t)
(begin (import shapes) (list (area 2) (symbol-bound? 'area))) ;=> (8 #t)
scale                                                       ;=> Error: unbound variable: scale
(begin (export-symbol 'scale (find-module 'shapes)) scale)  ;=> 2
(select-module plans)
(list scale (eval 'scale) (module-name (current-module)) (map module-name (module-imports (current-module))))
                                                            ;=> (own own plans (shapes))
(select-module stk)
(list (module-exports (find-module 'shapes)) (map module-name (all-modules)) (module? (global-environment))
      (module? 'shapes) (find-module 'absent #f))           ;=> ((area sides scale) (plans shapes stklos stk) #t #f #f)
(with-module absent 1)                                      ;=> Error: find-module: no such module: absent

;;; Loading

(system "mkdir lib && echo '(select-module plans) (define loaded 1)' > lib/part.x") ;=> 0
(fluid-let ((*load-path* '("nowhere" "lib")) (*load-suffixes* '("x"))) (try-load "part")) ;=> #t
(list (with-module plans loaded) (module-name (current-module))) ;=> (1 stk)

;;; Procedures

(list (assq 'b '(() (b . 1))) (1+ 1) (1- 1) (< -1 (random 3) 3)) ;=> ((b . 1) 2 0 #t)
(list (some (lambda (n) (and (> n 1) n)) '(1 2 3)) (every odd? '(1 3)) (every odd? '(1 2))) ;=> (2 #t #f)
(list (sort '((2 a) (1 b) (2 c) (0 d)) (lambda (x y) (< (car x) (car y)))) (sort '#(2 3 1) >) (sort '() <))
                                                            ;=> (((0 d) (1 b) (2 a) (2 c)) #(3 2 1) ())
(eq? (string->uninterned-symbol "a") 'a)                    ;=> #f
(list *argv* (os-kind) (machine-type) (getenv "HOME") (string? (%library-location)) (file-exists? "lib"))
                                                            ;=> (() unix "Unix" "." #t #t)
(list (expand-file-name "/a/./b/../c/") (expand-file-name "/..") (equal? (expand-file-name "lib/..") (getcwd)))
                                                            ;=> ("/a/c" "/" #t)
