# Tours: mixing the acceptance rule, the exploration and the variants of noising and annealing.
# Charon and Hudry (2001), §3.3.
#
# Its two random instances are lost; ours are generated from the same law. It names neither its four
# TSPLIB instances nor all of its ten methods, so those are left out. Temperatures are from the
# paper of 2000. Its Euclidean runs are those of tsp-2000/figures-11-12.
name: review-2001-section-3-3
x-full-size: 6 # times as many seeds are behind the manual's page Reproduction
instances: [{generate: tsp-random, n: 100, seed: [1, 2], name: rand100}]
methods:
  - {method: noising1, label: N, r_max: 10, r_min: 5}
  - {method: noising2, label: NRD, r_max: 10, r_min: 5}
  - {method: noising, label: RN, r_max: 10, r_min: 5, exploration: random}
  - {method: sa, label: SA, t_start: 8}
  - {method: sa, label: adaptive SA, t_start: 8, cooling: adaptive}
  - method: noising
    label: systematic SA
    distribution: logarithmic
    schedule: geometric
    r_max: 8
    r_min: 0.522
experiments:
  - {budgets: [100NS], seeds: 100}
  - {budgets: [1000NS], seeds: 40}
  - {budgets: [10000NS], seeds: 12}
