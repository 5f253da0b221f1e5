# First and last temperatures and the rate of cooling, on rnd8.
# Abodinar (2017), §5.2.1, Table 5.V.
#
# One seed is the thesis's experiment: 21 coolings, each from the last one's final tour. The table
# has the mean of `finals` in a record's details. The text names a linear cooling, but the figures
# are those of a geometric one, so both are run.
name: abodinar-2017-table-5-5
x-full-size: 1 # times as many seeds are behind the manual's page Reproduction
instances: [rnd8]
x-medium: &medium
  method: sa
  move: 3-2-opt
  start: nearest
  t_start: 50
  t_end: 1e-5
  alpha: 0.1
  plateau: 8
  repetitions: 21
x-both: &both {<<: *medium, cooling: [geometric, linear]}
budgets: [1e12] # never reached: a cooling ends at t_end
experiments:
  - seeds: 40
    methods:
      - {<<: *both, label: row 1, t_start: 100}
      - {<<: *both, label: row 2, t_start: 10}
      - {<<: *both, label: row 3}
      - {<<: *both, label: row 4, t_end: 0.01}
      - {<<: *both, label: row 5, t_end: 1e-6}
      - {<<: *both, label: row 6, t_end: 1e-8}
      - {<<: *both, label: row 7, alpha: 0.8}
      - {<<: *both, label: row 9, alpha: 0.01}
  - seeds: 2
    methods: [{<<: *medium, label: row 8, cooling: geometric, alpha: 1e-5}]
