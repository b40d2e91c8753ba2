# Guided tours, which are temporal tasks. A plan's value is its makespan.
version: 1
time_limit: 10
memory_limit: 2048
instances:
  - recipe: guided
  - domains: guided-museum
planners: [auto, lns, kairos, lpg, patterns]
