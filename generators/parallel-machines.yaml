# The 160 instances of Tran and Beck: unrelated machines with setups. See docs/shop-papers.md.
version: 1
family: shop
kind: parallel-machines
seed: 1
jobs: [10, 20, 30, 40]
machines: [2, 3, 4, 5]
count: 10
side: 50
