# One column of the corn field compiled by Katul et al. (2004), under a wind that is held at three times its height.
domain: {x: [0, 10], y: [0, 10], height: 400}  # deep, so that the pressure gradient is small beside the stress
mesh: {spacing: 10, first_layer: 0.08, layers: 90}
air:
  temperature: {profile: linear}
  wind: {speed: 5, height: 6.6, from: 270}
boundaries: {sides: periodic, ground: {roughness: 0.01, heat: adiabatic}}
blocks:
  - outline: [[0, 0], [10, 0], [10, 10], [0, 10]]
    height: 2.2
    drag: 0.3
    leaf_area_index: 2.9
    layers: [0.226, 0.378, 0.527, 0.679, 0.83, 0.98, 1]
    densities: [0.42, 0.71, 1.53, 1.66, 2.11, 2.22, 0.16]
turbulence: {model: k-epsilon}
fans: []
time: {end: 12000, step: 4}
