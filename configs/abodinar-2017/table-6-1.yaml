# The share of uphill moves that pass at a temperature.
# Abodinar (2017), §6.1, Table 6.I, without noise: three of its temperatures for each instance.
#
# A run is one random move from a random tour. `frozen` draws the same move for the same seed, and
# rejects it only if it is uphill.
name: abodinar-2017-table-6-1
x-full-size: 25 # times as many seeds are behind the manual's page Reproduction
x-sa: &sa {method: sa, label: sa, move: 3-2-opt, cooling: linear, alpha: 1, t_end: 1e-9}
x-frozen: &frozen {<<: *sa, label: frozen, t_start: 1e-9}
budgets: [1]
seeds: 400
experiments:
  - {instances: [rnd8], methods: [*frozen, {<<: *sa, t_start: [10.5, 20, 49.25]}]}
  - {instances: [gr17], methods: [*frozen, {<<: *sa, t_start: [350.75, 701.5, 1403]}]}
  - {instances: [bays29], methods: [*frozen, {<<: *sa, t_start: [286.75, 573.5, 1147]}]}
