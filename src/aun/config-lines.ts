// What Econet.cfg and AUNMap share: lines of fields, and complaints that name the line.

import { decodeTextFile } from "../base/text-file.ts";

export const MAX_CONFIG_BYTES = 1024 * 1024;
const MAX_COMPLAINTS = 20;
const LONGEST_QUOTE = 40;
const FIRST_MULTICAST_OCTET = 224;

export interface ConfigFile {
  name: string;
  text: string;
}

/** Its message has one line for each bad line of the file. */
export class ConfigError extends Error {
  override readonly name = "ConfigError";
}

/** Reads one line. Gives a warning, or throws a `ConfigError`, with the reason alone. */
export type LineReader = (fields: string[]) => string | void;

export function quote(text: string, longest: number = LONGEST_QUOTE): string {
  const shown = text.length > longest ? `${text.slice(0, longest)}...` : text;
  return `"${shown.replace(/\p{C}/gu, "?")}"`;
}

export function wholeNumber(what: string, text: string, lowest: number, highest: number): number {
  const value = /^\d+$/.test(text) ? Number(text) : NaN;
  if (value >= lowest && value <= highest) return value;
  throw new ConfigError(`${what} must be a whole number from ${lowest} to ${highest}, not ${quote(text)}`);
}

export function ipAddress(text: string): string {
  const octets = /^\d{1,3}(\.\d{1,3}){3}$/.test(text) ? text.split(".").map(Number) : null;
  if (!octets || octets.some((octet) => octet > 0xff)) {
    throw new ConfigError(`the address must be four numbers from 0 to 255, such as 127.0.0.1, not ${quote(text)}`);
  }
  if (octets[0] === 0 || octets[0] >= FIRST_MULTICAST_OCTET) {
    throw new ConfigError(`${quote(text)} is not the address of one computer`);
  }
  return octets.join(".");
}

export async function configFile(name: string, bytes: Uint8Array): Promise<ConfigFile> {
  if (bytes.length > MAX_CONFIG_BYTES) throw new ConfigError(`${name} is over 1 MB: is it the right file?`);
  return { name, text: (await decodeTextFile(bytes)).text };
}

/** Gives the warnings. Throws one `ConfigError` for all the bad lines. */
export function readLines({ name, text: whole }: ConfigFile, comment: RegExp, read: LineReader): string[] {
  const warnings: string[] = [];
  const errors: string[] = [];
  for (const [index, line] of whole.split("\n").entries()) {
    const text = line.split(comment, 1)[0].trim();
    if (text === "") continue;
    try {
      const warning = read(text.split(/\s+/));
      if (warning) warnings.push(`${name} line ${index + 1}: ${warning}`);
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      if (errors.push(`${name} line ${index + 1}: ${error.message}`) > MAX_COMPLAINTS) break;
    }
  }
  if (errors.length > 0) throw new ConfigError(abridged(name, errors).join("\n"));
  return abridged(name, warnings);
}

function abridged(name: string, complaints: string[]): string[] {
  if (complaints.length <= MAX_COMPLAINTS) return complaints;
  return [...complaints.slice(0, MAX_COMPLAINTS), `${name} has more such lines`];
}
