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
  flow.kinetic_energy: 100095.0
  warming.mean: 0.171263
  warming.max: 2.15155
  fans.0.flow_rate: 249.668
  probes.0.temperature: 2.68407
a drift over cooling ground:
  flow.kinetic_energy: 115562.0
  warming.mean: 0.168412
  warming.max: 2.14734
  fans.0.flow_rate: 249.105
  probes.0.temperature: 2.61205
a drift round a shed:
  flow.kinetic_energy: 171007.0
  warming.mean: 0.208351
  warming.max: 2.07276
  fans.0.flow_rate: 200.934
  probes.0.temperature: 2.43149
a box with a warm wall:
  flow.kinetic_energy: 94260.4
  warming.mean: 0.195384
  warming.max: 2.16947
  fans.0.flow_rate: 267.387
  probes.0.temperature: 2.59739
