# The coolings and the mixed move that the thesis describes but does not run, on rnd8.
# Abodinar (2017), §2.2.3 and §4.3. The other settings are those of its Table 5.V, row 3.
name: abodinar-2017-variants
x-full-size: 1 # times as many seeds are behind the manual's page Reproduction
instances: [rnd8]
x-medium: &medium
  method: sa
  move: 3-2-opt
  start: nearest
  t_start: 50
  t_end: 1e-5
  alpha: 0.1
  plateau: 8
  repetitions: 21
methods:
  - {<<: *medium, label: linear, cooling: linear}
  - {<<: *medium, label: random α, cooling: linear, random_alpha: true}
  - {<<: *medium, label: best of the seven moves, cooling: linear, move: best-of-7}
  # Hajek's form, from a temperature that its 4,000 steps can cool.
  - method: sa
    label: logarithmic with b = 1
    move: 3-2-opt
    start: nearest
    cooling: logarithmic
    b: 1
    t_start: 5
    repetitions: 21
budgets: [84168] # 21 coolings of 4,008 steps
seeds: 20
