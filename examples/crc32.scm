;;; Prints the CRC-32 of standard input, the checksum of zip and PNG.
;;;
;;;   prescheme run examples/crc32.scm < FILE
;;;
;;; The top level is ordinary Scheme, run by the compiler.  The loop that
;;; fills the table is not in the C; the finished table is.

(define (shift-out-bit crc)
  (if (odd? crc)
      (bitwise-xor (logical-shift-right crc 1) #xedb88320)
      (logical-shift-right crc 1)))

(define table (make-u32vector 256 0))

(do ((byte 0 (+ byte 1)))
    ((= byte 256))
  (do ((bit 0 (+ bit 1))
       (crc byte (shift-out-bit crc)))
      ((= bit 8) (u32vector-set! table byte crc))))

(define (add-byte crc byte)
  (bitwise-xor (u32vector-ref table (bitwise-and (bitwise-xor crc byte) #xff))
               (logical-shift-right crc 8)))

(define (port-crc port)
  (let loop ((crc #xffffffff))
    (receive (char eof? status) (read-char port)
      (cond ((not (= status (enum errors no-errors)))
             (error "cannot read the input" status))
            (eof? (bitwise-xor crc #xffffffff))
            (else (loop (add-byte crc (char->ascii char))))))))

(define (main)
  (format #t "~8,'0x~%" (integer->unsigned (port-crc (current-input-port))))
  0)
