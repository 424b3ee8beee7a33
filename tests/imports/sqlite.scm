;; SQLite: opening, a callback, prepared statements, and a function that SQL calls.

(c-import "<sqlite3.h>"
  (type sqlite3) (type sqlite3-stmt)
  sqlite3-open sqlite3-errmsg sqlite3-exec sqlite3-free (close-database "sqlite3_close")
  sqlite3-prepare-v2 sqlite3-bind-int64 sqlite3-bind-text sqlite3-step sqlite3-reset
  sqlite3-column-int64 sqlite3-column-double sqlite3-column-text sqlite3-finalize
  sqlite3-create-function sqlite3-value-int sqlite3-result-int sqlite3-mprintf
  sqlite-ok sqlite-row sqlite-done sqlite-transient sqlite-utf8 sqlite-ioerr-read)

(define-record-type tally :tally (make-tally rows)
  (rows integer tally-rows set-tally-rows!))

(define (print-row tally count texts names)
  (set-tally-rows! tally (+ (tally-rows tally) 1))
  (do ((i 0 (+ i 1))) ((= i count) 0)
    (display (vector-ref names i))
    (display "=")
    (display (vector-ref texts i))
    (newline)))

(define (twice context count operands)
  (sqlite3-result-int context (* 2 (sqlite3-value-int (vector-ref operands 0)))))

(define (insert! statement id name)
  (sqlite3-bind-int64 statement 1 id)
  (sqlite3-bind-text statement 2 name -1 sqlite-transient)
  (unless (= (sqlite3-step statement) sqlite-done)
    (error "cannot insert"))
  (sqlite3-reset statement))

(define (with-statement database sql use)
  (let-storage ((statement (^ sqlite3-stmt)))
    (unless (= (sqlite3-prepare-v2 database sql -1 statement (null-pointer)) sqlite-ok)
      (error "cannot prepare"))
    (use (deref statement))
    (sqlite3-finalize (deref statement))))

(define (use database)
  (sqlite3-exec database "create table t (id, name)" (null-pointer) null-address (null-pointer))
  (with-statement database "insert into t values (?, ?)"
    (lambda (statement)
      (insert! statement 1 "one")
      (insert! statement -20 "two")))
  (sqlite3-create-function database "twice" 1 sqlite-utf8 null-address
                           twice (null-pointer) (null-pointer))
  (let ((tally (make-tally 0)))
    (sqlite3-exec database "select name, twice(id) as n from t" print-row tally (null-pointer))
    (display (tally-rows tally))
    (newline)
    (deallocate tally))
  (with-statement database "select id, id / 8.0, name from t order by id"
    (lambda (statement)
      (do () ((not (= (sqlite3-step statement) sqlite-row)))
        (display (sqlite3-column-int64 statement 0))
        (display " ")
        (display (sqlite3-column-double statement 1))
        (display " ")
        (display (cast (^ char) (sqlite3-column-text statement 2)))
        (newline))))
  (let-storage ((message (^ char)))
    (sqlite3-exec database "select * from none" (null-pointer) null-address message)
    (display (deref message))
    (newline)
    (sqlite3-free (deref message))))

(define (main)
  (let-storage ((database (^ sqlite3)))
    (unless (= (sqlite3-open ":memory:" database) sqlite-ok)
      (display (sqlite3-errmsg (deref database))))
    (use (deref database))
    (let ((text (sqlite3-mprintf "%Q %ld\n" "it's" sqlite-ioerr-read)))
      (display text)
      (sqlite3-free text))
    (close-database (deref database))))
