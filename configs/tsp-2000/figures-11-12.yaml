# Noising1 against annealing on large Euclidean tours, with moves between nearby squares.
# Charon and Hudry (2000), §4, Figures 11 and 12. Noising2 is here for a remark in that section.
#
# The paper's Euc1000 is lost; ours is generated from the same law. Grid2500 is the paper's.
# Annealing spans the paper's temperatures (60 or 30 decreases by 0.925), but in 36 plateaus.
# To save time, this file stops at 3000NS. The figures go on to 10000NS, as the manual's page does.
name: tsp-2000-figures-11-12
x-full-size: 3 # times as many seeds are behind the manual's page Reproduction
x-squares: &squares {neighbourhood: regions, start: regions}
x-noising1: &noising1 {<<: *squares, method: noising1, label: noising1, r_min: 0}
x-noising2: &noising2 {<<: *squares, method: noising2, label: noising2, r_min: 0}
x-sa: &sa {<<: *squares, method: sa, label: sa}
x-short: &short {budgets: [100NS, 300NS, 1000NS], seeds: 5}
x-long: &long
  budgets: [3000NS] # at full size: [3000NS, 10000NS]
  seeds: 2
experiments:
  - <<: *long
    instances: &vm [vm1084]
    methods: &vm-pair [{<<: *noising1, r_max: 700}, {<<: *sa, t_start: 400, t_end: 3.72}]
  - {<<: *short, instances: *vm, methods: [*vm-pair, {<<: *noising2, r_max: 700}]}
  - <<: *long
    instances: &d [d1291]
    methods: &d-pair [{<<: *noising1, r_max: 200}, {<<: *sa, t_start: 90, t_end: 0.837}]
  - {<<: *short, instances: *d, methods: [*d-pair, {<<: *noising2, r_max: 200}], seeds: 16}
  - <<: *long
    instances: &euc [{generate: tsp-uniform, n: 1000, seed: 1, name: Euc1000}]
    methods: &euc-pair [{<<: *noising1, r_max: 0.04}, {<<: *sa, t_start: 0.02, t_end: 0.00193}]
  - {<<: *short, instances: *euc, methods: [*euc-pair, {<<: *noising2, r_max: 0.04}]}
  - <<: *long
    instances: &grid [{generate: tsp-grid, n: 2500, name: Grid2500}]
    methods: &grid-pair [{<<: *noising1, r_max: 0.03}, {<<: *sa, t_start: 0.03, t_end: 0.00289}]
  - {<<: *short, instances: *grid, methods: [*grid-pair, {<<: *noising2, r_max: 0.03}], seeds: 2}
