;;; Every Scheme value is one 64-bit word, whose low three bits are a tag.
;;;
;;; Pairs and closures point at two bare words.  Other objects start with a
;;; header.  No value has the tag of a header or of a forwarding word, so the
;;; heap can be read a word at a time without knowing where objects begin.

(define-enumeration tag
  (fixnum pair closure object return-address immediate header forwarded))

(define word-size 8)

(define (words count) (* count word-size))

(define (tag-of value) (bitwise-and value 7))

(define (tagged pointer tag) (+ (address->integer (cast address pointer)) tag))
(define (untagged value tag) (cast (^ integer) (integer->address (- value tag))))

;;; Fixnums have tag zero, so they add and compare as they stand.

(define greatest-fixnum (- (shift-left 1 60) 1))
(define least-fixnum (- (shift-left 1 60)))

(define (fixnum? value) (= (tag-of value) (enum tag fixnum)))
(define (fixnums? a b) (fixnum? (bitwise-ior a b)))
(define (fixnum n) (shift-left n 3))
(define (fixnum-value value) (arithmetic-shift-right value 3))

;;; Immediates and headers keep a kind in the rest of their low byte, and a
;;; payload above it.

(define (compose-word tag kind payload)
  (+ tag (shift-left kind 3) (shift-left payload 8)))

(define (word-is? word tag kind)
  (= (bitwise-and word #xff) (compose-word tag kind 0)))

(define (word-kind word) (bitwise-and (arithmetic-shift-right word 3) 31))
(define (payload word) (arithmetic-shift-right word 8))

(define-enumeration immediate
  (constant char primitive special-form instruction))

(define (make-immediate kind payload) (compose-word (enum tag immediate) kind payload))
(define (immediate-of-kind? value kind) (word-is? value (enum tag immediate) kind))

(define (constant-number n) (make-immediate (enum immediate constant) n))

(define false (constant-number 0))
(define true (constant-number 1))
(define empty-list (constant-number 2))
(define unspecified (constant-number 3))
(define end-of-file (constant-number 4))
(define default-object (constant-number 5))    ; stands for an omitted argument
(define optional-marker (constant-number 6))   ; #!optional
(define rest-marker (constant-number 7))       ; #!rest
(define unbound (constant-number 8))           ; in a variable that has no value yet

;;; The two global environments.  The embedded Scheme code lives in the system
;;; one, so a program cannot break it by redefining a name.

(define user-namespace (constant-number 9))
(define system-namespace (constant-number 10))

(define (namespace? value)
  (or (= value user-namespace) (= value system-namespace)))

(define (boolean truth) (if truth true false))
(define (true? value) (not (= value false)))
(define (null? value) (= value empty-list))

(define (char? value) (immediate-of-kind? value (enum immediate char)))
(define (character char) (make-immediate (enum immediate char) (char->ascii char)))
(define (character-value value) (ascii->char (payload value)))

(define (primitive? value) (immediate-of-kind? value (enum immediate primitive)))
(define (primitive index) (make-immediate (enum immediate primitive) index))

;;; A header's payload is the size in bytes of what follows.  The kinds from
;;; STRING on hold raw bytes, which the collector skips.

(define-enumeration kind
  (vector
   symbol keyword cell frame code continuation port record applicable
   scope alias rules repetition macro
   string flonum bignum))

(define (make-header kind size) (compose-word (enum tag header) kind size))

(define (raw-header? word)
  (and (= (tag-of word) (enum tag header))
       (>= (word-kind word) (enum kind string))))

;;; The words that an object takes up, with its header and padding.

(define (footprint header)
  (arithmetic-shift-right (+ (payload header) (- (words 2) 1)) 3))
