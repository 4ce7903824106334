# What fairness costs in reward, on five groups of Markov arms, in a few seconds.
seed: 1
horizon: 200
replications: 20
budget: 20%
environments:
  - {use: markov, name: five-groups, with: {problem: equitable}}
measures:
  worst_group: {of: outcome, by: group, across: min}
  longest_wait: {of: wait, across: max, better: lower}
rank_by: worst_group
policies:
  - whittle
  - {use: equitable, name: maximin}
  - {use: equitable, name: nash, with: {welfare: nash}}
  - {use: probfair, sweep: {floor: [0.05, 0.1, 0.15]}}
  - {use: whittle, name: limited, sweep: {max_wait: [6, 10, 20]}}
  - random
