"""What compiled code is built from: decorators, and bit, vector and random primitives."""
