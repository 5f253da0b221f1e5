"""The functions that the package offers to Python programs, a module each."""
