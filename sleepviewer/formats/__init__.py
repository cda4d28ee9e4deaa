"""Hypnograms in and out."""
