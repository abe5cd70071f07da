# What the independent Box solver (explicit Runge-Kutta, exact projection) gives with these flags.
# Each row: flow (m³/s), kinetic energy (kJ), mean and most warming (K), area over 0.5 K and over 1 K (m²).
box:
  flags: {}
  60: [283.196, 737.135, 0.243, 1.95, 4164.75, 3327.75]
  150: [283.227, 852.427, 0.81, 2.548, 10143.0, 8118.0]
small:
  flags: {diameter: 5, thrust: 4500, hub: 8.5, tilt: 10, period: 200, inversion: 1.8}
  60: [166.353, 289.035, 0.531, 3.43, 6000.75, 5388.75]
  150: [162.646, 373.265, 1.692, 4.707, 17205.75, 15381.0]
steep:
  flags: {tilt: 12, period: 150, inversion: 2}
  60: [285.268, 602.227, 0.852, 4.2, 7944.75, 7150.5]
  150: [283.507, 750.449, 2.612, 4.913, 19635.75, 18679.5]
weak:
  flags: {thrust: 3600, tilt: 8, period: 288, inversion: 1.5}
  60: [188.482, 261.182, 0.261, 2.893, 3917.25, 3316.5]
  150: [186.038, 302.206, 0.851, 3.209, 10599.75, 8536.5]
large:
  flags: {diameter: 6.5, thrust: 10000, hub: 11, tilt: 5, period: 420, inversion: 0.6}
  60: [335.713, 968.51, 0.118, 1.118, 3084.75, 200.25]
  150: [330.219, 1064.082, 0.52, 1.593, 9663.75, 5843.25]
fixed:
  flags: {period: 1000000000}
  60: [285.955, 679.433, 0.122, 1.79, 2070.0, 1647.0]
  150: [295.471, 974.915, 0.752, 2.763, 10647.0, 8329.5]
