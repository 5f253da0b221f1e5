# The share of moves that Ceperley and Dewing's rule accepts at the first temperature.
# Abodinar (2017), §6.1, Table 6.III.
#
# A run is one random move from a random tour, and `accepted` in its record is 0 or 1.
name: abodinar-2017-table-6-3
x-full-size: 30 # times as many seeds are behind the manual's page Reproduction
x-cd: &cd {method: noisy-sa, label: cd, sigma: 3.5, move: 3-2-opt, cooling: logarithmic, t_end: 0.1}
budgets: [1]
seeds: 500
experiments:
  - {instances: [rnd8], methods: [{<<: *cd, t_start: 10.5, nu: 3}]}
  - {instances: [bays29], methods: [{<<: *cd, t_start: 40, nu: 10}]}
  - {instances: [gr17], methods: [{<<: *cd, t_start: 45, nu: 1}]}
