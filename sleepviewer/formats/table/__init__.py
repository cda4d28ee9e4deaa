"""One tolerant reader for everything that is, or can be laid out as, rows and columns."""
