# The (1+1) evolutionary algorithm: how many moves a mutation should make.
# Burup (2015), §5.3.2, Table 5.3.
#
# The thesis gives seconds. Its Figure 5.1 and Table 5.2 imply about 6e7 / n iterations in one, and
# the budgets here are so many trials.
# Its random graphs are lost; ours are generated from the same laws (Table 5.1).
name: burup-2015-table-5-3
x-full-size: 3 # times as many seeds are behind the manual's page Reproduction
seeds: 4
experiments:
  - instances: [{generate: tsp-uniform, n: 1000, size: 20, seed: 44, name: r1000}]
    methods: [{method: ea, zero: [plus-one, substitute], rate: [0.01, 1, 2]}]
    budgets: [3.6e6] # 1 minute
  - instances: [{generate: tsp-uniform, n: 500, size: 20, seed: 43, name: r500}]
    methods: [{method: ea, zero: substitute, rate: [0.01, 2]}]
    budgets: [3.6e7] # 5 minutes
