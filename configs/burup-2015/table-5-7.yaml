# Clusters that are dissolved step by step.
# Burup (2015), §5.4.3, Table 5.7.
#
# The thesis's graphs are lost. The three files follow its Table 5.1, and were written by
#   noisebench generate tsp-clustered -p size=20 -p n=N -p clusters=K -p sigma=S -p seed=R -o FILE
# with N, K, S, R = 100, 4, 0.8, 42; 500, 7, 0.8, 43; and 1000, 15, 0.5, 45.
name: burup-2015-table-5-7
x-full-size: 3 # times as many seeds are behind the manual's page Reproduction
methods:
  - rls
  - {method: sa, label: sa, cooling: meer}
  - ea
  - mmas
seeds: 2
# The first and the last of the thesis's six shifts, for 5 minutes.
experiments:
  - instances: [{generate: perturb, instance: c100.csv, shift: [0, 10], name: c100}]
    budgets: [1.8e8]
  - instances: [{generate: perturb, instance: c500.csv, shift: [0, 10], name: c500}]
    budgets: [3.6e7]
  - instances: [{generate: perturb, instance: c1000.csv, shift: [0, 10], name: c1000}]
    budgets: [1.8e7]
