# Distance from the optimum, in a tenth and a half of the time that Concorde needs.
# Burup (2015), §5.4.4, Table 5.8.
#
# The thesis gives seconds. Its Figure 5.1 and Table 5.2 imply about 6e7 / n iterations in one, and
# the budgets here are so many trials. It gives no speed for its ants, which get the same.
# It finds that pheromone did next to nothing in its program, so ants without any are run too.
name: burup-2015-table-5-8
x-full-size: 2 # times as many seeds are behind the manual's page Reproduction
methods:
  - rls
  - {method: sa, label: sa, cooling: meer}
  - ea
  - mmas
  - {method: mmas, label: no pheromone, alpha: 0}
seeds: 4
experiments:
  - {instances: [pr439], budgets: [8.9e5, 4.4e6]}
  - {instances: [u724], budgets: [7e5, 3.5e6]}
  - {instances: [vm1084], budgets: [1.5e6, 7.6e6]}
