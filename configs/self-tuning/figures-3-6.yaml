# Self-tuned noising against repeated descents on four problems.
# Charon and Hudry, "Self-tuning of the noising methods", §5.1, Figures 3 to 6.
#
# A second of the paper's Sparc 4, whose speed it does not give, is taken as a million trials.
# Part100 is CP-Lib's rand100-100, and Grid1024 is the paper's. Slater200 and Tsp100 are lost; ours
# are generated from the same laws.
name: self-tuning-figures-3-6
x-full-size: 8 # times as many seeds are behind the manual's page Reproduction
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
methods: [repeated-descent, stnm-d, stnm-v]
experiments:
  - {<<: *part, seeds: 20}
  - {<<: *slater, seeds: 10}
  - {<<: *tsp, seeds: 40}
  - <<: *grid
    methods:
      - {method: repeated-descent, label: repeated-descent, neighbourhood: regions, start: regions}
      - {method: stnm-d, label: stnm-d, neighbourhood: regions}
      - {method: stnm-v, label: stnm-v, neighbourhood: regions}
    seeds: 4
