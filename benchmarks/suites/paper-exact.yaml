# Proofs for all of the paper's grid.
version: 1
time_limit: 30
memory_limit: 2048
instances:
  - recipe: paper
planners: [exact]
