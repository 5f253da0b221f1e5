# Annealing on noisy costs, without any correction for the noise.
# Abodinar (2017), §5.4, Table 5.VIII. One seed is the thesis's experiment.
#
# The variances are 0.3 and 2. The section gives no number of steps at a temperature; ours is one.
name: abodinar-2017-table-5-8
x-full-size: 1 # times as many seeds are behind the manual's page Reproduction
x-sa: &sa
  method: noisy-sa
  label: sa
  acceptance: [metropolis, glauber]
  variance: fixed
  sigma: 0.5477
  move: 3-2-opt
  start: nearest
  cooling: linear
x-twice: &twice {<<: *sa, sigma: [0.5477, 1.4142]}
budgets: [1e12] # never reached: a cooling ends at t_end
seeds: 2
experiments:
  - instances: [rnd8]
    methods: [{<<: *sa, repetitions: 21, t_start: 50, t_end: 1e-5, alpha: 1e-5}]
  - instances: [gr17]
    methods: [{<<: *twice, repetitions: 15, t_start: 50, t_end: 0.001, alpha: 0.01}]
    seeds: 640
  - instances: [gr21]
    methods: [{<<: *sa, repetitions: 101, t_start: 90, t_end: 1e-4, alpha: 0.01}]
    seeds: 10
  - instances: [gr24]
    methods: [{<<: *twice, repetitions: 101, t_start: 100, t_end: 1e-5, alpha: 0.001}]
    seeds: 3
