; SRFI 1, the list library.

(define (optional operands default)
  (if (pair? operands) (car operands) default))

(define (complement predicate)
  (lambda (item) (not (predicate item))))

; Constructors.

(define (xcons tail head) (cons head tail))

(define (cons* head . rest)
  (if (null? rest) head (cons head (apply cons* rest))))

(define (list-tabulate size compute)
  (do ((index (- size 1) (- index 1))
       (items '() (cons (compute index) items)))
      ((< index 0) items)))

(define (make-list size . fill)
  (list-tabulate size (lambda (index) (optional fill #f))))

(define (list-copy items)
  (if (pair? items) (cons (car items) (list-copy (cdr items))) items))

(define (circular-list . items)
  (if (pair? items) (set-cdr! (last-pair items) items))
  items)

(define (iota size . start+step)
  (let ((start (optional start+step 0))
        (step (if (pair? start+step) (optional (cdr start+step) 1) 1)))
    (list-tabulate size (lambda (index) (+ start (* index step))))))

; Predicates.

(define proper-list? list?)

(define (circular-list? items)
  (let race ((slow items) (fast items))
    (and (pair? fast)
         (pair? (cdr fast))
         (or (eq? (cdr slow) (cddr fast))
             (race (cdr slow) (cddr fast))))))

(define (dotted-list? items)
  (not (or (list? items) (circular-list? items))))

(define not-pair? (complement pair?))

(define (null-list? items)
  (cond ((pair? items) #f)
        ((null? items) #t)
        (else (error "null-list? expects a list, but is given" items))))

(define (neighbours-all? related? items)
  (or (null? items) (every related? items (cdr items))))

(define (list= same? . lists)
  (neighbours-all? (lambda (a b) (and (= (length a) (length b)) (every same? a b) #t))
                   lists))

; Selectors.

(define first car)
(define second cadr)
(define third caddr)
(define fourth cadddr)
(define (fifth items) (list-ref items 4))
(define (sixth items) (list-ref items 5))
(define (seventh items) (list-ref items 6))
(define (eighth items) (list-ref items 7))
(define (ninth items) (list-ref items 8))
(define (tenth items) (list-ref items 9))

(define (car+cdr pair) (values (car pair) (cdr pair)))

(define (take items size)
  (if (zero? size) '() (cons (car items) (take (cdr items) (- size 1)))))

(define drop list-tail)

(define (pair-count items)
  (do ((items items (cdr items))
       (total 0 (+ total 1)))
      ((not (pair? items)) total)))

(define (take-right items size) (drop items (- (pair-count items) size)))
(define (drop-right items size) (take items (- (pair-count items) size)))
(define (split-at items size) (values (take items size) (drop items size)))

(define (last-pair items)
  (if (pair? (cdr items)) (last-pair (cdr items)) items))

(define (last items) (car (last-pair items)))

; Whole lists.

(define (length+ items)
  (and (not (circular-list? items)) (length items)))

(define (concatenate lists) (apply append lists))
(define (append-reverse items tail) (append (reverse items) tail))
(define (zip . lists) (apply map list lists))

(define (unzip rows . selectors)
  (apply values (map (lambda (select) (map select rows)) selectors)))

(define (unzip1 rows) (unzip rows first))
(define (unzip2 rows) (unzip rows first second))
(define (unzip3 rows) (unzip rows first second third))
(define (unzip4 rows) (unzip rows first second third fourth))
(define (unzip5 rows) (unzip rows first second third fourth fifth))

(define (count predicate . lists)
  (length (apply filter-map predicate lists)))

; Folds and maps.

(define (fold-rows combine seed rows)
  (if (null? rows)
      seed
      (fold-rows combine (apply combine (append (car rows) (list seed))) (cdr rows))))

; The lists themselves, then their cdrs, and so on until one ends.
(define (tail-rows lists)
  (if (memq '() lists) '() (cons lists (tail-rows (map cdr lists)))))

(define (fold combine seed . lists) (fold-rows combine seed (apply zip lists)))
(define (fold-right combine seed . lists) (fold-rows combine seed (reverse (apply zip lists))))
(define (pair-fold combine seed . lists) (fold-rows combine seed (tail-rows lists)))

(define (pair-fold-right combine seed . lists)
  (fold-rows combine seed (reverse (tail-rows lists))))

(define (reduce combine identity items)
  (if (null? items) identity (fold combine (car items) (cdr items))))

(define (reduce-right combine identity items)
  (reduce combine identity (reverse items)))

(define (unfold stop? item next seed . make-tail)
  (let build ((seed seed))
    (if (stop? seed)
        ((optional make-tail (lambda (seed) '())) seed)
        (cons (item seed) (build (next seed))))))

(define (unfold-right stop? item next seed . tail)
  (let build ((seed seed) (items (optional tail '())))
    (if (stop? seed) items (build (next seed) (cons (item seed) items)))))

(define map-in-order map)
(define (append-map procedure . lists) (concatenate (apply map procedure lists)))
(define (filter-map procedure . lists) (filter values (apply map procedure lists)))

(define (pair-for-each procedure . lists)
  (for-each (lambda (row) (apply procedure row)) (tail-rows lists)))

; Filters and searches.

(define (partition predicate items)
  (let sort ((items items) (in '()) (out '()))
    (cond ((null? items) (values (reverse in) (reverse out)))
          ((predicate (car items)) (sort (cdr items) (cons (car items) in) out))
          (else (sort (cdr items) in (cons (car items) out))))))

(define (filter predicate items)
  (receive (in out) (partition predicate items) in))

(define (remove predicate items) (filter (complement predicate) items))

(define (span predicate items)
  (let scan ((items items) (prefix '()))
    (if (and (pair? items) (predicate (car items)))
        (scan (cdr items) (cons (car items) prefix))
        (values (reverse prefix) items))))

(define (break predicate items) (span (complement predicate) items))
(define (take-while predicate items) (receive (prefix rest) (span predicate items) prefix))
(define (drop-while predicate items) (receive (prefix rest) (span predicate items) rest))

(define (find-tail predicate items)
  (and (pair? items)
       (if (predicate (car items)) items (find-tail predicate (cdr items)))))

(define (find predicate items)
  (let ((tail (find-tail predicate items)))
    (and tail (car tail))))

(define (any predicate . lists)
  (let scan ((lists lists))
    (and (not (memq '() lists))
         (or (apply predicate (map car lists))
             (scan (map cdr lists))))))

(define (every predicate . lists)
  (let scan ((lists lists) (result #t))
    (if (or (not result) (memq '() lists))
        result
        (scan (map cdr lists) (apply predicate (map car lists))))))

(define (list-index predicate . lists)
  (let scan ((lists lists) (index 0))
    (cond ((memq '() lists) #f)
          ((apply predicate (map car lists)) index)
          (else (scan (map cdr lists) (+ index 1))))))

(define (delete key items . same)
  (remove (lambda (item) ((optional same equal?) key item)) items))

(define (delete-duplicates items . same)
  (reverse (apply lset-adjoin (optional same equal?) '() items)))

; Association lists.

(define (alist-cons key value entries) (cons (cons key value) entries))

(define (alist-copy entries)
  (map (lambda (entry) (if (pair? entry) (cons (car entry) (cdr entry)) entry)) entries))

(define (alist-delete key entries . same)
  (remove (lambda (entry) ((optional same equal?) key (car entry))) entries))

; Lists as sets.

(define (subset? same? a b)
  (every (lambda (item) (and (member item b same?) #t)) a))

(define (lset<= same? . sets)
  (neighbours-all? (lambda (a b) (subset? same? a b)) sets))

(define (lset= same? . sets)
  (neighbours-all? (lambda (a b) (and (subset? same? a b) (subset? (lambda (x y) (same? y x)) b a)))
                   sets))

(define (lset-adjoin same? set . items)
  (fold (lambda (item set) (if (any (lambda (old) (same? old item)) set) set (cons item set)))
        set
        items))

(define (lset-union same? . sets)
  (reduce (lambda (next union) (if (null? union) next (apply lset-adjoin same? union next)))
          '()
          sets))

(define (lset-intersection same? set . others)
  (filter (lambda (item) (every (lambda (other) (member item other same?)) others)) set))

(define (lset-diff+intersection same? set . others)
  (partition (lambda (item) (not (any (lambda (other) (member item other same?)) others))) set))

(define (lset-difference same? set . others)
  (receive (difference common) (apply lset-diff+intersection same? set others) difference))

(define (lset-xor same? . sets)
  (reduce (lambda (b a) (append (lset-difference same? a b) (lset-difference same? b a)))
          '()
          sets))

; A procedure whose name ends in `!` may reuse its operands' pairs, but need not.

(define (append! . lists)
  (reduce-right (lambda (front back)
                  (if (null? front) back (begin (set-cdr! (last-pair front) back) front)))
                '()
                lists))

(define (concatenate! lists) (apply append! lists))

(define take! take)
(define drop-right! drop-right)
(define split-at! split-at)
(define reverse! reverse)
(define append-reverse! append-reverse)
(define append-map! append-map)
(define map! map)
(define filter! filter)
(define partition! partition)
(define remove! remove)
(define take-while! take-while)
(define span! span)
(define break! break)
(define delete! delete)
(define delete-duplicates! delete-duplicates)
(define alist-delete! alist-delete)
(define lset-union! lset-union)
(define lset-intersection! lset-intersection)
(define lset-difference! lset-difference)
(define lset-xor! lset-xor)
(define lset-diff+intersection! lset-diff+intersection)
