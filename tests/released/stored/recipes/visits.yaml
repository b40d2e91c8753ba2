version: 1
family: museum
visits:
  two-rooms:
    minutes: 12.5
    entrances: r2
    exits: r3
    arcs:
      - [r2, r3, 5]
    works:
      a1: {room: r2, utility: 5, minutes: 3, required: true}
      a2: {room: r3, utility: 1.5, minutes: 0.5}
