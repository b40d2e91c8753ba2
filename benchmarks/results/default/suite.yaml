# The museums and every folder in domains/, in about ten minutes on two cores.
version: 1
time_limit: 15
memory_limit: 2048
instances:
  - recipe: paper
    sample: 10  # One for each museum and duration.
    planners: [auto, exact, local-search, mip, enhsp, fast-downward, lpg, greedy]
  - domains: all
    planners: [auto, enhsp, fast-downward, kairos, lpg, symk]
planners: [auto, exact, local-search, mip, enhsp, fast-downward, kairos, lpg, symk, greedy]
