# Job shops with repeated activities, as Barba and Del Valle make them. See docs/shop-papers.md.
version: 1
family: shop
kind: activities
seed: 1
jobs: 6
machines: 6
arcs: [precedence, alternate-precedence, chain-precedence]
runs: [2, 3]
repeated: [5, 10]
count: 50
