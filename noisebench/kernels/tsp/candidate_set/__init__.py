"""The candidate set: a sparse graph of likely edges, its greedy tours and its alpha-nearness."""
