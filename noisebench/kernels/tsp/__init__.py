"""Kernels for the symmetric travelling salesman problem.

- Neighbourhoods: two_opt/, or_opt.pyx and swaps.pyx.
- Whole algorithms: chained_lk.pyx (Lin-Kernighan), eax.pyx (edge assembly crossover) and
  ant_colony.pyx.
- Data structures: metric.pyx, kdtree.pyx, neighbour_table.pyx, two_level_tour.pyx and
  candidate_set/.
"""
