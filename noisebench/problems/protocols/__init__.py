"""The problems as integer programs, for `exact`."""
