import { once } from "node:events";
import { mkdir, mkdtemp, rm, symlink, writeFile } from "node:fs/promises";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { type RunningServer, serve, urlOf } from "./serve.ts";
import { readSite } from "./site-files.ts";

const host = "127.0.0.1";
let folder: string;
let server: RunningServer;

/** Unlike fetch, this sends the path just as it is written. */
async function ask(path: string, options = {}) {
  const [response] = await once(request({ host, port: server.address.port, path, ...options }).end(), "response");
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "econet-serve-"));
  await mkdir(join(folder, "site/assets"), { recursive: true });
  await writeFile(join(folder, "outside.txt"), "outside");
  await writeFile(join(folder, "site/.hidden"), "hidden");
  await writeFile(join(folder, "site/index.html"), "the page");
  await writeFile(join(folder, "site/assets/a b.js"), "the script");
  await symlink(join(folder, "outside.txt"), join(folder, "site/link.txt"));
  const part = {
    info: { gateway: "gateway" },
    request: ({ url }, response) => url === "/gateway" && Boolean(response.end("the part")),
    close() {},
  };
  server = await serve({ host, port: 0, files: await readSite(join(folder, "site")), parts: [part] });
});

afterAll(async () => {
  await server.close();
  await rm(folder, { recursive: true });
});

it("serves the site's files to any origin, with their types", async () => {
  expect(await ask("/?station=5")).toMatchObject({ status: 200, body: "the page" });
  expect(await ask("/assets/a%20b.js")).toMatchObject({
    body: "the script",
    headers: { "content-type": "text/javascript; charset=utf-8", "access-control-allow-origin": "*" },
  });
});

it("compresses, and does not send again what the browser has", async () => {
  const response = await fetch(urlOf(host, server.address.port));
  expect([response.headers.get("content-encoding"), await response.text()]).toEqual(["gzip", "the page"]);
  const again = await ask("/", { headers: { "if-none-match": response.headers.get("etag") } });
  expect(again).toMatchObject({ status: 304, body: "" });
});

it.each([
  "/../outside.txt",
  "/%2e%2e/outside.txt",
  "/assets/..%2f..%2foutside.txt",
  "/link.txt",
  "/.hidden",
  "/assets/",
])("has nothing at %s", async (path) => expect((await ask(path)).status).toBe(404));

it("refuses a broken address, another method and an unclaimed upgrade, and carries on", async () => {
  expect((await ask("/%E0%A4%A")).status).toBe(400);
  expect((await ask("/", { method: "PUT" })).status).toBe(405);
  expect((await ask("/", { headers: { connection: "upgrade", upgrade: "websocket" } })).status).toBe(404);
  expect((await ask("/")).status).toBe(200);
});

it("mounts its parts and tells pages where they are", async () => {
  expect((await ask("/gateway")).body).toBe("the part");
  expect(JSON.parse((await ask("/site.json")).body)).toEqual({ version: 1, gateway: "gateway" });
});

it("names a port that is in use, and closes its parts", async () => {
  const { port } = server.address;
  const part = { info: {}, close: vi.fn() };
  await expect(serve({ host, port, files: new Map(), parts: [part] })).rejects.toThrow(
    `Port ${port} on 127.0.0.1 is already in use`,
  );
  expect(part.close).toHaveBeenCalledOnce();
});
