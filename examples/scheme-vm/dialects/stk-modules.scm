;;; STk's modules, and loading.
;;;
;;; A module is an environment.  STk and Scheme both name the global one.  Any other is
;;; a frame for its own variables, under a frame that shares those that it imports.

(define modules '())

(define (module-record environment)
  (let ((entry (assq environment modules)))
    (if entry (cdr entry) (complain #f "not a module" environment))))

(define (module-name module) (record-ref (module-record module) 1))
(define (module-imports module) (record-ref (module-record module) 2))
(define (module-exports module) (record-ref (module-record module) 3))

(define (add-module! name environment)
  (set! modules (cons (cons environment (record 'module name '() '())) modules))
  environment)

(define (add-to-module! module field item)
  (let* ((description (module-record module))
         (items (record-ref description field)))
    (unless (memq item items)
      (record-set! description field (append items (list item))))))

(define selected-module (add-module! 'stk (global-environment)))

(define (top-environment) selected-module)

(define (all-modules) (map car modules))

(define (find-module name #!optional default)
  (let ((found (filter (lambda (module) (eq? (module-name module) name)) (all-modules))))
    (cond ((pair? found) (car found))
          ((eq? name 'scheme) (global-environment))
          ((default-object? default) (complain 'find-module "no such module" name))
          (else default))))

(define (find-or-make-module name)
  (define (frame-under parent) ((frame-maker '() parent)))
  (or (find-module (check 'define-module symbol? "not a module's name" name) #f)
      (add-module! name (frame-under (frame-under (global-environment))))))

;;; STklos itself is left out, but libraries mention its module.

(find-or-make-module 'stklos)

(export module-name module-imports module-exports all-modules find-module)

(define-public (module? value) (and (assq value modules) #t))
(define-public (current-module) selected-module)
(define-public (module-environment module) module)

;;; Evaluating

(define (evaluate-in module forms)
  (fluid-let ((selected-module module))
    (fold-left (lambda (result form) (evaluate form module)) unspecified forms)))

(define-public-syntax define-module
  (syntax-rules ()
    ((_ name . forms) (begin (evaluate-in (find-or-make-module 'name) 'forms) 'name))))

(define-public-syntax with-module
  (syntax-rules ()
    ((_ name . forms) (evaluate-in (find-module 'name) 'forms))))

(define (select-module! name)
  (set! selected-module (find-module name)))

(define-public-syntax select-module
  (syntax-rules ()
    ((_ name) (select-module! 'name))))

(define-public (eval form #!optional environment)
  (evaluate form (given-or environment selected-module)))

(export global-environment)

(define-public (symbol-bound? name #!optional environment)
  (or (bound-in? name (given-or environment selected-module))
      (and (assq name (imported-variables (global-environment))) #t)))

;;; Importing.  A module may export a name before it defines it, so what each imports
;;; is worked out afresh after every form that may have defined something.

(define (import! names)
  (for-each (lambda (name) (add-to-module! selected-module 2 (find-module name))) names)
  (share-imports!))

(define (export-symbol name module)
  (add-to-module! module 3 (check 'export symbol? "not a symbol" name))
  (share-imports!))

(export export-symbol)

(define-public-syntax import
  (syntax-rules ()
    ((_ . names) (import! 'names))))

(define-public-syntax export
  (syntax-rules ()
    ((_ . names) (for-each (lambda (name) (export-symbol name selected-module)) 'names))))

(define (exported-variables module)
  (if (global? module)
      '()
      (filter (lambda (entry) (memq (car entry) (module-exports module)))
              (frame-extensions module))))

(define (imported-variables module)
  (apply append (map exported-variables (module-imports module))))

(define (share-imports!)
  (for-each (lambda (module)
              (unless (global? module)
                (set-frame-extensions! (environment-parent module) (imported-variables module))))
            (all-modules)))

(define evaluate-alone evaluate)

(define (evaluate form environment)
  (if (or (global? environment) (not (assq environment modules)))
      (evaluate-alone form environment)
      (let* ((before (frame-extensions environment))
             (result (evaluate-alone form environment)))
        (unless (eq? before (frame-extensions environment))
          (share-imports!))
        result)))

;;; The global environment has no frame for imports, so they are its last resort.

(define (handle-unbound-variable name)
  (let ((entry (assq name (imported-variables (global-environment)))))
    (if entry (cdr entry) (autoload-or-complain name))))

;;; Loading

(define-public *load-path*
  (cons "." (split-at '(#\:) (or (environment-variable "STK_LOAD_PATH") ""))))

(define-public *load-suffixes* (list "stk" "stklos" "scm"))

(define (locate name)
  (define (in-folder folder) (string-append folder "/" name))
  (define (with-suffixes path)
    (cons path (map (lambda (suffix) (string-append path "." suffix))
                    (global-value '*load-suffixes*))))
  (let ((paths (if (eqv? (string-search "/" name) 0)
                   (list name)
                   (map in-folder (global-value '*load-path*)))))
    (find-file (apply append (map with-suffixes paths)))))

;;; A file may select a module for the rest of its forms.  Any environment serves.

(define (load-from port module)
  (fluid-let ((selected-module (given-or module selected-module)))
    (do ((form (read-form port) (read-form port)))
        ((eof-object? form) (close-port port))
      (evaluate form selected-module))))

(define (load name #!optional module)
  (load-from (open-or-complain 'load (or (locate name) name) 'read) module))

(export load)

(define-public (try-load name #!optional module)
  (let ((port (try-to-open (or (locate name) name) 'read)))
    (and (port? port)
         (begin (load-from port module) #t))))

(define (autoload-from file names)
  (for-each (lambda (name) (add-autoload! name (lambda () (load file (global-environment)))))
            names))

(define-public-syntax autoload
  (syntax-rules ()
    ((_ file name ...) (autoload-from file '(name ...)))))

(define-public (autoload? name #!optional module) (autoload-pending? name))

(define features '())

(define (provided? name)
  (and (member (check 'provided? string? "not a string" name) features) #t))

(define (provide name)
  (unless (provided? name)
    (set! features (cons (string-copy name) features))))

(define (require name)
  (unless (provided? name)
    (load name (global-environment))))

(export provided? provide require)
