# A policy and an environment in C++. Build them first, with `make` in this folder.
horizon: 100
replications: 10
budget: 3
environments:
  - {command: [cobrah, bridge, --environment, --, ./machines]}
policies:
  - {command: [cobrah, bridge, --, ./cucb], with: {ties: first}}
  - {use: cucb, with: {ties: first}}
  - whittle
  - random
