# Repeated coolings on rnd8, each from the last one's tour or, as in §2.2.5, from a random one.
# Abodinar (2017), §5.1.1, Table 5.III.
#
# One seed is the thesis's experiment: 21 coolings, each from the last one's final tour. The table
# has the mean of `finals` in a record's details. The cooling is geometric, as in table-5-5.
name: abodinar-2017-table-5-3
x-full-size: 10 # times as many seeds are behind the manual's page Reproduction
instances: [rnd8]
methods:
  - method: sa
    label: sa
    move: 2-2-opt
    start: nearest
    cooling: geometric
    t_start: 100
    t_end: 0.001
    alpha: 0.001
    plateau: 8
    repetitions: 21
    repeat_from: [final, random]
budgets: [1e12] # never reached: a cooling ends at t_end
seeds: 20
