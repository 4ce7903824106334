# A policy that trains first, beside learners that start from nothing. Only a whole lap of the conveyor pays.
horizon: 500
budget: 50%
replications: 5
environments:
  - {use: markov, name: conveyor, with: {problem: conveyor, arms: 100, dynamics: hidden}}
policies:
  - {command: [python3, pooled.py], train: {rounds: 2500}}
  - wiql
  - random
