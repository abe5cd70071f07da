# A cube of side π with slip walls. `frostfan verify` adds the grid lines, the exact fields and their sources.
air: {temperature: {profile: linear}, gravity: 273.15}  # 1 m/s² for each kelvin
boundaries: {sides: slip, ground: {type: slip, heat: adiabatic}}
turbulence: {model: constant, viscosity: 0.1, prandtl: 0.5}
fans: []
time: {end: 1, step: 0.1}
numerics: {precision: double, iteration_tolerance: 1e-4, divergence_tolerance: 1e-7, max_iterations: 100}
