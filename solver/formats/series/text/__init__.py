"""Time series written as rows of text, or kept in a workbook."""
