"""Wind profiles, spectra, coherence and synthesis."""
