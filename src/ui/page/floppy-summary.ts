import { textAt } from "../../base/bytes.ts";
import { decoders } from "../../browser/servers/importing.ts";
import { printable } from "../../formats/item.ts";
import { Allowance } from "../../formats/limits.ts";
import { formatOf } from "../../formats/recognise.ts";
import type { DiscImage } from "../../machine/floppy.ts";

const MAX_NAMES = 8;
/** Where each keeps its title, as offsets and lengths. */
const TITLES: Record<string, [at: number, length: number][]> = {
  dfs: [
    [0, 8],
    [0x100, 4],
  ],
  adfs: [[0x6d9, 19]],
};

/** Its title and first few files, which tell it from another of the same name. Rejects if they cannot be read. */
export async function floppySummary(image: DiscImage): Promise<string> {
  const format = formatOf(image.name, image.bytes)!;
  const { read } = await format.load!();
  const { items = [] } = await read(image, { ...decoders, allowance: new Allowance(), progress: () => {} });
  const names = items.filter(({ type }) => type === "file").map(({ path }) => printable(path.join(".")));
  const more = names.length > MAX_NAMES ? ` and ${names.length - MAX_NAMES} more` : "";
  const parts = (TITLES[format.id] ?? []).map(([at, length]) => textAt(image.bytes, at, length));
  const title = parts
    .join("")
    .split(/[^ -~]/)[0]
    .trim();
  // ADFS's title is the root's name until it is given another.
  const heading = ["", "$"].includes(title) ? "" : `“${title}”: `;
  return heading + (names.slice(0, MAX_NAMES).join(", ") || "no files") + more;
}
