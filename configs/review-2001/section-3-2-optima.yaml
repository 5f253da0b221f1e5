# Linear ordering: how often self-tuned noising finds a proven optimum.
# Charon and Hudry (2001), §3.2; also §5.1 of "Self-tuning of the noising methods".
#
# The papers' 5790 instances of 15 to 100 items are lost. LOLIB's 50 input-output tables, whose
# optima are proven, stand in. No time is given; the budget is that of the second paper's Part100.
name: review-2001-section-3-2-optima
x-full-size: 24 # times as many seeds are behind the manual's page Reproduction
instances: [lolib/IO]
methods: [stnm-d]
budgets: [1e7]
seeds: 4
