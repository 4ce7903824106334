# The paper's synthetic experiment: 100 arms, budget 20, 4,000 rounds, 20 replications.
seed: 1
horizon: 4000
replications: 20
budget: 20
environments:
  - {use: rogue, with: {arms: 100}}
policies:
  - cobrah-sb
  - {use: cobrah-sb, name: cobrah-sb-theory, with: {radius: theory}}
  - cucb
  - swucb
  - {use: swucb, name: swucb-first, with: {ties: first}}
  - random
