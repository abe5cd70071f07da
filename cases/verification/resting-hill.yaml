# A hill of slope 0.3 under level air. `frostfan verify` doubles the gradient, and leaves the solver's background as it is.
site: {terrain: {hills: [{height: 19.8, radius: 40}]}}
domain: {x: [-160, 160], y: [-160, 160], height: 80}
mesh: {spacing: 8, first_layer: 0.75, layers: 24}
air: {temperature: {profile: linear, gradient: 0.025, follows: level}}
boundaries: {sides: slip, ground: {type: slip, heat: adiabatic}}
turbulence: {model: constant, viscosity: 0}
fans: []
time: {end: 1 h}
