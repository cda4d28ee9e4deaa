"""Predict the stages of a night."""
