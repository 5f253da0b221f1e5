# Clique partitioning: noise on the data against annealing, in equal CPU time.
# Charon and Hudry (2001), "The noising methods: a generalization of some metaheuristics", §3.1.
#
# The review's runs took 100 to 1400 s on a workstation of 1993. It gives no count of trials; 50 ms
# here are some tens of millions. Its graphs are lost. Ours have its largest size and its ranges of
# weights, but those from -1 to 1 include 0. Its annealing is said to be tuned at best. Ours has its
# 15 decreases, from the best of three temperatures (1, 2 and 4 times 100) in a pilot on weights100.
name: review-2001-section-3-1
x-full-size: 5 # times as many seeds are behind the manual's page Reproduction
instances:
  - &ones {generate: cpp-random, n: 150, low: -1, high: 1, seed: 1, name: weights1}
  - &hundreds {generate: cpp-random, n: 150, low: -100, high: 100, seed: 2, name: weights100}
  - &thousands {generate: cpp-random, n: 150, low: -1000, high: 1000, seed: 3, name: weights1000}
# The review finds that annealing needs 1.7 to 3.3 times as long.
budgets: [50ms, 85ms]
seeds: 12
experiments:
  - methods: [{method: noising-data, label: noising, scale: max-weight, r_max: 0.8, r_min: 0.4}]
    budgets: [50ms]
  - {instances: [*ones], methods: [{method: sa, label: sa, t_start: 1.4, t_end: 0.435}]}
  - {instances: [*hundreds], methods: [{method: sa, label: sa, t_start: 100, t_end: 31}]}
  - {instances: [*thousands], methods: [{method: sa, label: sa, t_start: 1000, t_end: 310}]}
