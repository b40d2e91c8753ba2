# Proofs for all 960 instances of the museum grid of Le Berre, Marquis and Roussel (2013).
version: 1
time_limit: 30
memory_limit: 2048
instances:
  - recipe: paper
planners: [exact]
