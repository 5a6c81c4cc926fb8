import { parseArgs } from "node:util";
import { parseUrl } from "../base/parse-url.ts";
import { MAX_PASSWORD_BYTES } from "../hosted/addresses.ts";
import { DEFAULT_HOST, DEFAULT_PORT, PASSWORD_VARIABLE } from "./usage.ts";

const LAST_PORT = 0xffff;
const COMMANDS = '"serve", "backup", "restore", "export" or "decode"';

const OPTIONS = {
  port: { type: "string" },
  host: { type: "string" },
  data: { type: "string" },
  files: { type: "string" },
  password: { type: "string" },
  protect: { type: "string" },
  url: { type: "string" },
  origin: { type: "string", multiple: true },
  aun: { type: "string" },
  "aun-map": { type: "string" },
  "aun-origin": { type: "string", multiple: true },
  "aun-trace": { type: "boolean" },
  replace: { type: "boolean" },
  merge: { type: "boolean" },
  "embed-only": { type: "boolean" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;
/** The options that are not "serve"'s. */
const OWNERS: Texts = { replace: "restore", merge: "restore", "embed-only": "export" };

type Values = Record<string, unknown>;
type Texts = Record<string, string | undefined>;

export interface ServeCommand {
  name: "serve";
  host: string;
  port: number;
  gateway?: GatewaySettings;
  hosting?: HostingSettings;
}

/** Has `data` or `files`, or both. */
export interface HostingSettings {
  data?: string;
  files?: string;
  password?: string;
  /** Without this, the stored choice stands. */
  protect?: boolean;
  /** Ends in a slash. */
  url?: URL;
  origins: string[];
}

export interface GatewaySettings {
  configPath: string;
  mapPath?: string;
  origins: string[];
  trace: boolean;
}

export interface ExportCommand {
  name: "export";
  embedOnly: boolean;
  folder: string;
}

export interface DecodeCommand {
  name: "decode";
  file: string;
}

export interface BackupCommand {
  name: "backup";
  data: string;
  file: string;
}

export interface RestoreCommand extends Omit<BackupCommand, "name"> {
  name: "restore";
  /** Without this, only a new disc is restored to. */
  mode?: "whole" | "merge";
}

export type Command =
  | ServeCommand
  | BackupCommand
  | RestoreCommand
  | ExportCommand
  | DecodeCommand
  | { name: "help" }
  | { name: "version" };

export class UsageError extends Error {
  override readonly name = "UsageError";
}

export function parseCommandLine(args: string[], environment: Texts = {}): Command {
  // Node's strict mode has messages about "positional arguments" that would mislead here.
  const { values, positionals, tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  if (values.help) return { name: "help" };
  if (values.version) return { name: "version" };
  for (const token of tokens) if (token.kind === "option") checkOption(token);

  const [name, ...operands] = positionals;
  if (name === "serve") return parseServe(operands, values, environment);
  if (name === "backup" || name === "restore") return parseTransfer(name, operands, values);
  if (name === "export") return parseExport(operands, values);
  if (name === "decode") return parseDecode(operands, values);
  throw new UsageError(`${name === undefined ? "A command is needed" : `Unknown command "${name}"`}: use ${COMMANDS}.`);
}

function parseServe([extra]: string[], values: Values, environment: Texts): ServeCommand {
  refuseOthers("serve", extra, values, (option) => !OWNERS[option]);
  const { host = DEFAULT_HOST, port = `${DEFAULT_PORT}` } = values as Texts;
  const [gateway, hosting] = [parseGateway(values), parseHosting(values, environment)];
  if (hosting && gateway?.origins.length) {
    throw new UsageError("Pages do not link to a hosted network's gateway. Use --origin, not --aun-origin.");
  }
  return { name: "serve", host, port: parsePort(port), gateway, hosting };
}

function parseHosting(values: Values, environment: Texts): HostingSettings | undefined {
  const { data, files, url, protect, password = environment[PASSWORD_VARIABLE] || undefined } = values as Texts;
  if (!data && !files) {
    const stray = ["password", "protect", "url", "origin"].find((name) => name in values);
    if (stray) throw new UsageError(`--${stray} is for a hosted network, which needs --data or --files.`);
    return undefined;
  }
  if (password !== undefined && (!password.trim() || Buffer.byteLength(password) > MAX_PASSWORD_BYTES)) {
    throw new UsageError(`The password must not be blank, or longer than ${MAX_PASSWORD_BYTES} bytes.`);
  }
  return {
    data,
    files,
    password,
    protect: protect ? parseProtect(protect) : undefined,
    url: url ? parseSiteUrl(url) : undefined,
    origins: parseOrigins("origin", values),
  };
}

function parseProtect(text: string): boolean {
  if (/^(on|off)$/i.test(text)) return text.toLowerCase() === "on";
  throw new UsageError(`--protect must be "on" or "off", not "${text}".`);
}

function parseGateway(values: Values): GatewaySettings | undefined {
  const { aun: configPath, "aun-map": mapPath } = values as Texts;
  const origins = parseOrigins("aun-origin", values);
  if (configPath) return { configPath, mapPath, origins, trace: "aun-trace" in values };
  const stray = Object.keys(values).find((name) => name.startsWith("aun-"));
  if (stray) throw new UsageError(`--${stray} needs --aun and the name of an Econet.cfg.`);
  return undefined;
}

function siteAt(option: string, text: string): URL {
  const url = parseUrl(text);
  if (url && /^https?:\/\/[^*]+$/.test(url.origin)) return url;
  throw new UsageError(`--${option} must be the address of one site, such as https://example.org, not "${text}".`);
}

function parseOrigins(option: string, values: Values): string[] {
  return ((values[option] ?? []) as string[]).map((text) => siteAt(option, text).origin);
}

function parseSiteUrl(text: string): URL {
  const { origin, pathname } = siteAt("url", text);
  return new URL(origin + pathname.replace(/(\/index\.html|\/)?$/, "/"));
}

function parseTransfer(
  name: "backup" | "restore",
  [file, extra]: string[],
  values: Values,
): BackupCommand | RestoreCommand {
  const { data } = values as Texts;
  if (!data || !file) throw new UsageError(`"${name}" needs the data folder and a zip: ${name} --data DIR FILE.zip`);
  refuseOthers(name, extra, values, (option) => option === "data" || OWNERS[option] === name);
  if (name === "backup") return { name, data, file };
  if (values.replace && values.merge) throw new UsageError("Choose one of --replace and --merge.");
  return { name, data, file, mode: values.replace ? "whole" : values.merge ? "merge" : undefined };
}

function parseExport([folder, extra]: string[], values: Values): ExportCommand {
  refuseOthers("export", extra, values, (option) => OWNERS[option] === "export");
  if (!folder) throw new UsageError('"export" needs the name of a folder.');
  return { name: "export", folder, embedOnly: !!values["embed-only"] };
}

function parseDecode([file, extra]: string[], values: Values): DecodeCommand {
  refuseOthers("decode", extra, values, () => false);
  if (!file) throw new UsageError('"decode" needs the name of a capture.');
  return { name: "decode", file };
}

function refuseOthers(
  command: string,
  extra: string | undefined,
  values: Values,
  takes: (option: string) => boolean,
): void {
  const stray = Object.keys(values).find((option) => !takes(option));
  const owner = OWNERS[stray ?? ""] ?? "serve";
  if (stray) throw new UsageError(`--${stray} is an option of "${owner}", not of "${command}".`);
  if (extra !== undefined) throw new UsageError(`Unexpected argument "${extra}".`);
}

function checkOption({ name, rawName, value }: { name: string; rawName: string; value?: string }): void {
  if (!Object.hasOwn(OPTIONS, name)) throw new UsageError(`Unknown option ${rawName}.`);
  if (OPTIONS[name as keyof typeof OPTIONS].type === "boolean") {
    if (value !== undefined) throw new UsageError(`${rawName} takes no value.`);
  } else if (!value || value.startsWith("--")) {
    throw new UsageError(`${rawName} needs a value.`);
  }
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= LAST_PORT) return Number(text);
  throw new UsageError(`--port must be a whole number from 0 to ${LAST_PORT}, not "${text}".`);
}
