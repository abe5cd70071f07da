site:
  origin: {longitude: 4, latitude: 51}
domain:
  x: [-16, 16]
  y: [-16, 16]
  height: 16
mesh: {spacing: 4, first_layer: 2, layers: 4}
air:
  temperature: {profile: log}
fans:
- {machine: orchard-rite-2700, ramp: 1}
time: {end: 3600}
output:
  every: 20
  probes:
  - name: a
    position: [0, 5]
  probe_every: 10
