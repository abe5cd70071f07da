# The thesis's study of the time step, with a fan that does not turn.
case: thesis
set: {mesh: standard, time.end: 60, fans.0.bearing: 90}
sweep: {time.step: [5, 2, 1, 0.5]}
