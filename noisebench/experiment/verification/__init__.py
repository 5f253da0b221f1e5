"""Checks of stored records, for `noisebench verify`."""
