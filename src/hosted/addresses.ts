// Where a hosted network answers, relative to its site, and what its pages and the command agree on there.

export const NETWORK_PATH = "network/";

/** Relative to `NETWORK_PATH`. */
export const NetworkRoute = {
  /** A WebSocket that carries a browser's stations. */
  guest: "guest",
  /** The same for the owner's browser, which also hears every frame and may set faults. */
  owner: "owner",
  /** A WebSocket that carries the calls of the owner's panels. */
  calls: "calls",
  /** As `calls`, to the disc as it was when the socket opened. Only the command's own `backup` is offered this. */
  snapshot: "snapshot",
  /** POST the password here to be given the pass, which a browser keeps in its place. */
  pass: "pass",
} as const;
export type NetworkRoute = (typeof NetworkRoute)[keyof typeof NetworkRoute];

export const NETWORK_END = { name: "network", label: "The network's server" };

/** There is no go-between to guard against, as there is with a broker. */
export const BINDING = "hosted";
/** What a guest proves that it knows where there is no password. */
export const NO_PASS = "";
export const MAX_PASSWORD_BYTES = 1024;

/** In the query of `pass`: a name for the browser, whose share of the tries is used. Those that give none share one. */
export const BROWSER_PARAMETER = "browser";

/** The fragment of the owner's link. */
export const OWNER_PARAMETER = "owner";
