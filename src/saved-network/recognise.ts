import { MANIFEST_NAME, NETWORK_FOLDER } from "../fileserver/export/manifest.ts";
import { listZip } from "../formats/archives/zip.ts";

export const INDEX = "network.json";
const FIRST_HEADER_BYTES = 64;

/** Whether it is meant to be one. A zip that has lost its end is judged by how it begins. */
export async function isSavedNetwork(zip: Blob): Promise<boolean> {
  const beginning = await zip.slice(0, FIRST_HEADER_BYTES).text();
  return listZip(zip).then(
    (members) => members.some(({ path }) => path === `${NETWORK_FOLDER}/${INDEX}`),
    () => beginning.includes(MANIFEST_NAME),
  );
}
