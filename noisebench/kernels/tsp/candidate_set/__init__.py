"""Candidate sets: a sparse graph of likely edges, its greedy tours and its α-nearness."""
