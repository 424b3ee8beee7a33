; The other structures that transformers may open.
(define-structure main (export main)
  (open prescheme)
  (for-syntax (open scheme srfi-1 destructuring bitwise ascii receiving platform signals))
  (files main))
