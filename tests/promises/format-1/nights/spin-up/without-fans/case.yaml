format_version: 1
name: without-fans
domain:
  x: [-16.0, 16.0]
  y: [-16.0, 16.0]
  height: 16.0
mesh:
  preset: standard
  spacing: 32.0
  around: []
  stretch: 1.08
  first_layer: 2.0
  layers: 4
  lines:
    x: [-16.0, 16.0]
    y: [-16.0, 16.0]
    z: [0.0, 2.0, 4.976604463798067, 9.406691530749354, 16.0]
site:
  origin: {longitude: 4.0, latitude: 51.0}
air:
  temperature: {profile: log, surface: 0.0, scale: 1.0, from_height: 0.2, follows: ground}
  coriolis_parameter: 0.0
  cloud_cover: 0.0
  density: 1.225
  reference_temperature: 0.0
  gravity: 9.81
boundaries:
  sides:
    type: periodic
    velocity: [0.0, 0.0, 0.0]
    heat: adiabatic
  top:
    type: slip
    velocity: [0.0, 0.0, 0.0]
    heat: adiabatic
    damping: 0.0
    damping_time: 10.0
  ground:
    type: monin-obukhov
    velocity: [0.0, 0.0, 0.0]
    heat: cooling
    roughness: 0.03
    windless_conductance: 2.0
    cooling_rate: 0.0005555555555556
    conductance: 0.0
    times: []
    temperatures: []
turbulence: {model: stable, constant: 0.17, prandtl: 0.7, least_viscosity: 0.002}
tracers: []
fans: []
heaters: []
blocks: []
windbreaks: []
obstacles: []
sources: []
time: {end: 2.0, step: 10.0, spin_up: 600.0, steady: false}
numerics:
  precision: single
  coupling: simplec
  relaxation: {velocity: 0.8, pressure: 0.5}
  courant: 5.5
  step_tolerance: 0.02
  iteration_tolerance: 0.02
  divergence_tolerance: 0.0003
  skip_quiet_air: true
  max_iterations: 20
output:
  every: 1.0
  crop_height: 1.5
  thresholds: [0.5, 1.0]
  probes:
  - name: a
    position: [0.0, 5.0]
    heights: [1.5]
  probe_every: 1.0
  mean_from: 0.0
  window: 0.0
  volumes: false
  checkpoint_every: 600.0
parallel: {cuda_aware: false}
