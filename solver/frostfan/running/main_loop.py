"""The loop of steps, outputs and checkpoints."""

from ..flow.clock import to_ticks
from ..results.writer import Writer
from ..simulation import Simulation
from .progress import ProgressDisplay
from .recorder import Recorder
from .stopping import StopMonitor

_SLIVER = 0.02  # of output.every; an output this close before the end gives way to the end's


def advance(
    simulation: Simulation, recorder: Recorder, writer: Writer, monitor: StopMonitor, progress: bool
) -> str | None:
    """Step to the end, or until there is a reason to stop, which it gives."""
    case = simulation.case
    end = to_ticks(case.time.end)
    every = to_ticks(case.output.every)
    monitor.begin(simulation.mesh.cells)
    with ProgressDisplay(simulation.time, case.time.end, progress) as display:
        while simulation.tick < end:
            reason, checkpoint_due = monitor.look(writing_failed=writer.failure is not None)
            if reason:
                return reason
            next_output = (simulation.tick // every + 1) * every
            if next_output > end - _SLIVER * every:
                next_output = end
            with recorder.timed("output"):
                if checkpoint_due:
                    recorder.checkpoint()
            with recorder.timed("stepping"):
                step = recorder.pace.step_toward(next_output)
                recorder.diagnostics.after_step(step)
            with recorder.timed("output"):
                if simulation.tick == next_output:
                    recorder.output()
            display.update(simulation.time, step.duration)
            if case.time.steady and simulation.tick == next_output and simulation.is_steady():
                return None
    if case.time.steady:
        recorder.warnings.append("The flow was not yet steady at time.end. Resume it with a later end.")
    return None
