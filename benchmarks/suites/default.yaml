# The museums and every folder in domains/, in about ten minutes on two cores.
version: 1
time_limit: 15
memory_limit: 2048
instances:
  - recipe: paper
    sample: 10  # One for each museum and duration.
    planners: [exact, local-search, mip, enhsp, fast-downward, lpg, greedy]
  - domains: all
    planners: [enhsp, fast-downward, lpg, symk]
planners: [exact, local-search, mip, enhsp, fast-downward, lpg, symk, greedy]
