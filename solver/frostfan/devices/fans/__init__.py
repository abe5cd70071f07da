"""Wind machines as actuator disks: where they point, how hard they push, and on which cells."""
