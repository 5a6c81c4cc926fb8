const modules = import.meta.glob<{ defineStation(): void }>("../station/econet-station.ts", { eager: true });
const NAMES = "station model room clock server rom disc files autotype gateway broker ice".split(" ");

const station = document.querySelector("econet-station")!;
const parameters = new URLSearchParams(location.search);
for (const name of NAMES) if (parameters.has(name)) station.setAttribute(name, parameters.get(name)!);
const join = new URLSearchParams(location.hash.slice(1)).get("join");
if (join !== null) station.setAttribute("join", join);
document.documentElement.dataset.view = "bare";
for (const module of Object.values(modules)) module.defineStation();
