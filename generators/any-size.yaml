# Any size: museplan generate any-size --set rooms=500 --set minutes=90 --out DIR
# Counts that are left empty follow from the number of rooms.
version: 1
family: museum
seed: 1
museums:
  museum:
    rooms: 30
    arcs:
    works:
    floors:
    entrances: 1
    exits: 1
visitors:
  minutes: 60
  profile: unif
  null_share: 10
  master_share: 10
  rhythm: 1
