"""A gearbox of two planetary stages and one parallel stage."""
