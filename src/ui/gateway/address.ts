import { GATEWAY_PATH } from "../../aun/page-link.ts";

/** The WebSocket address for a `gateway` setting: `host:port`, or the http(s) or ws(s) URL of a site or its gateway. */
export function gatewayUrl(setting: string): URL {
  const text = setting.trim().replace(/^http(s?):\/\//i, "ws$1://");
  const whole = text.includes("://") ? text : `ws://${text}`;
  if (!/^wss?:/i.test(whole) || !URL.canParse(whole)) {
    throw new Error(`The gateway setting must be an address such as 127.0.0.1:6854, not "${setting}".`);
  }
  const { origin, pathname } = new URL(whole);
  return new URL(origin + (pathname.endsWith("/") ? pathname + GATEWAY_PATH : pathname));
}
