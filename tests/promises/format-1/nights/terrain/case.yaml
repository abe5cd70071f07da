format_version: 1
name: terrain
domain:
  x: [-16.0, 16.0]
  y: [-16.0, 16.0]
  height: 16.0
mesh:
  preset: standard
  spacing: 4.0
  around: []
  stretch: 1.08
  first_layer: 2.0
  layers: 4
  lines:
    x: []
    y: []
    z: []
site:
  origin: {longitude: 4.0, latitude: 51.0}
  terrain:
    file: /orchard/ground.asc
    scale: 1.0
    smoothing: 0.0
    slope: 0.0
    falls_to: 180.0
    hills: []
air:
  temperature: {profile: log, surface: 0.0, scale: 1.0, from_height: 0.2, follows: ground}
  coriolis_parameter: 0.0
  cloud_cover: 0.0
  density: 1.225
  reference_temperature: 0.0
  gravity: 9.81
boundaries:
  sides:
    type: slip
    velocity: [0.0, 0.0, 0.0]
    heat: adiabatic
  top:
    type: slip
    velocity: [0.0, 0.0, 0.0]
    heat: adiabatic
    damping: 0.0
    damping_time: 10.0
  ground:
    type: log-law
    velocity: [0.0, 0.0, 0.0]
    heat: fixed
    roughness: 0.03
    windless_conductance: 2.0
    conductance: 0.0
    times: []
    temperatures: []
turbulence: {model: stable, constant: 0.17, prandtl: 0.7, least_viscosity: 0.0}
tracers: []
fans:
- start: 0.0
  diameter: 6.15
  hub_height: 10.5
  tilt: 7.0
  thrust: 8180.0
  flow: 308.0
  power: 118750.0
  figure_of_merit: 0.71
  rpm: 540.0
  rotation: clockwise
  sweep_period: 300.0
  litres_per_kwh: 0.3
  name: fan
  machine: orchard-rite-2700
  position: [0.0, 0.0]
  sweep: {period: 300.0, start: 0.0, direction: clockwise}
  model: uniform
  swirl: true
  smearing: 4.0
  upright: false
  ramp: 1.0
  control: thrust
  thrust_coefficient: 4.182017930667971
  torque_coefficient: 0.3491392762198487
  controller:
    speed_limits: [0.9, 1.1]
    band: [0.8, 1.25]
    min_flow: 2.0
    max_gain: 1.2
    new_weight: 0.8
    response_time: 5.0
heaters: []
blocks: []
windbreaks: []
obstacles: []
sources: []
time: {end: 2.0, spin_up: 0.0, steady: false}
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
