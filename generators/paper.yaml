# The grid of Le Berre, Marquis and Roussel (2013): 2 museums with 480 visitors each.
version: 1
family: museum
seed: 1
museums:
  small: {rooms: 53, arcs: 121, entrances: 1, exits: 1, works: 486, floors: 3}
  large: {rooms: 119, arcs: 304, entrances: 4, exits: 4, works: 1783, floors: 3}
visitors:
  minutes: [15, 60, 120, 180, 300]
  profile: [unif, fibo, luby]
  null_share: [0, 10, 20, 50]
  master_share: [0, 10, 20, 50]
  rhythm: [1, 2]
