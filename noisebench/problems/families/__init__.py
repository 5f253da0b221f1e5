"""What the problems' families of random instances are built from."""
