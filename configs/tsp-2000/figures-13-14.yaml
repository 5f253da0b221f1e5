# Rates, descents and restarts on a large Euclidean tour.
# Charon and Hudry (2000), §4, Figures 13 and 14.
name: tsp-2000-figures-13-14
x-full-size: 5 # times as many seeds are behind the manual's page Reproduction
instances: [vm1084]
# Without descents and restarts, this is Noising1.
x-plain: &plain
  method: noising
  neighbourhood: regions
  start: regions
  r_max: 700
  r_min: 0
  descent_every: 0
  restarts: 0
methods:
  - {<<: *plain, label: figure 13 left, r_max: [100, 400, 600, 1000, 1500]}
  - {<<: *plain, label: figure 13 right, r_max: 400, r_min: [0, 100, 200]}
  - {<<: *plain, label: figure 14 left, descent_every: [2, 4, 16, 0]}
  - {<<: *plain, label: figure 14 right, restarts: [250, 32, 4, 0]}
budgets: [1000NS]
seeds: 6
