import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A line for each packet, with checksums verified (status 1 is good) and no names looked up. */
export function readWithTshark(pcap: Uint8Array, fields: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "econet-pcap-"));
  try {
    writeFileSync(join(folder, "capture.pcap"), pcap);
    const options = "-n -r capture.pcap -o ip.check_checksum:TRUE -o udp.check_checksum:TRUE -T fields -E separator=/s";
    const words = [...options.split(" "), ...fields.flatMap((field) => ["-e", field])];
    return execFileSync("tshark", words, { cwd: folder, encoding: "utf8", stdio: "pipe" }).trimEnd().split(/\r?\n/);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
