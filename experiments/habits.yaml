# Nine ways of tiring, for the policies that need to be told nothing.
seed: 1
horizon: 400
replications: 20
budget: 15
environments:
  - {use: habits, name: blocking, with: {problem: blocking}}
  - {use: habits, name: rotting, with: {problem: rotting}}
  - {use: habits, name: rising, with: {problem: rising}}
  - {use: habits, name: window, with: {problem: window}}
  - {use: habits, name: churn, with: {problem: churn}}
  - {use: habits, name: weekly, with: {problem: weekly}}
  - {use: habits, name: delayed, with: {problem: delayed}}
  - {use: habits, name: seasons, with: {problem: seasons}}
  - {use: habits, name: backfire, with: {problem: backfire}}
policies:
  - adaptive
  - cucb
  - round-robin
  - random
