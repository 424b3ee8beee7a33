;; Counts the words of its input in SQLite, and shows the commonest three.
;;
;;   prescheme run examples/words.scm -lsqlite3 < README.md

(c-import "<sqlite3.h>"
  (type sqlite3) (type sqlite3-stmt)
  sqlite3-open sqlite3-close sqlite3-exec sqlite3-errmsg
  sqlite3-prepare-v2 sqlite3-bind-text sqlite3-step sqlite3-reset sqlite3-finalize
  sqlite-ok sqlite-done sqlite-transient)

(c-import "<stdio.h>" printf scanf)

(define (expect wanted status database)
  (unless (= status wanted)
    (display (sqlite3-errmsg database) (current-error-port))
    (newline (current-error-port))
    (exit 1)))

(define (execute database sql for-each-row)
  (expect sqlite-ok (sqlite3-exec database sql for-each-row null-address (null-pointer)) database))

(define (show-row context count columns names)
  (printf "%4s %s\n" (vector-ref columns 1) (vector-ref columns 0))
  0)

(define (insert-words! database)
  (let-storage ((prepared (^ sqlite3-stmt))
                (word (array char 64)))
    (expect sqlite-ok
            (sqlite3-prepare-v2 database "insert into words values (lower(?))" -1
                                prepared (null-pointer))
            database)
    (let ((insert (deref prepared)))
      (while (= (scanf "%63s" word) 1)
        (sqlite3-bind-text insert 1 word -1 sqlite-transient)
        (expect sqlite-done (sqlite3-step insert) database)
        (sqlite3-reset insert))
      (sqlite3-finalize insert))))

(define (main)
  (let-storage ((opened (^ sqlite3)))
    (let* ((status (sqlite3-open ":memory:" opened))
           (database (deref opened)))
      (expect sqlite-ok status database)
      (execute database "create table words (word)" show-row)
      (insert-words! database)
      (execute database
               "select word, count(*) from words group by word order by 2 desc, 1 limit 3"
               show-row)
      (sqlite3-close database))))
