version: 1
family: trip
seed: 3
sizes:
  week: {airports: [5, 10], destinations: 3, days: 7, flights: [20, 40], count: 3, unplanted: 1}
