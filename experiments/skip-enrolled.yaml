# How much of COBRAH's lead in the case study comes from not visiting the enrolled.
seed: 1
horizon: 312
replications: 10
budget: [5%, 10%, 20%, 40%, 80%]
burn_in: 30
environments: [enrollment]
policies:
  - cobrah-ff
  - cucb
  - {use: cucb, name: cucb-skip, with: {skip_enrolled: true}}
  - random
  - {use: random, name: random-skip, with: {skip_enrolled: true}}
