"""The table engine: text, pasted cells or worksheets in, named columns in SI out."""
