"""OpenFAST input files of every age: FAST v7, FAST v8 and OpenFAST."""
