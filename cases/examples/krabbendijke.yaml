# The pear orchard at Krabbendijke on 7 May 2021, from the figures of Dai et al. (2024). Try fans.0.thrust=8.18kN too.
domain: {x: [-200, 300], y: [-220, 220], height: 70}
mesh: {spacing: 2, core: 60, stretch: 1.12}
air:
  density: 1.27
  temperature:
    profile: table
    heights: [0, 1, 2, 3, 4, 5, 6, 8, 10, 15, 100]
    temperatures: [0.7, 0.8, 1.5, 3.1, 5.2, 6.8, 7.7, 8.4, 8.8, 9.5, 9.5]
  wind: {from: 270, heights: [1, 2, 3, 4, 5, 6, 8, 10], speeds: [0, 0.03, 0.19, 0.46, 0.76, 1.03, 1.42, 1.61]}
  sky_radiation: 236
  dew_point: -20  # their leaf is dry
boundaries:
  sides: {type: open, heat: fixed}
  top: {damping: 20}
  ground: {flux: -8.5, conductance: 4.5, temperature: 2.8}
blocks:
  - {name: pears, outline: [[-200, -220], [300, -220], [300, 220], [-200, 220]], height: 3, profile: even, leaf_area_density: 0.3}
plants: {crop: pear, stage: post-bloom, organ: leaf, sky_view: 0.05}
fans:
  - {diameter: 6, hub_height: 10.5, tilt: 8, thrust: 3.6 kN, ramp: 30, sweep: {period: 288}}
time: {end: 42 min}
output:
  every: 144
  crop_height: 2
  mean_from: 2 min
  mean_period: 0  # the trial's own span, which is not of whole sweeps
  probes:
    - {name: sensor, position: [32, 31]}
