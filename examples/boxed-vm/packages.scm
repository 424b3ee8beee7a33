;;; A small dynamic language, compiled to bytecode.
;;;
;;;   prescheme run examples/boxed-vm/packages.scm < examples/boxed-vm.in

(define-structure boxed-vm (export main)
  (open prescheme ps-memory ps-numbers ps-receive ps-syntax ps-record-types ps-data-types
        ps-structs ps-slices ps-bits ps-control ps-display ps-format
        ps-options ps-characters ps-strings ps-number-text ps-vectors ps-flexvectors
        ps-string-buffers ps-arenas ps-system)
  (files values scanner bytecode compiler machine main))

; not on 32-bit: it keeps the bits of a float in a word
