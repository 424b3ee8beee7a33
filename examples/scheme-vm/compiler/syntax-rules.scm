;;; SYNTAX-RULES: matching a form against patterns, and filling in a template.
;;;
;;; A match is an association list from pattern variables to what they matched.
;;; A variable that stands before an ellipsis maps to a repetition.

(define-object-type (enum kind repetition) repetition? make-repetition
  (pattern repetition-pattern)          ; the pattern that the ellipsis follows
  (depth repetition-depth)              ; how many more ellipses it is under, inside that
  (items repetition-items))

(define-object-type (enum kind rules) rules? new-rules
  (ellipsis rules-ellipsis)
  (literals rules-literals)
  (clauses rules-clauses)
  (scope rules-scope))

;;; SPEC is (syntax-rules [ellipsis] (literal ...) (pattern template) ...).

(define (make-rules spec scope)
  (define (clause? clause)
    (and (= (list-length clause) 2) (pair? (car clause))))
  (define (finish ellipsis rest)
    (if (and (pair? rest)
             (list? (car rest))
             (every? identifier? (car rest))
             (every? clause? (cdr rest)))
        (new-rules ellipsis (car rest) (cdr rest) scope)
        (fail "bad syntax" spec)))
  (cond ((< (list-length spec) 2) (fail "bad syntax" spec))
        ((identifier? (cadr spec)) (finish (cadr spec) (cddr spec)))
        (else (finish (make-alias (intern "...") system-namespace) (cdr spec)))))

;;; The ellipsis is known by its meaning, so one that a program has bound is not.

(define (ellipsis? rules form)
  (let ((ellipsis (rules-ellipsis rules))
        (scope (rules-scope rules)))
    (and (identifier? form)
         (= (identifier->symbol form) (identifier->symbol ellipsis))
         (same-meaning? form scope ellipsis scope)
         (not (memq? form (rules-literals rules))))))

(define (repeats? rules form)
  (and (pair? form) (pair? (cdr form)) (ellipsis? rules (cadr form))))

(define (expand-rules rules form scope)
  (let try ((clauses (rules-clauses rules)))
    (cond ((heap-overrun?) (fail-for-memory))
          ((null? clauses) (fail "bad syntax" form))
          (else
           (let ((found (match-form rules (cdr (car (car clauses))) (cdr form) scope empty-list)))
             (if (true? found)
                 (instantiate rules (cadr (car clauses)) found (list false))
                 (try (cdr clauses))))))))

;;; Matching.  Each of these adds to FOUND, or returns FALSE.

(define (match-form rules pattern form scope found)
  (cond ((= found false) false)
        ((identifier? pattern)
         (cond ((memq? pattern (rules-literals rules))
                (if (and (identifier? form) (same-meaning? pattern (rules-scope rules) form scope))
                    found
                    false))
               (else (cons (cons pattern form) found))))
        ((repeats? rules pattern) (match-repeats rules pattern form scope found))
        ((and (pair? pattern) (pair? form))
         (nested-value
          (lambda ()
            (match-form rules (cdr pattern) (cdr form) scope
                        (match-form rules (car pattern) (car form) scope found)))))
        ((and (vector? pattern) (vector? form))
         (match-form rules (vector->list pattern) (vector->list form) scope found))
        ((and (not (pair? pattern)) (equal? pattern form)) found)
        (else false)))

(define (match-repeats rules pattern form scope found)
  (let-values (((available end) (measure-list form))
               ((reserved ignored) (measure-list (cddr pattern))))
    (let loop ((form form) (count (- available reserved)) (matches empty-list))
      (cond ((or (< count 0) (pair? end)) false)
            ((= count 0)
             (match-form rules (cddr pattern) form scope
                         (add-repetitions rules (car pattern) matches found)))
            (else
             (let ((one (nested-value
                         (lambda () (match-form rules (car pattern) (car form) scope empty-list)))))
               (if (true? one)
                   (loop (cdr form) (- count 1) (cons one matches))
                   false)))))))

;;; MATCHES holds one match of PATTERN for each repeat, last first.

(define (add-repetitions rules pattern matches found)
  (fold (lambda (use found)
          (let ((variable (car use)))
            (if (memq? variable (rules-literals rules))
                found
                (let ((items (fold (lambda (one rest) (cons (cdr (assq variable one)) rest))
                                   empty-list
                                   matches)))
                  (cons (cons variable (make-repetition pattern (cdr use) items)) found)))))
        found
        (identifier-uses rules pattern (fixnum 0) empty-list)))

;;; Conses onto USES each identifier in FORM, paired with the number of ellipses
;;; that it is under.

(define (identifier-uses rules form depth uses)
  (cond ((ellipsis? rules form) uses)
        ((identifier? form) (cons (cons form depth) uses))
        ((vector? form) (identifier-uses rules (vector->list form) depth uses))
        ((pair? form)
         (nested-value
          (lambda ()
            (let ((deeper (+ depth (fixnum (count-ellipses rules (cdr form))))))
              (identifier-uses rules (cdr form) depth
                               (identifier-uses rules (car form) deeper uses))))))
        (else uses)))

(define (count-ellipses rules forms)
  (do ((rest forms (cdr rest))
       (count 0 (+ count 1)))
      ((or (= count deepest-nesting) (not (and (pair? rest) (ellipsis? rules (car rest)))))
       count)))

;;; Instantiating.  The cdr of RENAMED lists the aliases made so far, so that one
;;; name gets one alias throughout an expansion.

(define (instantiate rules template found renamed)
  (cond ((identifier? template)
         (let ((entry (assq template found)))
           (cond ((= entry false) (rename rules template renamed))
                 ((repetition? (cdr entry)) (fail "missing ellipsis after" template))
                 (else (cdr entry)))))
        ((vector? template)
         (let ((items (instantiate rules (vector->list template) found renamed)))
           (if (list? items) (list->vector items) (fail "bad syntax" template))))
        ((pair? template)
         (nested-value (lambda () (instantiate-pair rules template found renamed))))
        (else template)))

(define (instantiate-pair rules template found renamed)
  (cond ((and (ellipsis? rules (car template)) (= (list-length template) 2))
         (instantiate (new-rules false empty-list empty-list (rules-scope rules))
                      (cadr template) found renamed))
        ((repeats? rules template)
         (let ((depth (count-ellipses rules (cdr template))))
           (reverse-onto! (repeat rules (car template) depth found renamed empty-list)
                          (instantiate rules (list-tail (cdr template) depth) found renamed))))
        (else
         (cons (instantiate rules (car template) found renamed)
               (instantiate rules (cdr template) found renamed)))))

(define (rename rules identifier renamed)
  (let ((known (assq identifier (cdr renamed))))
    (if (pair? known)
        (cdr known)
        (let ((alias (make-alias identifier (rules-scope rules))))
          (set-cdr! renamed (cons (cons identifier alias) (cdr renamed)))
          alias))))

;;; Conses onto DONE the copies of a TEMPLATE that DEPTH ellipses follow.  Each
;;; cursor is a variable with the part of its repetition that is still to come.

(define (repeat rules template depth found renamed done)
  (if (= depth 0)
      (cons (instantiate rules template found renamed) done)
      (let ((cursors (make-cursors rules template (- depth 1) found)))
        (when (null? cursors)
          (fail "nothing to repeat in" template))
        (do ((done done (repeat rules template (- depth 1)
                                (fold advance-cursor! found cursors) renamed done)))
            ((or (failed?) (not (every? (lambda (cursor) (pair? (cdr cursor))) cursors)))
             done)))))

;;; An ellipsis steps the variables that have more depth than the ellipses inside it
;;; will use up, and with them any that the same part of the pattern matched.

(define (make-cursors rules template inner-depth found)
  (let ((uses (identifier-uses rules template (fixnum inner-depth) empty-list)))
    (define (fold-repetitions combine)
      (fold (lambda (use total)
              (let ((entry (assq (car use) found)))
                (if (and (pair? entry) (repetition? (cdr entry)))
                    (combine use (cdr entry) total)
                    total)))
            empty-list
            uses))
    (let ((stepped (fold-repetitions (lambda (use repetition patterns)
                                       (if (>= (repetition-depth repetition) (cdr use))
                                           (cons (repetition-pattern repetition) patterns)
                                           patterns)))))
      (fold-repetitions (lambda (use repetition cursors)
                          (if (memq? (repetition-pattern repetition) stepped)
                              (cons (cons (car use) (repetition-items repetition)) cursors)
                              cursors))))))

(define (advance-cursor! cursor found)
  (let ((next (cadr cursor)))
    (set-cdr! cursor (cddr cursor))
    (cons (cons (car cursor) next) found)))
