"""Our own reader of EDF, EDF+ and BDF: lazy, true to gaps and rates, and tolerant of faulty headers."""
