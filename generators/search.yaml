# The search experiment of Morin and others, with invented tunnels. See docs/search.md.
version: 1
family: search
seed: 1
shapes: [grid, diagonals, tunnels]
size: 11
steps: [9, 11, 13, 15, 17, 19]
pod: [0.3, 0.6, 0.9]
stay: [0.3, 0.6, 0.9]
