"""The test lab's own tables: targets, load spectra and layouts."""
