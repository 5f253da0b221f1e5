# Annealing with Meer's cooling: its parameters c and m.
# Burup (2015), §5.3.1, Table 5.2 and Figure 5.2.
#
# The thesis gives seconds. Its Figure 5.1 and Table 5.2 imply about 6e7 / n iterations in one, and
# the budgets here are so many trials.
# Its random graphs are lost; ours are generated from the same laws (Table 5.1).
name: burup-2015-table-5-2
x-full-size: 1 # times as many seeds are behind the manual's page Reproduction
instances: [{generate: tsp-uniform, n: 500, size: 20, seed: 43, name: r500}]
budgets: [7.2e6] # 1 minute
experiments:
  - methods: [{method: sa, label: meer, cooling: meer, c: [0.5, 1, 2], m: [100, 500, 1000]}]
    seeds: 2
  - methods:
      - {method: sa, label: chosen, cooling: meer, c: 1, m: 100}
      - {method: sa, label: stretched, cooling: meer, c: 50000, m: 3.9}
    seeds: 5
