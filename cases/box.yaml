# One sweeping fan in a closed, flat box: the accuracy and speed benchmark.
name: box
domain: {x: [-72, 72], y: [-72, 72], height: 40}
mesh: {spacing: 1.5, first_layer: 0.5, layers: 32}
air:
  density: 1.225
  reference_temperature: 0
  temperature: {profile: log, surface: 0, scale: 1.0, from_height: 0.2}
boundaries:
  sides: slip
  top: {heat: adiabatic}
  ground: {roughness: 0.03, heat: adiabatic}
turbulence: {model: smagorinsky, constant: 0.17, prandtl: 0.7}
fans:
  - name: fan
    position: [0, 0]
    diameter: 6.15
    hub_height: 10.5
    tilt: 7
    thrust: 8180
    swirl: false
    control: thrust
    sweep: {period: 300, start: 90, direction: anticlockwise}
    ramp: 10
    smearing: 1.5
time: {end: 150}
output: {every: 30, crop_height: 1.5}
