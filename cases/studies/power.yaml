# Is a larger engine worth its fuel? Thrust, flow and rpm follow by the fan laws.
case: two-sweeps
sweep: {fans.0.power: [15 kW, 30 kW, 60 kW, 90 kW, 120 kW, 160 kW]}
objective: hectares-per-kilowatt
