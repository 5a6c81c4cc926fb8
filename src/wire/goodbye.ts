import type { Cancel } from "../econet/clock.ts";
import { BroadcastWire } from "./broadcast-wire.ts";

/** Frees a node's seats at once when its page goes. The page must do it, because its Workers are killed unwarned. */
export function sayGoodbyeOnPageHide(room: string, node: string): Cancel {
  const sayGoodbye = (): void => {
    const wire = new BroadcastWire(room);
    wire.send({ type: "goodbye", node });
    wire.close();
  };
  globalThis.addEventListener?.("pagehide", sayGoodbye);
  return () => globalThis.removeEventListener?.("pagehide", sayGoodbye);
}
