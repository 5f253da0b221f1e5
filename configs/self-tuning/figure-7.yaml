# Self-tuned noising on thirteen TSPLIB instances.
# Charon and Hudry, "Self-tuning of the noising methods", §5.1, Figure 7. Its "ei151" is eil51.
#
# A second of the paper's Sparc 4, whose speed it does not give, is taken as a million trials.
# These instances are Euclidean, so the moves are those of the paper's §2.4.
name: self-tuning-figure-7
x-full-size: 2 # times as many seeds are behind the manual's page Reproduction
methods: [{method: stnm-v, label: stnm-v, neighbourhood: regions}]
seeds: 2
experiments:
  - {instances: [eil51, kroC100, lin105], budgets: [2e6], seeds: 40}
  - {instances: [ch150], budgets: [2e7], seeds: 12}
  - {instances: [bier127, kroA200], budgets: [6e7], seeds: 8}
  - {instances: [kroB200, pr144], budgets: [3e8]}
  - {instances: [kroB150], budgets: [9e8]}
  - {instances: [rd400, tsp225], budgets: [9e8], seeds: 3}
  - {instances: [pcb442], budgets: [1.8e9]}
  - {instances: [vm1084], budgets: [3.6e9]}
