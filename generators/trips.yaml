# Random timetables in the size classes of Babukova (2016). See docs/trips.md.
version: 1
family: trip
seed: 1
sizes:
  class1: {airports: [5, 10], destinations: [2, 4], days: [6, 10], flights: [12, 20], count: 10, unplanted: 2}
  class2: {airports: [10, 30], destinations: [4, 8], days: [10, 20], flights: [30, 50], count: 10, unplanted: 2}
  class3: {airports: [30, 60], destinations: [15, 18], days: [20, 30], flights: [200, 300], count: 10, unplanted: 2}
  class4: {airports: [60, 80], destinations: [20, 25], days: [30, 40], flights: [2000, 3000], count: 10}
