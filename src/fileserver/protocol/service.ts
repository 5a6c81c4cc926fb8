import { ServerError } from "../errors.ts";
import type { Tree } from "../storage/tree.ts";
import type { Volume } from "../storage/volume.ts";
import { chargeForSpace } from "./accounts.ts";
import { type Caller, Job } from "./job.ts";
import { errorReply } from "./reply.ts";
import type { Request } from "./request.ts";
import type { Session, Sessions } from "./sessions.ts";

/** Runs each request as one transaction. The disc and the caller's session are committed together, before any reply. */
export class Service {
  constructor(
    private readonly volume: Volume,
    private readonly sessions: Sessions,
  ) {}

  /** Gives what `work` gives, or the error reply for its refusal. */
  async transact<T>(caller: Caller, request: Request, work: (job: Job) => Promise<T>): Promise<T | Uint8Array> {
    try {
      return await this.volume.exclusively((tree) => this.run(new Job(tree, request, caller, this.sessions), work));
    } catch (error) {
      if (error instanceof ServerError) return errorReply(error);
      throw error;
    }
  }

  private async run<T>(job: Job, work: (job: Job) => Promise<T>): Promise<T> {
    const { tree } = job;
    const usedBefore = tree.header.usedBytes;
    try {
      const result = await work(job);
      await chargeForSpace(job, tree.header.usedBytes - usedBefore);
      await this.commit(tree, job.changesFor(job.current));
      return result;
    } catch (error) {
      await this.commit(await this.volume.begin(), job.changesFor(job.kept));
      throw error;
    }
  }

  private async commit(tree: Tree, changes: Map<string, Session | null>): Promise<void> {
    const onlySessions = tree.draft.writes.size === 0;
    for (const [key, session] of changes) tree.draft.set(key, session ?? undefined);
    try {
      await this.volume.commit(tree);
    } catch (error) {
      // People must still be able to log on and read when the browser has no room left.
      if (!(onlySessions && error instanceof ServerError && error.kind === "discFull")) throw error;
    }
    for (const [key, session] of changes) this.sessions.set(key, session);
  }
}
