;;; Symbols, keywords, and the cells that hold global variables.

(define-object-type (enum kind symbol) symbol? new-symbol
  (name symbol-name)
  (system-cell system-cell set-system-cell!)
  (user-cell user-cell set-user-cell!)
  (keyword symbol-keyword set-symbol-keyword!)
  (properties symbol-properties set-symbol-properties!)
  (macro-name? symbol-names-macro set-symbol-names-macro!)
  (public? symbol-public set-symbol-public!))

(define (make-symbol name)
  (new-symbol name false false false empty-list false false))

(define (symbol-text symbol)
  (string-text (symbol-name symbol)))

;;; Maps each name to the root that holds its symbol.  The keys are copies
;;; outside the heap, because they must not move.

(define symbol-table (make-hash-table))
(define symbol-table-keys (make-arena))

(define (intern text)
  (match (hash-table-ref symbol-table text string-hash string=?)
    ((some root) (root-ref root))
    ((none)
     (let ((symbol (make-symbol (text->string text))))
       (hash-table-set! symbol-table (arena-string-copy symbol-table-keys text) (make-root symbol)
                        string-hash string=?)
       symbol))))

;;; A program knows only the symbols that it has made and those that name its globals,
;;; not the rest of what the embedded Scheme mentions.

(define (intern-public text)
  (let ((symbol (intern text)))
    (set-symbol-public! symbol true)
    symbol))

(define (interned-symbols)
  (let ((symbols empty-list))
    (hash-table-for-each (lambda (text root)
                           (let ((symbol (root-ref root)))
                             (when (or (true? (symbol-public symbol)) (true? (user-cell symbol)))
                               (set! symbols (cons symbol symbols)))))
                         symbol-table)
    symbols))

(define-object-type (enum kind keyword) keyword? make-keyword
  (symbol keyword-symbol))

(define (symbol->keyword symbol)
  (when (= (symbol-keyword symbol) false)
    (set-symbol-keyword! symbol (make-keyword symbol)))
  (symbol-keyword symbol))

;;; A global name may have both a value and a transformer.  At the head of a form
;;; the transformer wins.

(define-object-type (enum kind cell) cell? make-cell
  (value cell-value set-cell-value!)
  (symbol cell-symbol)
  (transformer cell-transformer set-cell-transformer!)
  (operation cell-operation set-cell-operation!))  ; an instruction that may replace calls

(define (global-cell symbol namespace)
  (define (find-or-make get put!)
    (when (= (get symbol) false)
      (put! symbol (make-cell unbound symbol false false)))
    (get symbol))
  (if (= namespace user-namespace)
      (find-or-make user-cell set-user-cell!)
      (find-or-make system-cell set-system-cell!)))

(define (user-cell? cell)
  (= cell (user-cell (cell-symbol cell))))

(define (named-system-cell name)
  (global-cell (intern name) system-namespace))

;;; Pre-Scheme and the embedded Scheme meet in system variables, which hold the
;;; handlers that the machine calls and the settings that a dialect chooses.

(define (system-value name)
  (cell-value (named-system-cell name)))

(define (define-system-value! name value)
  (set-cell-value! (named-system-cell name) value))

(define (setting? name)
  (= (system-value name) true))
