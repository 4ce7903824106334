# The paper's case study on a synthetic cohort: 378 people, 312 rounds, five budgets, 10 replications.
seed: 1
horizon: 312
replications: 10
budget: [5%, 10%, 20%, 40%, 80%]
burn_in: 30
environments:
  - {use: enrollment, with: {arms: 378}}
policies:
  - cobrah-ff
  - {use: cobrah-ff, name: cobrah-ff-theory, with: {radius: theory}}
  - cucb
  - swucb
  - {use: swucb, name: swucb-first, with: {ties: first}}
  - random
