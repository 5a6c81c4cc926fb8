import type { ClassMember } from "./class/screen-sharing.ts";
import type { JoinOptions } from "./hosted/index.ts";
import { hostedNetworkFor } from "./hosted/where.ts";
import { markWhileInUse } from "./own-work.ts";
import { kindOfRoom } from "./rooms.ts";
import type { Peers } from "./webrtc/index.ts";
import { hasInvitation, watchInvitation } from "./webrtc/stored-invitation.ts";
import type { StationSettings } from "./settings.ts";
import { siteInfo } from "./site.ts";

/** A temporary disc is in the servers' Worker, and should outlast a restart of the page's only station. */
const TEMPORARY_DISC_LINGER_MS = 10_000;

const FILES_WHILE_HOSTED =
  "The files setting is not used on a hosted network. Reload to run it on a network of your own.";

interface Held {
  release(): void;
}

export interface ServiceUser extends JoinOptions, ClassMember {
  settings(): StationSettings;
  /** A notice with a topic replaces the older ones on that topic. With no text, it only takes them away. */
  notify(text: string, topic?: string): void;
}

/** What a station brings to its room besides itself: the servers, and links to other computers. Each loads when needed. */
export class Services {
  /** A guest's is a private one, and so is that of a station on a hosted network. */
  room: string;
  private peers: Promise<Peers> | undefined;
  private readonly held = new Map<string, Held>();
  private released = false;

  constructor(private readonly user: ServiceUser) {
    this.room = user.settings().room;
  }

  /** Resolves once the room is known, and with it the numbers that other computers hold. */
  async enterRoom(): Promise<void> {
    const { room, join } = this.user.settings();
    const network = await hostedNetworkFor(room, this.user.settings());
    if (network) await this.joinHosted(network);
    if (join) this.room = await (await this.connectPeers()).room;
    // A link knows the hosted network by the room that the settings name.
    if (kindOfRoom(this.room) !== "scratch") this.hold("use", { release: markWhileInUse(network ? room : this.room) });
    if (join || network) return this.attendClass(true);
    const hostIfInvited = (reroute: boolean): void => {
      if (!hasInvitation(room)) return;
      Promise.all([this.connectPeers(reroute), this.attendClass(false)]).catch(({ message }: Error) =>
        this.user.notify(message),
      );
    };
    // An invitation that is made later keeps the route that its maker chose.
    this.hold("invitation", { release: watchInvitation(room, () => hostIfInvited(false)) });
    hostIfInvited(true);
    await this.linkGateway();
  }

  /** Resolves once somebody is serving. Trouble becomes a notice, since the station works without a server. */
  async hostServers(): Promise<void> {
    const { server, join, files } = this.user.settings();
    if (kindOfRoom(this.room) === "hosted") return void (files && this.user.notify(FILES_WHILE_HOSTED));
    if (!server || join) return void this.hold("servers", null);
    try {
      const { hostServers } = await import("./servers/index.ts");
      const { files, server: stillWanted } = this.user.settings();
      if (!stillWanted || this.released) return;
      const { notify } = this.user;
      const progress = (text: string): void => notify(text, "files");
      await this.hold("servers", hostServers({ room: this.room, files, notify, progress })).ready;
    } catch (error) {
      if ((error as Error).name !== "AbortError") this.user.notify((error as Error).message);
    }
  }

  async invite(): Promise<string> {
    if (kindOfRoom(this.room) === "hosted")
      return (await (await import("./webrtc/invitation-links.ts")).pageAddresses())[0];
    return (await this.connectPeers()).invite();
  }

  release(): void {
    this.released = true;
    const servers = this.held.get("servers");
    if (servers && kindOfRoom(this.room) === "scratch") {
      this.held.delete("servers");
      setTimeout(servers.release, TEMPORARY_DISC_LINGER_MS);
    }
    for (const name of [...this.held.keys()]) this.hold(name, null);
  }

  private async joinHosted(network: string): Promise<void> {
    const { joinNetwork } = await import("./hosted/index.ts");
    const { room, ready } = this.hold(
      "network",
      await joinNetwork(network, { ...this.user, notify: this.notifyOfLink }),
    );
    this.room = room;
    await ready;
  }

  private async attendClass(isGuest: boolean): Promise<void> {
    const { ScreenSharing } = await import("./class/screen-sharing.ts");
    if (!this.released && !this.held.has("class")) this.hold("class", new ScreenSharing(this.room, isGuest, this.user));
  }

  private async linkGateway(): Promise<void> {
    const gateway =
      this.user.settings().gateway ?? (kindOfRoom(this.room) === "scratch" ? "off" : (await siteInfo()).gateway);
    if (!gateway || gateway.toLowerCase() === "off") return;
    const { linkGateway } = await import("./gateway/index.ts");
    const { station, notify } = this.user;
    await this.hold("gateway", linkGateway({ room: this.room, gateway, station, notify })).ready;
  }

  private connectPeers(reroute: boolean = false): Promise<Peers> {
    return (this.peers ??= import("./webrtc/index.ts").then(({ connectPeers }) => {
      const { room, join, broker, ice } = this.user.settings();
      return this.hold("peers", connectPeers({ room, join, broker, ice, reroute, notify: this.notifyOfLink }));
    }));
  }

  private readonly notifyOfLink = (text: string): void => this.user.notify(text, "link");

  /** The new one is taken before the old is let go, so that anything that they share carries on. */
  private hold<Service extends Held | null>(name: string, service: Service): Service {
    const previous = this.held.get(name);
    this.held.delete(name);
    previous?.release();
    if (this.released) service?.release();
    else if (service) this.held.set(name, service);
    return service;
  }
}
