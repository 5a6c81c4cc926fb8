// Apart from the room itself, so that a page can name one before it fetches the network's code.

export const DEFAULT_ROOM = "default";

export function randomNodeId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(2)), (word) => word.toString(36)).join("");
}

/** The part of a node's name, or of a tenancy, that lasts as long as the machine's memory. */
export function machineOf(node: string): string {
  return node.replace(/(~\w+)?(#\d+)?$/, "");
}
