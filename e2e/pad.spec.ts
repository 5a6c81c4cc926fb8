import AxeBuilder from "@axe-core/playwright";
import { expect } from "./fixtures.ts";
import { article, test } from "./host-site.ts";
import { Tab } from "./stations.ts";

const PAD = "left=Z,right=X,up=COLON_STAR,down=SLASH,Map=M,fire=RETURN";
/** Keeps a byte from &70 on for each of these keys, which is 1 while it is down. */
const KEYS = { Z: 98, X: 67, COLON_STAR: 73, SLASH: 105, M: 102, RETURN: 74 };
const WATCH = `10 REPEAT${Object.values(KEYS)
  .map((code, at) => `:?${0x70 + at}=-INKEY(-${code})`)
  .join("")}:UNTIL 0`;

test.use({ hasTouch: true, isMobile: true, viewport: { width: 390, height: 760 } });

test("fingers and a game pad hold keys, and none sticks", async ({ page, hostSite }) => {
  await page.addInitScript(() => (navigator.getGamepads = () => [null, window.gamePad ?? null]));
  const body = `<econet-station scratch server="off" pad="${PAD}"></econet-station>`;
  await page.goto(hostSite.publish("article.test", "pad.html", article(hostSite.copyAt("article.test"), body)));
  const { element } = new Tab(page, 0);
  await page.evaluate(() => customElements.whenDefined("econet-station"));
  await element.evaluate((station, program) => station.runProgram(program), WATCH);
  const held = (...keys) =>
    expect
      .poll(async () => {
        const down = await element.evaluate((station) => [...station.peek(0x70, 6)]);
        return Object.keys(KEYS).filter((_, at) => down[at]);
      })
      .toEqual(keys);
  const centre = async (name) => {
    const { x, y, width, height } = await element.getByRole("button", { name }).boundingBox();
    return { x: x + width / 2, y: y + height / 2 };
  };
  const [left, up, fire] = [await centre("left"), await centre("up"), await centre("Fire")];
  const devTools = await page.context().newCDPSession(page);
  const touch = (type, ...points) =>
    devTools.send("Input.dispatchTouchEvent", { type, touchPoints: points.map((point, id) => ({ ...point, id })) });

  await touch("touchStart", left, fire);
  await held("Z", "RETURN");
  await touch("touchMove", { x: left.x, y: up.y }, fire);
  await held("Z", "COLON_STAR", "RETURN");
  await touch("touchMove", { x: left.x, y: 20 }, fire);
  await held("RETURN");
  await page.evaluate(() => dispatchEvent(new Event("blur")));
  await held();
  await touch("touchEnd");
  await touch("touchStart", await centre("Map"));
  await held("M");
  await touch("touchCancel");
  await held();
  expect((await new AxeBuilder({ page }).include("econet-station").analyze()).violations).toEqual([]);

  await page.evaluate(() => (window.gamePad = { axes: [0.7, 0.7], buttons: [{ pressed: true }] }));
  await held("X", "SLASH", "RETURN");
  await page.evaluate(() => (window.gamePad = null));
  await held();

  await element.evaluate((station) => station.keyDown("M"));
  await held("M");
  await element.evaluate((station) => station.keyUp("M"));
  await held();
  await element.evaluate((station) => station.setAttribute("pad", "fire=ENTER"));
  await expect(element).toContainText(/pad="fire=ENTER" cannot be used: .* RETURN, DELETE/);

  await element.evaluate((station) => station.removeAttribute("pad"));
  await expect(element.getByRole("group")).toHaveCount(0);
  await element.evaluate((station) => station.runProgram("10 REM pad=Jump=SPACE\n20 PRINT GET"));
  await element.getByRole("button", { name: "Jump" }).tap();
  await expect.poll(() => element.evaluate((station) => station.screenText())).toContain("32");
  await expect(element.getByRole("group")).toHaveCount(0);
});
