# Codes over four symbols: noise on the vectors, with the size raised after each success.
# Charon and Hudry (2001), §3.4, which reports on the work of Bogdanova.
#
# The review names neither the lengths and distances nor the budget, so these are ours. A run's
# value is the number of words in the largest code that it found.
name: review-2001-section-3-4
x-full-size: 1 # times as many seeds are behind the manual's page Reproduction
instances:
  - {generate: code, q: 4, n: 6, d: 4, name: "n = 6, d = 4"}
  - {generate: code, q: 4, n: 7, d: 5, name: "n = 7, d = 5"}
methods:
  - {method: noising-data, label: noising, r_max: 1, r_min: 0}
  - repeated-descent
budgets: [3e7]
seeds: 4
