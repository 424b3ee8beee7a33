; Scheme 48's hash tables, in which every key has a value, and nearly all of those are #f.
;
; An entry is a pair of a key and a value. It stands in a bucket, and also in a list of all the
; entries, so that a table is walked in the order in which its keys were first set.

(define-record-type table :table
  (new-table same? hash buckets entries entry-count size mutable?)
  table?
  (same? table-same?)
  (hash table-hash)
  (buckets buckets set-buckets!)
  (entries newest-first set-newest-first!)
  (entry-count entry-count set-entry-count!)
  (size table-size set-size!)
  (mutable? mutable? set-mutable?!))

(define default-hash-function %hash)
(define string-hash %hash)
(define symbol-hash %hash)
(define number-hash %hash)
(define datum-hash %hash)
(define table-string-hash %hash)
(define table-symbol-hash %hash)

(define (make-table-maker same? hash)
  (lambda () (new-table same? hash (make-vector 8 '()) '() 0 0 #t)))

(define (make-table . hash)
  ((make-table-maker eqv? (if (null? hash) default-hash-function (car hash)))))

(define make-symbol-table (make-table-maker eq? symbol-hash))
(define make-string-table (make-table-maker string=? string-hash))
(define make-integer-table (make-table-maker = abs))
(define make-datum-table (make-table-maker equal? datum-hash))

(define (make-table-immutable! table)
  (set-mutable?! table #f)
  table)

(define (bucket-index table key)
  (modulo ((table-hash table) key) (vector-length (buckets table))))

(define (find-entry table key)
  (assoc key (vector-ref (buckets table) (bucket-index table key)) (table-same? table)))

(define (table-ref table key)
  (let ((entry (find-entry table key)))
    (and entry (cdr entry))))

(define (table-set! table key value)
  (unless (mutable? table)
    (error "table-set! is given an immutable table, with the key" key))
  (let ((entry (or (find-entry table key) (add-entry! table key))))
    (set-size! table (+ (table-size table) (if value 1 0) (if (cdr entry) -1 0)))
    (set-cdr! entry value)))

(define (add-entry! table key)
  (when (= (entry-count table) (vector-length (buckets table)))
    (set-buckets! table (make-vector (* 4 (entry-count table)) '()))
    (for-each (lambda (entry) (put-in-bucket! table entry)) (newest-first table)))
  (let ((entry (cons key #f)))
    (put-in-bucket! table entry)
    (set-newest-first! table (cons entry (newest-first table)))
    (set-entry-count! table (+ (entry-count table) 1))
    entry))

(define (put-in-bucket! table entry)
  (let ((index (bucket-index table (car entry))))
    (vector-set! (buckets table) index (cons entry (vector-ref (buckets table) index)))))

(define (table-walk visit table)
  (for-each (lambda (entry) (when (cdr entry) (visit (car entry) (cdr entry))))
            (reverse (newest-first table))))

(define (table->entry-list table)
  (let ((found '()))
    (table-walk (lambda (key value) (set! found (cons value found))) table)
    (reverse found)))
