# The trip family's solvers on all four size classes.
version: 1
time_limit: 10
memory_limit: 2048
instances:
  - recipe: trips
planners: [exact, mip, ip, cp, fast-downward]
