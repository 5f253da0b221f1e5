# Linear ordering: two noising methods, annealing, and their hybrids with a genetic algorithm.
# Charon and Hudry (2001), §3.2.
#
# The review's profiles of votes, of up to 240 candidates, are lost, and it does not say how they
# were drawn. A generated tournament stands in, since `lop-votes` profiles are too easy to tell the
# methods apart. The review's first rates, 40 for N1 and 80 for N2, suit its own weights. Ours come
# from a pilot on another tournament, where N1 did best from 160 to 640, and N2 from 40 to 160.
name: review-2001-section-3-2
x-full-size: 2 # times as many seeds are behind the manual's page Reproduction
instances: [{generate: lop-random, n: 150, seed: 1, name: margins150}]
x-methods:
  - &n1 {method: noising1, label: N1, r_max: 320, r_min: 0}
  # 40 decreases by 0.925.
  - &n2
    method: noising
    label: N2
    distribution: logarithmic
    schedule: geometric
    r_max: 80
    r_min: 3.54
  - &sa {method: sa, label: SA, t_start: 80, t_end: 3.54}
experiments:
  - {methods: [*n1, *n2, *sa], budgets: [3000NS], seeds: 6}
  - budgets: [40000NS]
    seeds: 2
    methods:
      - [*n1, *n2, *sa]
      - {method: memetic, label: hybrid N1, improver: "noising1(r_max=320, r_min=0)"}
      - method: memetic
        label: hybrid N2
        improver: "noising(distribution=logarithmic, schedule=geometric, r_max=80, r_min=3.54)"
      - {method: memetic, label: hybrid SA, improver: "sa(t_start=80, t_end=3.54)"}
