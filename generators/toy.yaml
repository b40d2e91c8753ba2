# The toy museum of Le Berre, Marquis and Roussel (2013). The best tour has a utility of 16.
version: 1
family: museum
visits:
  toy:
    minutes: 15
    entrances: r2
    exits: r3
    arcs:
      - [r2, r3, 5]
    works:
      a1: {room: r2, utility: 5, minutes: 3}
      a2: {room: r2, utility: 15, minutes: 8}
      a3: {room: r3, utility: 11, minutes: 3}
