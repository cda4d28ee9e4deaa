"""Signal processing for the picture. NumPy only, so that the first page is drawn early."""
