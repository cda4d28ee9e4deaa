"""The whole night on one time axis."""
