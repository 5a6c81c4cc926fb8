// The site is read into memory at start-up, so no request ever reaches the file system.

import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { lookup } from "mrmime";
import type { SiteFiles } from "../node/acorn-files.ts";
import type { ServerPart } from "./server-part.ts";

export const SITE_INFO_PATH = "site.json";
const SITE_INFO_VERSION = 1;

export function siteInfoFile(info: ServerPart["info"]): Uint8Array {
  return Buffer.from(`${JSON.stringify({ version: SITE_INFO_VERSION, ...info })}\n`);
}

/** Symbolic links and hidden files are left out. */
export async function readSite(folder: string, prefix: string = "", files: SiteFiles = new Map()): Promise<SiteFiles> {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.name.startsWith(".")) continue;
    const path = join(folder, entry.name);
    if (entry.isDirectory()) await readSite(path, `${prefix}${entry.name}/`, files);
    else if (entry.isFile()) files.set(prefix + entry.name, await readFile(path));
  }
  return files;
}

export function siteHandler(files: SiteFiles): RequestListener {
  const prepared = new WeakMap<Uint8Array, { tag: string; gzipped: Uint8Array }>();
  return (request, response) => {
    response.setHeader("Access-Control-Allow-Origin", "*");
    response.setHeader("X-Content-Type-Options", "nosniff");
    if (request.method !== "GET" && request.method !== "HEAD") {
      response.setHeader("Allow", "GET, HEAD");
      return refuse(response, 405, "Only GET and HEAD are served");
    }
    const path = requestedPath(request);
    if (path === null) return refuse(response, 400, "That is not a well-formed address");
    const bytes = files.get(path);
    if (!bytes) return refuse(response, 404, "The site has no such file");

    const { tag, gzipped } = prepared.get(bytes) ?? {
      tag: `W/"${createHash("sha256").update(bytes).digest("base64url")}"`,
      gzipped: gzipSync(bytes),
    };
    prepared.set(bytes, { tag, gzipped });
    response.setHeader("ETag", tag).setHeader("Cache-Control", "no-cache").setHeader("Vary", "Accept-Encoding");
    if (request.headers["if-none-match"] === tag) return void response.writeHead(304).end();

    const compress = /\bgzip\b/.test(request.headers["accept-encoding"] ?? "");
    const body = compress ? gzipped : bytes;
    if (compress) response.setHeader("Content-Encoding", "gzip");
    response.writeHead(200, { "Content-Type": contentType(path), "Content-Length": body.length }).end(body);
  };
}

function requestedPath({ url = "/" }: IncomingMessage): string | null {
  try {
    const path = decodeURIComponent(url.split("?")[0]);
    return (path.endsWith("/") ? `${path}index.html` : path).slice(1);
  } catch {
    return null;
  }
}

function contentType(path: string): string {
  const type = lookup(path) ?? "application/octet-stream";
  return type.startsWith("text/") ? `${type}; charset=utf-8` : type;
}

function refuse(response: ServerResponse, status: number, reason: string): void {
  response.writeHead(status, { "Content-Type": "text/plain; charset=utf-8" }).end(`${reason}\n`);
}
