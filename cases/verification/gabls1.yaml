# The stable boundary layer of GABLS1 (Beare et al. 2006). Its temperatures are potential ones, less 273.15 K.
# The mesh drifts east at 5.5 m/s in its wind of 8 m/s, as upwind differences damp eddies that cross cells fast.
fidelity: resolved
domain: {x: [0, 400], y: [0, 400], height: 400}
mesh: {spacing: 6.25, first_layer: 6.25, layers: 64}
air:
  reference_temperature: -9.65
  temperature: {profile: table, heights: [0, 100, 400], temperatures: [-8.15, -9.13, -9.07]}  # as read by a thermometer
  noise: {amplitude: 0.1, below: 50}
  wind: {profile: geostrophic, speed: 2.5, from: 270}
  coriolis_parameter: 1.39e-4
boundaries:
  top: {damping: 100}
  ground: {roughness: 0.1, cooling_rate: 0.25 K/h, heat_roughness_ratio: 1, velocity: [-5.5, 0, 0]}
turbulence: {least_viscosity: 0}
fans: []
time: {end: 9 h}
output: {mean_from: 8 h}
