# An invented museum with the counts of the larger one in Le Berre, Marquis and Roussel (2013).
version: 1
family: museum
seed: 1
museums:
  large: {rooms: 119, arcs: 304, entrances: 4, exits: 4, works: 1783, floors: 3}
visitors:
  minutes: 120
  profile: unif
  null_share: 10
  master_share: 10
  rhythm: 1
