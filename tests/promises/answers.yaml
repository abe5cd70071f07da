physics: 2
held wind:
  flow.kinetic_energy: 116033.0
  warming.mean: 0.0983132
  warming.max: 1.97221
  fans.0.flow_rate: 254.749
  probes.0.temperature: 2.46388
geostrophic wind:
  flow.kinetic_energy: 122109.0
  warming.mean: 0.117433
  warming.max: 1.85104
  fans.0.flow_rate: 249.032
  probes.0.temperature: 2.40569
soil and buds on a slope:
  flow.kinetic_energy: 99544.0
  warming.mean: 0.170848
  warming.max: 2.15138
  fans.0.flow_rate: 248.885
  probes.0.temperature: 2.6838
a drift over cooling ground:
  flow.kinetic_energy: 114901.0
  warming.mean: 0.167881
  warming.max: 2.14769
  fans.0.flow_rate: 248.317
  probes.0.temperature: 2.61169
a drift round a shed:
  flow.kinetic_energy: 170386.0
  warming.mean: 0.20795
  warming.max: 2.07179
  fans.0.flow_rate: 199.517
  probes.0.temperature: 2.43097
a box with a warm wall:
  flow.kinetic_energy: 94260.4
  warming.mean: 0.195384
  warming.max: 2.16947
  fans.0.flow_rate: 267.387
  probes.0.temperature: 2.59739
