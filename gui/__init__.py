"""The Spanwise window."""
