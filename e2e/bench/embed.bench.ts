import { downloadsBeforePrompt } from "../downloads.ts";
import { startHostSite, SUBFOLDER } from "../host-site.ts";
import type { Bench, Row } from "./measure.ts";

const bench: Bench = async ({ browser }) => {
  const site = await startHostSite();
  const rows: Row[] = [];
  for (const model of ["B", "Master"]) {
    const page = await browser.newPage();
    const html = `<script type="module" src="${SUBFOLDER}embed.js"></script><econet-station model="${model}">`;
    const sizes = await downloadsBeforePrompt(page, () => page.goto(site.publish("127.0.0.1", "article.html", html)));
    const value = [...sizes.values()].reduce((sum, bytes) => sum + bytes) / 1000;
    rows.push({ measure: `One-station embed, gzipped, ${model}`, value, unit: "KB", target: { atMost: 200 } });
    await page.close();
  }
  site.stop();
  return rows;
};

export default bench;
