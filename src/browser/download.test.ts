import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { afterAll, afterEach, beforeAll, expect, it, vi } from "vitest";
import { beginDownload, download, watchSlowDownloads } from "./download.ts";

const server = createServer(({ url }, response) => {
  if (url === "/silent.ssd") return;
  if (url === "/page") response.setHeader("Content-Type", "text/html");
  if (url === "/missing") response.statusCode = 404;
  response.write("12345");
  if (url !== "/stalls") response.end();
});
const at = (path) => new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}/${path}`);

beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
afterAll(() => server.close().closeAllConnections());
afterEach(() => void vi.useRealTimers());

it("gives a file that just fits", async () => {
  expect(await download(at("file"), { maxBytes: 5 })).toEqual(new TextEncoder().encode("12345"));
});

it.each([
  ["missing", {}, "its site answered 404"],
  ["page", { refusePages: true }, "answered with a web page"],
  ["stalls", { maxBytes: 4 }, "over 4 bytes long"],
])("refuses %s with %j", (path, options, message) => expect(download(at(path), options)).rejects.toThrow(message));

it("does not blame a site for a data: URL that has been cut", () =>
  expect(download(new URL("data:;base64,AAAAA"))).rejects.toThrow("cut short"));

it("gives up on a site that falls silent part of the way through", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const stalled = download(at("stalls"), { progress: () => setImmediate(() => vi.advanceTimersByTime(30_000)) });
  await expect(stalled).rejects.toThrow("its site sent nothing for 30 seconds");
});

it("names a site that never answers, and waits for it only once", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const [url, lines] = [at("silent.ssd"), []];
  const stopWatching = watchSlowDownloads((line) => lines.push(line));
  const begun = beginDownload(url);
  vi.advanceTimersByTime(500);
  expect(lines).toEqual([`Waiting for silent.ssd from ${url.host}…`]);
  vi.advanceTimersByTime(29_500);
  expect([await begun, lines.at(-1)]).toEqual([null, ""]);
  await expect(download(url)).rejects.toThrow("its site sent nothing for 30 seconds");
  expect(vi.getTimerCount()).toBe(0);
  stopWatching();
});
