;;; A Scheme virtual machine.  Build it with
;;;
;;;   prescheme build examples/scheme-vm/packages.scm -o scheme-vm
;;;
;;; Each structure opens only those above it.

;;; Memory

(define-structure tagged-values
  (export (tag :syntax) (immediate :syntax) (kind :syntax)
          word-size words tag-of tagged untagged word-is? word-kind payload
          greatest-fixnum least-fixnum fixnum? fixnums? fixnum fixnum-value
          make-immediate immediate-of-kind?
          false true empty-list unspecified end-of-file default-object
          optional-marker rest-marker unbound user-namespace system-namespace namespace?
          boolean true? null? char? character character-value primitive? primitive
          make-header raw-header? footprint)
  (open prescheme ps-memory ps-structs)
  (files (memory values)))

(define-structure heap
  (export megabyte initialize-heap! allocate heap-size heap-limit heap-in-use heap-overrun?
          for-each-heap-word make-root root-ref root-set!
          collect! :outcome early made-room heap-full relocate relocate-word!
          collection-wanted? collection-count collect-always!
          request-collection! request-heap-size! request-replacement!)
  (open prescheme ps-memory ps-record-types ps-data-types ps-syntax ps-structs ps-control
        ps-flexvectors tagged-values)
  (files (memory heap) (memory collector)))

(define-structure objects
  (export pair? cons car cdr set-car! set-cdr!
          closure? make-closure closure-code closure-environment overwrite-closure!
          object? object-header object-contents object-size has-kind? allocate-object
          shrink-object! slot-count slot-pointer slot set-slot! fill-slots!
          ((define-object-type define-slots initialize-slots! one) :syntax)
          vector? new-vector
          string? string-size string-text string-slice string-char set-string-char!
          new-string bytes->string text->string buffer->string
          flonum? flonum flonum-value
          record? record-type applicable? applicable-procedure procedure?)
  (open prescheme ps-memory ps-structs ps-bits ps-slices ps-string-buffers tagged-values heap)
  (files (memory objects)))

(define-structure lists
  (export cadr cddr caddr cdddr (list :syntax) measure-list list-length list? list-tail
          for-each fold every? map reverse reverse-onto! memq? assq
          words->list vector->list list->object list->vector)
  (open prescheme ps-receive ps-syntax tagged-values objects)
  (files (memory lists)))

(define-structure symbols
  (export symbol? make-symbol intern intern-public interned-symbols symbol-name symbol-text
          symbol-properties set-symbol-properties! symbol-names-macro set-symbol-names-macro!
          keyword? keyword-symbol symbol->keyword
          cell? cell-symbol cell-value set-cell-value! cell-transformer set-cell-transformer!
          cell-operation set-cell-operation! global-cell user-cell?
          named-system-cell system-value define-system-value! setting?)
  (open prescheme ps-data-types ps-syntax ps-options ps-strings ps-hash-tables ps-arenas
        tagged-values heap objects)
  (files (memory symbols)))

(define-structure failures
  (export (fail :syntax) fail-for-memory failed? take-failure! if-room-for
          deepest-nesting nested nested-value)
  (open prescheme ps-syntax tagged-values heap objects lists)
  (files (memory failures)))

;;; Numbers

(define-structure naturals
  (export :natural make-natural natural-count digit-bits digit set-digit! digits-below digits-from
          trimmed clear-digits! copy-digits! leading-zeros shifted-digit
          compare-naturals add! subtract! scale! multiply! divide!)
  (open prescheme ps-receive ps-syntax ps-unsigned-integers ps-structs ps-bits ps-vectors)
  (files (numbers naturals)))

(define-structure bignums
  (export bignum? word->integer integer-compare integer-add integer-subtract
          integer-multiply integer-divide integer-quotient
          split-integer flonum->integer add-integer-text! digits->integer)
  (open prescheme ps-receive ps-syntax ps-data-types ps-numbers ps-bits ps-control ps-options
        ps-number-text ps-string-buffers tagged-values objects naturals)
  (files (numbers bignums)))

(define-structure arithmetic
  (export number? integer? number->float number->exact compare-numbers
          number-log number-atan inexact-power
          add subtract multiply divide negate number-quotient number-remainder number-modulo)
  (open prescheme ps-receive ps-syntax ps-numbers ps-flonums
        (subset ps-arithmetic (finite? infinite?))
        tagged-values objects failures bignums)
  (files (numbers arithmetic)))

(define-structure numerals
  (export number->text text->number)
  (open prescheme ps-data-types ps-syntax
        ps-options ps-characters ps-strings ps-number-text ps-string-buffers
        tagged-values objects failures bignums arithmetic)
  (files (numbers numerals)))

;;; The operating system

(define-structure posix
  (export last-error-text call-was-interrupted?
          (open-flag :syntax) open-descriptor close-descriptor read-bytes write-bytes seek
          terminal? file-exists? with-working-directory
          forever readable-within? writable-within? pause
          run-command open-pipe close-pipe pipe-descriptor pipe->integer integer->pipe
          environment-variable (signal-number :syntax) catch-signal! set-timer!)
  (open prescheme ps-memory ps-record-types ps-syntax ps-structs)
  (files (io posix)))

(define-structure events
  (export (event :syntax) post-event! events-pending? take-event! fail-on-break catch-signals!)
  (open prescheme ps-syntax ps-structs ps-bits ps-control failures posix)
  (files (io events)))

(define-structure equality
  (export eqv? equal?)
  (open prescheme ps-memory ps-syntax ps-flexvectors
        tagged-values heap objects failures bignums events)
  (files (memory equality)))

;;; The compiler

(define-structure bytecode
  (export (op :syntax) (operands :syntax) first-operands
          describe-operation operation-arity opcode-for redefined-opcode first-operation-opcode
          withdraw-operation!
          largest-operand instruction wide-instruction redefinable instruction?
          opcode-at operation-at wide-operand-at operand-a-at operand-b-at
          :signature make-signature fixed-signature signature-size
          make-code code-arity code-room code-required code-optional code-rest
          code-name code-source code-start code-length)
  (open prescheme ps-data-types ps-syntax ps-structs tagged-values heap objects symbols)
  (files (compiler bytecode)))

(define-structure scopes
  (export scope? make-scope scope-parent scope-size scope-open? has-frame? scope-namespace
          scope-uses scope-base set-scope-base! scope-start set-scope-start!
          bind! bind-variable! binds-variable? for-each-variable
          note-use! note-assignment! note-capture! note-exposure!
          alias? make-alias identifier? identifier->symbol strip-aliases
          :meaning local-variable local-keyword global-name look-up transformer-of same-meaning?
          macro? make-macro macro-procedure
          frame? environment? allocate-frame frame-parent frame-variable frame-scope
          frame-extensions set-frame-extensions! extend-frame! environment->scope)
  (open prescheme ps-data-types ps-syntax tagged-values objects lists symbols failures)
  (files (compiler scopes)))

(define-structure macro-rules
  (export rules? make-rules expand-rules)
  (open prescheme ps-syntax tagged-values heap objects lists symbols failures equality scopes)
  (files (compiler syntax-rules)))

(define-structure tree
  (export :expression literal reference assignment global-definition extension conditional
          disjunction sequence abstraction block iteration application current-environment
          :node make-node node-expression next-node (node-list :syntax) map-to-nodes node-count
          count-tail-calls deallocate-nodes!)
  (open prescheme ps-record-types ps-data-types ps-flexvectors tagged-values lists bytecode scopes)
  (files (compiler tree)))

(define-structure analysis
  (export analyze install-special-forms! make-plain-variable!)
  (open prescheme ps-receive ps-record-types ps-data-types ps-syntax ps-flexvectors
        tagged-values objects lists symbols failures bytecode scopes macro-rules tree)
  (files (compiler analyze) (compiler special-forms)))

(define-structure assembler
  (export assemble here depth set-depth! deepen! small-operand?
          emit! emit-plain! emit-with-value! emit-word! start-jump! land-jump! jump-over!)
  (open prescheme ps-syntax ps-control ps-flexvectors tagged-values failures bytecode)
  (files (compiler assembler)))

(define-structure compiler
  (export compile)
  (open prescheme ps-receive ps-data-types ps-syntax ps-options
        tagged-values objects lists symbols failures bytecode scopes tree analysis assembler)
  (files (compiler generate)))

;;; The machine

(define-structure primitive-table
  (export install-primitives! call-primitive primitive-name
          ((define-primitive define-command define-type) :syntax)
          define-predicate define-variadic define-unchecked-variadic
          argument argument-count argument-list arguments->object
          fold-arguments arguments-ordered?
          anything a-pair a-list a-vector a-string a-text a-symbol a-char a-fixnum a-count
          text? if-below)
  (open prescheme ps-record-types ps-flexvectors
        tagged-values objects lists symbols failures)
  (files (primitives table)))

(define-structure machine
  (export initialize-machine! run)
  (open prescheme ps-memory ps-record-types ps-data-types ps-syntax ps-numbers ps-flonums
        ps-unsigned-integers ps-structs ps-bits ps-options ps-vectors
        tagged-values heap objects lists symbols failures events
        bytecode scopes primitive-table)
  (files (machine registers) (machine instructions) (machine calls)
         (machine continuations) (machine operations)))

;;; Input and output

(define-structure ports
  (export initialize-ports! current-input current-output console-error
          port? input-port? output-port? string-port? embedded-port? port-open? port-name descriptor
          set-port-echo! :mode reading writing appending updating
          open-file-port open-pipe-port open-input-bytes open-embedded-text
          open-output-string close-port!
          peek-port read-port! push-back! input-ready? discard-input!
          put-char! put-text! finish-output! flush-port! flush-all-ports!
          output-ready? output-so-far discard-output! seek-port!)
  (open prescheme ps-memory ps-data-types ps-syntax ps-control ps-strings
        tagged-values heap objects lists failures posix events)
  (files (io ports)))

(define-structure character-names
  (export name->char char->name)
  (open prescheme ps-syntax ps-structs ps-control ps-options ps-strings ps-flexvectors)
  (files (io character-names)))

(define-structure reader
  (export read-datum delimiter?)
  (open prescheme ps-data-types ps-syntax ps-options ps-characters ps-strings ps-string-buffers
        ps-control tagged-values heap objects lists symbols failures numerals ports character-names)
  (files (io reader)))

(define-structure printer
  (export print-value :style displayed written)
  (open prescheme ps-data-types ps-syntax ps-options ps-characters ps-strings
        tagged-values objects lists symbols failures arithmetic numerals events
        bytecode scopes primitive-table ports character-names reader)
  (files (io printer)))

;;; Primitives.  These export nothing: their top levels fill the table.

(define-structure data-primitives (export)
  (open prescheme ps-memory ps-syntax ps-strings
        tagged-values heap objects lists symbols failures equality primitive-table)
  (files (primitives data)))

(define-structure number-primitives (export)
  (open prescheme ps-numbers ps-flonums
        tagged-values objects failures arithmetic numerals primitive-table)
  (files (primitives numbers)))

(define-structure text-primitives (export)
  (open prescheme ps-memory ps-data-types ps-syntax ps-control ps-options ps-characters
        ps-strings ps-slices
        tagged-values objects lists failures primitive-table character-names)
  (files (primitives text)))

(define-structure io-primitives (export)
  (open prescheme (subset ps-system (exit))
        tagged-values heap objects symbols failures bignums posix
        primitive-table ports reader printer)
  (files (primitives io)))

(define-structure reflection-primitives (export)
  (open prescheme ps-syntax ps-structs ps-string-buffers
        tagged-values heap objects lists symbols failures
        bytecode scopes analysis compiler primitive-table)
  (files (primitives reflection)))

;;; The program

(define-structure sources
  (export core-source open-source)
  (open prescheme ps-data-types ps-syntax ps-options ps-strings ps-hash-tables
        objects failures primitive-table ports)
  (files sources))

(define-structure main
  (export main)
  (open prescheme ps-data-types ps-syntax ps-display ps-options ps-strings ps-number-text ps-system
        ps-format tagged-values heap objects symbols failures events analysis compiler
        primitive-table machine ports reader printer sources
        data-primitives number-primitives text-primitives io-primitives reflection-primitives)
  (files main))
