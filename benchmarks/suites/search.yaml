# The search family's solvers on the nine grids of Tables 2 and 3 of Morin and others.
version: 1
time_limit: 10
memory_limit: 2048
instances:
  - recipe: search
    set: [shapes=grid, steps=17]
planners: [exact, total-detection, cp-sum, cp-max]
