"""Random numbers that are drawn and used many at a time, by vector code."""
