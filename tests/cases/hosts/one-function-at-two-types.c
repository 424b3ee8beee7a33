long negate(long n) { return -n; }
