"""Importing in the window: the questions, the preview, and the export of the blade."""
