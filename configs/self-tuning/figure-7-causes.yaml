# Why self-tuned noising trails Figure 7 on two instances: is it the rate, or the budget?
# The paper has no such experiment. The first budget of each instance is that of figure-7, and the
# classic method is that of section-5-2.
name: self-tuning-figure-7-causes
x-full-size: 3 # times as many seeds are behind the manual's page Reproduction
x-classic: &classic
  method: noising
  label: classic
  neighbourhood: regions
  distribution: logarithmic
  descent_every: 4
  r_min: 0
x-c100: &c100 {instances: [kroC100], seeds: 20}
x-a200: &a200 {instances: [kroA200], seeds: 4}
methods: [{method: stnm-v, label: stnm-v, neighbourhood: regions}]
experiments:
  - {<<: *c100, budgets: [2e6, 8e6]}
  - {<<: *c100, budgets: [2e6], methods: [{<<: *classic, r_max: [60, 90, 135, 200]}]}
  - {<<: *a200, budgets: [6e7, 2.4e8]}
  - {<<: *a200, budgets: [6e7], methods: [{<<: *classic, r_max: [40, 60, 90]}]}
  - {<<: *a200, budgets: [9.6e8], methods: [{method: stnm-v, label: all moves, neighbourhood: 2-opt}]}
