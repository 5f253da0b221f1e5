"""`--watch`: shows runs while they go on."""
