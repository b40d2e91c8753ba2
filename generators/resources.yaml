# Jobs with windows and costs, like the UNARY and MULTI sets of Heinz and Beck.
# See docs/shop-papers.md.
version: 1
family: shop
kind: resources
seed: 1
jobs: [10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32]
machines: [2, 3, 4]
capacity: [1, 10]
count: 5
