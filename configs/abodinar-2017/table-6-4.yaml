# Annealing on noisy costs: the effort and the tours of NSA and of Gutjahr and Pflug's method.
# Abodinar (2017), §6.2, Table 6.IV. Its "Comp. Cost" is `effort` in a record's details, divided
# by the repetitions.
#
# The thesis has one chain of 200 coolings, each from the last one's tour if it does as in chapter 5.
# Here each seed is a chain: of 4 coolings in this file, and of 200 behind the manual's page
# Reproduction. The thesis does not name this chapter's move; 3-2-opt is the one that it prefers in
# chapter 5. rnd8-start.txt is the tour of its Figure 6.1.
name: abodinar-2017-table-6-4
x-full-size: 1 # times as many seeds are behind that page
x-first-seed: 2001 # of those, since a larger pilot used the ones from 1001 on
x-all: &all
  method: noisy-sa
  sigma: 3.5
  cooling: logarithmic
  move: 3-2-opt
  start: nearest
  repetitions: 4 # at full size: 200
x-nsa-mh: &nsa-mh {label: NSA-MH, acceptance: metropolis, variance: nsa, eta: 1.1}
x-gp-mh: &gp-mh {label: GP-MH, acceptance: metropolis, variance: gutjahr-pflug, gamma: 1.01}
x-nsa-cd: &nsa-cd {label: NSA-CD, acceptance: ceperley-dewing, variance: nsa, eta: [1.1, 1.2]}
# Only the effort is needed at η = 2, and it is the same in every cooling.
x-steep: &steep {<<: *nsa-cd, eta: [2], repetitions: 1}
# A record has one best observation for all its coolings. Of two, it is that of a cooling which
# starts from a good tour, as the thesis's do.
x-two: &two {<<: *nsa-mh, label: two coolings, repetitions: 2}
x-rnd8: &rnd8 {<<: *all, t_start: 10.5, t_end: 0.45, start: rnd8-start.txt}
x-gr17: &gr17 {<<: *all, t_start: 45, t_end: 2}
x-bays29: &bays29 {<<: *all, t_start: 40, t_end: 1.66}
budgets: [1e12] # never reached: a cooling ends at t_end
experiments:
  - instances: [rnd8]
    methods: [{<<: [*nsa-mh, *rnd8]}, {<<: [*gp-mh, *rnd8]}, {<<: [*nsa-cd, *rnd8], nu: 3}]
    seeds: 3
  - instances: [gr17]
    methods: [{<<: [*nsa-mh, *gr17]}, {<<: [*gp-mh, *gr17]}, {<<: [*nsa-cd, *gr17]}]
    seeds: 6
  - instances: [bays29]
    methods: [{<<: [*nsa-mh, *bays29]}, {<<: [*gp-mh, *bays29]}, {<<: [*nsa-cd, *bays29], nu: 10}]
    seeds: 3
  - {instances: [rnd8], methods: [{<<: [*steep, *rnd8], nu: 3}], seeds: 1}
  - {instances: [gr17], methods: [{<<: [*steep, *gr17]}], seeds: 1}
  - {instances: [bays29], methods: [{<<: [*steep, *bays29], nu: 10}], seeds: 1}
  - {instances: [rnd8], methods: [{<<: [*two, *rnd8]}], seeds: 9}
  - {instances: [gr17], methods: [{<<: [*two, *gr17]}], seeds: 9}
  - {instances: [bays29], methods: [{<<: [*two, *bays29]}], seeds: 9}
