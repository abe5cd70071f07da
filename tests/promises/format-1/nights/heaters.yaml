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
time: {end: 2}
output:
  every: 1
  probes:
  - name: a
    position: [0, 5]
heaters:
- positions:
  - [-6, 6]
  thermostat: {on_below: 5}
