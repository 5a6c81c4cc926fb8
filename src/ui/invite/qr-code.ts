import { encode } from "uqr";
import { svg } from "../dom.ts";

/** The blank margin that the standard asks for, in modules. */
const QUIET_ZONE = 4;

/** Black on white in either theme, since many scanners read nothing else. */
export function qrCode(text: string): SVGSVGElement {
  const { data, size } = encode(text, { border: QUIET_ZONE });
  const modules = data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : "")));
  return svg(
    "svg",
    {
      viewBox: `0 0 ${size} ${size}`,
      role: "img",
      "aria-label": "QR code of the link",
      "shape-rendering": "crispEdges",
    },
    svg("rect", { width: size, height: size, fill: "#fff" }),
    svg("path", { d: modules.join(""), fill: "#000" }),
  );
}
