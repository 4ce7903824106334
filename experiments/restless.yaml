# The nine standard problems of Markov arms, with planners and learners, in about a minute.
seed: 1
horizon: 200
replications: 10
budget: 20%
skip_unsuited: true
environments:
  - {use: markov, name: two-state, with: {problem: two-state}}
  - {use: markov, name: collapsing, horizon: 180, budget: 10%, with: {problem: collapsing, arms: 30}}
  - {use: markov, name: cpap, horizon: 180, with: {problem: cpap, arms: 30}}
  - {use: markov, name: maternal, with: {problem: maternal}}
  - {use: markov, name: circulant, with: {problem: circulant}}
  - {use: markov, name: restart, with: {problem: restart}}
  - {use: markov, name: three-state-cycle, budget: 40%, with: {problem: three-state-cycle, arms: 200}}
  - {use: markov, name: conveyor, horizon: 500, budget: 50%, with: {problem: conveyor, arms: 100}}
  - {use: markov, name: recovering, budget: 25%, with: {problem: recovering, arms: 20}}
# The first three are told the transitions, and the next four learn them.
policies: [lp-update, whittle, myopic, ps-whittle, ucwhittle, wiql, adaptive, cucb, random, none]
