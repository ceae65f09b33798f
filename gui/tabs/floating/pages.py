"""The pages, in order."""

PAGES = ()
