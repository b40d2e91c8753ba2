# The whole protocol of Le Berre, Marquis and Roussel (2013), with their move bound K2.
# `exact` gives the optimum that the others are judged against.
version: 1
time_limit: 900
memory_limit: 2048
instances:
  - recipe: paper
planners:
  - {planner: pb-highs, options: moves=k2}
  - {planner: pb-cp-sat, options: moves=k2}
  - {planner: clasp, options: moves=k2}
  - {planner: sat4j, options: moves=k2}
  - {planner: pmv, options: moves=k2}
  - {planner: lpg, options: -n 100 -seed 1234}
  - greedy
  - exact
