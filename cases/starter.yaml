# A commented case to start from. Only `fans` and `air.temperature` are needed.
# Bare numbers are SI, °C and degrees; any may carry a unit, such as 35 ft, 28 °F or 20 min.
# x is east, y north. `frostfan check` shows what the defaults come to.

air:
  temperature:                 # the inversion before the fans start
    profile: table             # or log, or linear
    heights: [0, 1.5, 5, 10, 20, 60]
    temperatures: [-2.5, -1.0, 0.6, 1.6, 2.4, 3.2]

fans:
  - machine: orchard-rite-2700 # or your own file; or give diameter and one of thrust, flow, power
    position: [0, 0]
    tilt: 7                    # degrees below horizontal
    sweep: {period: 5 min, start: 0, direction: clockwise}
    # sweep: {period: 3 min, sector: [45, 135]}  # there and back over a sector
    # bearing: 90              # or no sweep: blow to the east
    # start: 1 min
    # stop: 8 min

# domain: {x: [-400, 400], y: [-400, 400], height: 60}  # by default it covers the fans and the blocks
# fidelity: planning           # or resolved, for research on fine cells
mesh:
  spacing: 2                   # cell size; a third of the rotor's diameter or less
  core: 110                    # cells grow beyond this distance from the fans

boundaries:
  ground: {roughness: 0.03, heat: fixed}  # the ground stays at its starting temperature

# time: {end: 20 min}         # by default, ten minutes to settle and then ten of whole sweeps for the means

output:
  every: 30 s
  crop_height: 1.5             # warming is mapped at this height
  probes:
    - {name: logger, position: [40, 0]}
    - {name: mast, position: [0, 60], heights: [1.5, 5, 10]}
