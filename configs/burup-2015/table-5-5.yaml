# Local search, annealing, the (1+1) EA and ants, by size and by time.
# Burup (2015), §5.4.1, Table 5.5. The methods' defaults are the thesis's settings.
#
# The thesis gives seconds. Its Figure 5.1 and Table 5.2 imply about 6e7 / n iterations in one, and
# the budgets here are so many trials. It gives no speed for its ants, which get the same.
# Its random graphs are lost; ours are generated from the same laws (Table 5.1).
name: burup-2015-table-5-5
x-full-size: 4 # times as many seeds are behind the manual's page Reproduction
x-walks: &walks
  - rls
  - {method: sa, label: sa, cooling: meer}
  - ea
methods: [*walks, mmas]
seeds: 4
experiments:
  - instances: &r100 [{generate: tsp-uniform, n: 100, size: 20, seed: 42, name: r100}]
    budgets: [3e6, 1.8e7] # 5 s and 30 s
  - {instances: *r100, methods: *walks, budgets: [1.8e8]} # 5 minutes
  - instances: [{generate: tsp-uniform, n: 1000, size: 20, seed: 44, name: r1000}]
    budgets: [3e5, 1.8e6, 1.8e7] # 5 s, 30 s and 5 minutes
  # The sizes in between, at 5 s.
  - {instances: [{generate: tsp-uniform, n: 250, size: 20, seed: 1, name: r250}], budgets: [1.2e6]}
  - {instances: [{generate: tsp-uniform, n: 500, size: 20, seed: 43, name: r500}], budgets: [6e5]}
  - {instances: [{generate: tsp-uniform, n: 750, size: 20, seed: 35, name: r750}], budgets: [4e5]}
