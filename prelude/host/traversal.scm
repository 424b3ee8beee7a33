; The list procedures that call a procedure. They also do what SRFI 1 asks of them.

(define (map procedure items . more)
  (if (null? more)
      (let next ((items items) (results '()))
        (if (null? items)
            (reverse results)
            (next (cdr items) (cons (procedure (car items)) results))))
      (let next ((lists (cons items more)) (results '()))
        (if (memq '() lists)
            (reverse results)
            (next (map cdr lists) (cons (apply procedure (map car lists)) results))))))

(define (for-each procedure items . more)
  (apply map procedure items more)
  (if #f #f))

(define (member key items . same)
  (if (null? same)
      (%member key items)
      (let next ((items items))
        (if (null? items)
            #f
            (if ((car same) key (car items)) items (next (cdr items)))))))

(define (assoc key entries . same)
  (if (null? same)
      (%assoc key entries)
      (let ((found (member key entries (lambda (key entry) ((car same) key (car entry))))))
        (if found (car found) #f))))
