"""The SQLite store of reviews, their history and predictions."""
