# Every method, with its defaults, on the same instances and in the same CPU time.
# No paper has this comparison. Budgets are times, since the methods' trials differ in cost.
# To save time, this file stops at 100 ms. The table in the manual goes on to 1 s.
name: all-methods
x-full-size: 2 # times as many seeds are behind the manual's page Reproduction
x-general: &general
  - auto
  - descent
  - repeated-descent
  - noising1
  - noising2
  - {method: noising, label: noising (logarithmic), distribution: logarithmic}
  - noising-data
  - noising-forget
  - stnm-v
  - stnm-d
  - memetic
  - threshold
  - {method: threshold, label: threshold (systematic), exploration: systematic}
  - sa
  - {method: noisy-sa, label: noisy-sa (no error), sigma: 0}
  - rls
  - ea
  - tabu
  - lahc
  - ils
  - exact
budgets: [10ms, 100ms] # at full size: [10ms, 100ms, 1s]
seeds: 2
experiments:
  - instances: [kroA200, pcb442]
    methods: [*general, mmas]
  - instances: [t1d100.01, be75eec_150, rand200-100, rand300-5]
    methods: *general
