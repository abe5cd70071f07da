# The untwisted model rotor of Knight and Hefner (1937), with the section model that is customary for it.
# `frostfan verify` adds the grid lines, and varies the blade count and the pitch.
domain: {x: [-16, 64], y: [-16, 16], height: 32}
air: {temperature: {profile: linear}, gravity: 0, density: 1.225}
boundaries: {sides: slip, ground: {type: slip, heat: adiabatic}}
fans:
  - model: blade-elements
    hub_height: 16
    tilt: 0
    bearing: 90
    rpm: 960
    ramp: 0.5
    turbulence: 0  # gusts would only add scatter to a short mean
    blades:
      count: 2
      pitch: 8
      radius: [0.127, 0.762]
      chord: 0.0508
      airfoil: {lift_slope: 5.75, drag: 0.0113, drag_rise: 1.25}
time: {end: 8}
output: {mean_from: 5}
