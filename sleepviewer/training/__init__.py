"""Train and validate staging models."""
