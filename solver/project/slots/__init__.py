"""The results that a project keeps, one module an area."""
