// jsbeeb's package has its sources but not its page. This one starts up in the same order, under the same policy, with
// jsbeeb's own core, keyboard and Bootstrap: it offers its machine before the ROMs have come, fetches a disc, hands its
// typist the keys for `autoboot` or `autotype`, and only then runs. It takes every key, and pauses when it is hidden.

import { readdir, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { jsbeebFolder } from "../src/node/installed-jsbeeb.ts";
import { type HostSite, SUBFOLDER } from "./host-site.ts";

const PAGE = `<!doctype html><meta charset="utf-8"><link rel="stylesheet" href="/bootstrap.css">
<meta http-equiv="Content-Security-Policy" content="script-src 'self' 'unsafe-inline' 'unsafe-eval'">
<nav class="navbar navbar-dark navbar-expand"><ul class="navbar-nav"></ul></nav>
<script src="/bootstrap.js"></script>
<script type="module">
  import { fake6502 } from "/jsbeeb/fake6502.js";
  import { discFor } from "/jsbeeb/fdc.js";
  import { Keyboard } from "/jsbeeb/keyboard.js";
  import { findModel } from "/jsbeeb/models.js";
  import { BBC, setBaseUrl, stringToBBCKeys } from "/jsbeeb/utils.js";
  import { Video } from "/jsbeeb/video.js";

  setBaseUrl("${SUBFOLDER}");
  const query = new URLSearchParams(location.search);
  const model = findModel(query.get("model") ?? "B-DFS1.2");
  const video = new Video(model.isMaster, new Uint32Array(1024 * 625), () => {});
  video.frameSkipCount = 1000;
  const cpu = (window.processor = fake6502(model, { video }));
  model.cmosOverride?.(cpu.cmos.store);
  const keyboard = new Keyboard({ processor: cpu, inputEnabledFunction: () => false, dbgr: { enabled: () => false } });
  let [running, resume] = [false, false];
  window.go = () => keyboard.setRunning((running = true));
  window.stop = (debug) => {
    keyboard.setRunning((running = false));
    window.debugging = debug;
    cpu.stop();
  };
  document.addEventListener("visibilitychange", () => {
    if (document.hidden && (resume = running)) stop(false);
    else if (resume) go();
  });
  window.keysTaken = [];
  for (const [type, take] of [["keydown", "keyDown"], ["keyup", "keyUp"]]) {
    document.addEventListener(type, (event) => (keysTaken.push(type + " " + event.key), keyboard[take](event)));
  }

  const resetPeripherals = cpu.resetPeripherals.bind(cpu);
  window.starts = 0;
  cpu.resetPeripherals = (hard) => (window.starts++, resetPeripherals(hard));
  window.screenText = () => String.fromCharCode(...cpu.ramRomOs.subarray(0x7c00, 0x7fe8));
  window.typeIn = async (text) => {
    keyboard.sendRawKeyboard([...stringToBBCKeys(text), 200], false);
    while (keyboard.isPasting) await new Promise(requestAnimationFrame);
  };
  const plugIn = () => import("${SUBFOLDER}plug-in.js");
  window.addEconet = async (options) => void (window.econet = await (await plugIn()).addEconet(options));
  if (query.has("options")) {
    (window.added = addEconet(JSON.parse(query.get("options")))).catch(() => {});
    await plugIn();
  }

  await cpu.initialise();
  if (query.has("disc")) {
    const image = new Uint8Array(await (await fetch(query.get("disc"))).arrayBuffer());
    cpu.fdc.loadDisc(0, discFor(cpu.fdc, query.get("disc"), image));
  }
  if (query.has("autoboot")) keyboard.sendRawKeyboard([BBC.SHIFT, 1000], false);
  if (query.has("autotype")) keyboard.sendRawKeyboard([1000, ...stringToBBCKeys(query.get("autotype"))], false);
  go();
  (function frame() {
    if (running && !cpu.execute(40_000)) stop(true);
    requestAnimationFrame(frame);
  })();
</script>`;

/** Gives the page's address for jsbeeb's parameters. With `options`, the page calls `addEconet` as it starts. */
export async function publishJsbeeb(hostSite: HostSite): Promise<(query: string, options?: object) => string> {
  const sources = join(await jsbeebFolder(), "src");
  const { resolve } = createRequire(join(sources, "main.js"));
  const scripts = (await readdir(sources)).filter((name) => name.endsWith(".js"));
  const files = [
    ...scripts.map((name) => [`jsbeeb/${name}`, join(sources, name)]),
    ["bootstrap.js", resolve("bootstrap/dist/js/bootstrap.bundle.min.js")],
    ["bootstrap.css", resolve("bootstrap/dist/css/bootstrap.min.css")],
  ];
  for (const [path, file] of files) hostSite.publish("127.0.0.1", path, await readFile(file));
  const address = hostSite.publish("127.0.0.1", "jsbeeb.html", PAGE);
  return (query, options) => {
    const added = options ? `&options=${encodeURIComponent(JSON.stringify(options))}` : "";
    return `${address}?${query}${added}`;
  };
}
