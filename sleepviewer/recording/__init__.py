"""Open a night lazily; its channels, derivations and montages."""
