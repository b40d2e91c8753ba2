# One instance for each museum, duration and profile, and every planner for museums.
version: 1
time_limit: 10
memory_limit: 2048
instances:
  - recipe: paper
    sample: 30
planners:
  - {planner: pb-highs, options: moves=k2}
  - {planner: pb-cp-sat, options: moves=k2}
  - {planner: clasp, options: moves=k2}
  - {planner: sat4j, options: moves=k2}
  - {planner: pmv, options: moves=k2}
  - {planner: lpg, options: -n 100 -seed 1234}
  - greedy
  - exact
  - local-search
  - mip
  - enhsp
  - fast-downward
