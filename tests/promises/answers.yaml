physics: 2
held wind:
  flow.kinetic_energy: 122650.0
  warming.mean: 0.104629
  warming.max: 1.92536
  fans.0.flow_rate: 272.167
  probes.0.temperature: 2.46928
geostrophic wind:
  flow.kinetic_energy: 134016.0
  warming.mean: 0.112596
  warming.max: 1.91074
  fans.0.flow_rate: 269.078
  probes.0.temperature: 2.42948
soil and buds on a slope:
  flow.kinetic_energy: 80272.8
  warming.mean: 0.152225
  warming.max: 2.06727
  fans.0.flow_rate: 264.89
  probes.0.temperature: 2.61592
a drift over cooling ground:
  flow.kinetic_energy: 94929.0
  warming.mean: 0.133885
  warming.max: 2.01078
  fans.0.flow_rate: 274.45
  probes.0.temperature: 2.54175
a drift round a shed:
  flow.kinetic_energy: 94252.1
  warming.mean: 0.141013
  warming.max: 2.0132
  fans.0.flow_rate: 274.374
  probes.0.temperature: 2.53097
a box with a warm wall:
  flow.kinetic_energy: 102549.0
  warming.mean: 0.199854
  warming.max: 2.17677
  fans.0.flow_rate: 281.917
  probes.0.temperature: 2.60114
