# Seven kinds of move on the toy problem rnd8.
# Abodinar (2017), §5.1.1, Table 5.II.
#
# One seed is the thesis's experiment: 21 coolings, each from the last one's final tour. The table
# has the mean of `finals` in a record's details. The text names a linear cooling, but the figures are
# those of a geometric one; see table-5-5.
name: abodinar-2017-table-5-2
x-full-size: 4 # times as many seeds are behind the manual's page Reproduction
instances: [rnd8]
methods:
  - method: sa
    label: sa
    move: [1-random-opt, 1-previous-opt, 1-next-opt, 2-1-opt, 2-2-opt, 3-1-opt, 3-2-opt]
    start: nearest
    cooling: geometric
    t_start: 50
    t_end: 1e-5
    alpha: 0.1
    plateau: 8
    repetitions: 21
budgets: [1e12] # never reached: a cooling ends at t_end
seeds: 40
