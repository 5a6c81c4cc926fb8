import { messageOf } from "../../base/text.ts";
import { button, copyText, fileButton, setText } from "../controls.ts";
import { download } from "../dom.ts";
import { type Advice, fitRomFile } from "../station/own-files.ts";
import type { PageStation } from "./page-station.ts";

export function romControls(
  machine: PageStation,
  advise: (advice: Advice) => void,
): { elements: HTMLElement[]; draw(): void } {
  const { element: station } = machine;
  const fit = fileButton("Fit a ROM…", async ([file]) => {
    advise(await fitRomFile(station, file));
    draw();
  });
  const remove = button("", () => {
    station.removeRoms();
    machine.follow();
  });
  function draw(): void {
    remove.hidden = station.addedRoms.length === 0;
    setText(remove, `Take out ${station.addedRoms.join(", ")} and restart`);
  }
  return { elements: [...fit, remove], draw };
}

export function screenControls({ element: station }: PageStation, advise: (advice: Advice) => void): HTMLElement[] {
  async function copy(): Promise<void> {
    const copied = await copyText(station.screenText().trimEnd());
    advise({ text: copied ? "The screen's text has been copied." : "The browser refused to copy the text." });
  }
  const save = (): Promise<void> =>
    station.screenPicture().then(
      (picture) => download(`station-${station.station}.png`, picture, picture.type),
      (error) => advise({ text: messageOf(error) }),
    );
  return [button("Copy the text", copy), button("Save the picture", save)];
}
