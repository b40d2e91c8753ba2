# Flexible job shops with setups, like those of Oddi and others. See docs/shop-papers.md.
version: 1
family: shop
kind: job-shop
seed: 1
jobs: [10, 15, 20]
machines: 5
count: 5
flexible: 15
choices: 2
setups: 25
