/** One station's output: the cycles at which it changes, in order. The first makes the line active. */
export class Trace {
  constructor(private edges: number[] = []) {}

  get length(): number {
    return this.edges.length;
  }

  /** The level after the last edge. */
  get active(): boolean {
    return this.edges.length % 2 === 1;
  }

  /** An edge is seen from the cycle after its own, so stations that act in one cycle cannot affect each other. */
  activeAt(cycle: number): boolean {
    return this.countBefore(cycle) % 2 === 1;
  }

  toggle(cycle: number): void {
    this.edges.push(Math.max(cycle, this.edges.at(-1) ?? cycle));
  }

  /** The edges in a period, beginning with one at `from` if it was active already. */
  between(from: number, to: number): number[] {
    const inside = this.edges.slice(this.countBefore(from), this.countBefore(to));
    return this.activeAt(from) ? [from, ...inside] : inside;
  }

  forgetBefore(cycle: number): void {
    this.edges.splice(0, this.countBefore(cycle) & ~1);
  }

  private countBefore(cycle: number): number {
    let low = 0;
    let high = this.edges.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.edges[middle] < cycle) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
