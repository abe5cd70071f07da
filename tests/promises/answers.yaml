physics: 2
held wind:
  flow.kinetic_energy: 116206.0
  warming.mean: 0.100868
  warming.max: 1.98078
  fans.0.flow_rate: 254.184
  probes.0.temperature: 2.47039
geostrophic wind:
  flow.kinetic_energy: 122301.0
  warming.mean: 0.1196
  warming.max: 1.85723
  fans.0.flow_rate: 248.575
  probes.0.temperature: 2.41149
soil and buds on a slope:
  flow.kinetic_energy: 101008.0
  warming.mean: 0.16627
  warming.max: 2.11943
  fans.0.flow_rate: 261.93
  probes.0.temperature: 2.66745
a drift over cooling ground:
  flow.kinetic_energy: 118181.0
  warming.mean: 0.156668
  warming.max: 2.11774
  fans.0.flow_rate: 268.494
  probes.0.temperature: 2.58514
a drift round a shed:
  flow.kinetic_energy: 174544.0
  warming.mean: 0.183388
  warming.max: 1.97101
  fans.0.flow_rate: 226.534
  probes.0.temperature: 2.39269
a box with a warm wall:
  flow.kinetic_energy: 94401.5
  warming.mean: 0.195888
  warming.max: 2.17222
  fans.0.flow_rate: 267.442
  probes.0.temperature: 2.59835
sprinklers in moist air:
  flow.kinetic_energy: 113859.0
  warming.mean: 0.164972
  warming.max: 2.13266
  fans.0.flow_rate: 265.504
  probes.0.temperature: 2.6353
