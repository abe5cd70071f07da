# A channel with a no-slip floor and a slip lid. `frostfan verify` makes its west half 1 K colder than its east.
domain: {x: [-0.4, 0.4], y: [0, 0.001], height: 0.1}
mesh: {spacing: 0.001, first_layer: 0.001, layers: 100, lines: {y: [0, 0.001]}}
air: {temperature: {profile: linear}, gravity: 2.7315}  # 0.01 m/s² for that kelvin
boundaries: {sides: slip, ground: {type: no-slip, heat: adiabatic}}
turbulence: {model: constant, viscosity: 1e-6, prandtl: 1e6}
fans: []
time: {end: 26}
