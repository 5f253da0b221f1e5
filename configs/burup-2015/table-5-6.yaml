# Starting from Christofides' tour instead of a random one.
# Burup (2015), §5.4.2, Table 5.6. The random starts are there to compare with.
#
# The thesis gives seconds. Its Figure 5.1 and Table 5.2 imply about 6e7 / n iterations in one, and
# the budgets here are so many trials.
# Its random graphs are lost; ours are generated from the same laws (Table 5.1).
name: burup-2015-table-5-6
x-full-size: 9 # times as many seeds are behind the manual's page Reproduction
methods:
  - {method: rls, start: [random, christofides]}
  - {method: sa, label: sa, cooling: meer, start: [random, christofides]}
  - {method: ea, start: [random, christofides]}
seeds: 6
experiments:
  - instances: [{generate: tsp-uniform, n: 100, size: 20, seed: 42, name: r100}]
    budgets: [3e6] # 5 s
  - instances: [{generate: tsp-uniform, n: 500, size: 20, seed: 43, name: r500}]
    budgets: [3.6e6] # 30 s
  - instances: [{generate: tsp-uniform, n: 1000, size: 20, seed: 44, name: r1000}]
    budgets: [3.6e6] # 1 min
