"""Compare recipes by cross-validation, beside the bundled ensemble."""
