# Our own design, not a product: two blades for 7.35 kN at 540 rpm, twisted for an even inflow.
# The section is a model of a cambered airfoil, not a measured polar.
hub_height: 10.5 m
tilt: 7
rpm: 540
blades:
  count: 2
  radius: [0.45, 0.9, 1.35, 1.8, 2.25, 2.7, 3.0]
  chord: [0.36, 0.42, 0.39, 0.34, 0.29, 0.24, 0.2]
  twist: [30, 18.5, 12.8, 9.6, 7.8, 6.6, 5.8]
  airfoil: {lift_slope: 5.9, zero_lift_angle: -4, drag: 0.008, drag_rise: 0.3, stall_angle: 15}
