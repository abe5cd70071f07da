# A few seconds of two fans on a small, odd, stretched mesh. `frostfan doctor` runs it on each backend.
name: selftest
domain: {x: [-33, 30], y: [-25, 27], height: 30}
mesh: {spacing: 2, core: 14, stretch: 1.15, first_layer: 0.6, layers: 17}
air:
  temperature: {profile: log}
boundaries:
  west: periodic
  east: periodic
  north: {type: no-slip, velocity: [1, 0, 0], heat: fixed}
  top: {heat: fixed}
tracers:
  - {name: smoke, x: [-8, 2], z: [6, 14]}
fans:
  - {machine: orchard-rite-2700, position: [-4, 1], ramp: 1, control: adaptive, sweep: {period: 90, start: 80}}
  - {diameter: 5, thrust: 3000, hub_height: 8, position: [6, -7], ramp: 1, bearing: 340}
time: {end: 3}
output:
  every: 1.5
  volumes: true
  probes:
    - {name: mast, position: [8, 1], heights: [0, 1.5, 10]}
