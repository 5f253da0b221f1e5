# How much the two constants of self-tuning matter.
# Charon and Hudry, "Self-tuning of the noising methods", §5.3 and §5.4, Figures 8 and 9.
#
# The instances and budgets are those of self-tuning/figures-3-6. The paper takes smaller steps.
name: self-tuning-figures-8-9
x-full-size: 6 # times as many seeds are behind the manual's page Reproduction
x-part: &part {instances: [rand100-100], budgets: [1e7]}
x-slater: &slater
  instances: [{generate: lop-slater, n: 200, seed: 1, name: Slater200}]
  budgets: [2e7]
x-tsp: &tsp
  instances: [{generate: tsp-random, n: 100, seed: 1, name: Tsp100}]
  budgets: [1e8]
x-grid: &grid
  instances: [{generate: tsp-grid, n: 1024, name: Grid1024}]
  budgets: [1e8]
methods:
  - {method: stnm-v, label: share, accepted_share: [0.05, 0.15, 0.3, 0.45]}
  - {method: stnm-v, label: weight, threshold_weight: [0.1, 0.3, 0.5, 0.7, 0.9]}
experiments:
  - {<<: *part, seeds: 3}
  - {<<: *slater, seeds: 3}
  - {<<: *tsp, seeds: 12}
  - {<<: *grid, seeds: 2}
