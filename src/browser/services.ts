import { Lifetime } from "../base/lifetime.ts";
import { messageOf } from "../base/text.ts";
import type { ClassMember } from "./class/screen-sharing.ts";
import type { HostedUser } from "./hosted/index.ts";
import { hostedNetworkFor } from "./hosted/where.ts";
import { markWhileInUse } from "./own-work.ts";
import { kindOfRoom } from "./rooms.ts";
import type { Hosting } from "./servers/index.ts";
import type { InviteGuest } from "./webrtc/guest.ts";
import type { InviteHost } from "./webrtc/host.ts";
import type { RoomMeeting } from "./webrtc/meeting.ts";
import { hasInvitation, watchInvitation } from "./webrtc/stored-invitation.ts";
import type { StationSettings } from "./settings.ts";
import { siteInfo } from "./site.ts";

/** A temporary disc is in the servers' Worker, and should outlast a restart of the page's only station. */
const TEMPORARY_DISC_LINGER_MS = 10_000;

const FILES_WHILE_HOSTED =
  "The files setting is not used on a hosted network. Reload to run it on a network of your own.";

export interface ServiceUser extends HostedUser, ClassMember {
  settings(): StationSettings;
  /** A notice with a topic replaces the older ones on that topic. With no text, it only takes them away. */
  notify(text: string, topic?: string): void;
}

/** What a station brings to its room besides itself: the servers, and links to other computers. Each loads when needed. */
export class Services {
  /** A guest's is a private one, and so is that of a station on a hosted network. */
  room: string;
  /** A station whose visitor has agreed to meet strangers is given this before it enters its room. */
  meeting: RoomMeeting | undefined;
  private readonly lifetime = new Lifetime();
  private guest: Promise<InviteGuest> | undefined;
  private host: Promise<InviteHost> | undefined;
  private servers: Hosting | undefined;

  constructor(private readonly user: ServiceUser) {
    this.room = user.settings().room;
  }

  /** Resolves once the room is known, and with it the numbers that other computers hold. */
  async enterRoom(): Promise<void> {
    const { user, lifetime } = this;
    if (this.meeting) return this.meeting.arrive(lifetime);
    const settings = user.settings();
    const { room, join } = settings;
    const network = await hostedNetworkFor(room, settings);
    if (network) this.room = await (await import("./hosted/index.ts")).joinHosted(network, user, lifetime);
    if (join) {
      this.guest = import("./webrtc/guest.ts").then(({ joinHost }) => joinHost(join, settings, user.notify, lifetime));
      this.room = (await this.guest).room;
    }
    // A link knows the hosted network by the room that the settings name.
    if (kindOfRoom(this.room) !== "scratch") lifetime.add(markWhileInUse(network ? room : this.room));
    if (join || network) return this.shareScreen(true);
    const hostIfInvited = (reroute: boolean): void => {
      if (hasInvitation(room)) this.becomeHost(reroute).catch((error: unknown) => user.notify(messageOf(error)));
    };
    // An invitation that is made later keeps the route that its maker chose.
    lifetime.add(watchInvitation(room, () => hostIfInvited(false)));
    hostIfInvited(true);
    await this.linkGateway();
  }

  /** As `serve`, but trouble becomes a notice, since the station works without a server. */
  hostServers(): Promise<void> {
    const here = (): Promise<void> =>
      this.serve().catch(({ name, message }: Error) => void (name !== "AbortError" && this.user.notify(message)));
    return this.meeting?.hostServers(here, this.lifetime) ?? here();
  }

  /** Resolves once somebody is serving. */
  async serve(): Promise<void> {
    const { server, join, files: unused } = this.user.settings();
    if (kindOfRoom(this.room) === "hosted") return void (unused && this.user.notify(FILES_WHILE_HOSTED));
    if (!server || join) return void this.holdServers(undefined);
    const { hostServers } = await import("./servers/index.ts");
    const { files, server: stillWanted } = this.user.settings();
    if (!stillWanted || this.lifetime.ended) return;
    const { notify } = this.user;
    const progress = (text: string): void => notify(text, "files");
    const servers = hostServers({ room: this.room, files, notify, progress });
    this.holdServers(servers);
    await servers.ready;
  }

  /** The link for others to open. Rejects if a setting is wrong or the broker cannot be reached. */
  async invite(): Promise<string> {
    if (this.meeting) throw new Error("A meeting needs no invitation: everybody who opens its name is in it.");
    const { invitationLinks, pageAddresses } = await import("./webrtc/invitation-links.ts");
    if (kindOfRoom(this.room) === "hosted") return (await pageAddresses())[0];
    const invitation = this.guest
      ? (await this.guest).invitation
      : await (await this.becomeHost(false)).open(this.user.settings());
    return (await invitationLinks(invitation))[0];
  }

  release(): void {
    this.lifetime.end();
    const { servers } = this;
    this.servers = undefined;
    if (servers && kindOfRoom(this.room) === "scratch") servers.releaseAfter(TEMPORARY_DISC_LINGER_MS);
    else servers?.release();
  }

  /** The new hold is taken before the old is let go, so that anything that they share carries on. */
  private holdServers(servers: Hosting | undefined): void {
    this.servers?.release();
    this.servers = servers;
  }

  private async shareScreen(isGuest: boolean): Promise<void> {
    const { ScreenSharing } = await import("./class/screen-sharing.ts");
    if (!this.lifetime.ended) new ScreenSharing(this.room, isGuest, this.user, this.lifetime);
  }

  /** Trouble becomes a notice, since the station works without a gateway. */
  private async linkGateway(): Promise<void> {
    const { user, room } = this;
    const gateway = user.settings().gateway ?? (kindOfRoom(room) === "scratch" ? "off" : (await siteInfo()).gateway);
    if (!gateway || gateway.toLowerCase() === "off") return;
    const { linkGateway } = await import("./gateway/index.ts");
    await linkGateway(room, gateway, user, this.lifetime).catch((error: unknown) => user.notify(messageOf(error)));
  }

  /** `reroute` is whether this station's `broker` and `ice` replace those of the invitation that stands. */
  private becomeHost(reroute: boolean): Promise<InviteHost> {
    return (this.host ??= Promise.all([import("./webrtc/host.ts"), this.shareScreen(false)]).then(([{ shareHost }]) => {
      const { thing: host, release } = shareHost(this.room);
      this.lifetime.add(release);
      this.lifetime.add(host.tell(this.user.notify));
      if (reroute) host.reroute(this.user.settings());
      return host;
    }));
  }
}
