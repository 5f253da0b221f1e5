"""The parts of `noisebench run`."""
