# Noising1, Noising2 and annealing as the budget grows.
# Charon and Hudry (2000), "Application of the noising method to the travelling salesman problem",
# §3, Figures 3 to 6.
#
# The paper's rand100 and rand200 are lost; ours are generated from the same laws.
# It prints rates for rand100 and gr120 only. The others are those rates, scaled by the mean edge of
# a good tour: rand200's from rand100's, and the rest from gr120's. Annealing's default is the
# paper's: 35 decreases by 0.925.
name: tsp-2000-figures-3-6
x-full-size: 7 # times as many seeds are behind the manual's page Reproduction
x-rand100: &rand100
  instances: [{generate: tsp-random, n: 100, seed: 1, name: rand100}]
  methods:
    - {method: noising1, label: noising1, r_max: 10, r_min: 5}
    - {method: noising2, label: noising2, r_max: 10, r_min: 5}
    - {method: sa, label: sa, t_start: 8}
x-rand200: &rand200
  instances: [{generate: tsp-random, n: 200, high: 1000, seed: 1, name: rand200}]
  methods:
    - {method: noising1, label: noising1, r_max: 78, r_min: 39}
    - {method: noising2, label: noising2, r_max: 78, r_min: 39}
    - {method: sa, label: sa, t_start: 62}
x-gr120: &gr120
  instances: [gr120]
  methods:
    - {method: noising1, label: noising1, r_max: 80, r_min: 20}
    - {method: noising2, label: noising2, r_max: 80, r_min: 20}
    - {method: sa, label: sa, t_start: 80}
x-kroA100: &kroA100
  instances: [kroA100]
  methods:
    - {method: noising1, label: noising1, r_max: 290, r_min: 73}
    - {method: noising2, label: noising2, r_max: 290, r_min: 73}
    - {method: sa, label: sa, t_start: 290}
x-pr152: &pr152
  instances: [pr152]
  methods:
    - {method: noising1, label: noising1, r_max: 670, r_min: 168}
    - {method: noising2, label: noising2, r_max: 670, r_min: 168}
    - {method: sa, label: sa, t_start: 670}
x-kroB200: &kroB200
  instances: [kroB200]
  methods:
    - {method: noising1, label: noising1, r_max: 204, r_min: 51}
    - {method: noising2, label: noising2, r_max: 204, r_min: 51}
    - {method: sa, label: sa, t_start: 204}
x-lin318: &lin318
  instances: [lin318]
  methods:
    - {method: noising1, label: noising1, r_max: 183, r_min: 46}
    - {method: noising2, label: noising2, r_max: 183, r_min: 46}
    - {method: sa, label: sa, t_start: 183}
x-pcb442: &pcb442
  instances: [pcb442]
  methods:
    - {method: noising1, label: noising1, r_max: 159, r_min: 40}
    - {method: noising2, label: noising2, r_max: 159, r_min: 40}
    - {method: sa, label: sa, t_start: 159}
x-short: &short [100NS, 300NS, 1000NS]
x-long: &long [3000NS, 10000NS]
# The most seeds go where values vary most and runs cost least.
experiments:
  - {<<: *rand100, budgets: *short, seeds: 60}
  - {<<: *rand100, budgets: *long, seeds: 20}
  - {<<: *rand200, budgets: *short, seeds: 32}
  - {<<: *rand200, budgets: *long, seeds: 9}
  - {<<: *gr120, budgets: *short, seeds: 10}
  - {<<: *gr120, budgets: *long, seeds: 4}
  - {<<: *kroA100, budgets: *short, seeds: 10}
  - {<<: *kroA100, budgets: *long, seeds: 4}
  - {<<: *pr152, budgets: *short, seeds: 10}
  - {<<: *pr152, budgets: *long, seeds: 3}
  - {<<: *kroB200, budgets: *short, seeds: 8}
  - {<<: *kroB200, budgets: *long, seeds: 3}
  - {<<: *lin318, budgets: *short, seeds: 5}
  - {<<: *lin318, budgets: *long, seeds: 2}
  - {<<: *pcb442, budgets: *short, seeds: 4}
  - {<<: *pcb442, budgets: *long, seeds: 2}
