; The files of examples/boxed-vm, as one plain program.
(include "../../../examples/boxed-vm/values.scm"
         "../../../examples/boxed-vm/scanner.scm"
         "../../../examples/boxed-vm/bytecode.scm"
         "../../../examples/boxed-vm/compiler.scm"
         "../../../examples/boxed-vm/machine.scm"
         "../../../examples/boxed-vm/main.scm")
