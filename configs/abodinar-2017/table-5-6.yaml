# Temperatures from the chance of accepting a move of the mean size (Algorithm 3).
# Abodinar (2017), §5.2.2, Table 5.VI. The table has `t_start` and `t_end` in a record's details.
#
# A run samples 10,000 moves, so ten seeds make the thesis's 100,000. It does not name the move;
# 3-2-opt is the one that it prefers in §5.2.1.
name: abodinar-2017-table-5-6
x-full-size: 4 # times as many seeds are behind the manual's page Reproduction
x-sa: &sa {method: sa, move: 3-2-opt}
methods:
  - {<<: *sa, label: wide, p_start: 0.9, p_end: 1e-5}
  - {<<: *sa, label: narrow, p_start: 0.8, p_end: 0.001}
budgets: [2e5]
experiments:
  - {instances: [rnd8], seeds: 80}
  - instances:
      - [bays29, gr17, gr24, gr21]
      - {name: [eil51, pr76, eil101, pr107, bier127, a280], rounding: none}
    seeds: 10
