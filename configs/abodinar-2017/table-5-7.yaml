# Metropolis's rule against Glauber's on TSPLIB instances.
# Abodinar (2017), §5.3, Table 5.VII. One seed is the thesis's experiment.
#
# The thesis starts at 50, 100 or 1000 without saying where, and gives the steps at a temperature
# only for rnd8, so the choices below are ours. Its distances between points are real, as here,
# though it compares them with the optima for rounded ones. `auto` supplies the best tours instead.
name: abodinar-2017-table-5-7
x-full-size: 2 # times as many seeds are behind the manual's page Reproduction
x-sa: &sa
  method: sa
  label: sa
  acceptance: [metropolis, glauber]
  move: 3-2-opt
  start: nearest
  cooling: linear
  t_end: 1e-4
  alpha: 0.001
  plateau: 8
  repetitions: 3
x-short-edges: &short {name: [eil51, st70, eil101, rat99, a280, berlin52], rounding: none}
x-long-edges: &long {name: [pr107, bier127, pr76], rounding: none}
budgets: [1e12] # never reached: a cooling ends at t_end
seeds: 3
experiments:
  - {instances: [gr21, gr17, gr24, bays29], methods: [{<<: *sa, t_start: 100}], seeds: 12}
  - {instances: [*short], methods: [{<<: *sa, t_start: 100}]}
  - {instances: [*long], methods: [{<<: *sa, t_start: 1000}]}
  - {instances: [*short, *long], methods: [auto], budgets: [1e6], seeds: 1}
