"""The test plan as a document: text, tables and figures, free of any file format."""
