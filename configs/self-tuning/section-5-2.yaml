# Self-tuning against the same method with a rate that is tuned by a sweep.
# Charon and Hudry, "Self-tuning of the noising methods", §5.2; the classic method is its Figure 2.
#
# The instances and budgets are three of those of self-tuning/figures-3-6. The classic method also
# runs at half the budget, since the paper expects self-tuning to need at most twice as much.
name: self-tuning-section-5-2
x-full-size: 10 # times as many seeds are behind the manual's page Reproduction
x-classic: &classic
  {method: noising, label: classic, distribution: logarithmic, descent_every: 4, r_min: 0}
x-part: &part {instances: [rand100-100], seeds: 6}
x-slater: &slater {instances: [{generate: lop-slater, n: 200, seed: 1, name: Slater200}], seeds: 6}
x-tsp: &tsp {instances: [{generate: tsp-random, n: 100, seed: 1, name: Tsp100}], seeds: 20}
methods: [stnm-v]
experiments:
  - {<<: *part, budgets: [1e7]}
  - {<<: *part, budgets: [5e6, 1e7], methods: [{<<: *classic, r_max: [40, 60, 90, 135, 200]}]}
  - {<<: *slater, budgets: [2e7]}
  - {<<: *slater, budgets: [1e7, 2e7], methods: [{<<: *classic, r_max: [0.3, 0.5, 0.8, 1.2, 2]}]}
  - {<<: *tsp, budgets: [1e8]}
  - {<<: *tsp, budgets: [5e7, 1e8], methods: [{<<: *classic, r_max: [1.5, 2.2, 3.3, 5]}]}
