# yaml-language-server: $schema=experiment.schema.json
seed: 1
horizon: 500
replications: 10
budget: 20%
environments:
  - {name: "my-environment", command: [./plugin], with: {arms: 30}}
policies: [cucb, swucb, round-robin, random]
