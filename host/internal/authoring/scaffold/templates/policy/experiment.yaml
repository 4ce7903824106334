# yaml-language-server: $schema=experiment.schema.json
seed: 1
horizon: 500
replications: 10
budget: 20%
environments:
  - {use: rogue, with: {arms: 50}}
policies:
  - {name: "my-policy", command: [./plugin]}
  - cobrah-sb
  - cucb
  - swucb
  - random
