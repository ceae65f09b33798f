"""The binary files of data loggers, and the Universal File Format."""
