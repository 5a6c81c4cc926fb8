// The network cannot be wound back with the machine. So a restored snapshot takes the board off the bus, and the board
// comes back only when the machine is really set going.

import type { BoardClient } from "../board/board-client.ts";
import { CYCLES_PER_MS } from "../board/window.ts";
import type { BusAdapter } from "./bus-adapter.ts";
import type { Core, ScheduledTask, Wrappers } from "./core.ts";

/** Several times what the ROMs need to notice that the clock has gone, and give up an exchange. */
const CLOCK_LOST_CYCLES = 1 * CYCLES_PER_MS;

export class Snapshots {
  /**
   * jsbeeb draws a preview by restoring a snapshot and running it at once, whereas it resumes from a later frame.
   * So this is set from a restore until the code that asked for it has returned.
   */
  previewing = false;
  /** Where the machine was, and how it had set the board up, when the board left the bus. */
  private leftAt = "";
  private clockLost = false;
  /** The snapshot is from a quiet moment of its whole network, so there is no exchange to end. */
  private atRest = false;
  private readonly clockReturns: ScheduledTask;

  /** `boardChanged` is called from inside an instruction. */
  constructor(
    private readonly cpu: Core,
    private readonly adapter: BusAdapter,
    private readonly board: BoardClient,
    wrappers: Wrappers,
    boardChanged: () => void,
  ) {
    this.clockReturns = cpu.scheduler.newTask(() => {
      this.setClockLost(false);
      boardChanged();
    });
    wrappers.wrap(
      "snapshotState",
      (inner) => (options) =>
        Object.assign(
          adapter.hidingNmi(() => inner(options)),
          { econetBoard: adapter.setup.save() },
        ),
    );
    wrappers.wrap("restoreState", (inner) => (state) => {
      if (adapter.attached) this.leftAt = this.moment;
      adapter.detach();
      this.previewing = true;
      queueMicrotask(() => (this.previewing = false));
      inner(state);
      const { econetBoard } = state as { econetBoard?: { atRest?: unknown } };
      adapter.setup.load(econetBoard);
      this.atRest = econetBoard?.atRest === true;
    });
  }

  /** Puts the board back on the bus. After a rewind that was cancelled, it carries on where it was. */
  rejoin(): void {
    const { adapter } = this;
    adapter.attach();
    if (this.moment === this.leftAt && !this.clockLost) return;
    this.setClockLost(!this.atRest);
    for (const [port, value] of adapter.setup.writes()) adapter.write(port, value);
    if (this.clockLost) this.clockReturns.reschedule(CLOCK_LOST_CYCLES);
  }

  remove(): void {
    this.clockReturns.cancel();
  }

  private get moment(): string {
    return JSON.stringify([this.cpu.scheduler.epoch, this.cpu.pc, this.adapter.setup.save()]);
  }

  private setClockLost(lost: boolean): void {
    this.clockLost = lost;
    this.board.setMachineState({ restoring: lost });
  }
}
