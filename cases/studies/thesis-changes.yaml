# What moves the thesis's figures? One sweep of its night, with one thing changed in each run.
case: thesis
set: {mesh: standard, time.end: 5 min, output.every: 15 s}
runs:
  - {mesh: standard}
  - {fans.0.upright: true, fans.0.edge: 0}
  - {fans.0.control: thrust}
  - {fans.0.torque_coefficient: 0.17}
  - {time.step: 1}
  - {turbulence.model: k-epsilon}
  - {mesh: draft}
  - {mesh: fine}
  - {mesh: {preset: draft, first_layer: 0.2, layers: 80}}
