"""The parts of `noisebench solve`."""
