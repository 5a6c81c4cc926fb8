import { ServerError } from "../errors.ts";
import type { Guard } from "../guard.ts";
import { chargeAllowances } from "../storage/allowances.ts";
import type { Tree } from "../storage/tree.ts";
import { findUser } from "../storage/users.ts";
import type { Volume } from "../storage/volume.ts";
import { checkChanges, guestOf } from "./guest-rules.ts";
import { type Caller, Job } from "./job.ts";
import type { PasswordTries } from "./password-tries.ts";
import { errorReply } from "./reply.ts";
import { Request } from "./request.ts";
import { type SessionKeeper, withinRights } from "./session-keeper.ts";

/** Runs each request as one transaction. The disc and the caller's session are committed together, before any reply. */
export class Service {
  constructor(
    private readonly volume: Volume,
    private readonly keeper: SessionKeeper,
    private readonly guard: Guard,
    private readonly tries: PasswordTries,
  ) {}

  /** Gives what `work` gives, or the error reply for its refusal. */
  async transact<T>(caller: Caller, request: Request, work: (job: Job) => Promise<T>): Promise<T | Uint8Array> {
    try {
      return await this.volume.exclusively(async (tree) => this.run(await this.jobFor(tree, caller, request), work));
    } catch (error) {
      if (error instanceof ServerError) return errorReply(error);
      throw error;
    }
  }

  /** Each run of the work reads the request from its start. */
  private async jobFor(tree: Tree, caller: Caller, { bytes, control }: Request): Promise<Job> {
    const { sessions } = this.keeper;
    const session = await withinRights(tree, sessions.of(caller));
    const job = new Job(tree, new Request(bytes, control), caller, sessions, this.guard, this.tries, session);
    tree.user = (session && (await findUser(tree.draft, session.user))) ?? null;
    tree.guest = guestOf(job);
    return job;
  }

  private async run<T>(job: Job, work: (job: Job) => Promise<T>): Promise<T> {
    const { tree } = job;
    const usedBefore = tree.header.usedBytes;
    try {
      const result = await work(job);
      await checkChanges(job, tree.header.usedBytes - usedBefore);
      await chargeAllowances(tree);
      await this.keeper.commit(tree, new Map([...job.others, ...job.changeTo(job.current)]));
      return result;
    } catch (error) {
      // A client counts a refused read or write in its handle's sequence, and so must the server.
      const unchanged = await this.volume.begin(tree.draft.transaction);
      await this.keeper.commit(unchanged, job.changeTo(job.kept), ["discFull", "discFault"]);
      throw error;
    }
  }
}
