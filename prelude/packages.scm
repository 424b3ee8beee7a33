; The built-in structures.
