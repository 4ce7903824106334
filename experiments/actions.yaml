# Markov arms with several kinds of play, each with a cost, in under a minute.
seed: 1
horizon: 200
replications: 10
budget: 25%
environments:
  - {use: markov, name: two-process, budget: [25%, 100%], with: {problem: two-process}}
  - {use: markov, name: random-actions, horizon: 100, budget: 50%, with: {problem: random-actions, arms: 16}}
  - {use: markov, name: epidemic, horizon: 20, with: {problem: epidemic}}
policies:
  # These are told the transitions.
  - lp-update
  - hawkins
  - myopic
  - {use: whittle, action: 1}
  - {use: whittle, action: 2}
  # These learn them.
  - adaptive
  - lpql
  - {use: ps-whittle, action: 1}
  - random
  - none
