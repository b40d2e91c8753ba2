version: 1
family: museum
seed: 3
museums:
  annex: {rooms: 14, arcs: 32, works: 40, floors: 2, entrances: 2, exits: 2}
  plain: {rooms: 6}
visitors:
  minutes: 30
  profile: [unif, fibo, luby]
  null_share: 10
  master_share: 20
  rhythm: [1, 2]
