# An invented museum with the counts of the smaller one in Le Berre, Marquis and Roussel (2013).
version: 1
family: museum
seed: 1
museums:
  small: {rooms: 53, arcs: 121, entrances: 1, exits: 1, works: 486, floors: 3}
visitors:
  minutes: 60
  profile: unif
  null_share: 10
  master_share: 10
  rhythm: 1
