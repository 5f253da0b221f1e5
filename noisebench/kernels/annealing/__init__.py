"""Simulated annealing: Markov chains over any neighbourhood, and the quantised annealer's base."""
