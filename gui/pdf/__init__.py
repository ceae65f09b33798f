"""The test plan on paper: its layout, its pictures and the PDF file."""
