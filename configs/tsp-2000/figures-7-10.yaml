# How much Noising2 depends on its rates, its descents and its restarts.
# Charon and Hudry (2000), §3, Figures 7 to 10.
#
# The paper's rand100 is lost; ours is generated from the same law.
name: tsp-2000-figures-7-10
x-full-size: 20 # times as many seeds are behind the manual's page Reproduction
instances: [{generate: tsp-random, n: 100, seed: 1, name: rand100}]
x-tuned: &tuned {method: noising2, r_max: 10, r_min: 5, descent_every: 4, restarts: 32}
methods:
  - {<<: *tuned, label: figure 7, r_max: [6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}
  - {<<: *tuned, label: figure 8, r_min: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]}
  # descent_every is the paper's alpha, and 0 means never.
  - <<: *tuned
    label: figure 9
    descent_every: [2, 3, 4, 5, 6, 8, 10, 16, 32, 64, 256, 0]
    restarts: [32, 0]
  # The paper's axis is 1000 / restarts.
  - <<: *tuned
    label: figure 10
    descent_every: [4, 0]
    restarts: [500, 250, 125, 62, 32, 16, 8, 4, 2, 0]
budgets: [1000NS]
seeds: 30
