# A first look, in about a second: 30 arms, budget 6, 300 rounds, 5 replications.
seed: 1
horizon: 300
replications: 5
budget: 6
environments:
  - {use: rogue, with: {arms: 30}}
policies: [cobrah-sb, cucb, swucb, random]
