"""OpenFAST input files of every version: FAST v7, FAST v8 and OpenFAST."""
