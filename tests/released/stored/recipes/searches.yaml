version: 1
family: search
seed: 3
shapes: [grid, diagonals, tunnels]
size: 3
steps: 4
pod: 0.6
stay: [0.3, 0.9]
