"""Stages, predictions, and a review with its undoable edits."""
