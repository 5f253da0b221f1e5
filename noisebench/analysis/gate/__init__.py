"""The regression gate, which compares a study with a saved baseline."""
