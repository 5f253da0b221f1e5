# The factor ν that gives a wanted variance at the last temperature.
# Abodinar (2017), §6.1, Table 6.II. The table has `nu` in a record's details.
#
# The thesis cuts its figures off after two decimals, so a variance of 0.12 lies between 0.12 and
# 0.13. Each pair of `sigma_end` has the square roots of such bounds.
name: abodinar-2017-table-6-2
x-full-size: 1 # times as many seeds are behind the manual's page Reproduction
x-nsa: &nsa {method: noisy-sa, label: nsa, sigma: 3.5, eta: 1.1, cooling: logarithmic}
budgets: [1]
seeds: 1
experiments:
  - instances: [rnd8]
    methods: [{<<: *nsa, t_start: 10.5, t_end: 0.45, sigma_end: [0.3464, 0.3606]}]
  - instances: [bays29]
    methods: [{<<: *nsa, t_start: 40, t_end: 1.66, sigma_end: [0.1732, 0.2]}]
  - instances: [gr17]
    methods: [{<<: *nsa, t_start: 45, t_end: 2, sigma_end: [0.6245, 0.6325]}]
