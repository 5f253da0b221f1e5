# The MAX-MIN ant system: the weight of distance against pheromone.
# Burup (2015), §5.3.3, Table 5.4. The run with alpha 0, which ignores pheromone, is an addition.
#
# The thesis gives no speed for its ants. They get the trials of its other methods, n to a tour.
# Its random graphs are lost; ours are generated from the same laws (Table 5.1).
name: burup-2015-table-5-4
x-full-size: 2 # times as many seeds are behind the manual's page Reproduction
instances: [{generate: tsp-uniform, n: 500, size: 20, seed: 43, name: r500}]
budgets: [3.6e7] # 5 minutes
experiments:
  - {methods: [{method: mmas, beta: [1, 3]}], seeds: 2}
  - methods: [{method: mmas, beta: [7, 10, 20]}, {method: mmas, label: no pheromone, alpha: 0}]
    seeds: 5
