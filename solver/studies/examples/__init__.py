"""The built-in examples, one module each."""
